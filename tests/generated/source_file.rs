//! Programs joined into one C++ file.

use crate::generator::Program;
use std::path::{Path, PathBuf};

const PRELUDE: &str = concat!(
    include_str!("prelude/basics.h"),
    include_str!("prelude/writers.h"),
    include_str!("prelude/cursor.h"),
    include_str!("prelude/coroutines.h"),
    include_str!("prelude/records.h"),
);

pub fn text_of(programs: &[Program]) -> String {
    let namespaces: String = programs.iter().map(|program| &*program.source).collect();
    let call = |Program { seed, .. }: &Program| format!("    if (is_chosen({seed})) program_{seed}::run();\n");
    let calls: String = programs.iter().map(call).collect();
    format!("{PRELUDE}{namespaces}int main() {{\n{calls}}}\n")
}

/// The program that has this line of the file, counting from 1.
pub fn program_at(programs: &[Program], line: usize) -> Option<&Program> {
    let mut rest = line.checked_sub(PRELUDE.lines().count() + 1)?;
    programs.iter().find(|program| match rest.checked_sub(program.source.lines().count()) {
        Some(after) => {
            rest = after;
            false
        }
        None => true,
    })
}

/// Saves the file where it outlasts the test.
pub fn keep(programs: &[Program]) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("generated");
    let stem = if programs.len() == 1 { "seed" } else { "seeds_from" };
    let path = folder.join(format!("{stem}_{}.cpp", programs[0].seed));
    std::fs::create_dir_all(folder).unwrap();
    std::fs::write(&path, text_of(programs)).unwrap();
    path
}

#[test]
fn a_line_is_traced_to_its_program() {
    let program = |seed| Program { seed, source: format!("line of {seed}\n").repeat(2), expected: Default::default() };
    let programs = [program(4), program(6)];
    for (number, line) in (1..).zip(text_of(&programs).lines()) {
        let seed = line.strip_prefix("line of ").map(|seed| seed.parse().unwrap());
        assert_eq!(program_at(&programs, number).map(|it| it.seed), seed, "line {number}");
    }
}
