//! What an object file records of the watch set that it was compiled against, for the link and the loader.

use super::NamedSet;
use memchr::memmem;

/// It is followed by the set's digest, or by zeros.
const MARK: &str = "hcpp_watch_set_";
const DIGITS: usize = 16;
/// In the text for the loader, the set's name lies between the digest and this.
const AFTER_NAME: &str = ": ";

/// Stands for a digest that [`replace_digest`] will write. It has no letter, since an assembler may let a short name
/// share the end of a long one.
const PLACEHOLDER: u64 = 0x1234_5678_1234_5678;

/// A set as an object knows it. Without a set, the digest is 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Record {
    pub digest: u64,
    /// An object for link-time optimization does not show it.
    pub name: Option<String>,
}

fn string_literal(text: &str) -> String {
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b" _-.,:;'".contains(&byte);
    let escaped = |byte: u8| if is_plain(byte) { char::from(byte).to_string() } else { format!("\\{byte:03o}") };
    format!("\"{}\"", text.bytes().map(escaped).collect::<String>())
}

/// The definition that records `set`. It needs `watch_set.h`.
pub fn code(set: Option<&NamedSet>, defers_digest: bool) -> String {
    let digest = set.map_or(0, |it| if defers_digest { PLACEHOLDER } else { it.set.digest() });
    let symbol = format!("{MARK}{digest:0DIGITS$x}");
    let call = match set {
        None => "join_without_watch_set()".to_owned(),
        Some(set) => {
            // The folder would make the object depend on where it was built. Each object has the text, so it is short.
            let name = set.path.file_name().unwrap_or_default().to_string_lossy();
            let text = format!(
                "{symbol} {name}{AFTER_NAME}some code was not compiled against this watch set; \
                 run 'hcpp watches FILE... -o {name}' and rebuild all\n"
            );
            let skipped = symbol.len() + 1;
            format!("join_watch_set({}, {skipped})", string_literal(&text))
        }
    };
    let attributes = "constructor(101), used, cold, visibility(\"hidden\"), no_profile_instrument_function";
    format!("extern \"C\" __attribute__(({attributes})) inline void {symbol}() {{ ::hcpp::rt::{call}; }}\n")
}

/// Makes each record in an object one of the set with `digest`.
pub fn replace_digest(object: &mut [u8], digest: u64) {
    let digits = format!("{digest:0DIGITS$x}");
    for start in memmem::find_iter(object, MARK).collect::<Vec<_>>() {
        let old = object[start + MARK.len()..].get_mut(..DIGITS).filter(|it| it.iter().all(u8::is_ascii_hexdigit));
        old.into_iter().for_each(|it| it.copy_from_slice(digits.as_bytes()));
    }
}

/// The records in an object, an archive or a library, each once.
pub fn find_all(bytes: &[u8]) -> Vec<Record> {
    let mut records: Vec<Record> = Vec::new();
    for start in memmem::find_iter(bytes, MARK) {
        let Some((digits, rest)) = bytes[start + MARK.len()..].split_at_checked(DIGITS) else { continue };
        let Some(digest) = str::from_utf8(digits).ok().and_then(|it| u64::from_str_radix(it, 16).ok()) else {
            continue;
        };
        let text = rest.strip_prefix(b" ").and_then(|it| it.split(|&byte| byte == 0).next());
        let name = text.and_then(|it| Some(String::from_utf8_lossy(&it[..memmem::find(it, AFTER_NAME.as_bytes())?])));
        match records.iter_mut().find(|it| it.digest == digest) {
            Some(known) => known.name = known.name.take().or(name.map(Into::into)),
            None => records.push(Record { digest, name: name.map(Into::into) }),
        }
    }
    records
}
