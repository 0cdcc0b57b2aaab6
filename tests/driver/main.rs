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
mod fixtures;
mod flags;
mod inline_copies;
mod interrupts;
mod linking;
mod object_models;
mod outputs;
mod precompiled;
mod untracked;
mod watch_sets;
mod worker;
