//! The runtime's headers, as one text that can stand ahead of preprocessed code.

use crate::runtime;
use rustc_hash::FxHashSet;

#[derive(Clone, Copy, Debug)]
pub struct Prelude {
    /// Or followed functions, which need the same types.
    pub has_constructs: bool,
    /// C++20 or later.
    pub has_ordering: bool,
    /// With link-time optimization, several files' `asm` may meet in one.
    pub allows_asm: bool,
    /// A function for another `arch=` cannot inline ours.
    pub forces_inlining: bool,
    /// Without it, forcing barriers and the helpers of constructs inline would only multiply the time to compile them.
    pub optimizes: bool,
}

#[derive(Default)]
struct Flattening {
    text: String,
    included: FxHashSet<&'static str>,
    macros: Vec<(&'static str, String)>,
}

impl Flattening {
    fn include(&mut self, name: &'static str) {
        let path = format!("prelude/{name}");
        let Some((_, text)) =
            runtime::FILES.iter().find(|(known, _)| *known == path).filter(|_| self.included.insert(name))
        else {
            return;
        };
        for line in text
            .lines()
            .map(str::trim)
            .filter(|line| !line.is_empty() && !line.starts_with("//") && *line != "#pragma once")
        {
            if let Some(header) = line.strip_prefix("#include ") {
                self.include(header.trim_matches('"'));
            } else if let Some((name, value)) = line.strip_prefix("#define ").and_then(|rest| rest.split_once(' ')) {
                self.macros.push((name, value.to_owned()));
            } else {
                let code = line.split(" //").next().unwrap_or(line).to_owned();
                self.text += &self.macros.iter().fold(code, |code, (name, value)| code.replace(name, value));
                self.text.push('\n');
            }
        }
    }
}

impl Prelude {
    pub fn include_line(self) -> String {
        format!("#include <hcpp/{}.h>\n", if self.has_constructs { "constructs" } else { "barriers" })
    }

    pub fn flattened(self) -> String {
        self.flatten(true)
    }

    /// For a file that has no barriers, but must record its watch set.
    pub fn for_record(self) -> String {
        self.flatten(false)
    }

    fn flatten(self, has_barriers: bool) -> String {
        let mut flattening = Flattening::default();
        flattening.macros.push(("HCPP_VERSION", format!("\"{}\"", runtime::VERSION)));
        if !self.forces_inlining || !self.optimizes {
            flattening.macros.push(("HCPP_ENTRY", "inline".to_owned()));
        }
        let headers = [
            ("version.h", true),
            ("version_clash.h", self.allows_asm),
            ("watch_set.h", true),
            ("barriers.h", has_barriers),
            ("constructs.h", self.has_constructs),
            ("ordering.h", self.has_constructs && self.has_ordering),
        ];
        for (name, _) in headers.into_iter().filter(|(_, is_needed)| *is_needed) {
            if !self.forces_inlining || (name == "constructs.h" && !self.optimizes) {
                flattening.macros.insert(0, ("HCPP_INLINE", "inline".to_owned()));
            }
            flattening.include(name);
        }
        flattening.text
    }
}
