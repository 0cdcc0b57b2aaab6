//! What affects what in an outline, and the part of it that concerns one name.

use super::{Lvalue, Outline};
use std::collections::BTreeSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Link {
    /// A construct watches an l-value, or assigns one.
    Construct,
    Redefinition,
    /// A part and its whole, or a member of one object and that of its class.
    Storage,
}

/// A modification of `from` reaches `to`. The l-values have their own indices, and the constructs those after them.
#[derive(Clone, Copy)]
pub struct Arrow {
    pub from: usize,
    pub to: usize,
    pub link: Link,
}

impl Lvalue {
    /// Such as `Player::ratio`.
    pub fn qualified(&self) -> String {
        let name = self.text.trim_start_matches("this->");
        if self.scope.is_empty() { name.to_owned() } else { format!("{}::{name}", self.scope) }
    }

    fn is_called(&self, name: &str) -> bool {
        let qualified = self.qualified();
        let before = qualified.strip_suffix(name);
        self.text == name
            || before.is_some_and(|it| it.is_empty() || ["::", ".", "->"].iter().any(|end| it.ends_with(end)))
    }
}

impl Outline {
    pub fn arrows(&self) -> Vec<Arrow> {
        let mut arrows = Vec::new();
        let mut connect = |from, to, link| arrows.push(Arrow { from, to, link });
        let assigned: BTreeSet<usize> = self.constructs.iter().flat_map(|it| [it.target, it.model]).flatten().collect();
        for (id, lvalue) in self.lvalues.iter().enumerate() {
            lvalue.redefined_by.iter().for_each(|&inner| connect(inner, id, Link::Redefinition));
            // An arrow back from every whole would lead from each of its parts to all the others.
            for &other in lvalue.part_of.iter().chain(&lvalue.instance_of) {
                if assigned.contains(&id) || !assigned.contains(&other) {
                    connect(id, other, Link::Storage);
                }
                if assigned.contains(&other) {
                    connect(other, id, Link::Storage);
                }
            }
        }
        for (node, construct) in (self.lvalues.len()..).zip(&self.constructs) {
            construct.sources.iter().for_each(|&source| connect(source, node, Link::Construct));
            construct.target.iter().for_each(|&target| connect(node, target, Link::Construct));
            if let Some((view, model)) = construct.target.zip(construct.model) {
                connect(view, node, Link::Construct);
                connect(node, model, Link::Construct);
            }
        }
        arrows
    }

    /// The constructs that affect the l-values called `name`, or that those affect. None if no l-value is.
    pub fn around(&self, name: &str) -> Option<Self> {
        let is_named = |id: usize| self.lvalues[id].is_called(name);
        let is_part = |it: &Lvalue| {
            it.text.strip_prefix(name).is_some_and(|rest| rest.starts_with(['.', '[']) || rest.starts_with("->"))
        };
        let is_seed = |&id: &usize| {
            is_named(id) || is_part(&self.lvalues[id]) || self.lvalues[id].instance_of.is_some_and(is_named)
        };
        let seeds: Vec<usize> = (0..self.lvalues.len()).filter(is_seed).collect();
        let arrows = self.arrows();
        let mut kept = reachable(&seeds, arrows.iter().map(|it| (it.from, it.to)).collect());
        kept.extend(reachable(&seeds, arrows.iter().map(|it| (it.to, it.from)).collect()));
        let constructs: Vec<_> =
            (self.lvalues.len()..).zip(&self.constructs).filter(|it| kept.contains(&it.0)).map(|it| it.1).collect();

        // A construct is shown whole.
        kept.retain(|&id| id < self.lvalues.len());
        kept.extend(constructs.iter().flat_map(|it| it.sources.iter().chain(&it.target).chain(&it.model)));
        let redefinitions = arrows.iter().filter(|it| it.link == Link::Redefinition).map(|it| (it.to, it.from));
        let kept = Vec::from_iter(reachable(&Vec::from_iter(kept), redefinitions.collect()));
        let new_id = |id: &usize| kept.binary_search(id).ok();
        let lvalues = kept.iter().map(|&id| &self.lvalues[id]).map(|it| Lvalue {
            redefined_by: it.redefined_by.iter().filter_map(new_id).collect(),
            part_of: it.part_of.iter().filter_map(new_id).collect(),
            instance_of: it.instance_of.as_ref().and_then(new_id),
            ..it.clone()
        });
        let constructs = constructs.into_iter().map(|it| it.clone().renumbered(|id| new_id(&id).unwrap_or_default()));
        (!seeds.is_empty()).then(|| Self { lvalues: lvalues.collect(), constructs: constructs.collect() })
    }
}

fn reachable(seeds: &[usize], steps: BTreeSet<(usize, usize)>) -> BTreeSet<usize> {
    let (mut seen, mut todo) = (BTreeSet::from_iter(seeds.iter().copied()), seeds.to_vec());
    while let Some(node) = todo.pop() {
        todo.extend(steps.range((node, 0)..(node + 1, 0)).map(|it| it.1).filter(|&next| seen.insert(next)));
    }
    seen
}
