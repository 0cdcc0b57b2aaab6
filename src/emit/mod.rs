//! Writes standard C++: the prelude, and then the preprocessed text with edits.

mod barriers;
mod classes;
mod constructs;
mod edits;
mod loops;
mod output;
mod prelude;
mod readable;
mod reads;
mod terms;

use crate::barriers::Plan;
use crate::graph::Graph;
use crate::mark::Attribute;
use crate::model::Model;
use crate::text::{DirectiveKind, Locator, Source, Span};
use edits::Edits;
use output::{Compilable, Output};
pub use prelude::Prelude;

pub struct Program<'a> {
    pub source: &'a Source<'a>,
    pub model: &'a Model,
    pub graphs: &'a [Graph<'a>],
    pub plan: &'a Plan,
    pub reads: &'a crate::follow::Plan,
    pub attributes: &'a [Attribute],
    pub has_exceptions: bool,
    /// The back end is to rewrite the paths that end up in the program.
    pub maps_paths: bool,
    pub optimizes: bool,
    pub prelude: Prelude,
    /// The code that records the watch set.
    pub record: &'a str,
}

impl Program<'_> {
    fn edits(&self) -> Edits {
        let mut edits = Edits::default();
        let members = constructs::add(self, &mut edits);
        classes::add(self, &members, &mut edits);
        self.attributes.iter().for_each(|it| edits.replace(it.removed(), Vec::new()));
        reads::add_outer(self.reads, &mut edits);
        loops::add(self.source, self.plan, &mut edits);
        barriers::add(self.source, self.plan, &mut edits);
        reads::add_inner(self.source, self.reads, self.plan, &mut edits);
        edits
    }

    fn write(&self, mut edits: Edits, start: usize, output: &mut impl Output) {
        edits.sort();
        edits.write(Span::new(start, self.source.bytes.len()), output);
    }

    /// Preprocessed text, whose line markers keep diagnostics and debug information on the user's lines.
    pub fn compilable(&self) -> Vec<u8> {
        let mut edits = self.edits();
        for pragma in self.source.origins.directives.iter().filter(|it| it.kind == DirectiveKind::OurPragma) {
            edits.replace(pragma.span, Vec::new());
        }
        let mut output = Compilable::new(self.source);
        let start = output.begin(&(self.prelude.flattened() + self.record + &barriers::markers(self.plan)));
        self.write(edits, start, &mut output);
        output.finish()
    }

    /// The same code for a reader, with `#include` lines for the runtime and the system headers.
    pub fn readable(&self, locator: &Locator) -> Vec<u8> {
        let mut edits = self.edits();
        readable::fold_system_headers(self.source, locator, &mut edits);
        let mut output = readable::Readable::new(
            self.source,
            self.prelude.include_line() + self.record + &barriers::markers(self.plan),
        );
        self.write(edits, 0, &mut output);
        output.finish()
    }
}
