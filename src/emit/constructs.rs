//! A construct becomes a function that evaluates it, a site that describes it, and an object that starts it.

use super::Program;
use super::edits::{Edits, Piece, literal, pieces};
use super::terms::{Terms, slot_of, smart_type_name};
use crate::graph::{Capture, Graph, Lvalue, Memory, Storage};
use crate::mark::{Form, Scope};
use crate::model::Remembering;
use crate::text::{Source, Span};
use rustc_hash::FxHashMap;
use sha2::{Digest, Sha256};
use std::os::unix::ffi::OsStrExt;

/// The numbers of the constructs of each class, by the end of its body.
pub type Members = FxHashMap<usize, Vec<usize>>;

/// g++ makes unique symbols of an inline function's statics, and a plug-in that exports one is never unloaded.
const PER_MODULE: &str = "__attribute__((visibility(\"hidden\")))";
const ALWAYS_INLINE: &str = "__attribute__((always_inline))";

struct Construct<'a> {
    source: &'a Source<'a>,
    graph: &'a Graph<'a>,
    /// The same in every file that has the class or function around it.
    number: usize,
    at: String,
    has_exceptions: bool,
    maps_paths: bool,
    optimizes: bool,
}

impl Construct<'_> {
    fn terms<'a>(&'a self, stop: &'a str) -> Terms<'a> {
        Terms { graph: self.graph, at: &self.at, stop }
    }

    /// Binds l-values without using their values. One that has no storage does not stop the others.
    fn bind_each(&self, indices: impl Iterator<Item = usize>, depth: usize) -> Vec<Piece> {
        let bind = |index: usize| {
            let bound = self.terms("break").pieces(&self.graph.bound(index));
            [pieces![Piece::Break(depth), "do { static_cast<void>("], bound, pieces!["); } while (false);"]].concat()
        };
        indices.flat_map(bind).collect()
    }

    /// Leaves the construct while its object may lack an override.
    fn waiting(&self, waits: bool, depth: usize, breaks_first: bool) -> Vec<Piece> {
        let test = Piece::from(format!("if (!{}.may_dispatch(this)) return;", self.at));
        match (waits, breaks_first) {
            (false, _) => Vec::new(),
            (true, true) => vec![Piece::Break(depth), test],
            (true, false) => vec![test, Piece::Break(depth)],
        }
    }

    fn reading(&self, depth: usize) -> Vec<Piece> {
        let at = &self.at;
        let declaration = format!("const ::hcpp::rt::Reading {at}_reading({at}, __builtin_frame_address(0));");
        if self.graph.follows { pieces![Piece::Break(depth), declaration] } else { Vec::new() }
    }

    /// Every remembered value is brought up to date, whatever the condition then skips.
    fn remembering(&self) -> Vec<Piece> {
        let update = |(index, memory): (usize, &Memory)| {
            let (function, end) = match memory.function {
                Remembering::Became => ("became", ") ? true : false); } while (false);"),
                _ => ("changed", ")); } while (false);"),
            };
            let start = format!("do {{ {0}_memory_{index}.{function}({0}, {index}, (", self.at);
            [pieces![Piece::Break(2), start], self.terms("break").pieces(&memory.term), pieces![end]].concat()
        };
        self.graph.memories.iter().enumerate().flat_map(update).collect()
    }

    fn condition(&self) -> Vec<Piece> {
        let (graph, at) = (self.graph, &self.at);
        let condition = self.terms("return").pieces(&graph.left);
        if !graph.follows && graph.memories.is_empty() {
            return [pieces![format!("if (!{at}.holds((")], condition, pieces![") ? true : false)) return;"]].concat();
        }
        [
            pieces![format!("bool {at}_is_met = false; {{")],
            self.reading(2),
            self.remembering(),
            pieces![Piece::Break(2), format!("{at}_is_met = (")],
            condition,
            pieces![
                ") ? true : false;",
                Piece::Break(1),
                "}",
                Piece::Break(1),
                format!("if (!{at}.holds({at}_is_met)) return;")
            ],
        ]
        .concat()
    }

    fn way_back(&self) -> Vec<Piece> {
        let (graph, terms) = (self.graph, self.terms("return"));
        let Some(model) = graph.value.as_ref().filter(|_| graph.written.is_two_way) else { return Vec::new() };
        let start = format!("if ({}.returning()) return ::hcpp::rt::send_back(", self.at);
        [pieces![Piece::Break(1), start], terms.pieces(model), pieces![", "], terms.pieces(&graph.left), pieces![");"]]
            .concat()
    }

    fn binding(&self) -> Vec<Piece> {
        let (graph, at) = (self.graph, &self.at);
        let mut code = pieces![format!("if ({at}.binding()) {{")];
        if graph.is_monitor() {
            code.extend(self.waiting(graph.dispatch.expressions_wait && graph.follows, 2, true));
            code.extend(self.reading(2));
        }
        let mut block = |condition: &str, body: Vec<Piece>| {
            if !body.is_empty() {
                code.extend(
                    [
                        pieces![Piece::Break(2), format!("if ({at}.{condition}()) {{")],
                        body,
                        pieces![Piece::Break(2), "}"],
                    ]
                    .concat(),
                );
            }
        };
        let name = |(index, lvalue): (usize, &Lvalue)| {
            let call = format!("{at}.name<{}>({}, ", smart_type_name(lvalue.smart_type), slot_of(graph, index));
            [pieces![Piece::Break(3), call], self.terms("return").pieces(&lvalue.term), pieces![");"]].concat()
        };
        let is_movable =
            |&index: &usize| graph.lvalues[index].storage == Storage::Movable && !graph.lvalues[index].is_conditional;
        block(
            "starting",
            graph.lvalues.iter().enumerate().filter(|(_, it)| it.storage != Storage::Movable).flat_map(name).collect(),
        );
        block("binding_sources", self.bind_each(graph.sources.iter().copied().filter(is_movable), 3));
        code.extend(self.bind_each(graph.left_index.into_iter().filter(is_movable), 2));
        code.extend(pieces![Piece::Break(2), "return;", Piece::Break(1), "}"]);
        code
    }

    fn running(&self) -> Vec<Piece> {
        let (graph, at) = (self.graph, &self.at);
        let terms = self.terms("return");
        let mut statement = self.waiting(graph.dispatch.statement_waits, 1, false);
        statement.extend(graph.written.statement().map(Piece::Tracked));
        let mut code = self.waiting(graph.dispatch.expressions_wait, 1, false);
        let Some(value) = &graph.value else {
            if graph.is_monitor() {
                return statement;
            }
            return [code, self.condition(), pieces![Piece::Break(1)], statement].concat();
        };
        if let [_, declaration] = &self.reading(1)[..] {
            code.extend([declaration.clone(), Piece::Break(1)]);
        }
        if let Some(guard) = &graph.guard {
            code.extend(
                [pieces!["if (("], terms.pieces(guard), pieces![") ? false : true) return;", Piece::Break(1)]].concat(),
            );
        }
        let mut target = terms.pieces(&graph.left);
        if graph.left_index.is_some_and(|index| graph.lvalues[index].storage == Storage::Movable) {
            let check = format!("if (!{at}.in_force()) return;");
            code.extend(
                [
                    pieces![format!("auto& {at}_target = ")],
                    target,
                    pieces![";", Piece::Break(1), check, Piece::Break(1)],
                ]
                .concat(),
            );
            target = pieces![format!("{at}_target")];
        }
        [code, pieces![format!("{at}.assign(")], target, pieces![") = "], terms.pieces(value), pieces![";"]].concat()
    }

    fn body(&self) -> Vec<Piece> {
        let start = Piece::At(self.graph.written.span.start);
        let memory = |index| pieces![format!("::hcpp::rt::Remembered {}_memory_{index};", self.at), Piece::Break(1)];
        let memories = (0..self.graph.memories.len()).flat_map(memory).collect();
        let others = Piece::Silent([memories, self.binding(), self.way_back()].concat());
        let head = pieces![" {", Piece::Break(1), others, Piece::Break(1), start.clone()];
        [head, self.running(), pieces![Piece::Break(0), "}", start]].concat()
    }

    fn lvalue_entry(&self, index: usize) -> String {
        let lvalue = &self.graph.lvalues[index];
        let flags = flag_set(&[
            (lvalue.storage != Storage::Fixed, "hcpp_indirect"),
            (lvalue.is_conditional, "hcpp_conditional"),
            (lvalue.is_redefiner, "hcpp_redefiner"),
            (lvalue.is_standalone, "hcpp_standalone"),
            (lvalue.is_member, "hcpp_member"),
            (lvalue.is_scoped, "hcpp_scoped"),
        ]);
        let wrapping = lvalue.wrapping.map_or("hcpp_any_wrapping".to_owned(), |it| it.to_string());
        format!("{{{}, {flags}, {wrapping}}}", literal(shortened(&lvalue.text).as_bytes()))
    }

    fn flags_and_slots(&self) -> String {
        let graph = self.graph;
        let flags = flag_set(&[
            (graph.follows, "hcpp_follows"),
            (graph.left_follows, "hcpp_left_follows"),
            (graph.written.is_two_way, "hcpp_two_way"),
            (graph.memories.iter().any(|it| it.function == Remembering::Became), "hcpp_tested_at_start"),
            (graph.dispatch.is_needed(), "hcpp_dispatches"),
            (graph.dispatch.is_overridable, "hcpp_overridable"),
        ]);
        let has_extras = flags != "0" || !graph.memories.is_empty();
        format!("{flags}, {}", usize::from(has_extras) + graph.memories.len())
    }

    /// Defines `hcpp_site_N`. `entries` names the class that has its two functions.
    fn site(&self, entries: &str, depth: usize) -> Vec<Piece> {
        let (graph, number, origins) = (self.graph, self.number, &self.source.origins);
        let mut code = Vec::new();
        let mut table = |element: &str, rows: Vec<String>| {
            if rows.is_empty() {
                return "nullptr".to_owned();
            }
            code.extend(pieces![
                Piece::Break(depth),
                format!("static constexpr hcpp_{element} hcpp_{element}s_{number}[] = {{{}}};", rows.join(", "))
            ]);
            format!("hcpp_{element}s_{number}")
        };
        let order = graph
            .left_index
            .into_iter()
            .chain((0..graph.lvalues.len()).filter(|&index| Some(index) != graph.left_index));
        let lvalues = table("lvalue", order.map(|index| self.lvalue_entry(index)).collect());
        let edges = graph
            .redefinitions
            .iter()
            .map(|edge| format!("{{{}, {}, {}}}", slot_of(graph, edge.from), slot_of(graph, edge.to), edge.through));
        let redefinitions = table("redefinition", edges.collect());
        let kind = match graph.written.form {
            Form::Constraint { .. } => "hcpp_constraint",
            Form::Monitor { .. } => "hcpp_monitor",
            _ => "hcpp_precondition",
        };
        // Such a construct finds its sources only by being evaluated.
        let has_conditional = graph.lvalues.iter().any(|it| it.is_conditional)
            || (graph.follows && !graph.is_monitor())
            || !graph.memories.is_empty();
        let computes = self.optimizes && graph.only_computes;
        let compute = match self.optimizes && graph.is_repeatable {
            true => format!("{entries}::compute"),
            false => "::hcpp::rt::decline".to_owned(),
        };
        let start = graph.written.span.start;
        let file = match self.maps_paths {
            true => "__builtin_FILE()".to_owned(),
            false => literal(origins.file_at(self.source.bytes, start).as_os_str().as_bytes()),
        };
        let is_in_class = graph.written.scope == Scope::Class;
        let class = if is_in_class { literal(shortened(&graph.scope).as_bytes()) } else { "nullptr".to_owned() };
        let text = literal(shortened(&self.source.display(graph.written.head())).as_bytes());
        code.extend(pieces![
            Piece::Break(depth),
            format!("static constexpr hcpp_site hcpp_site_{number} = {{{entries}::run, {compute}, {entries}::bind,"),
            Piece::Break(depth + 1),
            format!(
                "{lvalues}, {redefinitions}, {}, {}, {kind}, {has_conditional}, {}, {computes},",
                graph.lvalues.len(),
                graph.redefinitions.len(),
                self.has_exceptions
            ),
            Piece::Break(depth + 1),
            format!("{}, {file}, {text}, {}, {class}}};", origins.line_at(start), self.flags_and_slots()),
        ]);
        code
    }

    fn parameters(&self) -> String {
        format!("(::hcpp::rt::Evaluation& {})", self.at)
    }

    /// A statement may be long, and is worth a frame in the debugger.
    fn inlining(&self) -> &'static str {
        if self.graph.is_constraint() && self.optimizes { ALWAYS_INLINE } else { "" }
    }

    fn at_namespace_scope(&self, shared_name: Option<String>) -> Vec<Piece> {
        let number = self.number;
        let head = format!("{} static inline void hcpp_global_{number}{}", self.inlining(), self.parameters());
        let (specifiers, state) = match shared_name {
            Some(name) => ("__attribute__((visibility(\"default\"))) inline", name),
            None => ("static", format!("hcpp_started_{number}")),
        };
        let mut rest = self.site(&format!("::hcpp::rt::AtNamespaceScope<hcpp_global_{number}>"), 0);
        rest.extend(pieces![
            Piece::Break(0),
            format!("{specifiers} unsigned {state};"),
            Piece::Break(0),
            format!("static const ::hcpp::rt::NamespaceInstance hcpp_instance_{number}(&hcpp_site_{number}, {state});"),
        ]);
        [pieces![head.trim_start()], self.body(), pieces![Piece::Silent(rest)]].concat()
    }

    fn at_class_scope(&self) -> Vec<Piece> {
        let number = self.number;
        let head = format!("{} void hcpp_member_{number}{}", self.inlining(), self.parameters());
        let entries = format!(
            "using hcpp_entries = ::hcpp::rt::AtClassScope<&::hcpp::rt::Bare<decltype(*this)>::hcpp_member_{number}>;"
        );
        let rest = [
            pieces![
                Piece::Break(0),
                format!("{PER_MODULE} const hcpp_site* hcpp_describe_{number}() {{"),
                Piece::Break(1),
                entries
            ],
            self.site("hcpp_entries", 1),
            pieces![Piece::Break(1), format!("return &hcpp_site_{number};"), Piece::Break(0), "}"],
        ];
        [pieces![head.trim_start()], self.body(), pieces![Piece::Silent(rest.concat())]].concat()
    }

    fn at_block_scope(&self) -> Vec<Piece> {
        let number = self.number;
        let head = format!("auto hcpp_local_{number} = [&]{} {}", self.parameters(), self.inlining());
        let mut rest = self.site(&format!("::hcpp::rt::AtBlockScope<decltype(hcpp_local_{number})>"), 0);
        let instance = format!(
            "const ::hcpp::rt::BlockInstance hcpp_instance_{number}(&hcpp_site_{number}, &hcpp_local_{number});"
        );
        rest.extend(pieces![Piece::Break(0), instance]);
        [pieces![head.trim_end()], self.body(), pieces![";", Piece::Silent(rest)]].concat()
    }

    fn with_owner(&self, owner: Span) -> Vec<Piece> {
        let number = self.number;
        let capture = |Capture { name, is_binding }: &Capture| match is_binding {
            true => format!(", {name} = {name}"),
            false => format!(", {name}"),
        };
        let captures: String = self.graph.captures.iter().map(capture).collect();
        let head = format!("auto hcpp_local_{number} = [&{captures}]{} mutable", self.parameters());
        let site = self.site(&format!("::hcpp::rt::Owned<decltype(hcpp_local_{number})>"), 0);
        let start = pieces![
            ";",
            Piece::Silent(site),
            Piece::Break(0),
            "::hcpp::rt::start_owned(static_cast<::hcpp::Owner&>(",
            Piece::Tracked(owner),
            format!("), &hcpp_site_{number}, hcpp_local_{number}); }}")
        ];
        [pieces!["{ ", Piece::Silent(pieces![head])], self.body(), start].concat()
    }

    /// What every file that includes this construct's header calls its one instance.
    fn identity(&self) -> Option<String> {
        let (origins, written) = (&self.source.origins, self.graph.written);
        if origins.stretch_at(written.span.start).include_depth == 0 || self.graph.names_internal {
            return None;
        }
        let file = origins.file_at(self.source.bytes, written.span.start);
        let names = self.source.tokens_in(written.head()).map(|index| self.source.spelling(index));
        let mut digest = Sha256::new_with_prefix(file.file_name().unwrap_or_default().as_bytes());
        names.for_each(|name| digest.update([name, b" "].concat()));
        let digest: String = digest.finalize().iter().take(8).map(|byte| format!("{byte:02x}")).collect();
        Some(format!("hcpp_started_{digest}_{}", origins.line_at(written.span.start)))
    }
}

