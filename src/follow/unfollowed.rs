//! Warns of a call whose result depends on state that the construct does not involve.

use super::summaries::{Place, Root, Summary, callbacks_of, keys_of, passes_pointers, summarize, virtual_key};
use crate::diagnostic::{Diagnostic, Location, Severity, Warning};
use crate::graph::Parts;
use crate::mark::{Form, Written};
use crate::model::{Call, CallForm, Kind, Model, Node};
use crate::text::{Locator, Source, Span};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet, VecDeque};

/// What an operand is to the construct.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
enum Standing {
    /// A temporary or a local.
    Private,
    Involved,
    Uninvolved,
}

/// A call of an unmarked function, in a construct or in a followed function.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Suspect {
    location: Location,
    text: String,
    keys: Vec<String>,
    operands: Vec<Standing>,
    /// The variables that are named around it, and so are involved anyway.
    named: BTreeSet<String>,
}

/// The summaries of functions, from one file or from several.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Calls {
    summaries: BTreeMap<String, Vec<Summary>>,
}

fn standing_of(argument: &Node) -> Standing {
    let bare = argument.bare();
    let is_into_operand = match &bare.kind {
        Kind::Prefix("&") | Kind::Constant => true,
        Kind::Call(call) => call.is_standard() && !bare.is_glvalue() && call.name != "get",
        _ => bare.value_type.is_array(),
    };
    if argument.value_type.pointee().is_some() && !is_into_operand { Standing::Uninvolved } else { Standing::Involved }
}

struct Search<'a> {
    source: &'a Source<'a>,
    model: &'a Model,
    locator: &'a Locator<'a>,
    is_wanted: &'a dyn Fn(Span) -> bool,
    found: Vec<Suspect>,
}

impl Search<'_> {
    fn suspect(&self, node: &Node, call: &Call, named: &BTreeSet<String>) -> Option<Suspect> {
        let (callbacks, counts): (Vec<String>, Vec<usize>) = callbacks_of(self.model, node, call).into_iter().unzip();
        let keys = [keys_of(self.model, call), callbacks].concat();
        if keys.is_empty() || !(self.is_wanted)(node.span) {
            return None;
        }
        let object = if call.form == CallForm::Constructor { Standing::Private } else { Standing::Involved };
        let operands = match counts.into_iter().max() {
            Some(count) if passes_pointers(node, call) => vec![Standing::Uninvolved; count],
            Some(count) => vec![Standing::Involved; count],
            None => [object].into_iter().chain(call.arguments(node).iter().map(standing_of)).collect(),
        };
        let (location, text) = (self.locator.locate(node.span), self.source.display(node.span));
        Some(Suspect { location, text, keys, operands, named: named.clone() })
    }

    fn search<'n>(&mut self, roots: impl Iterator<Item = &'n Node> + Clone) {
        let mut named = BTreeSet::new();
        roots
            .clone()
            .for_each(|root| root.walk(&mut |it| named.extend(it.variable().map(|it| self.source.name_at(it.offset)))));
        let mut unread: Vec<&Node> = roots.collect();
        while let Some(node) = unread.pop() {
            self.found.extend(node.call().and_then(|call| self.suspect(node, call, &named)));
            unread.extend(node.children.iter().filter(|it| !matches!(it.kind, Kind::Construct(..))));
        }
    }
}

impl Suspect {
    pub fn find_all(
        source: &Source,
        model: &Model,
        constructs: &[Written],
        locator: &Locator,
        is_wanted: &dyn Fn(Span) -> bool,
    ) -> Vec<Self> {
        let mut search = Search { source, model, locator, is_wanted, found: Vec::new() };
        for body in model.bodies.iter().filter(|_| !constructs.is_empty() || !model.followed.is_empty()) {
            if body.definition.as_ref().is_some_and(|it| it.function.is_followed) {
                search.search(body.code.iter());
            }
            for code in &body.code {
                code.walk(&mut |node| match node.kind {
                    Kind::Construct(index, _) if constructs[index].form != Form::Malformed => {
                        search.search(Parts::find(&constructs[index], node).all().collect::<Vec<_>>().into_iter())
                    }
                    Kind::Lambda
                        if model.followed.contains(&node.span)
                            && super::is_outermost(model, constructs, node.span)
                            && !constructs.iter().any(|it| it.expressions().contains(node.span)) =>
                    {
                        search.search([node].into_iter())
                    }
                    _ => {}
                });
            }
        }
        search.found.sort_by(|one, other| {
            (&one.location.file, one.location.line, one.location.column).cmp(&(
                &other.location.file,
                other.location.line,
                other.location.column,
            ))
        });
        search.found
    }

