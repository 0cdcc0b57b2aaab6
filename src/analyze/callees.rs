//! Reads the functions that constructs and followed functions call, with templates instantiated.

use super::Analyzer;
use super::cursor::Cursor;
use super::statements::written_body;
use crate::model::{Callee, Function, Kind, Model, Node, Origin};
use clang::{Entity, EntityKind};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// A function, and whether its overrides may run in its place.
type Called = (Rc<Function>, bool);

fn note_calls(model: &Model, code: &Node, called: &mut Vec<Called>) {
    code.walk(&mut |node| {
        let Kind::Call(call) = &node.kind else { return };
        let candidates =
            model.candidates(call).into_iter().filter(|it| it.origin != Origin::Foreign && !it.is_followed);
        called.extend(candidates.map(|it| (it.clone(), call.is_dynamic)));
        called.extend(call.callbacks(node).filter(|it| !it.is_followed).map(|it| (it.clone(), it.is_virtual)));
    });
}

fn overridden_by(method: Entity, names: &mut Vec<String>) {
    for base in method.get_overridden_methods().into_iter().flatten() {
        names.extend(base.get_usr().map(|it| it.0));
        overridden_by(base, names);
    }
}

impl<'tu> Analyzer<'_, 'tu> {
    fn first_callees(&mut self, with_exported: bool) -> Vec<Called> {
        let (model, mut called) = (&self.model, Vec::new());
        for body in &model.bodies {
            let exported = body.definition.iter().filter(|it| it.is_exported || it.function.is_virtual);
            called.extend(exported.filter(|_| with_exported).map(|it| (it.function.clone(), false)));
            let is_followed = body.definition.as_ref().is_some_and(|it| it.function.is_followed);
            for code in &body.code {
                code.walk(&mut |node| {
                    let is_root = match node.kind {
                        Kind::Construct(..) => true,
                        Kind::Lambda => model.followed.contains(&node.span),
                        _ => is_followed && std::ptr::eq(node, code),
                    };
                    if is_root {
                        note_calls(model, node, &mut called);
                    }
                });
            }
        }
        called
    }

    fn read_callee(&mut self, function: &Rc<Function>, declaration: Entity<'tu>) -> Option<Callee> {
        let definition = declaration.get_definition().filter(|it| !self.is_foreign(*it) && !it.is_defaulted())?;
        let children = definition.get_children();
        let code = self.read_code(written_body(children.iter().copied().rfind(|it| it.is_statement())?))?;
        let mut overridden = Vec::new();
        overridden_by(definition, &mut overridden);
        let closure =
            definition.get_semantic_parent().and_then(|it| self.offset(it)).map(|it| self.source.token_from(it));
        let captures =
            closure.filter(|&it| self.source.is(it, "[")).map(|it| self.source.span_of(it, self.source.after(it)));
        Some(Callee {
            function: function.clone(),
            overridden,
            parameters: children
                .iter()
                .filter(|it| it.is(EntityKind::ParmDecl))
                .map(|&it| self.read_variable(it))
                .collect(),
            code,
            shares_captures: captures.is_some_and(|it| self.source.has_token(it, &["&"])),
        })
    }

    pub(super) fn read_callees(&mut self, with_exported: bool) -> Vec<Callee> {
        let mut unread = self.first_callees(with_exported);
        // Reading a body again must add nothing to the model.
        let model = std::mem::take(&mut self.model);
        let (mut callees, mut seen, mut overridable) = (Vec::new(), FxHashSet::default(), FxHashSet::default());
        let mut declarations = FxHashMap::default();
        while let Some((function, is_dynamic)) = unread.pop() {
            if is_dynamic && overridable.insert(function.name.clone()) {
                let namesakes = self.virtual_definitions.iter().copied().filter(|it| it.name() == function.name);
                unread.extend(namesakes.collect::<Vec<_>>().into_iter().map(|it| (self.read_function(it), false)));
            }
            if function.definition.is_none() || !seen.insert(function.unified_name.clone()) {
                continue;
            }
            if !declarations.contains_key(&Rc::as_ptr(&function)) {
                declarations = self.functions.iter().map(|(&entity, it)| (Rc::as_ptr(it), entity)).collect();
            }
            let callee = declarations.get(&Rc::as_ptr(&function)).and_then(|&it| self.read_callee(&function, it));
            callee.iter().for_each(|it| note_calls(&model, &it.code, &mut unread));
            callees.extend(callee);
        }
        self.model = model;
        callees
    }
}
