//! hcpp compiles C++ with constraints, monitors and pre-conditional statements.
//! `docs/architecture.md` describes the pipeline.

pub mod cli;
pub mod diagnostic;
pub mod driver;
pub mod outline;
pub mod runtime;
pub mod translate;
pub mod view;