fn flag_set(flags: &[(bool, &str)]) -> String {
    let names: Vec<&str> = flags.iter().filter_map(|&(is_set, name)| is_set.then_some(name)).collect();
    if names.is_empty() { "0".to_owned() } else { names.join(" | ") }
}

/// Messages at run time show one line.
pub fn shortened(text: &str) -> String {
    const MOST_CHARACTERS: usize = 200;
    match text.char_indices().nth(MOST_CHARACTERS) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}

/// Counts from the start of the outermost class or function, so that every file agrees.
fn numbers(graphs: &[Graph]) -> Vec<usize> {
    let mut counts: FxHashMap<_, usize> = FxHashMap::default();
    let number = |graph: &Graph| {
        let count = counts.entry(graph.written.outermost).or_default();
        std::mem::replace(count, *count + 1)
    };
    graphs.iter().map(number).collect()
}

pub fn add(program: &Program, edits: &mut Edits) -> Members {
    let numbers = numbers(program.graphs);
    let mut members = Members::default();
    let mut repeats: FxHashMap<String, usize> = FxHashMap::default();
    for (graph, &number) in program.graphs.iter().zip(&numbers) {
        let written = graph.written;
        let at = if written.scope == Scope::Block { format!("hcpp_at_{number}") } else { "hcpp_at".to_owned() };
        let (source, has_exceptions) = (program.source, program.has_exceptions);
        let construct = Construct {
            source,
            graph,
            number,
            at,
            has_exceptions,
            maps_paths: program.maps_paths,
            optimizes: program.optimizes,
        };
        let code = match written.scope {
            Scope::Namespace => construct.at_namespace_scope(construct.identity().map(|identity| {
                let repeat = repeats.entry(identity.clone()).or_default();
                *repeat += 1;
                format!("{identity}_{repeat}")
            })),
            Scope::Class => {
                members.entry(written.enclosing.unwrap_or_default().end).or_default().push(number);
                construct.at_class_scope()
            }
            Scope::Block => {
                written.owner.map_or_else(|| construct.at_block_scope(), |owner| construct.with_owner(owner))
            }
        };
        for previous in &graph.previous {
            let start = format!("{}_memory_{}.previous([&] {{ return ", construct.at, previous.memory);
            edits.replace(previous.span, pieces![start, Piece::Plain(previous.argument), "; })"]);
        }
        edits.replace(written.span, code);
    }
    members
}
