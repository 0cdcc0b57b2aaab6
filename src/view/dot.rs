//! Input for Graphviz.

use super::escape_markup;
use super::graph::{Edge, Graph, Node, clipped};
use crate::outline::{Kind, Link};

const DEFAULTS: &str = r##"    graph [rankdir=LR, labelloc=t, fontname="Helvetica", fontsize=11, fontcolor="#59636e", pad=0.15, ranksep=0.45];
    node [shape=box, fontname="Courier", fontsize=12, margin="0.16,0.07"];
    edge [color="#6e7781", arrowsize=0.7];
"##;

pub fn render(graph: &Graph, title: &str) -> String {
    let nodes: String = graph.nodes.iter().enumerate().map(node).collect();
    let edges: String = graph.edges.iter().map(edge).collect();
    let title = label(title);
    format!("digraph hcpp {{\n{DEFAULTS}    label=<{title}>;\n{nodes}{edges}}}\n")
}

fn node((id, node): (usize, &Node)) -> String {
    let (style, line, fill) = match node.kind {
        None => ("filled,rounded", "#6e7781", "#ffffff"),
        Some(Kind::Constraint) => ("filled", "#0969da", "#ddf4ff"),
        Some(Kind::Monitor) => ("filled", "#1a7f37", "#dafbe1"),
        Some(Kind::Precondition) => ("filled", "#9a6700", "#fff8c5"),
    };
    let (text, caption) = (label(&node.text), label(&node.caption));
    let caption = format!(r##"<font face="Helvetica" point-size="9" color="#59636e">{caption}</font>"##);
    format!("    n{id} [label=<{text}<br/>{caption}>, style=\"{style}\", color=\"{line}\", fillcolor=\"{fill}\"];\n")
}

fn edge(edge: &Edge) -> String {
    let look = match edge.link {
        Link::Redefinition => r##" [style=dashed, color="#8250df"]"##,
        Link::Storage => " [style=dotted]",
        Link::Construct => "",
    };
    format!("    n{} -> n{}{look};\n", edge.from, edge.to)
}

fn label(text: &str) -> String {
    // Graphviz rejects an empty element, and expands `\N` and its kin even in markup.
    match text {
        "" => " ".to_owned(),
        _ => escape_markup(&clipped(text)).replace('\\', r"\\"),
    }
}
