//! `hcpp setup`.

use crate::driver::{cache, scanner};
use crate::editing::Tool;
use anyhow::{Context, Result};
use std::os::unix::fs::symlink;
use std::path::{self, Path, PathBuf};
use std::{env, fs};

const CMAKE_FILES: &[(&str, &str)] = &[
    ("toolchain.cmake", include_str!("../../cmake/toolchain.cmake")),
    ("rules.cmake", include_str!("../../cmake/rules.cmake")),
    ("watches.cmake", include_str!("../../cmake/watches.cmake")),
    ("generators.cmake", include_str!("../../cmake/generators.cmake")),
    ("hcpp-config.cmake", include_str!("../../cmake/hcpp-config.cmake")),
    ("hcpp-config-version.cmake", include_str!("../../cmake/hcpp-config-version.cmake")),
];

pub fn setup(prefix: Option<PathBuf>) -> Result<i32> {
    let hcpp = env::current_exe().and_then(fs::canonicalize).context("cannot find hcpp itself")?;
    let home = hcpp.parent().unwrap_or(Path::new("/"));
    let (prefix, bin) = match prefix.map(path::absolute).transpose()? {
        Some(prefix) => (prefix.clone(), prefix.join("bin")),
        None if home.ends_with("bin") => (home.parent().unwrap_or(home).to_owned(), home.to_owned()),
        None => (home.to_owned(), home.to_owned()),
    };
    let compiler = bin.join("hcpp-c++");
    cache::create_atomically(&compiler, |draft| Ok(symlink(&hcpp, draft)?))
        .with_context(|| format!("cannot create {}; choose another place with --prefix", compiler.display()))?;

    let wrappers = Tool::WRAPPED.map(|tool| format!("hcpp-{}", tool.name));
    for name in &wrappers {
        cache::create_atomically(&bin.join(name), |draft| Ok(symlink(&hcpp, draft)?))?;
    }

    // The CMake files find the compiler from their own place, so no path needs quoting in them.
    let from_share = if bin == prefix { "../.." } else { "../../bin" };
    let share = prefix.join("share/hcpp");
    for (name, text) in CMAKE_FILES {
        let text = text.replace("@BIN@", from_share).replace("@VERSION@", env!("CARGO_PKG_VERSION"));
        cache::write_atomically(&share.join(name), text.as_bytes())?;
    }
    cache::create_atomically(&share.join(scanner::NAME), |draft| Ok(symlink(&hcpp, draft)?))?;
    let toolchain = share.join("toolchain.cmake");
    let summary = format!(
        "compiler:        {}\nbeside it:       {}\nCMake toolchain: {}\nCMake prefix:    {}\n",
        compiler.display(),
        wrappers.join(", "),
        toolchain.display(),
        prefix.display()
    );
    super::print(summary.as_bytes()).map(|()| 0)
}
