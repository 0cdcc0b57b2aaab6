use super::wrapper;
use crate::fixtures::assert_has;
use crate::support::{GCC, Project, Run};
use serde_json::json;

const MODEL: &str = r#"#pragma once
#include <hcpp.h>
#define BIND(to, from) to := from
struct Model {
    int* größe = nullptr;
    bool empty = true, full = false;
    int cells[2] = {};
    int& cell(int index) { return cells[index]; }
    empty := größe == 0;
    cell(1) := größe != 0;
    BIND(full, !empty);
    hcpp::became(full) ?? { cells[0] = 1; }
};
"#;
const MAIN: &str =
    "#include \"model.h\"\nint main() {\n    Model model;\n    int* none = 0;\n    return model.full || none;\n}\n";

/// All but the first would find fault with the text that stands for a construct.
const CHECKS: &str = "Checks: -*,modernize-use-nullptr,readability-redundant-inline-specifier,\
                      readability-make-member-function-const,readability-named-parameter\n\
                      WarningsAsErrors: '*'\nHeaderFilterRegex: model\n";

fn project() -> Project {
    let project = Project::new(GCC, &[("model.h", MODEL), ("main.cpp", MAIN), (".clang-tidy", CHECKS)]);
    let command = "/usr/bin/hcpp-c++ --hcpp-cxx=g++ -Wno-hcpp-hidden -Wall -c ../main.cpp";
    let entries = json!([{"directory": project.path("build"), "file": "../main.cpp", "command": command}]);
    project.write("build/compile_commands.json", entries.to_string());
    project
}

#[test]
fn findings_are_at_the_users_positions_and_about_the_users_text() {
    let project = project();
    for arguments in ["-p build main.cpp", "main.cpp -- --hcpp-keep-barriers"] {
        let found = wrapper(&project, "clang-tidy", arguments).exits_with(1);
        let places: Vec<_> =
            found.stdout.lines().filter_map(|it| it.split_once(": error: ")?.0.rsplit('/').next()).collect();
        assert_eq!(
            places.iter().copied().collect::<std::collections::BTreeSet<_>>(),
            ["main.cpp:4:17", "model.h:10:27", "model.h:9:25"].into()
        );
        assert_has(&found.stdout, "    9 |     empty := größe == 0;\n      |                       ^\n");
        assert_has(&found.stderr, "3 warnings treated as errors");
    }
}

#[test]
fn fixes_change_the_users_text() {
    let project = project();
    wrapper(&project, "clang-tidy", "-p build --export-fixes=fixes.yaml main.cpp").exits_with(1);
    let offset = MODEL.find("0;\n    cell(1)").unwrap();
    assert_has(&String::from_utf8(project.read("fixes.yaml")).unwrap(), &format!(" Offset: {offset}\n"));
    assert_eq!(project.read("model.h"), MODEL.as_bytes());

    wrapper(&project, "clang-tidy", "-p build --fix main.cpp").outcome();
    assert_eq!(String::from_utf8(project.read("model.h")).unwrap(), MODEL.replace("= 0;", "= nullptr;"));
    assert_eq!(project.read("main.cpp"), MAIN.replace("= 0;", "= nullptr;").as_bytes());
    assert_eq!(wrapper(&project, "clang-tidy", "-p build main.cpp").succeeds().stdout, "");
}

#[test]
fn an_error_in_a_construct_is_reported_and_stops_fixes() {
    let project = project();
    project.write("model.h", MODEL.replace("empty := größe", "empty := grosse"));
    let found = wrapper(&project, "clang-tidy", "-p build --fix main.cpp").exits_with(1);
    assert_has(&found.stdout, "model.h:9:14: error: use of undeclared identifier 'grosse'");
    assert_eq!(project.read("main.cpp"), MAIN.as_bytes());
}
