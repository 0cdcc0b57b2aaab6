//! The interactive page: the laid-out graph as inline SVG, with its style and script.

use super::graph::{Edge, Graph, Node, clipped, kind_name};
use super::layout::{self, BOX_HEIGHT, Point};
use super::{escape_markup, printable};
use crate::outline::Link;
use unicode_width::UnicodeWidthStr;

/// The advance of one monospace character at the two font sizes of `page.css`.
const TEXT_ADVANCE: f64 = 7.9;
const CAPTION_ADVANCE: f64 = 6.1;
const BOX_PADDING: f64 = 14.0;
const ARROW_LENGTH: f64 = 8.0;

pub fn render(graph: &Graph, title: &str) -> String {
    format!(
        include_str!("page.html"),
        title = escape_markup(title),
        style = include_str!("page.css"),
        script = include_str!("page.js"),
        picture = picture(graph),
    )
}

fn picture(graph: &Graph) -> String {
    if graph.nodes.is_empty() {
        return "<p>This file has no constructs.</p>".to_owned();
    }
    let widths: Vec<f64> = graph.nodes.iter().map(box_width).collect();
    let layout = layout::arrange(&widths, &graph.edges);
    let Point { x, y } = layout.size;
    let mut svg = format!("<svg width=\"{x:.0}\" height=\"{y:.0}\" viewBox=\"0 0 {x:.0} {y:.0}\">\n");
    for (edge, route) in graph.edges.iter().zip(&layout.routes) {
        svg += &arrow(edge, route);
    }
    for (id, node) in graph.nodes.iter().enumerate() {
        svg += &labelled_box(id, node, layout.centers[id], widths[id]);
    }
    svg + "</svg>"
}

fn box_width(node: &Node) -> f64 {
    let columns = |text: &str| printable(&clipped(text)).width() as f64;
    let text = columns(&node.text) * TEXT_ADVANCE;
    (text.max(columns(&node.caption) * CAPTION_ADVANCE) + 2.0 * BOX_PADDING).round()
}

fn labelled_box(id: usize, node: &Node, Point { x, y }: Point, width: f64) -> String {
    let kind = node.kind.map_or("lvalue", kind_name);
    let radius = if node.kind.is_some() { 3 } else { 14 };
    let (left, top) = (-width / 2.0, -BOX_HEIGHT / 2.0);
    format!(
        "<g id=\"n{id}\" class=\"node {kind}\" transform=\"translate({x:.0} {y:.0})\" tabindex=\"0\" \
         role=\"button\" data-text=\"{}\" data-caption=\"{}\">\
         <rect x=\"{left}\" y=\"{top}\" width=\"{width}\" height=\"{BOX_HEIGHT}\" rx=\"{radius}\"/>\
         <text y=\"-2\">{}</text><text y=\"13\" class=\"caption\">{}</text></g>\n",
        escape_markup(&node.text),
        escape_markup(&node.caption),
        escape_markup(&clipped(&node.text)),
        escape_markup(&clipped(&node.caption)),
    )
}

fn arrow(edge: &Edge, route: &[Point]) -> String {
    let (start, tip) = (route[0], route[route.len() - 1]);
    let mut line = format!("M{:.0} {:.0}", start.x, start.y);
    for step in route.windows(2) {
        let (from, Point { x, y }) = (step[0], step[1]);
        if (y - from.y).abs() >= 0.5 {
            let (x0, y0, middle) = (from.x, from.y, (from.x + x) / 2.0);
            line += &format!("H{x0:.0}C{middle:.0} {y0:.0} {middle:.0} {y:.0} {x:.0} {y:.0}");
        }
    }
    let back = ARROW_LENGTH.copysign(start.x - tip.x);
    let class = match edge.link {
        Link::Construct => "edge",
        Link::Redefinition => "edge redefines",
        Link::Storage => "edge shares",
    };
    let (Edge { from, to, .. }, Point { x, y }) = (edge, tip);
    format!(
        "<g class=\"{class}\" data-from=\"n{from}\" data-to=\"n{to}\"><path d=\"{line}H{x:.0}\"/>\
         <path class=\"head\" d=\"M{x:.0} {y:.0}l{back} -4v8z\"/></g>\n"
    )
}
