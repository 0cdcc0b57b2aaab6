//! Random hybrid programs against an independent oracle. Each is built twice: normally, and with
//! every barrier kept.
//!
//! `HCPP_SEEDS=0..1000 cargo test --test generated` makes a long run. A failing program is kept as a
//! file of its own, which `hcpp run` takes.

mod generator;
mod model;
mod oracle;
#[path = "../support/mod.rs"]
mod support;
mod transcript;

use generator::{Program, generate, has_only_block_constructs};
use std::ops::Range;
use std::path::{Path, PathBuf};
use support::{BACK_ENDS, Project, Run};

const DEFAULT_SEEDS: Range<u32> = 0..18;
/// Programs share a file, because the standard headers take longer to compile than a program does.
const PROGRAMS_PER_FILE: usize = 12;
const PRELUDE: &str = include_str!("prelude.h");

#[test]
fn programs_with_global_constructs_match_the_oracle() {
    check(seeds().filter(|&seed| !has_only_block_constructs(seed)));
}

#[test]
fn programs_with_only_block_constructs_match_the_oracle() {
    check(seeds().filter(|&seed| has_only_block_constructs(seed)));
}

/// The generator drops whatever the oracle refuses, so a fault in either could empty the programs.
#[test]
fn programs_use_the_whole_language() {
    let sources: String = (0..60).map(|seed| generate(seed).source).collect();
    let features = ":= :=: ?? given **pp -> .* .at( total() feed( shift( batch touch memcpy memset sscanf \
                    std::swap std::fill std::sort push_back emplace delete make_unique local_ alias \
                    while continue add_scaled( insertion_sort( set_all(";
    for feature in features.split_whitespace() {
        assert!(sources.contains(feature), "no program has {feature}");
    }
}

fn seeds() -> Range<u32> {
    let Ok(range) = std::env::var("HCPP_SEEDS") else {
        return DEFAULT_SEEDS;
    };
    let bounds = range.split_once("..").and_then(|(a, b)| Some(a.parse().ok()?..b.parse().ok()?));
    bounds.filter(|seeds| !seeds.is_empty()).expect("HCPP_SEEDS is a range such as 0..1000")
}

fn check(seeds: impl Iterator<Item = u32>) {
    let seeds: Vec<u32> = seeds.collect();
    let mut failures = 0;
    for (turn, seeds) in seeds.chunks(PROGRAMS_PER_FILE).enumerate() {
        let programs: Vec<Program> = seeds.iter().map(|&seed| generate(seed)).collect();
        let back_end = BACK_ENDS[turn % BACK_ENDS.len()];
        let project = Project::new(back_end, &[("programs.cpp", &file_of(&programs))]);
        // The optimized form must survive the optimizer; the other build is cheaper without it.
        for flags in ["-O1", "-O0 --hcpp-keep-barriers"] {
            for fault in faults(&project, &programs, flags) {
                eprintln!("{back_end} {flags}: {fault}");
                failures += 1;
            }
        }
    }
    assert_eq!(failures, 0, "the failures are listed above");
}

fn faults(project: &Project, programs: &[Program], flags: &str) -> Vec<String> {
    let built = project.cxx(&format!("-std=c++17 -w {flags} programs.cpp -o programs")).outcome();
    if built.status != Some(0) {
        let errors = built.stderr.lines().filter(|line| line.contains("error"));
        let errors: Vec<&str> = errors.take(5).collect();
        return vec![format!("{} does not build:\n{}", keep(programs).display(), errors.join("\n"))];
    }
    let fault = |program: &Program| {
        let mut command = project.command(project.path("programs"), "");
        let ran = command.env("SEED", program.seed.to_string()).outcome();
        let why = match ran.status {
            Some(0) => program.expected.check(&ran.stdout).err()?,
            status => format!("exit status {status:?} {}", ran.stderr),
        };
        let source = keep(std::slice::from_ref(program));
        Some(format!("seed {}, {}: {why}", program.seed, source.display()))
    };
    programs.iter().filter_map(fault).collect()
}

fn file_of(programs: &[Program]) -> String {
    let namespaces: String = programs.iter().map(|program| &*program.source).collect();
    let call = |Program { seed, .. }: &Program| format!("    if (is_chosen({seed})) program_{seed}::run();\n");
    let calls: String = programs.iter().map(call).collect();
    format!("{PRELUDE}\n{namespaces}\nint main() {{\n{calls}}}\n")
}

fn keep(programs: &[Program]) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("generated");
    let stem = if programs.len() == 1 { "seed" } else { "seeds_from" };
    let path = folder.join(format!("{stem}_{}.cpp", programs[0].seed));
    std::fs::create_dir_all(folder).unwrap();
    std::fs::write(&path, file_of(programs)).unwrap();
    path
}
