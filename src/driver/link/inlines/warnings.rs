//! Tells the user of the barriers that a link cannot keep.

use super::Sources;
use super::contest::{Conflict, Obstacle};
use super::parts::{Barriers, Part};
use std::collections::BTreeMap;
use std::path::Path;

/// One warning for each pair of files.
pub fn describe(conflicts: &[Conflict], sources: &Sources, directory: &Path) -> Vec<String> {
    let shown = |part: &Part| {
        let path = sources.get(part.path).map_or(part.path, |source| source);
        let path = path.strip_prefix(directory).unwrap_or(path).display();
        part.member.map_or(path.to_string(), |member| format!("{path}({})", member.display()))
    };
    let mut pairs: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for Conflict { tracked, untracked, obstacle } in conflicts {
        let function = tracked.function;
        let entry = (function.is_standard(), function.barriers != Barriers::Certain, demangle(&function.name));
        pairs.entry((shown(tracked.part), shown(untracked.part), *obstacle)).or_default().push(entry);
    }
    let warnings = pairs.into_iter().map(|((tracked, untracked, obstacle), mut functions)| {
        functions.sort();
        // A constructor has several symbols.
        functions.dedup();
        let (_, is_unsure, name) = &functions[0];
        let others = if functions.len() > 1 { format!(" (and {} more)", functions.len() - 1) } else { String::new() };
        let verb = if *is_unsure || obstacle == Obstacle::Archive { "may lose" } else { "loses" };
        let remedy = match obstacle {
            Obstacle::SharedLibrary => "link the tracked library with -Wl,-Bsymbolic-functions",
            Obstacle::Lto => "compile the tracked file without -flto",
            Obstacle::PartialLink => "put the tracked file first in this partial link",
            Obstacle::Archive => "link the tracked object itself, outside its archive",
        };
        format!(
            "the inline function '{name}'{others} of {tracked} {verb} its barriers to the untracked copy in \
             {untracked}; compile that code with hcpp-c++, or {remedy}"
        )
    });
    warnings.collect()
}

pub fn demangle(name: &[u8]) -> String {
    let demangled = cpp_demangle::Symbol::new(name).ok().and_then(|symbol| symbol.demangle().ok());
    demangled.unwrap_or_else(|| String::from_utf8_lossy(name).into_owned())
}
