//! Files as editors save them, and files at the limits.

use crate::support::{BACK_ENDS, GCC, Project, Run};

const PROGRAM: &str = r#"extern "C" int printf(const char*, ...);
int source = 1, twice; // café
twice :\
= source * 2;
twice :=: printf("é %d line %d\n", twice, __LINE__);
int main() { source = 21; }
"#;

fn latin_1(text: &str) -> Vec<u8> {
    text.chars().map(|letter| u8::try_from(letter).unwrap()).collect()
}

/// Each with what it must print.
fn saved_forms(text: &str) -> [(Vec<u8>, &'static [u8]); 4] {
    [
        (format!("\u{feff}{text}").into(), "é".as_bytes()),
        (text.replace('\n', "\r\n").into(), "é".as_bytes()),
        (text.trim_end().into(), "é".as_bytes()),
        (latin_1(text), b"\xe9"),
    ]
}

#[test]
fn each_saved_form_runs() {
    for back_end in BACK_ENDS {
        for (bytes, letter) in saved_forms(PROGRAM) {
            let project = Project::new(back_end, &[]);
            project.write("my files/größe.cpp", bytes);
            project.cxx("-std=c++17 -w").arg("my files/größe.cpp").succeeds();
            let printed = project.command(project.path("a.out"), "").output().unwrap().stdout;
            assert_eq!(printed, [letter, b" 42 line 5\n"].concat());
        }
    }
}

#[test]
fn each_saved_form_has_its_error_at_the_same_place() {
    for back_end in BACK_ENDS {
        for (bytes, _) in saved_forms(&format!("{PROGRAM}  source := missing;\n")) {
            let project = Project::new(back_end, &[]);
            project.write("a.cpp", bytes);
            let said = project.cxx("-std=c++17 -w a.cpp").exits_with(1).stderr;
            assert!(said.starts_with("a.cpp:7:13: error: "), "{said}");
        }
    }
}

#[test]
fn nesting_works_up_to_the_limit_and_is_refused_past_it() {
    let nested = |depth: usize| {
        let index = format!("{}i{}", "next[".repeat(depth), "]".repeat(depth));
        format!("int next[2] = {{0, 1}}, i, y;\ny := {index};\nint main() {{ i = 1; return y + 6; }}\n")
    };
    let project = Project::new(GCC, &[("deep.cpp", &nested(90))]);
    project.hcpp("run deep.cpp").exits_with(7);
    for (depth, limit) in [(101, " 100 "), (100_000, " 20000 ")] {
        project.write("deep.cpp", nested(depth));
        let said = project.cxx("-c deep.cpp").exits_with(1).stderr;
        assert!(said.starts_with("deep.cpp:2:") && said.contains(limit), "{said}");
    }
}
