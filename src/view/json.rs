//! The JSON form. Other tools rely on it, so it has types of its own: a change to [`Outline`]
//! cannot alter it by accident. `docs/inspecting.md` states what may change within a version.

use crate::outline::{Kind, Outline};
use serde::Serialize;
use std::borrow::Cow;

const VERSION: u32 = 1;

#[derive(Serialize)]
struct Document<'a> {
    version: u32,
    file: &'a str,
    lvalues: Vec<Lvalue<'a>>,
    constructs: Vec<Construct<'a>>,
}

#[derive(Serialize)]
struct Lvalue<'a> {
    id: usize,
    text: &'a str,
    #[serde(rename = "type")]
    type_name: &'a str,
    scope: &'a str,
    redefined_by: &'a [usize],
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    part_of: &'a [usize],
    #[serde(skip_serializing_if = "Option::is_none")]
    instance_of: Option<usize>,
}

#[derive(Serialize)]
struct Construct<'a> {
    kind: Kind,
    text: &'a str,
    file: Cow<'a, str>,
    line: u32,
    column: u32,
    scope: &'a str,
    target: Option<usize>,
    sources: &'a [usize],
    #[serde(skip_serializing_if = "Option::is_none")]
    model: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    owner: Option<&'a str>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    follows: &'a [String],
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    remembers: &'a [String],
}

pub fn render(outline: &Outline, title: &str) -> String {
    let lvalues = outline.lvalues.iter().enumerate();
    let lvalues = lvalues.map(|(id, lvalue)| Lvalue {
        id,
        text: &lvalue.text,
        type_name: &lvalue.type_name,
        scope: &lvalue.scope,
        redefined_by: &lvalue.redefined_by,
        part_of: &lvalue.part_of,
        instance_of: lvalue.instance_of,
    });
    let constructs = outline.constructs.iter().map(|construct| Construct {
        kind: construct.kind,
        text: &construct.text,
        file: construct.location.file.to_string_lossy(),
        line: construct.location.line,
        column: construct.location.column,
        scope: &construct.scope,
        target: construct.target,
        sources: &construct.sources,
        model: construct.model,
        owner: construct.owner.as_deref(),
        follows: &construct.follows,
        remembers: &construct.remembers,
    });
    let document =
        Document { version: VERSION, file: title, lvalues: lvalues.collect(), constructs: constructs.collect() };
    serde_json::to_string_pretty(&document).expect("strings and numbers always serialize") + "\n"
}
