//! Moves every position in a message between the user's text and the masked one.
//!
//! The protocol has many messages, but few shapes: a position belongs to the document that the nearest URI names.

use crate::editing::files::{Files, real};
use crate::editing::lines::{Lines, Unit};
use crate::editing::mask::{self, Mask};
use crate::text::Span;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC};
use rustc_hash::FxHashMap;
use serde_json::{Map, Value, json};
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub fn path_of(uri: &str) -> Option<PathBuf> {
    let rest = uri.strip_prefix("file:")?;
    let path = rest.strip_prefix("//").map_or(Some(rest), |host| host.find('/').map(|at| &host[at..]))?;
    Some(real(Path::new(OsStr::from_bytes(&percent_encoding::percent_decode_str(path).collect::<Vec<u8>>()))))
}

pub fn uri_of(path: &Path) -> String {
    const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');
    format!("file://{}", percent_encoding::percent_encode(path.as_os_str().as_bytes(), RESERVED))
}

pub fn offset_in(text: &Lines, position: &Value, unit: Unit) -> Option<usize> {
    Some(text.offset(position["line"].as_u64()? as usize, position["character"].as_u64()? as usize, unit))
}

pub fn span_in(text: &Lines, range: &Value, unit: Unit) -> Option<Span> {
    let start = offset_in(text, &range["start"], unit)?;
    Some(Span::new(start, offset_in(text, &range["end"], unit)?.max(start)))
}

fn position_in(text: &Lines, offset: usize, unit: Unit) -> Value {
    let (line, character) = text.position(offset, unit);
    json!({"line": line, "character": character})
}

pub fn range_in(text: &Lines, span: Span, unit: Unit) -> Value {
    json!({"start": position_in(text, span.start, unit), "end": position_in(text, span.end, unit)})
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    ToClangd,
    ToEditor,
}

pub struct Mapper<'a> {
    files: &'a Files,
    unit: Unit,
    direction: Direction,
    masks: FxHashMap<String, Option<Arc<Mask>>>,
    /// It has met an edit of generated text, which would damage the user's.
    pub is_unsound: bool,
}

impl<'a> Mapper<'a> {
    pub fn new(files: &'a Files, unit: Unit, direction: Direction) -> Self {
        Self { files, unit, direction, masks: FxHashMap::default(), is_unsound: false }
    }

    pub fn mask_of(&mut self, uri: &str) -> Option<Arc<Mask>> {
        self.masks.entry(uri.to_owned()).or_insert_with(|| self.files.mask(&path_of(uri)?)).clone()
    }

    /// For an answer about an earlier version of a document.
    pub fn assume(&mut self, uri: &str, mask: Option<Arc<Mask>>) {
        self.masks.insert(uri.to_owned(), mask);
    }

    /// `mask` is that of the document that `value` is about, unless it names another.
    pub fn map(&mut self, value: &mut Value, mask: Option<&Arc<Mask>>) {
        match value {
            Value::Array(items) => items.retain_mut(|item| {
                let was_unsound = std::mem::take(&mut self.is_unsound);
                let is_kept = self.direction == Direction::ToClangd || !self.is_about_generated_text(item, mask);
                self.map(item, mask);
                // One of several offers can be left out. One of several edits cannot.
                let is_offer = item.get("title").is_some() || item.get("label").is_some();
                let is_withdrawn = is_offer && self.is_unsound;
                self.is_unsound = was_unsound || (self.is_unsound && !is_offer);
                is_kept && !is_withdrawn
            }),
            Value::Object(fields) => self.map_fields(fields, mask),
            _ => {}
        }
    }

    fn own_mask(&mut self, fields: &Map<String, Value>, outer: Option<&Arc<Mask>>) -> Option<Arc<Mask>> {
        let direct = ["uri", "targetUri", "file"].into_iter().filter_map(|key| fields.get(key));
        let nested = ["textDocument", "from"].into_iter().filter_map(|key| fields.get(key)?.get("uri"));
        direct.chain(nested).find_map(Value::as_str).map_or(outer.cloned(), |uri| self.mask_of(uri))
    }

