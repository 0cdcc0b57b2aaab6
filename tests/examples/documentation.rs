//! Each `cpp` block of the documentation is a complete file that does what its comments say, and the
//! output that a page shows is real.

use crate::files_in;
use crate::listing::{Listing, check_all};
use crate::support::{GCC, Project, Run, prefix, repository};
use pulldown_cmark::{CodeBlockKind, Event, Parser, Tag};
use std::path::Path;

#[test]
fn every_cpp_block_does_what_it_says() {
    let mut pages = files_in("docs", "md");
    pages.push(repository().join("README.md"));
    let listings: Vec<Listing> = pages.iter().flat_map(|page| blocks(page, "cpp")).collect();
    assert!(!listings.is_empty());
    check_all(&listings, "");
}

#[test]
fn the_page_on_inspecting_shows_real_output() {
    let page = repository().join("docs/inspecting.md");
    let texts = |language| blocks(&page, language).into_iter().map(|it| it.code).collect::<Vec<_>>();
    let (programs, outputs) = (texts("cpp"), texts("text"));
    let project = Project::new(GCC, &[("app.cpp", &programs[0])]);
    assert_eq!(project.hcpp("graph app.cpp").succeeds().stdout, outputs[0]);
    assert_eq!(project.hcpp("run app.cpp").env("HCPP_TRACE", "1").succeeds().stderr, outputs[1]);
    let json = |text: &str| serde_json::from_str::<serde_json::Value>(text).unwrap();
    assert_eq!(json(&project.hcpp("graph app.cpp --format json").succeeds().stdout), json(&texts("json")[0]));
    project.write("app.cpp", &programs[1]);
    assert_eq!(project.hcpp("run app.cpp -- -v").env("HCPP_VERIFY", "1").succeeds().stderr, outputs[2]);
}

#[test]
fn the_readme_shows_the_first_program_of_the_tour() {
    let shown = blocks(&repository().join("README.md"), "cpp").remove(0);
    assert_eq!(shown.code, Listing::read(&files_in("examples/tour", "cpp")[0]).code);
}

#[test]
fn the_cmake_block_converts_a_target() {
    let block = blocks(&repository().join("docs/building.md"), "cmake").remove(0).code;
    let lists = format!("cmake_minimum_required(VERSION 3.21)\nproject(shown CXX)\n{block}");
    let project = Project::new(GCC, &[("CMakeLists.txt", &lists), ("model.cpp", "int a, b;\na := b;\n")]);
    project.command("cmake", "-G Ninja -B build").env("CMAKE_PREFIX_PATH", prefix()).succeeds();
    project.command("cmake", "--build build").succeeds();
}

fn blocks(page: &Path, wanted: &str) -> Vec<Listing> {
    let markdown = std::fs::read_to_string(page).unwrap();
    let mut listings = Vec::new();
    let mut events = Parser::new(&markdown).into_offset_iter();
    while let Some((event, span)) = events.next() {
        if let Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(language))) = event
            && *language == *wanted
        {
            let code = events.by_ref().map_while(|(event, _)| match event {
                Event::Text(text) => Some(text.into_string()),
                _ => None,
            });
            let line = markdown[..span.start].matches('\n').count() + 1;
            listings.push(Listing { origin: format!("{}:{line}", page.display()), code: code.collect() });
        }
    }
    listings
}
