//! Warnings that the back end would not give if it could see the user's macros and comments. For a
//! file with constructs there is no original to ask it about, so the source line has to tell.

use super::findings::{self, Finding};
use memchr::memmem;
use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

/// What g++ or clang++ holds back inside a macro's expansion.
const QUIET_IN_MACROS: &str = "address bitwise-op-parentheses c99-extensions comma constant-logical-operand \
    duplicated-branches duplicated-cond empty-body extra-semi extra-semi-stmt \
    gnu-statement-expression logical-not-parentheses logical-op logical-op-parentheses old-style-cast \
    parentheses-equality pointer-bool-conversion self-assign string-compare tautological-compare \
    tautological-constant-compare tautological-overlap-compare tautological-pointer-compare \
    unreachable-code unused-comparison unused-value zero-as-null-pointer-constant";

/// Flags that turn off each kind of warning in `said` that is false wherever it appears.
pub fn silencers(said: &[u8], generated: &Path, directory: &Path) -> Vec<String> {
    if said.is_empty() {
        return Vec::new();
    }
    let generated = fs::read(generated).unwrap_or_default();
    let mut is_always_false = BTreeMap::new();
    for finding in findings::parse(said, directory, false) {
        let Some(name) = warning_name(&finding.message) else {
            continue;
        };
        // A loop with barriers cannot be vectorized, whatever a pragma asks. Its copy without them can.
        if name.starts_with("pass-failed") {
            is_always_false.insert("pass-failed".to_owned(), true);
            continue;
        }
        let is_false = source_from(&finding).is_some_and(|source| match name {
            // clang++ takes no comment for an annotation, and its message says "unannotated".
            "implicit-fallthrough" => finding.message.contains("may fall") && has_fall_through_comment(&source),
            // g++ sees the test that a guard makes, if that is in a condition.
            "tautological-compare" if finding.message.contains("is_constant_evaluated") => {
                !source.lines().next().unwrap_or_default().contains("is_constant_evaluated")
            }
            _ => QUIET_IN_MACROS.split(' ').any(|it| it == name) && uses_macro(&source, &generated),
        });
        *is_always_false.entry(name.to_owned()).or_insert(true) &= is_false;
    }
    is_always_false.into_iter().filter(|it| it.1).map(|(name, _)| format!("-Wno-{name}")).collect()
}

/// From `[-Wname]`, `[-Werror=name=]` or `[-Werror,-Wname]`.
fn warning_name(message: &str) -> Option<&str> {
    let (_, tag) = message.strip_suffix(']')?.rsplit_once("-W")?;
    Some(tag.trim_start_matches("error=").trim_end_matches('='))
}

/// The user's text, from the start of the finding's line.
fn source_from(finding: &Finding) -> Option<String> {
    let path = Some(Path::new(finding.file.as_ref()?)).filter(|path| path.is_file())?;
    let source = fs::read(path).ok()?;
    let source = String::from_utf8_lossy(&source);
    Some(source.split_inclusive('\n').skip(finding.line?.checked_sub(1)? as usize).collect())
}

/// Whether a comment before the next label says that falling through is meant.
fn has_fall_through_comment(source: &str) -> bool {
    let is_label = |line: &str| ["case ", "default"].iter().any(|it| line.trim_start().starts_with(it));
    let before_label = source.lines().enumerate().take_while(|(index, line)| *index == 0 || !is_label(line));
    before_label.filter_map(|(_, line)| line.split_once("//").or_else(|| line.split_once("/*"))).any(|(_, comment)| {
        let comment = comment.to_lowercase();
        comment.contains("fall") && comment.contains("thr")
    })
}

/// A macro's name is gone from the generated text.
fn uses_macro(source: &str, generated: &[u8]) -> bool {
    let line = source.lines().next().unwrap_or_default();
    let code = ["//", "/*"].iter().fold(line, |line, start| line.split(start).next().unwrap_or_default());
    let is_name_part = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii();
    let survives = |name: &[u8]| {
        memmem::find_iter(generated, name).any(|start| {
            let around = [start.wrapping_sub(1), start + name.len()];
            !around.iter().filter_map(|&index| generated.get(index)).any(|&byte| is_name_part(byte))
        })
    };
    code.as_bytes()
        .split(|&byte| !is_name_part(byte))
        .any(|name| !name.is_empty() && name != b"given" && !survives(name))
}
