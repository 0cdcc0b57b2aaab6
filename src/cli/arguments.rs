//! The commands, their options and their help.

use crate::view;
use clap::{Args, CommandFactory, Parser, Subcommand, ValueEnum, ValueHint};
use std::ffi::OsString;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  hcpp run app.cpp                       Build and run a program
  hcpp c++ -O2 app.cpp -o app            Compile as g++ would
  hcpp check -p build                    Check a CMake project
  hcpp graph app.cpp --format html       Show what reacts to what
  hcpp setup --prefix ~/.local           Install hcpp-c++ and the CMake files

Environment:
  HCPP_CXX         The back end: g++ or clang++ [default: c++]
  HCPP_LAUNCHER    Runs the back end on generated C++, such as distcc
  HCPP_CACHE_DIR   Where the built runtime is kept [default: ~/.cache/hcpp]
  LIBCLANG_PATH    The libclang to use [default: the newest]
  NO_COLOR         Turns colour off";

/// Compiles C++ with constraints (a := b;), monitors (a :=: stmt) and pre-conditional statements (c ?? stmt)
#[derive(Parser)]
#[command(name = "hcpp", version, after_help = EXAMPLES)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Compile and link, with the flags of g++ or clang++ (the same as hcpp-c++)
    #[command(name = "c++")]
    Cxx {
        /// Files and compiler flags
        #[arg(value_hint = ValueHint::FilePath)]
        arguments: Vec<OsString>,
    },
    /// Lay out hybrid C++, with the options of clang-format (the same as hcpp-clang-format)
    Format {
        /// Files and options
        #[arg(value_hint = ValueHint::FilePath)]
        arguments: Vec<OsString>,
    },
    /// Build a program and run it
    #[command(
        override_usage = "hcpp run [FLAGS]... <FILE>... [-- <PROGRAM ARGUMENTS>...]",
        after_help = "Example:\n  hcpp run -O2 main.cpp model.cpp -- input.txt"
    )]
    Run {
        /// Files and compiler flags; after `--`, the program's arguments
        #[arg(required = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
        arguments: Vec<OsString>,
    },
    /// Report errors and warnings, and write nothing
    #[command(
        after_help = "Examples:\n  hcpp check -std=c++20 -Iinclude src/*.cpp\n  hcpp check -p build --format json"
    )]
    Check(BatchOptions),
    /// Check all files, then compile those that changed
    #[command(after_help = "Examples:\n  hcpp build -O2 src/*.cpp -o app\n  hcpp build -p build/compile_commands.json")]
    Build {
        #[command(flatten)]
        options: BatchOptions,
        /// Make the watch set of all files first, and compile against it
        #[arg(long)]
        whole_program: bool,
    },
    /// Write a program's watch set, with which code that no construct can reach is left as it is
    #[command(
        override_usage = "hcpp watches [OPTIONS] <FILE>... -o <SET>\n       hcpp watches [OPTIONS] -p <DATABASE> -o <SET>\n       \
                          hcpp watches --explain <FILE:LINE> [OPTIONS] <FILE>...",
        after_help = "Example:\n  hcpp watches -Iinclude src/*.cpp -o app.watches\n  \
                      hcpp-c++ -O2 -Iinclude --hcpp-watches=app.watches src/*.cpp -o app"
    )]
    Watches {
        /// Write no set, but say why the barriers on this line stay
        #[arg(long, value_name = "FILE:LINE", value_parser = file_and_line)]
        explain: Option<(PathBuf, u32)>,
        /// As a step of a build: leave errors to the compiles, and take for foreign the files not compiled against SET
        #[arg(long, requires = "database", conflicts_with = "explain")]
        in_build: bool,
        #[command(flatten)]
        options: BatchOptions,
    },
    /// Show the constructs of a file or a program, and what makes each run
    #[command(
        after_help = "Examples:\n  hcpp graph app.cpp\n  hcpp graph -p build --focus Player::hp --format html -o hp.html"
    )]
    Graph(GraphOptions),
    /// Print the standard C++ that a file becomes
    #[command(after_help = "Example:\n  hcpp translate -std=c++20 -Iinclude app.cpp")]
    Translate {
        /// One file, and compiler flags
        #[arg(required = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
        arguments: Vec<OsString>,
    },
    /// Create hcpp-c++, the wrappers of clang's tools, and the CMake files
    #[command(after_help = "Example:\n  hcpp setup --prefix ~/.local\n  \
                            cmake -B build --toolchain ~/.local/share/hcpp/toolchain.cmake")]
    Setup {
        /// Write to DIR/bin and DIR/share/hcpp [default: beside hcpp]
        #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
        prefix: Option<PathBuf>,
    },
    /// Show the libclang, back end, standard library and runtime in use, and try them
    #[command(after_help = "Example:\n  HCPP_CXX=clang++ hcpp doctor -std=c++23 -stdlib=libc++")]
    Doctor {
        /// The compiler flags of your project
        #[arg(value_name = "FLAG")]
        arguments: Vec<OsString>,
    },
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(hcpp completions bash)")]
    Completions { shell: clap_complete::Shell },
}

