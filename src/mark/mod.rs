//! Finds the constructs by their tokens, and writes a text that libclang can parse.

mod attributes;
mod bodies;
mod builtins;
mod constructs;
mod initializers;
mod numbers;
mod statements;
mod written;

pub use crate::text::braces::{Scope, opens_attributes, scope_opened_by};
pub use attributes::{Attribute, Meaning, find_attributes};
pub use bodies::has_third_party_lambda;
pub use constructs::{MAX_NESTING, extent_around, find_constructs, too_deep};
pub use statements::statement_end;
pub use written::{Form, Written};

use crate::text::{DirectiveKind, Source, Span};

/// The start of the name of the function or lambda that stands for a construct.
pub const MARK: &str = "hcpp_mark_";

/// The start of its `annotate` attribute. The construct's index follows.
pub const CONSTRUCT_ANNOTATION: &str = "hcpp::construct ";

/// The start of the `annotate` attribute that stands for `[[hcpp::follow]]`. That one's offset follows.
pub const FOLLOW_ANNOTATION: &str = "hcpp::follow ";

/// Valid C++, with a map back to the preprocessed text.
pub struct Marked {
    pub text: Vec<u8>,
    pieces: Vec<Piece>,
    /// The foreign declarations that are left out.
    pub unused: Vec<Span>,
}

/// Text copied from the source, and then some that was not.
struct Piece {
    marked: usize,
    copied: Span,
}

impl Marked {
    /// Inserted text maps to where it was inserted.
    pub fn source_offset(&self, marked: usize) -> usize {
        let piece = &self.pieces[self.pieces.partition_point(|piece| piece.marked <= marked) - 1];
        (piece.copied.start + marked - piece.marked).min(piece.copied.end)
    }

    /// None for text that was left out.
    pub fn marked_offset(&self, source: usize) -> Option<usize> {
        let piece = self.pieces.get(self.pieces.partition_point(|piece| piece.copied.end <= source))?;
        piece.copied.has(source).then(|| piece.marked + source - piece.copied.start)
    }

    pub fn source_span(&self, start: usize, end: usize) -> Span {
        if end <= start {
            return Span::at(self.source_offset(start));
        }
        let last = end - 1;
        Span::new(self.source_offset(start), self.source_offset(last) + usize::from(self.is_copied(last)))
    }

    pub fn is_copied(&self, marked: usize) -> bool {
        let piece = &self.pieces[self.pieces.partition_point(|piece| piece.marked <= marked) - 1];
        marked - piece.marked < piece.copied.end - piece.copied.start
    }
}

fn replacements_for(source: &Source, index: usize, construct: &Written, edits: &mut Vec<(Span, String)>) {
    let attribute = format!("__attribute__((annotate(\"{CONSTRUCT_ANNOTATION}{index}\")))");
    let (open, close) = match construct.scope {
        Scope::Namespace => (format!("static void {MARK}{index}() {{"), "}"),
        // In a template, `used` has each instantiation checked.
        Scope::Class => (format!("__attribute__((used)) void {MARK}{index}() {{"), "}"),
        Scope::Block => (format!("auto {MARK}{index} = [&]() -> void {{"), "};"),
    };
    let (before, between, after) = match construct.form {
        Form::Constraint { guard: None, .. } => ("(", ") = ", ";"),
        Form::Constraint { guard: Some(_), .. } => ("(", ") = ", ")) {}"),
        Form::Monitor { .. } => ("(void)(", "); ", ""),
        Form::Precondition { .. } => ("if ((", ")) { ", "}"),
        Form::Malformed => return edits.push((construct.span, ";".into())),
    };
    // After the first word, the attribute cannot be taken for a label's.
    let (first_word, rest) = open.split_once(' ').unwrap_or_default();
    let mut head = format!("{first_word} {attribute} {rest} ");
    let mut done = construct.span.start;
    if let Some(owner) = construct.owner {
        edits.push((Span::new(done, owner.start), head + "(void)static_cast<::hcpp::Owner&>("));
        (head, done) = ("); ".to_owned(), owner.end);
    }
    if let Form::Constraint { value, .. } = construct.form
        && construct.is_two_way
        && !source.has_token(construct.expressions(), &["{"])
    {
        head += &format!("(void)sizeof(({}) = ({}), 0); ", source.display(value), source.display(construct.left));
    }
    edits.push((Span::new(done, construct.left.start), head + before));
    edits.push((construct.operator, between.into()));
    if let Form::Constraint { value, guard: Some(guard) } = construct.form {
        edits.push((Span::new(value.end, guard.start), "; if ((".into()));
    }
    edits.push((Span::new(construct.last_part().end, construct.span.end), format!(" {after} {close}")));
}

/// With `abridges`, most function bodies of foreign code are left out, and so are its unused declarations. They are
/// the bulk of a parse, and no user code depends on them.
pub fn mark(source: &Source, constructs: &[Written], attributes: &[Attribute], abridges: bool) -> Marked {
    let mut edits = Vec::new();
    for (index, construct) in constructs.iter().enumerate() {
        replacements_for(source, index, construct, &mut edits);
    }
    let is_declared = |it: &&Attribute| it.meaning == Meaning::Follow && !it.is_trailing;
    for attribute in attributes.iter().filter(is_declared).chain(attributes.iter().filter(|it| !is_declared(it))) {
        let annotation = format!("clang::annotate(\"{FOLLOW_ANNOTATION}{}\")", attribute.span.start);
        let text = match is_declared(&attribute) {
            true if attribute.is_ours_alone => format!("[[{annotation}]]"),
            true => annotation,
            false => String::new(),
        };
        edits.push((attribute.removed(), text));
    }
    initializers::expose(source, &mut edits);
    builtins::replace_integer_packs(source, &mut edits);
    builtins::declare_instructions(source, &mut edits);
    let literals = numbers::replace_floats(source, &mut edits);
    numbers::declare_arm_vectors(source, &mut edits);
    edits.insert(0, (Span::at(0), include_str!("stand_ins.h").to_owned()));
    let mut unused = Vec::new();
    if abridges {
        let bodies = bodies::foreign_bodies(source);
        // An error in any of the traits shows that libclang is too old for the library.
        let is_trait = |first: usize| source.is_in_standard_traits(source.token_span(first).start);
        unused = crate::abridge::unused_declarations(source, &bodies, |tokens, _| !is_trait(tokens.start));
        // First, so that each wins over another edit at its start.
        edits.splice(..0, unused.iter().map(|&span| (span, String::new())));
        edits.extend(bodies.into_iter().map(|span| (span, String::new())));
    }
    let macros = source.origins.directives.iter().filter(|directive| directive.kind == DirectiveKind::Other);
    edits.extend(macros.map(|directive| (directive.span, String::new())));
    edits.sort_by_key(|(span, _)| span.start);

    let mut marked = Marked { text: Vec::with_capacity(source.bytes.len()), pieces: Vec::new(), unused };
    let mut done = 0;
    for (span, text) in edits.into_iter().chain([(Span::at(source.bytes.len()), "\n".into())]) {
        if span.start < done {
            continue;
        }
        let copied = Span::new(done, span.start);
        marked.pieces.push(Piece { marked: marked.text.len(), copied });
        marked.text.extend_from_slice(source.text(copied));
        marked.text.extend_from_slice(text.as_bytes());
        done = span.end;
    }
    for (offset, literal) in literals {
        if let Some(start) = marked.marked_offset(offset) {
            marked.text[start..start + literal.len()].copy_from_slice(literal.as_bytes());
        }
    }
    marked
}
