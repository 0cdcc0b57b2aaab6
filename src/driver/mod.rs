//! Turns a compiler command line into runs of the translator and the back end.

pub mod backend;
pub mod batch;
pub mod cache;
pub mod command_line;
pub mod compile;
mod depfile;
mod false_alarms;
pub mod findings;
mod flags;
mod link;
mod pragmas;
pub mod precompiled;
pub mod process;
pub mod render;
pub mod report;
pub mod response_file;
pub mod runtime_library;
pub mod scanner;
mod standard_library;
mod survey;
pub mod unit;
mod untracked;
mod unused_flags;
pub mod watch_set;
pub mod worker;
pub mod wrapper;
