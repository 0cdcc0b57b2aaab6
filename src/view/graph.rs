//! The boxes and arrows that both pictures, DOT and HTML, draw.

use crate::diagnostic::Location;
pub use crate::outline::Arrow as Edge;
use crate::outline::{Construct, Kind, Lvalue, Outline};

/// Longer text is cut in a box, where it would push everything else off the screen.
const LABEL_CHARACTERS: usize = 60;

pub struct Graph {
    /// The outline's l-values under their own indices, then its constructs.
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
}

pub struct Node {
    /// `None` for an l-value.
    pub kind: Option<Kind>,
    pub text: String,
    /// The small print under the text: a type or a source line, and the scope.
    pub caption: String,
}

impl Graph {
    pub fn of(outline: &Outline) -> Self {
        let nodes = outline.lvalues.iter().map(Node::lvalue).chain(outline.constructs.iter().map(Node::construct));
        Graph { nodes: nodes.collect(), edges: outline.arrows() }
    }
}

impl Node {
    fn lvalue(lvalue: &Lvalue) -> Self {
        Node { kind: None, text: lvalue.text.clone(), caption: scoped(lvalue.type_name.clone(), &lvalue.scope) }
    }

    fn construct(construct: &Construct) -> Self {
        let Location { file, line, .. } = &construct.location;
        let name = file.file_name().unwrap_or_default().to_string_lossy();
        let follows: String = construct.follows.iter().map(|it| format!(", follows {it}")).collect();
        Node {
            kind: Some(construct.kind),
            text: construct.text.clone(),
            caption: scoped(format!("{name}:{line}"), &construct.scope) + &follows,
        }
    }
}

fn scoped(caption: String, scope: &str) -> String {
    match scope {
        "" => caption,
        _ => format!("{caption} in {scope}"),
    }
}

pub fn clipped(text: &str) -> String {
    match text.char_indices().nth(LABEL_CHARACTERS) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

pub fn kind_name(kind: Kind) -> &'static str {
    match kind {
        Kind::Constraint => "constraint",
        Kind::Monitor => "monitor",
        Kind::Precondition => "precondition",
    }
}