    fn standing(&self, places: &[Place], operands: &[Standing]) -> Standing {
        let of = |place: &Place| {
            let whole = match &place.root {
                Root::Global(name) if self.named.contains(name) => Standing::Involved,
                Root::Global(_) | Root::Static => Standing::Uninvolved,
                Root::Operand(index) => operands.get(*index).copied().unwrap_or(Standing::Private),
            };
            if place.is_beyond && whole == Standing::Involved { Standing::Uninvolved } else { whole }
        };
        places.iter().map(of).max().unwrap_or(Standing::Private)
    }
}

impl Calls {
    pub fn of(source: &Source, model: &Model) -> Self {
        let mut calls = Self::default();
        for callee in model.callees.iter().filter(|it| !it.function.is_followed) {
            let (name, summary) = (&callee.function.unified_name, summarize(source, model, callee));
            let overridable = callee.overridden.iter().chain(callee.function.is_virtual.then_some(name));
            for key in overridable.map(|it| virtual_key(it)).chain([name.clone()]) {
                calls.summaries.entry(key).or_default().push(summary.clone());
            }
        }
        calls
    }

    pub fn add(&mut self, other: Self) {
        other
            .summaries
            .into_iter()
            .for_each(|(key, summaries)| self.summaries.entry(key).or_default().extend(summaries));
    }

    /// The nearest reads that are not involved, each with its function.
    fn stray_reads(&self, suspect: &Suspect) -> Vec<(&str, &str)> {
        const MOST_READS: usize = 3;
        let mut unread: VecDeque<_> = suspect.keys.iter().map(|key| (key, suspect.operands.clone(), true)).collect();
        let (mut seen, mut found) = (BTreeSet::new(), Vec::new());
        while let Some((key, operands, is_direct)) = unread.pop_front().filter(|_| found.len() < MOST_READS) {
            let is_new = seen.insert((key, operands.clone(), is_direct));
            for summary in self.summaries.get(key).into_iter().flatten().filter(|_| is_new) {
                // The construct follows what a call returns to it.
                for read in summary.reads.iter().filter(|it| !it.is_result || !is_direct) {
                    let is_stray = suspect.standing(&read.places, &operands) == Standing::Uninvolved;
                    if is_stray && !found.iter().any(|(text, _)| *text == read.text) {
                        found.push((&*read.text, &*summary.name));
                    }
                }
                let passed = |places: &Vec<Place>| suspect.standing(places, &operands);
                unread
                    .extend(summary.calls.iter().map(|it| (&it.key, it.operands.iter().map(passed).collect(), false)));
            }
        }
        found.truncate(MOST_READS);
        found
    }

    pub fn warning(&self, suspect: &Suspect) -> Option<Diagnostic> {
        let reads = self.stray_reads(suspect);
        let reader = Some(reads.first()?.1)
            .filter(|it| !it.is_empty())
            .map_or("the function that reads it".to_owned(), |it| format!("'{it}'"));
        let texts: Vec<String> = reads.iter().map(|it| format!("'{}'", it.0)).collect();
        let message = format!(
            "'{}' reads {}, which the construct does not involve, so a change there is missed; \
             mark {reader} [[hcpp::follow]], or pass what it reads as an argument",
            suspect.text,
            texts.join(", ")
        );
        let (location, message) = (suspect.location.clone(), Warning::UnfollowedCall.tagged(&message));
        Some(Diagnostic { severity: Severity::Warning, location, message, notes: Vec::new() })
    }
}
