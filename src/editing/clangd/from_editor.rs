//! What becomes of the editor's messages.

use super::positions::{Direction, path_of, range_in, span_in};
use super::session::{Document, Pending, Session, Settings};
use crate::editing::commands;
use crate::editing::files::{locked, may_be_cpp};
use crate::editing::format::changes;
use crate::editing::format::layout::Formatter;
use crate::editing::lines::Lines;
use crate::editing::mask::Mask;
use anyhow::Result;
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread;

pub fn uri_in(params: &Value) -> &str {
    params["textDocument"]["uri"].as_str().unwrap_or_default()
}

impl Session {
    pub fn receive_from_editor(&mut self, message: Message) {
        match message {
            Message::Request(request) => self.request(request),
            Message::Response(response) => self.tell_clangd(response),
            Message::Notification(mut notification) => {
                let uri = uri_in(&notification.params).to_owned();
                match &*notification.method {
                    "textDocument/didOpen" => self.open(&uri, &mut notification.params),
                    "textDocument/didChange" => self.change(&uri, &mut notification.params),
                    "textDocument/didClose" => self.close(&uri),
                    // A header may have changed what is said of any file.
                    "textDocument/didSave" => {
                        self.documents.keys().for_each(|it| _ = self.to_reviewer.send(it.clone()))
                    }
                    _ => {}
                }
                self.tell_clangd(notification);
            }
        }
    }

    fn request(&mut self, mut request: Request) {
        let mut mapper = self.mapper(Direction::ToClangd);
        let mask = mapper.mask_of(uri_in(&request.params));
        if let Some(mask) = mask.clone().filter(|_| request.method.to_lowercase().ends_with("formatting")) {
            return self.format(request, mask);
        }
        mapper.map(&mut request.params, None);
        match &*request.method {
            "initialize" => self.initialize(&mut request.params),
            // A difference between masked tokens is of no use. The protocol lets the answer be a whole list.
            "textDocument/semanticTokens/full/delta" if mask.is_some() => {
                request.method = "textDocument/semanticTokens/full".into();
            }
            _ => {}
        }
        let pending = Pending::Request { method: request.method.clone(), params: request.params.clone(), mask };
        self.pending.insert(request.id.clone(), pending);
        self.tell_clangd(request);
    }

    fn initialize(&mut self, params: &mut Value) {
        let Some(params) = params.as_object_mut() else { return };
        let options = params.entry("initializationOptions").or_insert(Value::Null);
        // An empty table of Lua's arrives as a list.
        if !options.is_object() {
            *options = json!({});
        }
        let settings = &mut self.settings;
        settings.database_folder =
            options["compilationDatabasePath"].as_str().map(PathBuf::from).or(settings.database_folder.take());
        settings.fallback_flags = serde_json::from_value(options["fallbackFlags"].clone()).unwrap_or_default();
        let mut flags = settings.fallback_flags.clone();
        commands::strip(&mut flags);
        options["fallbackFlags"] = [flags, self.files.flags.clone()].concat().into();
    }

    fn open(&mut self, uri: &str, params: &mut Value) {
        let Some(path) = path_of(uri) else { return };
        let item = &mut params["textDocument"];
        let Some(text) = item["text"].as_str().filter(|_| may_be_cpp(&path) || item["languageId"] == "cpp") else {
            return;
        };
        let mask = Mask::new(&path, text.into());
        item["text"] = String::from_utf8_lossy(&mask.masked.text).into();
        self.give_command(uri, &path);
        let (version, is_masked) = (item["version"].clone(), mask.is_hybrid());
        locked(&self.files.drafts).insert(path.clone(), Arc::new(mask));
        self.documents
            .insert(uri.into(), Document { path, version, is_masked, from_clangd: Vec::new(), from_hcpp: Vec::new() });
        _ = self.to_reviewer.send(uri.into());
    }

