//! Lets clang-format, clangd and clang-tidy work on hybrid C++. Each is shown a text that it can read, and what it
//! answers is put back in terms of the user's own.

pub mod clangd;
mod commands;
mod files;
pub mod format;
mod lines;
mod mask;
mod overlay;
pub mod review;
mod sketch;
pub mod tidy;
mod tool;
mod unexpanded;

pub use tool::Tool;
