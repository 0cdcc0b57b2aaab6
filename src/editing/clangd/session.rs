//! What the proxy knows between two messages.

use super::positions::{Direction, Mapper, path_of};
use crate::editing::files::Files;
use crate::editing::lines::Unit;
use crate::editing::mask::Mask;
use crate::editing::tool::option;
use lsp_server::{Message, Notification, RequestId};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};
use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::Sender;

/// What clangd has been told, and we need too.
#[derive(Clone, Default)]
pub struct Settings {
    pub database_folder: Option<PathBuf>,
    pub fallback_flags: Vec<String>,
    pub style_options: Vec<OsString>,
    pub unit: Unit,
}

impl Settings {
    pub fn new(arguments: &[OsString]) -> Self {
        let value = |name: &str| {
            let at = arguments.iter().rposition(|it| option(it).is_some_and(|it| it.0 == name))?;
            option(&arguments[at])?.1.or_else(|| arguments.get(at + 1)?.to_str())
        };
        Self {
            database_folder: value("compile-commands-dir").and_then(|it| std::path::absolute(it).ok()),
            style_options: value("fallback-style")
                .map(|it| format!("--fallback-style={it}").into())
                .into_iter()
                .collect(),
            ..Self::default()
        }
    }
}

pub struct Document {
    pub path: PathBuf,
    pub version: Value,
    /// clangd has been given another text than the editor's.
    pub is_masked: bool,
    pub from_clangd: Vec<Value>,
    pub from_hcpp: Vec<Value>,
}

pub enum Pending {
    /// The editor's, with the mask of its document as that was then.
    Request { method: String, params: Value, mask: Option<Arc<Mask>> },
    /// Ours, for the uses of a variable. The answer to this hover waits for them.
    Uses { hover: RequestId, answer: Value },
}

pub struct Session {
    pub files: Arc<Files>,
    pub settings: Settings,
    /// By the editor's URI.
    pub documents: FxHashMap<String, Document>,
    pub pending: FxHashMap<RequestId, Pending>,
    to_clangd: Sender<Option<Message>>,
    pub to_editor: Sender<Option<Message>>,
    pub to_reviewer: Sender<String>,
}

/// Sending fails only once the other side has gone, which ends the session anyway.
impl Session {
    pub fn new(
        files: Arc<Files>,
        settings: Settings,
        to_clangd: Sender<Option<Message>>,
        to_editor: Sender<Option<Message>>,
        to_reviewer: Sender<String>,
    ) -> Self {
        let (documents, pending) = Default::default();
        Self { files, settings, documents, pending, to_clangd, to_editor, to_reviewer }
    }

    pub fn tell_clangd(&self, message: impl Into<Message>) {
        _ = self.to_clangd.send(Some(message.into()));
    }

    pub fn tell_editor(&self, message: impl Into<Message>) {
        _ = self.to_editor.send(Some(message.into()));
    }

    pub fn mapper(&self, direction: Direction) -> Mapper<'_> {
        Mapper::new(&self.files, self.settings.unit, direction)
    }

    /// clangd may spell a URI in another way than the editor.
    pub fn own_spelling(&self, uri: &str) -> Option<String> {
        if self.documents.contains_key(uri) {
            return Some(uri.to_owned());
        }
        let path = path_of(uri)?;
        self.documents.iter().find(|it| it.1.path == path).map(|it| it.0.clone())
    }

    /// Both have parsed the constructs with clang, and so may say the same.
    pub fn publish(&self, uri: &str) {
        let Some(document) = self.documents.get(uri) else { return };
        let text = |it: &Value| it["message"].as_str().unwrap_or_default().to_lowercase();
        let line = |it: &Value| it["range"]["start"]["line"].as_u64();
        let is_new = |ours: &&Value| {
            !document
                .from_clangd
                .iter()
                .any(|theirs| line(theirs) == line(ours) && text(theirs).starts_with(&text(ours)))
        };
        let all: Vec<&Value> = document.from_clangd.iter().chain(document.from_hcpp.iter().filter(is_new)).collect();
        let mut params = json!({"uri": uri, "diagnostics": all});
        if !document.version.is_null() {
            params["version"] = document.version.clone();
        }
        self.tell_editor(Notification::new("textDocument/publishDiagnostics".into(), params));
    }
}