    /// Without a database, clangd would not know a `.hcpp` file for C++.
    fn give_command(&self, uri: &str, path: &Path) {
        if !commands::has_own_suffix(path)
            || commands::find_for(path, self.settings.database_folder.as_deref()).is_some()
        {
            return;
        }
        let file =
            percent_encoding::percent_decode_str(uri.trim_start_matches("file://")).decode_utf8_lossy().into_owned();
        let mut words = [
            &["c++".into(), "-xc++".into()],
            &*self.settings.fallback_flags,
            &self.files.flags,
            std::slice::from_ref(&file),
        ]
        .concat();
        commands::strip(&mut words);
        let command =
            json!({"workingDirectory": path.with_file_name("").to_string_lossy(), "compilationCommand": words});
        let params = json!({"settings": {"compilationDatabaseChanges": {file: command}}});
        self.tell_clangd(Notification::new("workspace/didChangeConfiguration".into(), params));
    }

    fn change(&mut self, uri: &str, params: &mut Value) {
        let Some(document) = self.documents.get_mut(uri) else { return };
        let Some(draft) = self.files.draft(&document.path) else { return };
        let mut text = draft.original.text.clone();
        for change in params["contentChanges"].as_array().into_iter().flatten() {
            let lines = Lines::new(text);
            let span = span_in(&lines, &change["range"], self.settings.unit);
            text = lines.text;
            text.splice(
                span.map_or(0..text.len(), |it| it.start..it.end),
                change["text"].as_str().unwrap_or_default().bytes(),
            );
        }
        let mask = Mask::new(&document.path, text);
        let was_masked = std::mem::replace(&mut document.is_masked, mask.is_hybrid());
        if was_masked || mask.is_hybrid() {
            params["contentChanges"] = json!([{"text": String::from_utf8_lossy(&mask.masked.text)}]);
            _ = self.to_reviewer.send(uri.into());
        }
        document.version = params["textDocument"]["version"].clone();
        document.from_hcpp.clear();
        locked(&self.files.drafts).insert(document.path.clone(), Arc::new(mask));
    }

    fn close(&mut self, uri: &str) {
        let Some(document) = self.documents.remove(uri) else { return };
        locked(&self.files.drafts).remove(&document.path);
        if document.is_masked {
            self.recheck_includers(uri);
        }
    }

    /// clangd looks at the headers of all open files again when any file is saved.
    pub fn recheck_includers(&self, uri: &str) {
        self.tell_clangd(Notification::new("textDocument/didSave".into(), json!({"textDocument": {"uri": uri}})));
    }

    /// clangd would lay out the mask.
    fn format(&self, request: Request, mask: Arc<Mask>) {
        let (settings, to_editor) = (self.settings.clone(), self.to_editor.clone());
        thread::spawn(move || {
            let response = match formatting_edits(&request, &mask.original, &settings) {
                Ok(edits) => Response::new_ok(request.id, edits),
                Err(error) => Response::new_err(request.id, ErrorCode::RequestFailed as i32, format!("{error:#}")),
            };
            _ = to_editor.send(Some(response.into()));
        });
    }
}

fn formatting_edits(request: &Request, text: &Lines, settings: &Settings) -> Result<Vec<Value>> {
    let params = &request.params;
    // A line that is being typed is left as it is.
    let Some(path) = path_of(uri_in(params)).filter(|_| params["position"].is_null()) else { return Ok(Vec::new()) };
    let ranges = params["ranges"].as_array().into_iter().flatten().chain([&params["range"]]);
    let ranges: Vec<_> = ranges.filter_map(|range| span_in(text, range, settings.unit)).collect();
    let layout = Formatter::new(&path, &settings.style_options)?.lay_out(&text.text, &ranges)?;
    let edit = |it: changes::Change| json!({"range": range_in(text, it.span, settings.unit), "newText": String::from_utf8_lossy(&it.text)});
    Ok(changes::between(&text.text, &layout.text)?.into_iter().map(edit).collect())
}
