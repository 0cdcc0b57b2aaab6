//! Everything under `examples/`, and every C++ block of the documentation.

mod documentation;
mod listing;
mod quest;
#[path = "../support/mod.rs"]
mod support;
mod thermostat;

use listing::Listing;
use std::path::{Path, PathBuf};
use support::{GCC, Project, Run, prefix, repository};

#[test]
fn each_tour_program_prints_what_its_comments_say() {
    let programs = files_in("examples/tour", "cpp");
    assert!(programs.len() >= 10);
    let listings: Vec<Listing> = programs.iter().map(|path| Listing::read(path)).collect();
    for listing in &listings {
        assert!(!listing.output().is_empty(), "{} shows no output", listing.origin);
    }
    listing::check_all(&listings, "-Wall -Wextra -Wpedantic -Werror");
}

#[test]
fn the_invoice_prints_the_same_in_hybrid_cpp_and_with_qproperty() {
    let project = build_with_cmake("invoice");
    let hybrid = project.output_of("hybrid");
    assert_eq!(hybrid, project.output_of("qproperty"));
    let source = Listing::read(&repository().join("examples/invoice/hybrid.cpp"));
    assert_eq!(hybrid.lines().collect::<Vec<_>>(), source.output());
}

#[test]
fn the_ledger_shows_what_its_walkthrough_says() {
    let project = build_with_cmake("ledger");
    let mut walkthrough = project.command(project.path("walkthrough"), "screenshot.png");
    assert!(project.read("whole-program.watches").starts_with(b"hcpp watch set"));
    let ran = walkthrough.env("QT_QPA_PLATFORM", "offscreen").env("HCPP_VERIFY", "1").succeeds();
    let source = Listing::read(&repository().join("examples/ledger/walkthrough.cpp"));
    assert_eq!(ran.stdout.lines().collect::<Vec<_>>(), source.output());
    assert!(!ran.stderr.contains("hcpp:"), "{}", ran.stderr);
    assert!(std::fs::read(project.path("screenshot.png")).unwrap().starts_with(b"\x89PNG"));
}

/// Builds a folder of `examples/` the way that its README says.
fn build_with_cmake(example: &str) -> Project {
    let project = Project::new(GCC, &[]);
    project
        .command("cmake", "-G Ninja -B .")
        .arg("-S")
        .arg(repository().join("examples").join(example))
        .arg(format!("-DCMAKE_PREFIX_PATH={}", prefix().display()))
        .arg("-DHCPP_WHOLE_PROGRAM=ON")
        .arg("-DCMAKE_CXX_FLAGS=-Wall -Wextra -Werror")
        .succeeds();
    project.command("cmake", "--build .").succeeds();
    project
}

fn files_in(folder: impl AsRef<Path>, extension: &str) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(repository().join(folder)).unwrap();
    let mut files: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    files.retain(|path| path.extension().is_some_and(|it| it == extension));
    files.sort();
    files
}
