//! Adds to the hover of a variable the constructs that name it. clangd's index says where it is used.

use super::positions::{Direction, offset_in};
use super::session::{Pending, Session};
use crate::editing::lines::Unit;
use crate::editing::mask::{self, Mask};
use crate::editing::sketch::Sketch;
use crate::outline::Kind;
use lsp_server::{Request, RequestId, Response};
use percent_encoding::percent_decode_str;
use serde_json::{Value, json};
use std::collections::BTreeSet;

const MOST_LISTED: usize = 20;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    Assigned,
    Read,
    Monitored,
}

/// The name that a hover is about, if that is a variable's. Its first line is like "### field `hp`".
fn variable_in(hover: &str) -> Option<&str> {
    let (kind, name) = hover.trim_start_matches(['#', ' ']).lines().next()?.split_once(' ')?;
    ["variable", "field", "param", "static-property"].contains(&kind).then(|| name.trim_matches(['`', ' ']))
}

/// On a left side, the names in brackets and those before a `->` only say where the l-value is.
fn role(sketch: &Sketch, text: &[u8], offset: usize) -> Role {
    if !sketch.left.has(offset) || sketch.kind == Kind::Precondition {
        return Role::Read;
    }
    let (before, after) = (&text[sketch.left.start..offset], &text[offset..sketch.left.end]);
    let count = |brackets: &[u8]| before.iter().filter(|it| brackets.contains(it)).count();
    let only_leads =
        count(b"[(") > count(b"])") || before.starts_with(b"*") || memchr::memmem::find(after, b"->").is_some();
    match sketch.kind {
        _ if only_leads => Role::Read,
        Kind::Constraint => Role::Assigned,
        _ => Role::Monitored,
    }
}

fn head_of<'a>(mask: &'a Mask, sketch: &Sketch) -> &'a [u8] {
    &mask.original.text[sketch.head().start..sketch.head().end]
}

impl Session {
    /// `params` are in clangd's terms, and `answer` in the editor's.
    pub fn begin_hover(&mut self, hover: RequestId, params: Value, answer: Value) {
        let text = answer["contents"]["value"].as_str().unwrap_or_default();
        if text.lines().next().is_some_and(|it| it.contains(mask::NAME)) {
            return self.tell_editor(Response::new_ok(hover, Value::Null));
        }
        let is_in_construct = |name: &str| {
            let has_name = |mask: &Mask| {
                mask.constructs.iter().any(|it| memchr::memmem::find(head_of(mask, it), name.as_bytes()).is_some())
            };
            self.files.hybrid().iter().any(|mask| has_name(mask))
        };
        if !variable_in(text).is_some_and(is_in_construct) {
            return self.finish_hover(hover, answer, Value::Null);
        }
        let id = RequestId::from(format!("hcpp/uses/{hover}"));
        let params = json!({"textDocument": params["textDocument"], "position": params["position"], "context": {"includeDeclaration": false}});
        self.pending.insert(id.clone(), Pending::Uses { hover, answer });
        self.tell_clangd(Request::new(id, "textDocument/references".into(), params));
    }

    pub fn finish_hover(&self, hover: RequestId, mut answer: Value, uses: Value) {
        let is_markdown = answer["contents"]["kind"] == "markdown";
        if let Some(Value::String(text)) = answer.pointer_mut("/contents/value") {
            // Such as the scope of a statement's local.
            *text = text.split_inclusive('\n').filter(|line| !line.contains(mask::NAME)).collect();
            text.push_str(&self.list_constructs(&uses, is_markdown));
        }
        self.tell_editor(Response::new_ok(hover, answer));
    }

    fn list_constructs(&self, uses: &Value, is_markdown: bool) -> String {
        let mut mapper = self.mapper(Direction::ToEditor);
        let describe = |place: &Value| {
            let uri = place["uri"].as_str()?;
            let mask = mapper.mask_of(uri)?;
            let offset =
                mask.to_original(offset_in(&mask.masked, &place["range"]["start"], self.settings.unit)?, false);
            let sketch = mask.constructs.iter().rfind(|it| it.head().has(offset))?;
            let head = String::from_utf8_lossy(head_of(&mask, sketch)).split_whitespace().collect::<Vec<_>>().join(" ");
            let (file, line) = (
                percent_decode_str(uri.rsplit('/').next()?).decode_utf8_lossy().into_owned(),
                mask.original.position(sketch.left.start, Unit::Utf8).0,
            );
            Some((role(sketch, &mask.original.text, offset), file, line + 1, head.trim_end_matches(';').to_owned()))
        };
        let found: BTreeSet<_> = uses.as_array().into_iter().flatten().filter_map(describe).collect();
        let code = |text: &str| match is_markdown {
            true if text.contains('`') => format!("{0} {text} {0}", "`".repeat(text.matches('`').count() + 1)),
            true => format!("`{text}`"),
            false => text.to_owned(),
        };
        let mut list = String::new();
        for (role, title) in
            [(Role::Assigned, "Assigned by"), (Role::Read, "Read by"), (Role::Monitored, "Monitored by")]
        {
            let all: Vec<_> = found.iter().filter(|it| it.0 == role).collect();
            list.extend((!all.is_empty()).then(|| format!("\n\n{title}:")));
            list.extend(
                all.iter()
                    .take(MOST_LISTED)
                    .map(|(_, file, line, head)| format!("\n- {} ({})", code(head), code(&format!("{file}:{line}")))),
            );
            list.extend((all.len() > MOST_LISTED).then(|| format!("\n- and {} more", all.len() - MOST_LISTED)));
        }
        list
    }
}