fn file_and_line(text: &str) -> Result<(PathBuf, u32), String> {
    let parts = text.rsplit_once(':').and_then(|(file, line)| Some((file.into(), line.parse().ok()?)));
    parts.filter(|(_, line)| *line > 0).ok_or("expected a file and a line, such as 'body.cpp:42'".to_owned())
}

#[derive(Args)]
pub struct GraphOptions {
    /// Take the commands from this compile_commands.json, or from the one in this folder
    #[arg(short = 'p', value_name = "DATABASE", value_hint = ValueHint::AnyPath)]
    pub database: Option<PathBuf>,
    /// Show only what affects this l-value, and what it affects
    #[arg(long, value_name = "NAME")]
    pub focus: Option<String>,
    /// The form of the output
    #[arg(long, value_enum, default_value_t)]
    pub format: view::Format,
    /// Files and compiler flags. With -p: the files to choose, and flags to add
    #[arg(required_unless_present = "database", value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub arguments: Vec<OsString>,
}

#[derive(Args)]
pub struct BatchOptions {
    /// Take the commands from this compile_commands.json, or from the one in this folder
    #[arg(short = 'p', value_name = "DATABASE", value_hint = ValueHint::AnyPath)]
    pub database: Option<PathBuf>,
    /// How many files to work on at once [default: one for each processor]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub jobs: Option<u16>,
    /// The form of the report
    #[arg(long, value_enum, default_value_t)]
    pub format: ReportFormat,
    /// Files and compiler flags. With -p: the files to choose, and flags to add
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub arguments: Vec<OsString>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum ReportFormat {
    /// As a compiler prints it, on standard error
    #[default]
    Text,
    /// One document, on standard output
    Json,
}

impl Cli {
    /// Exits after help or a usage error.
    pub fn read(words: Vec<OsString>) -> Self {
        Self::parse_from(compiler_flags_last(words))
    }
}

/// Our options may stand anywhere among compiler flags, which clap cannot know. This moves all that
/// is not ours behind a `--`.
fn compiler_flags_last(words: Vec<OsString>) -> Vec<OsString> {
    let mut cli = Cli::command();
    cli.build();
    let command = words.get(1).and_then(|name| cli.find_subcommand(name));
    let Some(command) = command.filter(|it| it.get_positionals().any(|it| it.get_id() == "arguments")) else {
        return words;
    };
    let mut words = words.into_iter();
    let mut ours: Vec<OsString> = words.by_ref().take(2).collect();
    let mut theirs = vec!["--".into()];
    while let Some(word) = words.next() {
        let text = word.to_string_lossy();
        // Without a value, as in `--format=json` and `-j4`.
        let name = text.split('=').next().unwrap_or_default().trim_end_matches(|it: char| it.is_ascii_digit());
        let option = command.get_arguments().find(|option| {
            option.get_long().is_some_and(|long| name == format!("--{long}"))
                || option.get_short().is_some_and(|short| name == format!("-{short}"))
        });
        if let Some(option) = option {
            let value = (option.get_action().takes_values() && name == text).then(|| words.next());
            ours.extend([word].into_iter().chain(value.flatten()));
        } else if word == "--" {
            theirs.extend([word].into_iter().chain(words.by_ref()));
        } else {
            theirs.push(word);
        }
    }
    [ours, theirs].concat()
}
