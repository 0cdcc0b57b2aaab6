//! A g++ or clang++ command line, taken apart.

use super::flags::{self, Role};
use super::response_file;
use crate::diagnostic::Warning;
use anyhow::{Context, Result, bail, ensure};
use std::borrow::Cow;
use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

/// Where the back end stops. Of several, the earliest wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    Query,
    Dependencies,
    Preprocess,
    Syntax,
    Assembly,
    Object,
    Link,
}

#[derive(Clone, Debug)]
pub struct Flag {
    pub role: Role,
    /// The flag, then its value if that is a word of its own.
    pub words: Vec<OsString>,
}

impl Flag {
    pub fn name(&self) -> Cow<'_, str> {
        self.words[0].to_string_lossy()
    }

    /// The value, attached or not, if this is the flag `name`.
    pub fn value_of(&self, name: &str) -> Option<&OsStr> {
        match self.words.as_slice() {
            [flag, .., value] => (flag == name).then_some(value),
            _ if name.ends_with('=') || flags::joined_prefix(&self.name()) == Some(name) => {
                strip_prefix(&self.words[0], name)
            }
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Source,
    Preprocessed,
    Header,
    /// C, assembly, an object or a library: the back end's business.
    Other,
}

#[derive(Clone, Debug)]
pub struct Input {
    pub path: PathBuf,
    /// The `-x` in force.
    pub language: Option<OsString>,
}

impl Input {
    pub fn new(path: PathBuf, language: Option<OsString>) -> Self {
        let is_hybrid = path.extension().is_some_and(|it| it == "hcpp");
        let language = language.or_else(|| is_hybrid.then(|| "c++".into()));
        Self { path, language }
    }

    pub fn kind(&self) -> Kind {
        if let Some(language) = &self.language {
            return match language.to_str() {
                Some("c++" | "c++-module") => Kind::Source,
                Some("c++-cpp-output") => Kind::Preprocessed,
                Some("c++-header") => Kind::Header,
                _ => Kind::Other,
            };
        }
        match self.path.extension().and_then(OsStr::to_str) {
            Some("cpp" | "cc" | "cxx" | "cp" | "c++" | "C" | "CPP" | "CC" | "CXX") => Kind::Source,
            Some("cppm" | "ccm" | "cxxm" | "c++m") => Kind::Source,
            Some("ii") => Kind::Preprocessed,
            Some("h" | "hpp" | "hh" | "hxx" | "hp" | "h++" | "H" | "HPP" | "tcc") => Kind::Header,
            _ => Kind::Other,
        }
    }

    /// Whether this is C++, C or assembly, rather than something for the linker.
    pub fn is_compiled(&self) -> bool {
        let suffix = self.path.extension().and_then(OsStr::to_str);
        self.kind() != Kind::Other || self.language.is_some() || matches!(suffix, Some("c" | "i")) || self.is_assembly()
    }

    pub fn is_assembly(&self) -> bool {
        match &self.language {
            Some(language) => language.as_bytes().starts_with(b"assembler"),
            None => matches!(self.path.extension().and_then(OsStr::to_str), Some("s" | "S" | "sx")),
        }
    }

    /// The file's name without its folder, and with another suffix.
    pub fn named(&self, suffix: &str) -> PathBuf {
        let mut name = self.path.file_stem().unwrap_or_default().to_owned();
        name.push(suffix);
        name.into()
    }
}

#[derive(Clone, Debug)]
pub enum Item {
    Flag(Flag),
    Input(Input),
}

/// What a command has to do with a watch set.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Watches {
    Without,
    /// It is run only to make one.
    Collected,
    Against(PathBuf),
}

#[derive(Clone, Debug)]
pub struct CommandLine {
    /// What relative paths start from.
    pub directory: PathBuf,
    /// In their order, which matters to the linker. Without `-o`, `-x`, `-c` and its kin, and our own.
    pub items: Vec<Item>,
    pub stage: Stage,
    /// `-c`, `-E` and the like, as given.
    pub stage_flags: Vec<OsString>,
    pub output: Option<PathBuf>,
    pub foreign_paths: Vec<PathBuf>,
    pub keep_barriers: bool,
    /// The runtime that is linked checks its invariants.
    pub has_assertions: bool,
    pub watches: Watches,
    /// By `-Wno-hcpp-NAME`.
    pub silenced: Vec<Warning>,
    /// Its files are checked together with others.
    pub is_summarized: bool,
    /// Overrides `HCPP_CXX`.
    pub back_end: Option<OsString>,
}

