//! Joins the graphs of a file's constructs into one, for `hcpp graph`.

use super::{DECLARED_AT, Graph};
use crate::mark::Form;
use crate::outline::{Construct, Identity, Kind, Lvalue, Outline};
use crate::text::{Locator, Source};
use rustc_hash::FxHashMap;

/// Offsets differ from file to file, so each becomes a place in the user's text.
fn identity(source: &Source, locator: &Locator, graph: &Graph, lvalue: &super::Lvalue) -> Identity {
    let place = |offset: usize| {
        let location = locator.locate(source.token_span(source.token_from(offset)));
        let (file, name) = (locator.real_path(&location.file), source.name_at(offset));
        format!("{}:{}:{}:{name}", file.display(), location.line, location.column)
    };
    let portable = |key: &String| {
        let mut pieces = key.split(DECLARED_AT);
        let start = pieces.next().unwrap_or_default().to_owned();
        pieces.fold(start, |key, piece| {
            let (digits, rest) = piece.split_at(piece.find(|it: char| !it.is_ascii_digit()).unwrap_or(piece.len()));
            key + &digits.parse().map(place).unwrap_or_default() + rest
        })
    };
    let kin = &lvalue.kin;
    let wholes = kin.wholes.iter().map(portable).collect();
    let is_declared_here = graph.written.enclosing.zip(kin.member).is_some_and(|(class, member)| class.has(member));
    Identity {
        key: portable(&lvalue.key),
        wholes,
        member: kin.member.map(place),
        class: kin.class.clone(),
        is_own_member: kin.is_own_member,
        is_inherited: !is_declared_here,
    }
}

pub fn outline(source: &Source, locator: &Locator, graphs: &[Graph]) -> Outline {
    let mut outline = Outline::default();
    let mut ids = FxHashMap::default();
    for graph in graphs {
        let known = outline.lvalues.len();
        let mut id_of = Vec::new();
        for lvalue in &graph.lvalues {
            id_of.push(*ids.entry(&lvalue.key).or_insert_with(|| {
                outline.lvalues.push(Lvalue {
                    text: lvalue.text.clone(),
                    type_name: lvalue.type_name.clone(),
                    scope: if lvalue.is_scoped { graph.scope.to_string() } else { String::new() },
                    identity: identity(source, locator, graph, lvalue),
                    ..Lvalue::default()
                });
                outline.lvalues.len() - 1
            }));
        }
        for edge in graph.redefinitions.iter().filter(|edge| id_of[edge.to] >= known) {
            let redefiners = &mut outline.lvalues[id_of[edge.to]].redefined_by;
            if !redefiners.contains(&id_of[edge.from]) {
                redefiners.push(id_of[edge.from]);
            }
        }
        let left = graph.left_index.map(|index| id_of[index]);
        let mut sources: Vec<usize> = graph.sources.iter().map(|&index| id_of[index]).collect();
        sources.extend(left.filter(|_| graph.is_monitor()));
        sources.sort_unstable();
        sources.dedup();
        outline.constructs.push(Construct {
            kind: match graph.written.form {
                Form::Constraint { .. } => Kind::Constraint,
                Form::Monitor { .. } => Kind::Monitor,
                _ => Kind::Precondition,
            },
            text: source.display(graph.written.head()),
            location: locator.locate(graph.written.left),
            scope: graph.scope.to_string(),
            target: left.filter(|_| graph.is_constraint()),
            sources,
            model: graph.sources.first().filter(|_| graph.written.is_two_way).map(|&index| id_of[index]),
            owner: graph.written.owner.map(|it| source.display(it)),
            follows: graph.followed_calls.clone(),
            remembers: graph.memories.iter().map(|it| it.text.clone()).collect(),
        });
    }
    outline
}
