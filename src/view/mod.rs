//! What `hcpp graph` prints: an [`Outline`] as text, DOT, JSON or an interactive page.

mod dot;
mod graph;
mod html;
mod json;
mod layout;
mod text;

use crate::outline::Outline;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// A listing for the terminal
    #[default]
    Text,
    /// Input for Graphviz
    Dot,
    /// A stable description for tools
    Json,
    /// One offline page; a click on a variable shows its causes and effects
    Html,
}

/// `title` names the file that `outline` describes. The result ends with a newline.
pub fn render(outline: &Outline, title: &str, format: Format) -> String {
    match format {
        Format::Text => text::Listing { outline, title }.to_string(),
        Format::Dot => dot::render(&graph::Graph::of(outline), title),
        Format::Json => json::render(outline, title),
        Format::Html => html::render(&graph::Graph::of(outline), title),
    }
}

/// A terminal would obey the control characters of a string literal, and XML forbids them.
fn printable(text: &str) -> String {
    let visible = |c: char| {
        if c.is_control() { c.escape_default().to_string() } else { c.to_string() }
    };
    text.chars().map(visible).collect()
}

/// Safe both between tags and in a double-quoted attribute.
fn escape_markup(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
