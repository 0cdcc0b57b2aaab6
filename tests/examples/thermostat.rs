//! The ncurses example, typed at in a real terminal.

use crate::build_with_cmake;
use crate::support::{Project, Run};
use std::process::Command;
use std::time::{Duration, Instant};

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(30);

#[test]
fn the_thermostat_follows_the_keys_and_the_window() {
    let terminal = Terminal::start(build_with_cmake("thermostat"));
    terminal.shows(&[
        "+ Rooms ---------------++ Kitchen -------------------------------------+",
        "|>Kitchen: 20 C        ||>Celsius     20                               |",
        "| Bedroom: 17 C        || Fahrenheit  68                               |",
        "| Bathroom: 23 C       ||                                              |",
        "| 3 heated, average 20 C                                               |",
    ]);

    // The selection moves, and the fields with it.
    terminal.types("Down + + +");
    terminal.shows(&["+ Bedroom -", "| Kitchen: 20 C", "|>Bedroom: 20 C", "Fahrenheit  68", "average 21 C"]);

    // 20 C becomes 21 C, which is 70 F; but the field that was edited stays.
    terminal.types("Tab +");
    terminal.shows(&["| Celsius     21", "|>Fahrenheit  69", "Bedroom: 21 C"]);

    // A monitor holds the limit.
    terminal.types("Down Tab + + + + + + + + + + -");
    terminal.shows(&["|>Celsius     29", "Fahrenheit  84", "3 heated, average 23 C"]);

    // The guard keeps the last average.
    terminal.types("Space Up Space Up Space");
    terminal.shows(&["Kitchen: off", "Bathroom: off", "0 heated, average 20 C"]);

    terminal.tmux("resize-window -x 60 -y 9").succeeds();
    terminal.shows(&[concat!(
        "| Bathroom: off    ||                                      |\n",
        "+------------------++--------------------------------------+\n",
        "+----------------------------------------------------------+\n",
        "| 0 heated, average 20 C                                   |\n",
    )]);

    terminal.types("q");
    terminal.shows(&["exit status 0"]);
}

/// A tmux server of this test's own, whose socket is in the build folder.
struct Terminal(Project);

impl Terminal {
    fn start(project: Project) -> Self {
        let terminal = Terminal(project);
        // With this setting in a UTF-8 locale, ncurses draws frames as text, which tmux can capture.
        let script = "LC_ALL=C.UTF-8 NCURSES_NO_UTF8_ACS=1 ./thermostat; echo exit status $?; read line";
        terminal.tmux("new-session -d -x 72 -y 12 sh -c").arg(script).succeeds();
        terminal
    }

    fn tmux(&self, arguments: &str) -> Command {
        self.0.command("tmux", &format!("-u -S tmux.socket -f /dev/null {arguments}"))
    }

    fn types(&self, keys: &str) {
        self.tmux(&format!("send-keys -- {keys}")).succeeds();
    }

    #[track_caller]
    fn shows(&self, texts: &[&str]) {
        let start = Instant::now();
        loop {
            let screen = self.tmux("capture-pane -p").succeeds().stdout;
            let screen = screen.replace('─', "-").replace('│', "|").replace(['┌', '┐', '└', '┘'], "+");
            let Some(missing) = texts.iter().find(|text| !screen.contains(*text)) else {
                return;
            };
            assert!(start.elapsed() < PATIENCE, "no {missing:?} on the screen:\n{screen}");
            std::thread::sleep(Duration::from_millis(20));
        }
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.tmux("kill-server").output();
    }
}
