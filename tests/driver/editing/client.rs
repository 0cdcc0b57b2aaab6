//! The least of an editor that can talk to `hcpp-clangd`. Its columns count UTF-16 units.

use crate::support::Project;
use lsp_server::{Message, Notification, Request, Response};
use serde_json::{Value, json};
use std::collections::HashMap;
use std::io::BufReader;
use std::process::{Child, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

pub struct Client<'a> {
    project: &'a Project,
    server: Child,
    messages: Receiver<Message>,
    texts: HashMap<String, String>,
    diagnostics: HashMap<String, Value>,
    counter: i32,
}

impl<'a> Client<'a> {
    pub fn start(project: &'a Project) -> Self {
        let mut command = super::wrapper(project, "clangd", "--log=error");
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut stream, (sender, messages)) = (BufReader::new(server.stdout.take().unwrap()), mpsc::channel());
        std::thread::spawn(move || {
            std::iter::from_fn(|| Message::read(&mut stream).ok()?).try_for_each(|it| sender.send(it))
        });
        let mut client =
            Self { project, server, messages, texts: HashMap::new(), diagnostics: HashMap::new(), counter: 0 };
        let capabilities = json!({"textDocument": {"documentSymbol": {"hierarchicalDocumentSymbolSupport": true}}});
        client.ask("initialize", json!({"capabilities": capabilities}));
        client.tell("initialized", json!({}));
        client
    }

    pub fn uri(&self, name: &str) -> String {
        format!("file://{}", self.project.path(name).display()).replace(' ', "%20")
    }

    fn send(&mut self, message: Message) {
        message.write(self.server.stdin.as_mut().unwrap()).unwrap();
    }

    pub fn tell(&mut self, method: &str, params: Value) {
        self.send(Notification::new(method.into(), params).into());
    }

    /// Fails after a minute, rather than hang.
    #[track_caller]
    fn receive(&mut self) -> Option<Response> {
        let Ok(message) = self.messages.recv_timeout(Duration::from_secs(60)) else {
            panic!("gave up waiting; the diagnostics are {:#?}", self.diagnostics)
        };
        match message {
            Message::Response(response) => return Some(response),
            Message::Notification(Notification { params, .. }) if params["diagnostics"].is_array() => {
                self.diagnostics.insert(params["uri"].as_str().unwrap().into(), params["diagnostics"].clone());
            }
            _ => {}
        }
        None
    }

    #[track_caller]
    pub fn ask(&mut self, method: &str, params: Value) -> Value {
        self.counter += 1;
        self.send(Request::new(self.counter.into(), method.into(), params).into());
        loop {
            if let Some(response) = self.receive() {
                return response.response_result.unwrap();
            }
        }
    }

    pub fn open(&mut self, name: &str) {
        let text = String::from_utf8(self.project.read(name)).unwrap();
        let item = json!({"uri": self.uri(name), "languageId": "cpp", "version": 0, "text": text});
        self.tell("textDocument/didOpen", json!({"textDocument": item}));
        self.texts.insert(name.into(), text);
    }

    /// The place of the `|` in `marked`, whose rest is in the file.
    #[track_caller]
    pub fn position(&self, name: &str, marked: &str) -> Value {
        let text = self.texts.get(name).cloned().unwrap_or_else(|| String::from_utf8(self.project.read(name)).unwrap());
        let before = &text[..text.find(&marked.replacen('|', "", 1)).unwrap() + marked.find('|').unwrap()];
        json!({"line": before.matches('\n').count(), "character": before.rsplit('\n').next().unwrap().encode_utf16().count()})
    }

    /// Types `new` over `old`, without saving.
    pub fn edit(&mut self, name: &str, old: &str, new: &str) {
        let range =
            json!({"start": self.position(name, &format!("|{old}")), "end": self.position(name, &format!("{old}|"))});
        self.counter += 1;
        let document = json!({"uri": self.uri(name), "version": self.counter});
        self.tell(
            "textDocument/didChange",
            json!({"textDocument": document, "contentChanges": [{"range": range, "text": new}]}),
        );
        self.texts.insert(name.into(), self.texts[name].replacen(old, new, 1));
        self.diagnostics.remove(&self.uri(name));
    }

    #[track_caller]
    pub fn ask_at(&mut self, method: &str, name: &str, marked: &str) -> Value {
        let (document, position) = (json!({"uri": self.uri(name)}), self.position(name, marked));
        let params = json!({"textDocument": document, "position": position, "context": {"includeDeclaration": true, "triggerKind": 1}});
        self.ask(&format!("textDocument/{method}"), params)
    }

    pub fn ask_about(&mut self, method: &str, name: &str) -> Value {
        let params = json!({"textDocument": {"uri": self.uri(name)}, "options": {"tabSize": 4, "insertSpaces": true}});
        self.ask(&format!("textDocument/{method}"), params)
    }

    /// The first that are published and `are_wanted`.
    #[track_caller]
    pub fn diagnostics(&mut self, name: &str, are_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(found) = self.diagnostics.get(&self.uri(name)).filter(|it| are_wanted(it)) {
                return found.clone();
            }
            self.receive();
        }
    }

    pub fn end(mut self) {
        self.ask("shutdown", Value::Null);
        self.tell("exit", Value::Null);
        assert!(self.server.wait().unwrap().success());
    }
}

impl Drop for Client<'_> {
    fn drop(&mut self) {
        _ = self.server.kill();
        _ = self.server.wait();
    }
}
