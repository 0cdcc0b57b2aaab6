//! Random programs of several files, built with and without a watch set.
//!
//! In each *route*, the address of some storage travels through a few functions, each of which passes it on in
//! another way. Either a construct watches the storage and the last function writes it, or the last function
//! aims a construct at it and the first writes it. Both builds must see each write.

use crate::hops::{FOLLOWED, LET_OUT, ORIGINS, Origin, WRITES};
use crate::support::{CLANG, GCC, Project, Run};
use fastrand::Rng;
use std::fmt::Write;

const FILES: usize = 3;
const ROUTES_PER_PROGRAM: usize = 24;
const HEADERS: &str = "algorithm cstdint cstdio cstdlib cstring functional map memory optional tuple vector";

#[derive(Default)]
struct Program {
    header: String,
    files: [String; FILES],
    main: String,
    expected: String,
}

/// In a text of `hops.rs`, `@` is a number of its own.
fn numbered(text: &str, number: usize) -> String {
    text.replace('@', &number.to_string())
}

impl Program {
    fn declare(&mut self, route: usize, text: &str) {
        writeln!(self.header, "namespace route_{route} {{ {text} }}").unwrap();
    }

    fn define(&mut self, random: &mut Rng, route: usize, text: &str) {
        writeln!(self.files[random.usize(..FILES)], "namespace route_{route} {{ {text} }}").unwrap();
    }

    /// Each of `hops` is its declarations, the body of its function and further definitions, apart by `|||`.
    fn add_route(&mut self, random: &mut Rng, route: usize, hops: &[&str]) {
        let Origin { declarations, definitions, storage, watched } = random.choice(ORIGINS).unwrap();
        self.declare(route, declarations);
        let note = format!("std::puts(\"route {route}\");");
        let (start, end) = if random.bool() {
            let watched = random.choice(*watched).unwrap();
            self.define(random, route, &format!("{definitions} {watched} :=: {note}"));
            (format!("hop0(&{storage});"), random.choice(WRITES).unwrap().to_string())
        } else {
            self.declare(route, "extern int* aim;");
            self.define(random, route, definitions);
            self.define(random, route, &format!("int* aim; *aim :=: {note}"));
            (format!("hop0(&{storage}); {storage} = 7;"), "aim = p;".to_owned())
        };
        for (number, hop) in hops.iter().copied().chain([&*format!("||| {end}")]).enumerate() {
            let hop = numbered(hop, number).replace("NEXT", &format!("hop{}", number + 1));
            let mut parts = hop.split("|||");
            let (declarations, body) = (parts.next().unwrap(), parts.next().unwrap());
            self.declare(route, &format!("void hop{number}(int*); void hop{}(int*); {declarations}", number + 1));
            self.define(random, route, &format!("void hop{number}(int* p) {{ {body} }}"));
            parts.for_each(|definition| self.define(random, route, definition));
        }
        self.declare(route, "void run();");
        self.define(random, route, &format!("void run() {{ {start} }}"));
        writeln!(self.main, "    route_{route}::run();").unwrap();
        writeln!(self.expected, "route {route}").unwrap();
    }

    /// An address that is let out keeps the barriers of all routes, so such a route is alone in its program.
    fn generate(seed: u32) -> Self {
        let (mut program, mut random) = (Self::default(), Rng::with_seed(seed.into()));
        for route in 0..if lets_out(seed) { 1 } else { ROUTES_PER_PROGRAM } {
            let mut hops: Vec<&str> = (0..random.usize(0..4)).map(|_| *random.choice(FOLLOWED).unwrap()).collect();
            let turn = seed as usize / 2;
            let sure = if lets_out(seed) {
                LET_OUT[turn % LET_OUT.len()]
            } else {
                FOLLOWED[(turn * ROUTES_PER_PROGRAM + route) % FOLLOWED.len()]
            };
            hops.insert(random.usize(..=hops.len()), sure);
            program.add_route(&mut random, route, &hops);
        }
        program
    }

    fn project(&self, back_end: &'static str) -> Project {
        let is_used = |header: &&str| self.uses(header);
        let includes: String = HEADERS.split(' ').filter(is_used).map(|it| format!("#include <{it}>\n")).collect();
        let project = Project::new(back_end, &[("routes.h", &format!("{includes}{}", self.header))]);
        for (index, text) in self.files.iter().enumerate() {
            let main = if index == 0 { format!("int main() {{\n{}}}\n", self.main) } else { String::new() };
            project.write(format!("{index}.cpp"), format!("#include \"routes.h\"\n{text}{main}"));
        }
        project
    }

    /// The C++ headers are most of a small program's compile time.
    fn uses(&self, header: &str) -> bool {
        let names = match header {
            "algorithm" => "std::for_each std::fill std::copy std::max std::swap std::exchange",
            "functional" => "std::function std::ref std::invoke std::bind",
            "map" | "optional" | "vector" => &format!("std::{header}"),
            "memory" => "_ptr std::make_ new",
            "tuple" => "std::tuple std::tie std::pair std::apply",
            _ => return true,
        };
        names.split(' ').any(|name| self.files.iter().chain([&self.header]).any(|text| text.contains(name)))
    }
}

fn lets_out(seed: u32) -> bool {
    seed % 2 == 1
}

pub fn fault(seed: u32) -> Option<String> {
    let program = Program::generate(seed);
    let project = program.project(if seed % 8 == 2 { GCC } else { CLANG });
    let sources: String = (0..FILES).map(|index| format!(" {index}.cpp")).collect();
    let flags = format!("-std=c++20 -w {}{sources}", if seed % 4 < 2 { "-O0" } else { "-O1" });
    let build_and_run = |option: &str| {
        let built = project.cxx(&format!("{option} {flags} -o program")).outcome();
        let ran = (built.status == Some(0)).then(|| project.command(project.path("program"), "").outcome().stdout);
        ran.unwrap_or(built.stderr)
    };
    project.hcpp(&format!("watches -j1 {flags} -o set")).outcome();
    let (without, with) = (build_and_run(""), build_and_run("--hcpp-watches=set"));
    let set = std::fs::read_to_string(project.path("set")).unwrap_or_default();
    let why = match () {
        _ if without != program.expected => format!("without a set:\n{without}"),
        _ if with != without => format!("with a set:\n{with}"),
        _ if !lets_out(seed) && set.lines().any(|it| it == "indirect" || it == "everything") => {
            "its set keeps all barriers, so it shows nothing".to_owned()
        }
        _ => return None,
    };
    let kept = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("generated/routes_{seed}"));
    std::fs::create_dir_all(&kept).unwrap();
    project.command("cp", "-r .").arg(&kept).succeeds();
    Some(format!("seed {seed}, {}, {flags}: {why}", kept.display()))
}
