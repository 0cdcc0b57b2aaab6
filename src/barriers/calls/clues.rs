//! Finds what shows the one element that a call adds to a standard container, or removes from it.

use crate::barriers::guards::as_written;
use crate::barriers::walk::Walker;
use crate::barriers::{Clue, Guard, Route};
use crate::model::{Kind, Node};

/// The containers whose elements stay where they are.
const LINKED: &[&str] = &[
    "list",
    "map",
    "multimap",
    "set",
    "multiset",
    "unordered_map",
    "unordered_multimap",
    "unordered_set",
    "unordered_multiset",
];

impl Walker<'_> {
    /// `guard` is on `object`, for which `node` calls `name`. The emitted code decides by type.
    pub(super) fn with_clue(&self, guard: Guard, node: &Node, object: &Node, name: &str, arguments: &[Node]) -> Guard {
        let class = object.bare().value_type.pointee().unwrap_or(&object.bare().value_type);
        let is_smart = guard.route == Route::Arrow && class.is_standard(&["unique_ptr", "shared_ptr", "optional"]);
        let is_map = |name: &str| name.ends_with("map") || name == "_Map_base";
        let may_be_linked = match class.is_dependent() {
            // Most subscripts in templates are of arrays.
            true if name == "operator[]" => {
                object.is_named()
                    && self
                        .candidates(name, 1)
                        .any(|it| it.is_standard && it.class.as_ref().is_some_and(|it| is_map(&it.name)))
            }
            true => name != "insert_or_assign",
            false => is_smart || class.is_standard(LINKED),
        };
        let has_type = self.source.origins.is_movable(guard.span)
            && !object.any(&|it| matches!(it.kind, Kind::Lambda) || it.is_statement());
        if !may_be_linked || !has_type || guard.call.number == 0 || !matches!(guard.route, Route::Itself | Route::Arrow)
        {
            return guard;
        }
        let clue = match (name, arguments) {
            ("operator[]" | "insert" | "emplace" | "emplace_hint" | "try_emplace" | "insert_or_assign", _) => {
                Some(Clue::Result(node.span))
            }
            ("erase" | "extract", [argument]) => {
                let written = as_written(argument);
                let is_braced = self.source.is_any(self.source.token_from(written.span.start), &["{"]);
                let is_pack = matches!(argument.bare().kind, Kind::Expansion);
                // A literal `0` may be a null pointer, which `(clue, 0)` is not.
                let is_converted = argument.value_type.pointee().is_some() && written.value_type.pointee().is_none();
                let is_plain = !is_braced
                    && !is_pack
                    && !is_converted
                    && !class.is_dependent()
                    && self.unbindable(written).is_none();
                is_plain.then_some(Clue::Argument(written.span))
            }
            _ => None,
        };
        Guard { clue, ..guard }
    }
}
