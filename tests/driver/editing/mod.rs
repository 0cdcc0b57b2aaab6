//! The wrappers of clang-format, clangd and clang-tidy, with the real tools.

mod clangd;
mod client;
mod format;
mod tidy;

use crate::fixtures::assert_has;
use crate::support::{GCC, Project, Run, prefix};
use std::process::Command;

fn wrapper(project: &Project, tool: &str, arguments: &str) -> Command {
    let mut command = project.command(prefix().join(format!("bin/hcpp-{tool}")), arguments);
    command.env(format!("HCPP_{}", tool.to_uppercase().replace('-', "_")), format!("{tool}-19"));
    command
}

#[test]
fn a_missing_tool_draws_advice() {
    let project = Project::new(GCC, &[("a.cpp", "int a, b;\na := b;\n")]);
    for tool in ["clang-format", "clangd", "clang-tidy"] {
        let mut command = project.command(prefix().join(format!("bin/hcpp-{tool}")), "a.cpp");
        assert_has(&command.env("PATH", prefix().join("bin")).exits_with(1).stderr, &format!("apt install {tool}-19"));
    }
}
