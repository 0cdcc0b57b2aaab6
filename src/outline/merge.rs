//! Makes one outline of those of several files, and joins the l-values that share storage by their form.

use super::{Construct, Lvalue, Outline};
use rustc_hash::{FxHashMap, FxHashSet};
use std::path::{Path, PathBuf};

#[derive(Default)]
pub struct Merger {
    outline: Outline,
    ids: FxHashMap<String, usize>,
    places: FxHashSet<(PathBuf, u32, u32, String)>,
}

impl Merger {
    /// `directory` is where the file's relative paths start.
    pub fn add(&mut self, file: Outline, directory: &Path) {
        let lvalues = &mut self.outline.lvalues;
        let mut id_of: Vec<usize> = Vec::new();
        for lvalue in file.lvalues {
            let id = *self.ids.entry(lvalue.identity.key.clone()).or_insert(lvalues.len());
            if id == lvalues.len() {
                lvalues
                    .push(Lvalue { redefined_by: lvalue.redefined_by.iter().map(|&it| id_of[it]).collect(), ..lvalue });
            }
            id_of.push(id);
        }
        // One use of a macro may make the same construct twice.
        let place = |Construct { location, text, .. }: &Construct| {
            let path = directory.join(&location.file);
            (path.canonicalize().unwrap_or(path), location.line, location.column, text.clone())
        };
        let new: Vec<Construct> = file.constructs.into_iter().filter(|it| !self.places.contains(&place(it))).collect();
        self.places.extend(new.iter().map(place));
        self.outline.constructs.extend(new.into_iter().map(|it| it.renumbered(|id| id_of[id])));
    }

    pub fn finish(mut self) -> Outline {
        let lvalues = &mut self.outline.lvalues;
        let own = lvalues.iter().enumerate().rev().filter(|it| it.1.identity.is_own_member);
        let members = own.filter_map(|(id, Lvalue { identity, .. })| {
            Some(((identity.member.clone()?, identity.is_inherited.then(|| identity.class.clone())), id))
        });
        let members: FxHashMap<_, _> = members.collect();
        for (id, lvalue) in lvalues.iter_mut().enumerate() {
            let wholes = lvalue.identity.wholes.iter().filter_map(|key| self.ids.get(key).copied());
            lvalue.part_of = wholes.filter(|it| !lvalue.redefined_by.contains(it)).collect();
            let of_class =
                |class| members.get(&(lvalue.identity.member.clone()?, class)).copied().filter(|&it| it != id);
            lvalue.instance_of = of_class(Some(lvalue.identity.class.clone())).or_else(|| of_class(None));
        }
        self.outline
    }
}

impl Construct {
    pub(super) fn renumbered(self, id: impl Fn(usize) -> usize) -> Self {
        let mut sources: Vec<usize> = self.sources.iter().map(|&it| id(it)).collect();
        sources.sort_unstable();
        Self { target: self.target.map(&id), model: self.model.map(&id), sources, ..self }
    }
}
