//! hcpp's commands, end to end, with the real compilers and build tools.

#[path = "../support/mod.rs"]
mod support;

mod back_end;
mod batch;
mod caches;
mod cmake;
mod commands;
mod debugger;
mod diagnostics;
mod dialects;
mod editing;
mod fixtures;
mod flags;
mod graphs;
mod inline_copies;
mod interrupts;
mod limits;
mod linking;
mod object_models;
mod outputs;
mod plug_ins;
mod precompiled;
mod toolchains;
mod untracked;
mod watch_sets;
mod whole_program;
mod worker;
