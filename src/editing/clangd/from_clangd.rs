//! What becomes of clangd's messages.

use super::from_editor::uri_in;
use super::positions::{self, Direction};
use super::session::{Pending, Session};
use crate::editing::lines::Unit;
use lsp_server::{ErrorCode, Message, Notification, Response};
use serde_json::{Value, json};

const UNSOUND: &str = "this change would rewrite a construct; make it by hand";

impl Session {
    pub fn receive_from_clangd(&mut self, message: Message) {
        match message {
            Message::Response(response) => self.response(response),
            Message::Notification(notification) => self.notification(notification),
            Message::Request(mut request) => {
                let mut mapper = self.mapper(Direction::ToEditor);
                mapper.map(&mut request.params, None);
                if mapper.is_unsound {
                    self.tell_clangd(Response::new_ok(request.id, json!({"applied": false, "failureReason": UNSOUND})));
                } else {
                    self.tell_editor(request);
                }
            }
        }
    }

    fn notification(&mut self, mut notification: Notification) {
        let params = &mut notification.params;
        self.mapper(Direction::ToEditor).map(params, None);
        let is_diagnostics = notification.method == "textDocument/publishDiagnostics";
        let uri = params["uri"].as_str().filter(|_| is_diagnostics).and_then(|uri| self.own_spelling(uri));
        let Some((uri, document)) = uri.as_ref().and_then(|uri| Some((uri, self.documents.get_mut(uri)?))) else {
            return self.tell_editor(notification);
        };
        if params["version"].is_null() || params["version"] == document.version {
            document.from_clangd = serde_json::from_value(params["diagnostics"].take()).unwrap_or_default();
            self.publish(uri);
        } else if !document.is_masked {
            // Those of an earlier mask cannot be placed. Newer ones will follow.
            self.tell_editor(notification);
        }
    }

    fn response(&mut self, Response { id, response_result }: Response) {
        let (method, params, mask, mut result) = match (self.pending.remove(&id), response_result) {
            (Some(Pending::Uses { hover, answer }), uses) => {
                return self.finish_hover(hover, answer, uses.unwrap_or_default());
            }
            (Some(Pending::Request { method, params, mask }), Ok(result)) => (method, params, mask, result),
            (_, response_result) => return self.tell_editor(Response { id, response_result }),
        };
        if method == "initialize" {
            self.settings.unit = unit_of(&result);
        }
        let mut mapper = self.mapper(Direction::ToEditor);
        if !uri_in(&params).is_empty() {
            mapper.assume(uri_in(&params), mask.clone());
        }
        mapper.map(&mut result, mask.as_ref());
        if mapper.is_unsound {
            return self.tell_editor(Response::new_err(id, ErrorCode::RequestFailed as i32, UNSOUND.into()));
        }
        if let Some(mask) = mask.filter(|_| method.contains("semanticTokens") && result.is_object()) {
            let data = positions::map_tokens(&result["data"], &mask, self.settings.unit);
            // Without its id, no difference from it will be asked for.
            result = Value::Object([("data".to_owned(), data)].into_iter().collect());
        }
        if method == "textDocument/hover" {
            self.begin_hover(id, params, result)
        } else {
            self.tell_editor(Response { id, response_result: Ok(result) })
        }
    }
}

fn unit_of(initialized: &Value) -> Unit {
    match initialized["capabilities"]["positionEncoding"].as_str().or(initialized["offsetEncoding"].as_str()) {
        Some("utf-8") => Unit::Utf8,
        Some("utf-32") => Unit::Utf32,
        _ => Unit::Utf16,
    }
}
