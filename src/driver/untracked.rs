//! C++ that the translator cannot take: old standards, modules, and layouts that the runtime does not share.

use super::command_line::CommandLine;
use memchr::memmem;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Obstacle {
    OldStandard(String),
    Modules,
    PackedStructs,
}

impl Obstacle {
    pub fn find(standard: &str, line: &CommandLine, preprocessed: &[u8]) -> Option<Self> {
        let packing = line.flags().rev().find(|flag| flag.name().contains("pack-struct"));
        if packing.is_some_and(|flag| flag.name().starts_with("-fpack-struct")) {
            return Some(Self::PackedStructs);
        }
        let has_module_flag = line.flags().any(|flag| flag.name().starts_with("-fmodule"));
        let year = standard.rsplit('+').next().unwrap_or_default();
        if matches!(year, "98" | "03" | "0x" | "11" | "1y" | "14") {
            return Some(Self::OldStandard(standard.to_owned()));
        }
        let may_have_modules = has_module_flag || year.starts_with('2');
        (may_have_modules && uses_modules(preprocessed)).then_some(Self::Modules)
    }

    pub fn warning(&self) -> String {
        let cause = match self {
            Self::OldStandard(standard) => {
                format!("hcpp needs C++17 or later, not -std={standard}")
            }
            Self::Modules => "hcpp does not support modules".to_owned(),
            Self::PackedStructs => "hcpp does not support -fpack-struct; use '#pragma pack'".to_owned(),
        };
        format!("writes in this file are not tracked: {cause}")
    }

    pub fn error(&self) -> String {
        match self {
            Self::OldStandard(standard) => {
                format!("constructs need C++17 or later, not -std={standard}")
            }
            Self::Modules => "constructs cannot be used in a file that declares or imports a module".to_owned(),
            Self::PackedStructs => "constructs cannot be used with -fpack-struct; use '#pragma pack'".to_owned(),
        }
    }
}

/// Module declarations are directives: each has a line of its own.
fn uses_modules(preprocessed: &[u8]) -> bool {
    let mut raw_string_end: Option<Vec<u8>> = None;
    for mut line in preprocessed.split(|&byte| byte == b'\n') {
        if raw_string_end.is_none() && is_module_line(line.trim_ascii()) {
            return true;
        }
        loop {
            let wanted = raw_string_end.as_deref().unwrap_or(b"R\"");
            let Some(found) = memmem::find(line, wanted) else {
                break;
            };
            line = &line[found + wanted.len()..];
            raw_string_end = if raw_string_end.is_some() { None } else { end_of_raw_string(line) };
        }
    }
    false
}

/// What closes the raw string whose text after `R"` is `rest`.
fn end_of_raw_string(rest: &[u8]) -> Option<Vec<u8>> {
    let length = rest.iter().take(17).position(|byte| b"() \"\\".contains(byte))?;
    (rest[length] == b'(').then(|| [b")", &rest[..length], b"\""].concat())
}

fn is_module_line(line: &[u8]) -> bool {
    if line.starts_with(b"#pragma clang module import") {
        return true;
    }
    let line = line.strip_prefix(b"export ").unwrap_or(line).trim_ascii_start();
    let Some(rest) = line.strip_prefix(b"import").or_else(|| line.strip_prefix(b"module")) else {
        return false;
    };
    match rest.trim_ascii_start() {
        [b';'] => line.starts_with(b"module"),
        [b'<' | b'"', .., b';'] => !rest.trim_ascii_start().starts_with(b"<<"),
        [first, .., b';'] => rest[0] == b' ' && (first.is_ascii_alphabetic() || *first == b'_'),
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_module_directives() {
        for text in ["module;", "export  module a.b;", "int x;\n import std;", "import <vector>;"] {
            assert!(uses_modules(text.as_bytes()), "{text}");
        }
    }

    #[test]
    fn names_and_raw_strings_are_not_directives() {
        for text in ["module = 1;", "imports x;", "import(a);", "module << 1;", "auto s = R\"x(\n)\"\nimport a;\n)x\";"]
        {
            assert!(!uses_modules(text.as_bytes()), "{text}");
        }
    }
}
