//! What the back end accepts compiles, however deep or long it is, or is refused by name.

use crate::fixtures::names_in;
use crate::support::{GCC, Project, Run};

#[test]
fn deep_code_is_tracked() {
    let nested =
        |open: &str, inner: &str, close: &str, depth| [open.repeat(depth), inner.into(), close.repeat(depth)].concat();
    for body in [
        nested("(", "x = 21", ")", 3000) + ";",
        nested("{", "x = 21;", "}", 3000),
        nested("if (argc) ", "x = 21;", "", 3000),
        nested("", "x = 21", " + argc - 1", 5000) + ";",
        nested("z = ", "x = 21", "", 500) + ";",
        nested("!argc ? 0 : ", "x = 21", "", 2000) + ";",
        nested("[&] { ", "x = 21;", " }();", 60),
    ] {
        let source = format!("int x, y, z;\ny := x * 2;\nint main(int argc, char**) {{ {body} return y - 42; }}\n");
        let project = Project::new(GCC, &[("a.cpp", &source), ("tmp/.keep", "")]);
        let said = project.cxx("a.cpp").env("TMPDIR", project.path("tmp")).succeeds().stderr;
        assert_eq!(
            (said, names_in(&project.path("tmp"))),
            (String::new(), vec![".keep".to_owned()]),
            "{}",
            &body[..20]
        );
        project.output_of("a.out");
    }
}

/// g++ takes far longer than linear time for as many guards that are inlined.
#[test]
fn a_long_function_calls_its_guards() {
    let calls = "v.push_back(1);\n".repeat(1000);
    let source = format!("#include <vector>\nstd::vector<int> v;\nvoid f() {{\n{calls}}}\n");
    let code = Project::new(GCC, &[("a.cpp", &source)]).hcpp("translate -O2 a.cpp").succeeds().stdout;
    assert_eq!(code.matches("::hcpp::rt::sparing").count(), 1000);
}
