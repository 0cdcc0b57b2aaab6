//! Random hybrid programs against an independent oracle.
//!
//! `HCPP_SEEDS=0..2000 cargo test --test generated` makes a long run. A failing program is kept as a
//! file of its own, to be built with the flags that the failure names.
//!
//! The oracle allows any order that the contract leaves open. So each program must also print exactly the same
//! with the fast path off, and when built by the `hcpp-c++` that `HCPP_PEER` names, if any.

mod generator;
mod hops;
mod model;
mod oracle;
mod routes;
mod source_file;
#[path = "../support/mod.rs"]
mod support;
mod transcript;

use generator::{HOT_ROUNDS, Program, generate, has_only_block_constructs, is_cpp20};
use rayon::prelude::*;
use source_file::keep;
use std::collections::BTreeMap;
use std::ops::Range;
use support::{CLANG, GCC, Project, Run};

const DEFAULT_SEEDS: Range<u32> = 0..18;
const DEFAULT_ROUTE_SEEDS: Range<u32> = 0..18;
/// Programs share a file, because the standard headers take longer to compile than a program does.
const PROGRAMS_PER_FILE: usize = 24;
/// One file in so many is built twice, once through a back end's optimizer. That costs five quick builds.
const FULL_TURN: usize = 4;

const OPTIMIZED: &str = "-O1";
const EVERY_BARRIER: &str = "-O0 --hcpp-keep-barriers";
/// hcpp optimizes, and clang++ does not.
const QUICK: &str = "-O1 -Xclang=-O0";

#[test]
fn cpp17_programs_match_the_oracle() {
    check(17, seeds().filter(|&seed| !is_cpp20(seed)));
}

#[test]
fn cpp20_programs_match_the_oracle() {
    check(20, seeds().filter(|&seed| is_cpp20(seed)));
}

