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

const GAME: &str = r#"#include <cstdio>
struct Enemy {
    int hp = 10;
    bool alive = true;
    alive := hp > 0;
} enemies[2];
int x, left, right, deep, sum, score, shown;
left := x + 1;
right := x + 2;
deep := left * 2;
sum := deep + right;
left :=: std::fputs("said\n", stderr);
shown := score;
int main() {
    std::fprintf(stderr, "%p\n", static_cast<void*>(&enemies[1]));
    enemies[1].hp = 0;
    x = 1;
    score = 5;
}
"#;

/// The lines from `main` on, in which the second enemy is called `SECOND`.
fn trace_of_game(project: &Project, filter: &str) -> String {
    let said = project.command(project.path("a.out"), "").env("HCPP_TRACE", filter).succeeds().stderr;
    let mut lines = said.lines().skip_while(|it| !it.starts_with("0x"));
    let second = lines.next().unwrap();
    lines.map(|it| it.trim_start_matches("hcpp: ").replace(second, "SECOND") + "\n").collect()
}

#[test]
fn the_trace_names_objects_keeps_the_order_and_takes_a_filter() {
    let project = Project::new(GCC, &[("src/game.cpp", GAME)]);
    project.cxx("-w src/game.cpp").succeeds();
    insta::assert_snapshot!(trace_of_game(&project, "1"));
    let enemy = "hp: 10 -> 0 in Enemy at SECOND\n  constraint alive := hp > 0 (src/game.cpp:5) in Enemy at SECOND\n    \
                 alive: true -> false in Enemy at SECOND\nsaid\n";
    for filter in ["alive", "Enemy", "game.cpp:5", "none,hp"] {
        assert_eq!(trace_of_game(&project, filter), enemy, "{filter}");
    }
    assert_eq!(trace_of_game(&project, "src/game.cpp"), trace_of_game(&project, "1"));
    assert_eq!(trace_of_game(&project, "live,ame.cpp"), "said\n");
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
