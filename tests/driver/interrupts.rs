//! An interrupt stops the back end and leaves nothing behind.

use crate::fixtures::{names_in, project, script, wait_until};
use crate::support::{GCC, Run};
use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::path::Path;

#[test]
fn a_signal_removes_partial_output_and_temporary_files() {
    for signal in [libc::SIGINT, libc::SIGTERM] {
        let project = project(GCC);
        fs::create_dir(project.path("scratch")).unwrap();
        let stuck =
            "echo half > app.o; echo half > \"$TMPDIR/cc.s\"; echo $$ > pid.new; mv pid.new pid; exec sleep 100";
        let mut command = project.command("env", "--default-signal");
        command.arg(crate::support::compiler()).args(["-c", "app.cpp"]);
        command.env("HCPP_LAUNCHER", script(&project, "stuck", stuck)).env("TMPDIR", project.path("scratch"));
        let mut compiler = command.spawn().unwrap();
        wait_until(|| project.path("pid").exists());

        project.command("sh", "-c").arg(format!("kill -{signal} {}", compiler.id())).succeeds();
        assert_eq!(compiler.wait().unwrap().signal(), Some(signal));
        assert!(!project.path("app.o").exists());
        assert_eq!(names_in(&project.path("scratch")), [""; 0]);
        let back_end = fs::read_to_string(project.path("pid")).unwrap();
        assert!(!Path::new("/proc").join(back_end.trim()).exists());
    }
}
