//! hcpp compiles C++ with constraints, monitors and pre-conditional statements.
//! `docs/architecture.md` describes the pipeline.

mod abridge;
mod analyze;
mod barriers;
pub mod cli;
pub mod diagnostic;
pub mod driver;
pub mod editing;
mod emit;
pub mod follow;
mod graph;
mod library;
mod mark;
mod model;
pub mod outline;
mod path_bytes;
mod places;
pub mod runtime;
mod text;
pub mod translate;
pub mod view;
pub mod watches;
