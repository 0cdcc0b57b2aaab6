//! Followed functions across files and libraries, the names of warnings, and what the graph and the trace show.

use crate::fixtures::{assert_has, build_and_run};
use crate::support::{BACK_ENDS, GCC, Project, Run};
use serde_json::{Value, json};

const FORM: &str = "#include <hcpp.h>
int rate = 2, model, view, scaled, turns;
[[hcpp::follow]] int scale(int n) { return n * rate; }
scaled := scale(model);
[[hcpp::two_way]] view := model;
hcpp::Owner owner;
int main() {
    [[hcpp::owner(owner)]] hcpp::changed(scaled) ?? ++turns;
    view = 4;
    rate = 3;
}
";

#[test]
fn check_sees_what_a_function_in_another_file_reads() {
    let helpers = "int rate = 2;\nstatic int inner(int n) { return n * rate; }\nint taxed(int n) { return inner(n); }
int twice(int n) { return n * 2; }\n";
    let user = "int taxed(int), twice(int);\nint net, gross, doubled;\ngross := taxed(net);\ndoubled := twice(net);\n";
    let project = Project::new(GCC, &[("helpers.cpp", helpers), ("user.cpp", user)]);
    assert_eq!(project.hcpp("check user.cpp").succeeds().stderr, "");
    let said = project.hcpp("check user.cpp helpers.cpp").succeeds().stderr;
    assert_eq!(said.matches("warning: ").count(), 1, "{said}");
    for part in ["user.cpp:3:", "'rate'", "[[hcpp::follow]]", "[-Whcpp-unfollowed-call]"] {
        assert_has(&said, part);
    }
    assert_eq!(project.hcpp("check user.cpp helpers.cpp -Wno-hcpp-unfollowed-call").succeeds().stderr, "");
}

#[test]
fn a_flag_turns_off_only_the_warning_that_it_names() {
    for back_end in BACK_ENDS {
        let project = Project::new(back_end, &[("a.cpp", "int x, y, z;\nx := 1;\ny := z;\ny := x;\n")]);
        let said = project.cxx("-c a.cpp -Werror -Wno-hcpp-no-variable").succeeds().stderr;
        assert_eq!(said.matches("warning: ").count(), 1, "{said}");
        assert_has(&said, "[-Whcpp-hidden]");
        assert_eq!(project.cxx("-c a.cpp -Werror -Wno-hcpp-no-variable -Wno-hcpp-hidden").succeeds().stderr, "");
        assert_has(&project.cxx("-c a.cpp -Wno-hcpp-hidden -Whcpp-hidden").succeeds().stderr, "[-Whcpp-hidden]");
    }
}

#[test]
fn a_function_of_a_shared_library_is_followed() {
    let library = r#"static int level = 1;
#pragma GCC visibility push(default)
[[hcpp::follow]] int get() { return level; }
void set(int to) { level = to; }
"#;
    let user = r#"extern "C" int printf(const char*, ...);
[[hcpp::follow]] int get();
void set(int);
int twice;
twice := get() * 2;
int main() {
    set(21);
    printf("%d\n", twice);
}
"#;
    for back_end in BACK_ENDS {
        let project = Project::new(back_end, &[("level.cpp", library), ("user.cpp", user)]);
        project.cxx("-O2 -shared -fPIC -fvisibility=hidden -Wl,-Bsymbolic level.cpp -o liblevel.so").succeeds();
        assert_eq!(build_and_run(&project, "-O2 user.cpp ./liblevel.so"), "42\n");
    }
}

#[test]
fn the_graph_shows_followed_calls_links_owners_and_memories() {
    let project = Project::new(GCC, &[("app.cpp", FORM)]);
    let text = project.hcpp("graph app.cpp").succeeds().stdout;
    for line in ["follows scale\n", "assigns back model (int)\n", "remembers scaled\n", "lasts with owner\n"] {
        assert_has(&text, line);
    }
    let graph: Value = serde_json::from_str(&project.hcpp("graph app.cpp --format json").succeeds().stdout).unwrap();
    let constructs = &graph["constructs"];
    assert_eq!(constructs[0]["follows"], json!(["scale"]));
    assert_eq!(graph["lvalues"][constructs[1]["model"].as_u64().unwrap() as usize]["text"], "model");
    assert_eq!((&constructs[2]["owner"], &constructs[2]["remembers"]), (&json!("owner"), &json!(["scaled"])));
}

#[test]
fn the_trace_names_the_way_back_and_what_a_followed_function_read() {
    let project = Project::new(GCC, &[("app.cpp", FORM)]);
    let trace = project.hcpp("run app.cpp").env("HCPP_TRACE", "1").succeeds().stderr;
    assert_has(&trace, "hcpp: view: 0 -> 4\nhcpp:   way back ");
    assert_has(&trace, "hcpp: rate: 2 -> 3\nhcpp:   constraint scaled := scale(model) (app.cpp:4)\n");
}

#[test]
fn verify_reports_an_unseen_write_to_what_a_followed_function_read() {
    let source = FORM.replace("rate = 3;", "*const_cast<volatile int*>(&rate) = 3;\n    model = 1;");
    let project = Project::new(GCC, &[("app.cpp", &source)]);
    let said = project.hcpp("run app.cpp").env("HCPP_VERIFY", "1").succeeds().stderr;
    assert_eq!(said, "hcpp: app.cpp:4: 'rate' changed unseen from 2 to 3\n");
}