    fn map_fields(&mut self, fields: &mut Map<String, Value>, outer: Option<&Arc<Mask>>) {
        let mask = self.own_mask(fields, outer);
        if let Some((mask, text)) = mask.as_ref().zip(fields.get("newText")) {
            let span = fields.get("range").and_then(|range| span_in(&mask.masked, range, self.unit));
            let is_unsound = span.is_some_and(|it| mask.editable(it).is_none()) || has_made_up_name(text);
            self.is_unsound |= is_unsound && self.direction == Direction::ToEditor;
        }
        if mask.is_some() && fields.contains_key("startLine") {
            fields.retain(|key, _| !key.ends_with("Character"));
        }
        for (key, value) in fields {
            let mask = if key == "originSelectionRange" { outer } else { mask.as_ref() };
            match (&**key, mask) {
                ("data", _) => {}
                ("changes", _) if value.is_object() => {
                    for (uri, edits) in value.as_object_mut().into_iter().flatten() {
                        let mask = self.mask_of(uri);
                        self.map(edits, mask.as_ref());
                    }
                }
                ("containerName", _) if has_made_up_name(value) => *value = "".into(),
                (_, Some(mask)) if value.get("character").is_some() => self.map_position(value, mask, key == "end"),
                _ => self.map(value, mask),
            }
        }
    }

    fn map_position(&self, position: &mut Value, mask: &Mask, is_end: bool) {
        let (from, to) = match self.direction {
            Direction::ToClangd => (&mask.original, &mask.masked),
            Direction::ToEditor => (&mask.masked, &mask.original),
        };
        let Some(offset) = offset_in(from, position, self.unit) else { return };
        let offset = match self.direction {
            Direction::ToClangd => mask.to_masked(offset),
            Direction::ToEditor => mask.to_original(offset, is_end),
        };
        *position = position_in(to, offset, self.unit);
    }

    /// An error is kept wherever it is: what is half typed may be noticed only at the generated end of its construct.
    fn is_about_generated_text(&mut self, item: &Value, outer: Option<&Arc<Mask>>) -> bool {
        let Some(fields) = item.as_object().filter(|it| !it.contains_key("newText")) else { return false };
        if ["name", "label", "filterText"].iter().any(|key| has_made_up_name(&item[key])) {
            return true;
        }
        let Some(mask) = self.own_mask(fields, outer) else { return false };
        if item["message"].as_str().is_some_and(|it| it.contains(mask::FALSE_ALARM)) {
            return true;
        }
        let is_generated = |position| offset_in(&mask.masked, position, self.unit).map(|it| mask.is_generated(it));
        // A hint stands after what it is about, or before.
        let is_inside = |position| {
            let offset = offset_in(&mask.masked, position, self.unit)?;
            Some(mask.is_generated(offset) && mask.is_generated(offset.saturating_sub(1)))
        };
        item["severity"] != 1
            && is_inside(&item["position"]).or_else(|| is_generated(&item["range"]["start"])) == Some(true)
    }
}

fn has_made_up_name(text: &Value) -> bool {
    text.as_str().is_some_and(|it| it.contains(mask::NAME))
}

/// Semantic tokens are runs of five numbers, of which the first two count from the token before.
pub fn map_tokens(data: &Value, mask: &Mask, unit: Unit) -> Value {
    let numbers: Vec<usize> =
        data.as_array().into_iter().flatten().filter_map(|it| Some(it.as_u64()? as usize)).collect();
    let (mut mapped, mut masked, mut last) = (Vec::new(), (0, 0), (0, 0));
    for &[lines, columns, length, kind, modifiers] in numbers.as_chunks().0 {
        masked = (masked.0 + lines, if lines == 0 { masked.1 + columns } else { columns });
        let [start, end] = [0, length].map(|it| mask.masked.offset(masked.0, masked.1 + it, unit));
        // An inactive line is one token.
        if mask.is_generated(start) && mask.is_generated(end.saturating_sub(1)) {
            continue;
        }
        let (line, column) = mask.original.position(mask.to_original(start, false), unit);
        let length = mask.original.position(mask.to_original(end, true), unit).1.saturating_sub(column);
        mapped.extend([line - last.0, if line == last.0 { column - last.1 } else { column }, length, kind, modifiers]);
        last = (line, column);
    }
    mapped.into()
}
