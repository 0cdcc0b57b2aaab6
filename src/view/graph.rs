//! The boxes and arrows that both pictures, DOT and HTML, draw.

use crate::diagnostic::Location;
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

/// A modification of `from` reaches `to`.
#[derive(Clone, Copy)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub redefines: bool,
}

impl Graph {
    pub fn of(outline: &Outline) -> Self {
        let mut nodes: Vec<Node> = outline.lvalues.iter().map(Node::lvalue).collect();
        let mut edges = Vec::new();
        let mut connect = |from, to, redefines| edges.push(Edge { from, to, redefines });
        for (outer, lvalue) in outline.lvalues.iter().enumerate() {
            for &inner in &lvalue.redefined_by {
                connect(inner, outer, true);
            }
        }
        for construct in &outline.constructs {
            for &source in &construct.sources {
                connect(source, nodes.len(), false);
            }
            if let Some(target) = construct.target {
                connect(nodes.len(), target, false);
            }
            if let Some((view, model)) = construct.target.zip(construct.model) {
                connect(view, nodes.len(), false);
                connect(nodes.len(), model, false);
            }
            nodes.push(Node::construct(construct));
        }
        Graph { nodes, edges }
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
