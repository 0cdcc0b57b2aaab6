//! ccache and distcc.

use crate::fixtures::{APP, assert_has, contains, project, wait_until};
use crate::support::{self, CLANG, GCC, Project, Run};
use std::fs;
use std::net::{TcpListener, TcpStream};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command};

pub fn with_ccache<'a>(project: &Project, command: &'a mut Command) -> &'a mut Command {
    command.env("CCACHE_DIR", project.path("ccache")).env_remove("CCACHE_DISABLE")
}

pub fn ccache_hits(project: &Project) -> u32 {
    let statistics = with_ccache(project, &mut project.command("ccache", "--print-stats")).succeeds().stdout;
    let rows = statistics.lines().filter_map(|line| line.split_once('\t'));
    let hits = rows.filter(|(name, _)| matches!(*name, "direct_cache_hit" | "preprocessed_cache_hit"));
    hits.map(|(_, count)| count.parse::<u32>().unwrap()).sum()
}

#[test]
fn ccache_hits_and_is_never_stale() {
    let project = project(GCC);
    let compile = |back_end: &str| {
        let mut command = project.command("ccache", "");
        command.arg(project.path("hcpp-c++")).args(["-c", "app.cpp"]).env("HCPP_CXX", back_end);
        // Otherwise ccache would avoid its direct mode, because the files are brand new.
        command.env("CCACHE_SLOPPINESS", "include_file_ctime,include_file_mtime");
        with_ccache(&project, &mut command).succeeds();
        ccache_hits(&project)
    };
    project.command("cp", "--preserve").args([support::HCPP, "hcpp"]).succeeds();
    project.command(project.path("hcpp"), "setup").succeeds();
    assert_eq!(compile(GCC), 0);
    assert_eq!(compile(GCC), 1);

    project.write("app.cpp", APP.replace("* 2", "* 3"));
    assert_eq!(compile(GCC), 1);
    project.cxx("app.o").succeeds();
    assert_eq!(project.output_of("a.out"), "63\n");

    assert_eq!(compile(CLANG), 1);
    assert!(contains(&project.read("app.o"), "clang version"));

    project.command("touch", "hcpp").succeeds();
    assert_eq!(compile(CLANG), 1);
    assert_eq!(compile(CLANG), 2);
}

struct Server(Child);

impl Drop for Server {
    fn drop(&mut self) {
        // On SIGTERM, unlike SIGKILL, distccd stops its workers.
        Command::new("sh").args(["-c", &format!("kill {}", self.0.id())]).outcome();
        let _ = self.0.wait();
    }
}

#[test]
fn distcc_sends_generated_code_to_a_worker_without_hcpp() {
    let project = project(GCC);
    // Started by root, distccd becomes another user.
    let home = tempfile::tempdir().unwrap();
    fs::set_permissions(home.path(), PermissionsExt::from_mode(0o777)).unwrap();
    let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
    let compilers = support::BACK_ENDS.map(|name| which::which(name).unwrap().display().to_string());
    fs::write(home.path().join("compilers"), compilers.join("\n") + "\n").unwrap();

    let mut daemon = Command::new(which::which("distccd").expect("ci/setup installs distcc"));
    daemon.args("--daemon --no-detach --listen 127.0.0.1 --allow 127.0.0.1 --jobs 2 --log-level info".split(' '));
    daemon.args(["--port", &port.to_string(), "--log-file"]).arg(home.path().join("log"));
    daemon.env_clear().env("PATH", "/usr/bin:/bin").env("TMPDIR", home.path());
    daemon.env("DISTCC_CMDLIST", home.path().join("compilers")).current_dir(home.path()).process_group(0);
    let _server = Server(daemon.spawn().unwrap());
    wait_until(|| TcpStream::connect(("127.0.0.1", port)).is_ok());

    for back_end in support::BACK_ENDS {
        let mut command = project.cxx("main.cpp store.cpp -g -O1");
        command.env("HCPP_CXX", back_end).env("HCPP_LAUNCHER", "distcc");
        command.env("DISTCC_HOSTS", format!("127.0.0.1:{port}")).env("DISTCC_FALLBACK", "0");
        assert_eq!(command.env("DISTCC_DIR", project.path("")).succeeds().stderr, "");
        assert_eq!(project.output_of("a.out"), "42\n");
    }
    let log = || fs::read_to_string(home.path().join("log")).unwrap();
    wait_until(|| log().matches("COMPILE_OK").count() == 4);
    assert_has(&log(), "store.ii");
}
