//! Each `cpp` block of the documentation is a complete file, and does what its comments say.

use crate::files_in;
use crate::listing::{Listing, check_all};
use crate::support::repository;
use pulldown_cmark::{CodeBlockKind, Event, Parser, Tag};
use std::path::Path;

#[test]
fn every_cpp_block_does_what_it_says() {
    let mut pages = files_in("docs", "md");
    pages.push(repository().join("README.md"));
    let listings: Vec<Listing> = pages.iter().flat_map(|page| cpp_blocks(page)).collect();
    assert!(!listings.is_empty());
    check_all(&listings, "");
}

fn cpp_blocks(page: &Path) -> Vec<Listing> {
    let markdown = std::fs::read_to_string(page).unwrap();
    let mut listings = Vec::new();
    let mut events = Parser::new(&markdown).into_offset_iter();
    while let Some((event, span)) = events.next() {
        if let Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(language))) = event
            && matches!(&*language, "cpp" | "c++")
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
