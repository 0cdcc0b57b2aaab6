//! The language, from source text to what the program prints.

mod inspection;
mod snapshots;
mod source_text;
mod suites;
#[path = "../support/mod.rs"]
mod support;
mod through_cc;
