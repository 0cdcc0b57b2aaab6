//! Finds the untracked files of a link that name what a watch set has. They could pass its address to code
//! that the set has left without barriers.

use crate::watches::{Key, WatchSet, record};
use cpp_demangle::{DemangleOptions, Symbol};
use object::read::archive::ArchiveFile;
use object::{Object, ObjectKind, ObjectSymbol};
use rustc_hash::FxHashMap;

/// As a watch set has it: without parameters and ABI tags.
fn declared_name(symbol: &[u8]) -> Option<String> {
    if !symbol.starts_with(b"_Z") {
        return Some(String::from_utf8_lossy(symbol).into_owned());
    }
    let options = DemangleOptions::new().no_params().no_return_type();
    let name = Symbol::new(symbol).ok()?.demangle_with_options(&options).ok()?;
    let mut pieces = name.split("[abi:");
    let first = pieces.next()?.to_owned();
    Some(pieces.fold(first, |name, piece| name + piece.split_once(']').map_or(piece, |it| it.1)))
}

/// The keys that untracked code must keep away from, by declared name.
pub struct Guarded<'a>(FxHashMap<&'a str, &'a Key>);

impl<'a> Guarded<'a> {
    pub fn of(set: &'a WatchSet) -> Self {
        Self(set.closed_to_untracked_code().map(|key| (key.declared_name(), key)).collect())
    }

    /// `bytes` are those of an object, an archive or a shared library.
    pub fn first_named_in(&self, bytes: &[u8]) -> Option<&'a Key> {
        let Ok(archive) = ArchiveFile::parse(bytes) else { return self.first_named_in_part(bytes) };
        archive.members().find_map(|member| self.first_named_in_part(member.ok()?.data(bytes).ok()?))
    }

    fn first_named_in_part(&self, bytes: &[u8]) -> Option<&'a Key> {
        let file =
            object::File::parse(bytes).ok().filter(|_| !self.0.is_empty() && record::find_all(bytes).is_empty())?;
        let symbols = if file.kind() == ObjectKind::Dynamic { file.dynamic_symbols() } else { file.symbols() };
        symbols
            .filter(ObjectSymbol::is_global)
            .find_map(|symbol| self.0.get(&*declared_name(symbol.name_bytes().ok()?)?).copied())
    }
}

#[cfg(test)]
mod tests {
    use super::declared_name;

    #[test]
    fn symbols_get_the_names_of_keys() {
        for (symbol, name) in
            [("count", "count"), ("_ZN4shop4nameB5cxx11E", "shop::name"), ("_ZN5Gauge5limitE", "Gauge::limit")]
        {
            assert_eq!(declared_name(symbol.as_bytes()).as_deref(), Some(name));
        }
    }
}