impl CommandLine {
    pub fn parse(arguments: &[OsString], directory: &Path) -> Result<Self> {
        let mut line = Self {
            directory: directory.to_owned(),
            items: Vec::new(),
            stage: Stage::Link,
            stage_flags: Vec::new(),
            output: None,
            foreign_paths: Vec::new(),
            keep_barriers: false,
            has_assertions: false,
            watches: Watches::Without,
            silenced: Vec::new(),
            is_summarized: false,
            back_end: None,
        };
        let (mut language, mut has_only_inputs) = (None, false);
        let mut words = response_file::expand(arguments, directory)?.into_iter();
        while let Some(word) = words.next() {
            // After this, clang++ takes every word for an input.
            if word == "--" && !std::mem::replace(&mut has_only_inputs, true) {
                continue;
            }
            let looks_like_flag = word != "-" && word.as_bytes().starts_with(b"-");
            if has_only_inputs || !looks_like_flag {
                let path = if looks_like_flag { Path::new(".").join(word) } else { word.into() };
                line.items.push(Item::Input(Input::new(path, language.clone())));
                continue;
            }
            let flag = read_flag(word, &mut words)?;
            if let Some(name) = flag.value_of("-x") {
                language = (name != "none").then(|| name.to_owned());
            } else {
                line.add(flag)?;
            }
        }
        Ok(line)
    }

    fn add(&mut self, flag: Flag) -> Result<()> {
        let name = flag.name();
        if let Some(stage) = stage_of(&name) {
            self.stage = self.stage.min(stage);
            self.stage_flags.extend(flag.words);
        } else if let Some(path) = flag.value_of("-o") {
            self.output = Some(path.into());
        } else if let Some(path) = flag.value_of("--hcpp-foreign=") {
            ensure!(!path.is_empty(), "--hcpp-foreign= needs a file or folder");
            self.foreign_paths.push(path.into());
        } else if let Some(path) = flag.value_of("--hcpp-watches=") {
            ensure!(!path.is_empty(), "--hcpp-watches= needs a file, which 'hcpp watches' writes");
            self.watches = Watches::Against(path.into());
        } else if let Some(program) = flag.value_of("--hcpp-cxx") {
            self.back_end = Some(program.into());
        } else if name == "--hcpp-keep-barriers" {
            self.keep_barriers = true;
        } else if name == "--hcpp-assertions" {
            self.has_assertions = true;
        } else if let Some(warning) = name.strip_prefix("-Wno-hcpp-") {
            self.silenced.push(Warning::named(warning).map_err(anyhow::Error::msg)?);
        } else if let Some(warning) = name.strip_prefix("-Whcpp-") {
            let warning = Warning::named(warning).map_err(anyhow::Error::msg)?;
            self.silenced.retain(|it| *it != warning);
        } else if name.starts_with("--hcpp-") {
            bail!(
                "unknown option '{name}'; hcpp's own are --hcpp-cxx=PROGRAM, --hcpp-foreign=PATH, \
                 --hcpp-watches=SET, --hcpp-keep-barriers and --hcpp-assertions"
            );
        } else {
            self.items.push(Item::Flag(flag));
        }
        Ok(())
    }

    pub fn flags(&self) -> impl DoubleEndedIterator<Item = &Flag> {
        self.items.iter().filter_map(|item| match item {
            Item::Flag(flag) => Some(flag),
            Item::Input(_) => None,
        })
    }

    pub fn inputs(&self) -> impl Iterator<Item = &Input> {
        self.items.iter().filter_map(|item| match item {
            Item::Input(input) => Some(input),
            Item::Flag(_) => None,
        })
    }

    /// The words of the flags that have one of `roles`.
    pub fn words(&self, roles: &[Role]) -> impl Iterator<Item = &OsString> {
        let chosen = self.flags().filter(|flag| roles.contains(&flag.role));
        chosen.flat_map(|flag| &flag.words)
    }

    /// What hcpp's own objects must be compiled with to join this link.
    pub fn target_flags(&self) -> impl Iterator<Item = OsString> {
        self.flags().filter(|flag| flags::shapes_runtime(&flag.name())).flat_map(|flag| flag.words.clone())
    }

    pub fn has(&self, name: &str) -> bool {
        self.flags().any(|flag| flag.words[0] == name)
    }

    pub fn values_of(&self, name: &str) -> impl DoubleEndedIterator<Item = &OsStr> {
        self.flags().filter_map(move |flag| flag.value_of(name))
    }

    /// The same command, in which `replace` says what becomes of each input.
    pub fn with_inputs(&self, mut replace: impl FnMut(&Input) -> Option<Input>) -> Self {
        let items = self.items.iter().filter_map(|item| match item {
            Item::Input(input) => replace(input).map(Item::Input),
            Item::Flag(_) => Some(item.clone()),
        });
        Self { items: items.collect(), ..self.clone() }
    }