#[test]
fn a_watch_set_loses_no_write() {
    let seeds = if std::env::var_os("HCPP_SEEDS").is_some() { seeds() } else { DEFAULT_ROUTE_SEEDS };
    let failures: Vec<String> = seeds.into_par_iter().filter_map(routes::fault).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

/// The generator drops whatever the oracle refuses, so a fault in either could empty the programs.
#[test]
fn programs_use_the_whole_language() {
    let constructs = ":= :=: ?? given **pp -> .* .at( total() feed( shift( batch touch local_ alias";
    let library = "memcpy memset sscanf std::swap std::fill std::sort push_back emplace delete make_unique";
    let loops = "while continue add_scaled( insertion_sort( set_all( fill_sized(";
    let templates = "assign_forwarded( assign_each( ).set( put_in( [](auto []<class decltype([] BasicNode<int>";
    let dependent_names = "DependentRecord<int> set_count< append_item< Heir< Importer<";
    let template_arguments = "assign_named< assign_at_named< append_to_named< store_in_named< bump_named<";
    let array_parameters = "store_unsized( store_sized( store_in_quad( store_generic( store_in_array( store_in_rows(";
    let iterators = "std::next( std::rend( make_reverse_iterator cursors( std::sort(first_cursor )->second";
    let casts = "<IntReference> (IntReference) const_cast static_cast<void*> (int*) reinterpret_cast";
    let bindings = "[part0, [key, [alias] [binding_";
    let accessors = "swap_held( exchange_held( swap_ends( exchange_front(";
    let coroutines =
        "co_await co_yield LazyTask in_frame_ assign_twice( fill_slowly( glide( trickle( fail_later( drip(";
    let models = "[[hcpp::follow]] hcpp::changed( hcpp::previous( hcpp::became( [[hcpp::two_way]] [[hcpp::owner(";
    let spellings = [templates, dependent_names, template_arguments, array_parameters, iterators, casts, bindings];
    let features = [&[constructs, library, loops, accessors, coroutines, models][..], &spellings].concat().join(" ");
    let hot_loop = format!("< {HOT_ROUNDS};");

    let sources: String = (0..60).into_par_iter().map(|seed| generate(seed).source).collect();
    let missing: Vec<&str> =
        features.split(' ').chain([&*hot_loop]).filter(|feature| !sources.contains(feature)).collect();
    assert!(missing.is_empty(), "no program has {missing:?}");
}

#[test]
fn the_quick_build_translates_as_an_optimized_one_does() {
    let source = "void twice(int* all, int count) { for (int i = 0; i < count; ++i) all[i] *= 2; }\n";
    let project = Project::new(CLANG, &[("a.cpp", source)]);
    let translated = |flags| project.hcpp(&format!("translate a.cpp -- {flags}")).succeeds().stdout;
    assert_eq!(translated(QUICK), translated(OPTIMIZED));
    assert_ne!(translated(QUICK), translated("-O0"));
}

fn seeds() -> Range<u32> {
    let Ok(range) = std::env::var("HCPP_SEEDS") else {
        return DEFAULT_SEEDS;
    };
    let bounds = range.split_once("..").and_then(|(a, b)| Some(a.parse().ok()?..b.parse().ok()?));
    bounds.filter(|seeds| !seeds.is_empty()).expect("HCPP_SEEDS is a range such as 0..1000")
}

fn check(standard: u32, seeds: impl Iterator<Item = u32>) {
    let (block_only, others): (Vec<u32>, Vec<u32>) = seeds.partition(|&seed| has_only_block_constructs(seed));
    // Each kind of file begins with a full turn, so that a short run has nothing else.
    let (first, second) = if standard == 17 { (0, FULL_TURN) } else { (FULL_TURN, 0) };
    let files =
        (first..).zip(others.chunks(PROGRAMS_PER_FILE)).chain((second..).zip(block_only.chunks(PROGRAMS_PER_FILE)));
    let failures: Vec<String> =
        files.par_bridge().flat_map_iter(|(turn, seeds)| check_file(standard, turn, seeds)).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

/// Pairs of a back end and its flags. Every turn has a build in which hcpp optimizes.
fn builds(turn: usize) -> &'static [(&'static str, &'static str)] {
    match turn % (2 * FULL_TURN) {
        0 => &[(GCC, OPTIMIZED), (CLANG, EVERY_BARRIER)],
        FULL_TURN => &[(CLANG, OPTIMIZED), (GCC, EVERY_BARRIER)],
        _ => &[(CLANG, QUICK)],
    }
}

fn check_file(standard: u32, turn: usize, seeds: &[u32]) -> Vec<String> {
    let programs: Vec<Program> = seeds.iter().map(|&seed| generate(seed)).collect();
    let text = source_file::text_of(&programs);
    let mut failures = Vec::new();
    for (back_end, flags) in builds(turn) {
        let project = Project::new(back_end, &[("programs.cpp", &text)]);
        let flags = format!("-std=c++{standard} {flags}");
        failures.extend(faults(&project, &programs, &flags).iter().map(|fault| format!("{back_end} {flags}: {fault}")));
    }
    failures
}

fn faults(project: &Project, programs: &[Program], flags: &str) -> Vec<String> {
    let built = project.cxx(&format!("-w --hcpp-assertions {flags} programs.cpp -o programs")).outcome();
    if built.status != Some(0) {
        return build_faults(programs, &built.stderr);
    }
    let peer = std::env::var("HCPP_PEER").ok();
    if let Some(peer) = &peer {
        project.command(peer, &format!("-w {flags} programs.cpp -o peer")).succeeds();
    }
    let fault = |program: &Program| {
        let run = |command: &str| {
            project.command("timeout", &format!("60 {command}")).env("SEED", program.seed.to_string()).outcome()
        };
        let ran = run("./programs");
        // A program that is verified collects each write, and evaluates each constraint in a wave.
        let mut others = ["env HCPP_VERIFY=1 ./programs"].into_iter().chain(peer.as_ref().map(|_| "./peer"));
        let why = match ran.status {
            Some(0) => program.expected.check(&ran.stdout).err().or_else(|| {
                others.find(|other| run(other).stdout != ran.stdout).map(|other| format!("differs from {other}"))
            })?,
            status => format!("exit status {status:?} {}", ran.stderr),
        };
        Some(fault_of(program, &why))
    };
    programs.iter().filter_map(fault).collect()
}

/// One fault for the file, and one for each program that the messages point at.
fn build_faults(programs: &[Program], messages: &str) -> Vec<String> {
    let errors: Vec<&str> = messages.lines().filter(|line| line.contains("error")).take(5).collect();
    let seeds: Vec<u32> = programs.iter().map(|program| program.seed).collect();
    let of_file = format!("seeds {seeds:?}, {}: does not build:\n{}", keep(programs).display(), errors.join("\n"));
    let mut of_programs = BTreeMap::new();
    for message in messages.lines() {
        let line = message.strip_prefix("programs.cpp:").and_then(|rest| rest.split(':').next()?.parse().ok());
        if let Some(program) = line.and_then(|line| source_file::program_at(programs, line)) {
            of_programs.entry(program.seed).or_insert_with(|| fault_of(program, message));
        }
    }
    [of_file].into_iter().chain(of_programs.into_values()).collect()
}

fn fault_of(program: &Program, why: &str) -> String {
    format!("seed {}, {}: {why}", program.seed, keep(std::slice::from_ref(program)).display())
}
