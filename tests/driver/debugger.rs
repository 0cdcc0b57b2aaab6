//! gdb works on the user's lines.

use crate::fixtures::assert_has;
use crate::support::{BACK_ENDS, Project, Run};

const PROGRAM: &str = "int source = 1, twice, seen;
twice := source * 2;
twice :=: {
    seen = twice;
}
int main() {
    source = 21;
    int copy = seen;
    return copy - 42;
}
";

fn debug(project: &Project, commands: &[&str]) -> String {
    let mut gdb = project.command("gdb", "-batch -nx a.out");
    gdb.args(commands.iter().flat_map(|command| ["-ex", command])).env_remove("DEBUGINFOD_URLS");
    gdb.succeeds().stdout
}

#[test]
fn gdb_steps_and_breaks_on_the_users_lines() {
    for back_end in BACK_ENDS {
        let project = Project::new(back_end, &[("a.cpp", PROGRAM)]);
        project.cxx("-g a.cpp").succeeds();

        let session = debug(&project, &["break main", "run", "next", "next", "print copy"]);
        assert_has(&session, "7\t    source = 21;\n8\t    int copy = seen;\n9\t    return copy - 42;\n$1 = 42");

        let session = debug(&project, &["break main", "run", "step", "step"]);
        assert_has(&session, "7\t    source = 21;\n8\t    int copy = seen;\n9\t    return copy - 42;\n");

        let session = debug(&project, &["break main", "run", "break a.cpp:2", "continue", "print source"]);
        assert_has(&session, "2\ttwice := source * 2;\n$1 = 21");

        let session = debug(&project, &["break a.cpp:4", "run", "print twice", "backtrace"]);
        assert_has(&session, "4\t    seen = twice;\n$1 = 42");
        assert_has(&session, "main () at a.cpp:7");
    }
}
