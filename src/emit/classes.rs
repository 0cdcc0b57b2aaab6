//! What the user's classes gain: the hidden instances of their constructs, and lists of their parts.

use super::Program;
use super::constructs::Members;
use super::edits::{Edits, Piece, pieces};
use crate::model::{BaseName, ClassDefinition, Kind};
use crate::text::{Source, Span};

fn is_qualified(source: &Source, name: Span) -> bool {
    let (tokens, mut depth) = (source.tokens_in(name), 0);
    let mut outermost =
        std::iter::successors(Some(tokens.start), |&index| Some(source.after(index)).filter(|&it| it < tokens.end));
    outermost.any(|index| {
        depth += match source.spelling(index) {
            b"<" => 1,
            b">" => -1,
            b">>" => -2,
            _ => 0,
        };
        depth == 0 && source.is(index, "::")
    })
}

fn base_visit(source: &Source, base: &BaseName) -> String {
    let (name, keyword, is_pack) = match base {
        BaseName::Written(span) => {
            let name = source.display(*span);
            let is_pack = name.ends_with("...") || source.is(source.token_from(span.end), "...");
            (name, if is_qualified(source, *span) { "typename " } else { "" }, is_pack)
        }
        BaseName::Injected(name) => (format!("::hcpp::rt::Bare<decltype(*this)>::{name}"), "typename ", false),
    };
    let visit = format!("hcpp_to.base(static_cast<const {keyword}{}&>(*this))", name.trim_end_matches("..."));
    if is_pack { format!(" ({visit}, ...);") } else { format!(" {visit};") }
}

/// A member that shows `walker` the bases and fields. As a template it costs nothing until it is used.
fn lister(source: &Source, class: &ClassDefinition, result: &str, name: &str, walker: &str) -> String {
    let (head, walker) = match class.allows_templates {
        true => ("template <class hcpp_Parts> ", "hcpp_Parts".to_owned()),
        false => ("", format!("::hcpp::rt::{walker}")),
    };
    let bases = class.bases.iter().map(|base| base_visit(source, base));
    let fields = class.fields.iter().map(|field| format!(" hcpp_to.field({field});"));
    format!("{head}auto {name}({walker}& hcpp_to) const -> {result} {{{}", bases.chain(fields).collect::<String>())
}

fn listers(program: &Program, class: &ClassDefinition) -> Vec<String> {
    let parts = || {
        let elements = if class.shows_elements { " hcpp_to.shown(*this);" } else { "" };
        lister(program.source, class, "void", "hcpp_parts", "Parts") + elements + " }"
    };
    let assigned_parts =
        || lister(program.source, class, "decltype(this)", "hcpp_assigned_parts", "AssignedParts") + " return this; }";
    let may_own = !class.bases.is_empty() || !class.fields.is_empty();
    let parts = program.prelude.has_constructs.then(parts);
    parts.into_iter().chain((may_own && class.is_assigned_by_members).then(assigned_parts)).collect()
}

pub fn add(program: &Program, members: &Members, edits: &mut Edits) {
    let source = program.source;
    let mut add_members = |brace: Span, members: Vec<String>| {
        let lines = members.into_iter().flat_map(|member| pieces![Piece::Break(1), member]);
        let added = pieces![Piece::Break(0), "public:"].into_iter().chain(lines).collect();
        edits.replace(brace, pieces![Piece::Silent(added), Piece::Break(0), Piece::Tracked(brace)]);
    };
    for class in &program.model.classes {
        let mut listers = listers(program, class);
        listers.extend(class.announces_itself.then(|| "::hcpp::rt::Announcer hcpp_announcer{this};".to_owned()));
        if !listers.is_empty() {
            add_members(source.token_span(source.token_from(class.closing_brace)), listers);
        }
    }
    for (&end, numbers) in members {
        let instance = |number: &usize| {
            format!("::hcpp::rt::MemberInstance hcpp_instance_{number}{{hcpp_describe_{number}(), this}};")
        };
        add_members(source.token_span(source.token_from(end) - 1), numbers.iter().map(instance).collect());
    }
    // `auto [a, b] = object` must name the hidden members too.
    for code in program.model.bodies.iter().flat_map(|body| &body.code).filter(|_| !members.is_empty()) {
        code.walk(&mut |node| {
            if let Kind::Decomposition(bracket, _) = &node.kind {
                let line = source.origins.line_at(bracket.start);
                let column = source.token_from(bracket.start);
                let names: String = (0..program.model.hidden_members(node).max().unwrap_or(0))
                    .map(|index| format!(", hcpp_hidden_{line}_{}_{index}", column % 1000))
                    .collect();
                edits.wrap(*bracket, names, "");
            }
        });
    }
}
