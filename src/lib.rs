//! hcpp compiles C++ with constraints, monitors and pre-conditional statements.
//! `docs/architecture.md` describes the pipeline.

pub mod diagnostic;
pub mod outline;
pub mod runtime;
pub mod translate;
pub mod view;
