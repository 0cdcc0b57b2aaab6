//! `HCPP_TRACE` and `HCPP_VERIFY`, on programs that were built with no thought of them.

use crate::support::{GCC, Outcome, Project, Run, repository};

fn run_with(variable: &str, source: &str, flags: &str) -> Outcome {
    let project = Project::new(GCC, &[("app.cpp", source)]);
    project.cxx(&format!("app.cpp {flags}")).succeeds();
    let quiet = project.command(project.path("a.out"), "").succeeds();
    let told = project.command(project.path("a.out"), "").env(variable, "1").succeeds();
    assert_eq!((&*quiet.stderr, &quiet.stdout), ("", &told.stdout));
    told
}

#[test]
fn the_trace_is_a_tree_of_causes() {
    let source = r#"#include <string>
#include <vector>
std::vector<double> prices{1.5, 4};
std::string label;
int chosen;
bool dear;
dear := prices[chosen] > 2;
label := dear ? "a \"lot\"\n" : "little";
dear :=: prices.push_back(0);
chosen > 1 ?? chosen = 0;
int main() {
    chosen = 1;
    chosen = 2;
}
"#;
    insta::assert_snapshot!(run_with("HCPP_TRACE", source, "").stderr);
}

#[test]
fn the_trace_shows_each_of_many_writes() {
    let source = "int x, y;\ny := x + 1;\nint main() { for (int i = 1; i <= 100; ++i) x = i; }\n";
    assert_eq!(run_with("HCPP_TRACE", source, "-O2").stderr.matches("constraint y := x + 1").count(), 101);
}

#[test]
fn verify_names_each_unseen_write_once() {
    let source = r#"#include <string>
#pragma hcpp foreign begin
int level;
std::string name = "a";
void behind_our_back() { level = 7; name[0] = 'b'; }
#pragma hcpp foreign end
int copy, other;
copy := level + other;
name :=: copy = 0;
int main() {
    behind_our_back();
    other = 1;
    other = 2;
}
"#;
    let said = run_with("HCPP_VERIFY", source, "").stderr;
    let mut lines: Vec<&str> = said.lines().collect();
    lines.sort_unstable();
    assert_eq!(
        lines,
        ["hcpp: app.cpp:8: 'level' changed unseen from 0 to 7", "hcpp: app.cpp:9: 'name' changed unseen"]
    );
}

#[test]
fn verify_is_silent_and_reads_no_freed_memory_in_a_correct_program() {
    for case in ["conformance/faults/deleted_storage", "conformance/library/smart_pointers", "language/cases/classes"] {
        let source = std::fs::read_to_string(repository().join(format!("tests/{case}.cpp"))).unwrap();
        assert_eq!(run_with("HCPP_VERIFY", &source, "-fsanitize=address").stderr, "", "{case}");
    }
}
