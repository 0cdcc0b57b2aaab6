//! Random programs of several files, built with a watch set.
//!
//! In each *route*, the address of some storage travels through a few functions, each of which passes it on in
//! another way. Either a construct watches the storage and the last function writes it, or the last function
//! aims a construct at it and the first writes it. Each write must be seen.
//!
//! A set knows a parameter by its type alone. So each route of a program has a type of its own, and the first hop
//! is written in line, where hcpp must follow it: from the storage's name, and to a write or an aim if it is the last.

use crate::hops::{HOPS, ORIGINS, Origin, WRITES};
use crate::support::{CLANG, GCC, Project, Run};
use fastrand::Rng;
use std::fmt::Write;

const FILES: usize = 3;
const NUMBERS: [&str; 5] = ["short", "int", "long", "float", "double"];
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

/// Puts `word` in place of each whole word `old`.
fn with_word(text: &str, old: &str, word: &str) -> String {
    let is_apart = |it: char| !it.is_alphanumeric() && it != '_';
    let pieces = text.split_inclusive(is_apart).map(|piece| match piece.strip_prefix(old) {
        Some(rest) if rest.chars().all(is_apart) => format!("{word}{rest}"),
        _ => piece.to_owned(),
    });
    pieces.collect()
}

fn in_route(route: usize, text: &str) -> String {
    format!("namespace route_{route} {{ {} }}\n", with_word(text, "int", NUMBERS[route]))
}

impl Program {
    fn declare(&mut self, route: usize, text: &str) {
        self.header += &in_route(route, text);
    }

    fn define(&mut self, random: &mut Rng, route: usize, text: &str) {
        self.files[random.usize(..FILES)] += &in_route(route, text);
    }

    /// Each of `hops` is its declarations, the body of its function and further definitions, apart by `|||`.
    fn add_route(&mut self, random: &mut Rng, route: usize, hops: &[&str]) {
        let Origin { declarations, definitions, storage, watched } = random.choice(ORIGINS).unwrap();
        self.declare(route, declarations);
        let note = format!("std::puts(\"route {route}\");");
        let (afterwards, end, end_in_line) = if random.bool() {
            let watched = random.choice(*watched).unwrap();
            self.define(random, route, &format!("{definitions} {watched} :=: {note}"));
            (String::new(), *random.choice(WRITES).unwrap(), "*(__VA_ARGS__) = 7")
        } else {
            self.declare(route, "extern int* aim;");
            self.define(random, route, definitions);
            self.define(random, route, &format!("int* aim; *aim :=: {note}"));
            (format!("{storage} = 7;"), "aim = p;", "aim = (__VA_ARGS__)")
        };
        let name_of = |number: usize| format!("hop_{route}_{number}");
        for (number, hop) in hops.iter().copied().chain([&*format!("||| {end}")]).enumerate() {
            let (own, next) = (name_of(number), name_of(number + 1));
            let hop = numbered(hop, number).replace("NEXT", &next);
            let mut parts = hop.split("|||");
            let (declarations, body) = (parts.next().unwrap(), parts.next().unwrap());
            self.declare(route, &format!("void run(); void ({next})(int*);"));
            if number + 1 == hops.len() && random.bool() {
                writeln!(self.header, "#define {next}(...) void({end_in_line})").unwrap();
            }
            self.declare(route, declarations);
            let hides_storage = storage
                .split(|it: char| !it.is_alphanumeric())
                .any(|it| !it.is_empty() && with_word(body, it, "") != body);
            let needs_variable = hides_storage || ["&p", "[p]"].iter().any(|it| body.contains(it));
            let function = match number {
                0 if needs_variable || random.bool() => format!("run() {{ {{ int* p = &{storage}; {body} }}"),
                0 => format!("run() {{ {{ {} }}", with_word(body, "p", &format!("(&{storage})"))),
                _ => format!("({own})(int* p) {{ {body}"),
            };
            self.define(random, route, &format!("void {function} {} }}", if number == 0 { &afterwards } else { "" }));
            parts.for_each(|definition| self.define(random, route, definition));
        }
        writeln!(self.main, "    route_{route}::run();").unwrap();
        writeln!(self.expected, "route {route}").unwrap();
    }

    fn generate(seed: u32) -> Self {
        let (mut program, mut random) = (Self::default(), Rng::with_seed(seed.into()));
        for route in 0..NUMBERS.len() {
            let mut hops = vec![HOPS[(seed as usize * NUMBERS.len() + route) % HOPS.len()]];
            hops.extend((0..random.usize(0..4).saturating_sub(1)).map(|_| *random.choice(HOPS).unwrap()));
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
    let with = build_and_run("--hcpp-watches=set");
    let set = std::fs::read_to_string(project.path("set")).unwrap_or_default();
    // A guard around a call may report a write to a container of the user's once more.
    let mut lines: Vec<&str> = with.lines().collect();
    lines.dedup();
    let why = match () {
        _ if lines.join("\n") != program.expected.trim_end() => format!("a write is lost:\n{with}"),
        _ if with != program.expected && with != build_and_run("") => format!("a set changes the output:\n{with}"),
        _ if set.contains("(other types)") => "its set has all types of numbers, so it shows nothing".to_owned(),
        _ => return None,
    };
    let kept = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("generated/routes_{seed}"));
    std::fs::create_dir_all(&kept).unwrap();
    project.command("cp", "-r .").arg(&kept).succeeds();
    Some(format!("seed {seed}, {}, {flags}: {why}", kept.display()))
}
