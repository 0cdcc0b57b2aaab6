//! `hcpp graph` on a whole program.

use crate::fixtures::assert_has;
use crate::support::{GCC, Project, Run};
use serde_json::{Value, json};

const PLAYER: &str =
    "struct Point { int x, y; };\nstruct Player {\n    int hp = 1, ratio = 0;\n    ratio := hp * 10;\n};\n";
const FIRST: &str = "#include \"player.h\"\nPlayer p;\nPoint v, w;\nint bar;\nstatic int own;\nbar := p.ratio;\nv.x := bar;\nown := w.y;\n";
const SECOND: &str =
    "#include \"player.h\"\nextern Point v;\nextern int bar;\nstatic int own;\nv :=: own = 1;\nown := bar;\n";

fn project() -> Project {
    let project = Project::new(GCC, &[("player.h", PLAYER), ("a.cpp", FIRST), ("b.cpp", SECOND)]);
    let entry = |file: &str| json!({"directory": project.path(""), "file": file, "arguments": ["g++", "-c", file]});
    project.write("compile_commands.json", json!(["a.cpp", "b.cpp"].map(entry)).to_string());
    project
}

#[test]
fn files_share_their_headers_and_globals_but_not_their_statics() {
    let project = project();
    let listing = project.hcpp("graph a.cpp b.cpp").succeeds().stdout;
    assert_eq!(listing.matches("ratio := hp * 10").count(), 1);
    assert_has(&listing, "\np.ratio is one Player::ratio\nv.x is part of v\n");
    assert_eq!(project.hcpp("graph -p .").succeeds().stdout, listing);

    let graph: Value = serde_json::from_str(&project.hcpp("graph -p . --format json").succeeds().stdout).unwrap();
    let called =
        |text: &str| graph["lvalues"].as_array().unwrap().iter().filter(|it| it["text"] == text).collect::<Vec<_>>();
    assert_eq!((called("bar").len(), called("own").len()), (1, 2));
    assert_eq!(called("p.ratio")[0]["instance_of"], called("ratio")[0]["id"]);
    assert_eq!(called("v.x")[0]["part_of"], json!([called("v")[0]["id"]]));
}

#[test]
fn a_focus_keeps_causes_and_effects() {
    let project = project();
    let lines_of = |name: &str| {
        let listing = project.hcpp(&format!("graph -p . --focus {name}")).succeeds().stdout;
        listing.lines().filter_map(|it| Some(it.split_once(": ")?.0.to_owned())).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(lines_of("Player::hp"), "player.h:4 a.cpp:6 a.cpp:7 b.cpp:5 b.cpp:6");
    assert_eq!(lines_of("v"), "player.h:4 a.cpp:6 a.cpp:7 b.cpp:5");
    assert_eq!(lines_of("w"), "a.cpp:8");
    assert_has(&project.hcpp("graph -p . --focus absent").exits_with(1).stderr, "no construct involves 'absent'");
}

#[test]
fn an_inherited_member_is_joined_only_within_its_branch() {
    let source = "struct Base { int a, b; b := a; };\nstruct Left : Base { a := b / 2; } left;\n\
                  struct Right : Base { int c; c := a; } right;\nint sum;\nsum := left.a + right.a;\n";
    let listing = Project::new(GCC, &[("a.cpp", source)]).hcpp("graph a.cpp").succeeds().stdout;
    assert_has(&listing, "\na in Right is one Base::a\nleft.a is one Left::a\nright.a is one Right::a\n");
}