    /// The command as the back end takes it, with `more_inputs` at its end.
    pub fn to_arguments(&self, more_inputs: &[Input]) -> Vec<OsString> {
        let mut words = self.stage_flags.clone();
        if let Some(output) = &self.output {
            words.extend(["-o".into(), output.into()]);
        }
        let mut language = None;
        let more_items: Vec<Item> = more_inputs.iter().cloned().map(Item::Input).collect();
        for item in self.items.iter().chain(&more_items) {
            match item {
                Item::Flag(flag) => words.extend_from_slice(&flag.words),
                Item::Input(input) => {
                    if language != input.language {
                        language.clone_from(&input.language);
                        words.extend(["-x".into(), language.clone().unwrap_or("none".into())]);
                    }
                    words.push(input.path.clone().into());
                }
            }
        }
        words
    }
}

fn strip_prefix<'a>(word: &'a OsStr, prefix: &str) -> Option<&'a OsStr> {
    word.as_bytes().strip_prefix(prefix.as_bytes()).map(OsStr::from_bytes)
}

fn stage_of(flag: &str) -> Option<Stage> {
    match flag {
        "-M" | "-MM" => Some(Stage::Dependencies),
        "-E" => Some(Stage::Preprocess),
        "-fsyntax-only" => Some(Stage::Syntax),
        "-S" => Some(Stage::Assembly),
        "-c" | "--precompile" => Some(Stage::Object),
        _ => flags::is_query(flag).then_some(Stage::Query),
    }
}

/// Gives a flag that has several spellings the one that the rest of the driver looks for.
fn respell(word: OsString) -> Vec<OsString> {
    let mut parts = word.as_bytes().splitn(2, |&byte| byte == b'=');
    if let Some(short) = parts.next().and_then(flags::short_spelling) {
        let value = parts.map(|value| OsStr::from_bytes(value).into());
        return [short.into()].into_iter().chain(value).collect();
    }
    for name in ["-o", "-x"] {
        if let Some(value) = strip_prefix(&word, name).filter(|value| !value.is_empty()) {
            return vec![name.into(), value.into()];
        }
    }
    vec![word]
}

fn read_flag(word: OsString, rest: &mut impl Iterator<Item = OsString>) -> Result<Flag> {
    let mut words = respell(word);
    let name = words[0].to_string_lossy().into_owned();
    let mut next = || rest.next().with_context(|| format!("missing argument to '{name}'"));
    if words.len() == 1 && flags::takes_next_word(&name) {
        words.push(next()?);
    }
    // CMake names a precompiled header to clang++ as `-Xclang -include -Xclang FILE`.
    if name == "-Xclang" && (words[1] == "-include" || words[1] == "-include-pch") {
        next()?;
        words = vec![words.swap_remove(1), next()?];
    }
    if matches!(name.as_str(), "--std" | "--stdlib") {
        words = vec![format!("{}={}", &name[1..], words[1].display()).into()];
    } else if name.starts_with("--std=") || name.starts_with("--stdlib=") {
        words = vec![name[1..].into()];
    }
    Ok(Flag { role: flags::role(&words[0].to_string_lossy()), words })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> CommandLine {
        let words: Vec<OsString> = text.split(' ').map(OsString::from).collect();
        CommandLine::parse(&words, Path::new(".")).unwrap()
    }

    #[test]
    fn values_are_not_inputs() {
        let line = parse("-include a.h -MT b.cpp -Xlinker c.o --param d=1 --output=e.cpp -isystem f g.cpp");
        assert_eq!(line.inputs().map(|it| &it.path).collect::<Vec<_>>(), ["g.cpp"].map(Path::new));
        assert_eq!(line.output, Some("e.cpp".into()));
    }

    #[test]
    fn language_holds_until_the_next_x() {
        let line = parse("a.c -xc++ b.c -x none c.hcpp d.h e.ii f.S");
        let kinds: Vec<Kind> = line.inputs().map(Input::kind).collect();
        use Kind::*;
        assert_eq!(kinds, [Other, Source, Source, Header, Preprocessed, Other]);
        assert_eq!(line.to_arguments(&[]).join(" ".as_ref()), "a.c -x c++ b.c c.hcpp -x none d.h e.ii f.S");
    }

    #[test]
    fn the_earliest_stage_wins() {
        assert_eq!(parse("-c -S a.cpp").stage, Stage::Assembly);
        assert_eq!(parse("-E -c -MD a.cpp").stage, Stage::Preprocess);
        assert_eq!(parse("-c a.cpp --version").stage, Stage::Query);
    }

    #[test]
    fn a_longer_flag_is_not_taken_for_a_value() {
        let line = parse("-include-pch a.pch -includeb.h --std c++20");
        assert_eq!(line.values_of("-include").collect::<Vec<_>>(), ["b.h"]);
        assert_eq!(line.values_of("-std=").collect::<Vec<_>>(), ["c++20"]);
    }
}
