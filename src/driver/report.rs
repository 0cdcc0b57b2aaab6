//! What a step has to tell the user.

use super::process::Finished;
use crate::diagnostic::{Diagnostic, Severity};

pub enum Message {
    Ours(Diagnostic),
    /// Ours too, but about no source file.
    Plain(Severity, String),
    /// The back end's standard error, as it came.
    BackEnd(Vec<u8>),
}

#[derive(Default)]
pub struct Report {
    /// The exit status.
    pub status: i32,
    pub messages: Vec<Message>,
}

impl Report {
    pub fn failed(&self) -> bool {
        self.status != 0
    }

    pub fn add(&mut self, diagnostics: impl IntoIterator<Item = Diagnostic>) {
        self.messages.extend(diagnostics.into_iter().map(Message::Ours));
    }
}

impl From<Finished> for Report {
    fn from(run: Finished) -> Self {
        let said = (!run.stderr.is_empty()).then_some(Message::BackEnd(run.stderr));
        Self { status: run.status, messages: said.into_iter().collect() }
    }
}
