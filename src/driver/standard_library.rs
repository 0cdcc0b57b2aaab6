//! Finds the headers of a standard library that a link names by its paths. The runtime must be built with them.

use super::backend::BackEnd;
use super::command_line::CommandLine;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

/// A folder of libc++ or libstdc++ has one of these.
const TELLING_HEADERS: &[&str] = &["__config", "__config_site", "cxxabi.h", "cstddef", "bits/c++config.h"];

pub fn header_flags(back_end: &BackEnd, line: &CommandLine) -> Vec<OsString> {
    let options = ["-I", "-isystem", "-cxx-isystem", "-stdlib++-isystem"];
    let named = line.flags().filter_map(|flag| options.iter().find_map(|name| flag.value_of(name)));
    let is_standard = |folder: &PathBuf| TELLING_HEADERS.iter().any(|name| folder.join(name).is_file());
    let is_replaced = line.has("-nostdinc++") || line.values_of("-stdlib++-isystem").next().is_some();
    let mut folders: Vec<PathBuf> =
        named.filter(|_| is_replaced).map(|folder| line.directory.join(folder)).filter(is_standard).collect();
    if folders.is_empty() && line.values_of("-stdlib=").next().is_none() && links_libcxx(line) {
        // A link by itself names only the library. Its headers are installed beside it.
        let places = line.values_of("-L").map(Path::new).chain(line.inputs().filter_map(|it| libcxx_folder(&it.path)));
        let usual = (!back_end.traits.is_clang).then_some(Path::new("/usr/lib"));
        folders = places.chain(usual).find_map(|place| headers_beside(&line.directory.join(place))).unwrap_or_default();
        if folders.is_empty() && back_end.traits.is_clang {
            return vec!["-stdlib=libc++".into()];
        }
    }
    let replacement = (!folders.is_empty()).then(|| "-nostdinc++".into());
    replacement.into_iter().chain(folders.into_iter().flat_map(|it| ["-isystem".into(), it.into()])).collect()
}

fn links_libcxx(line: &CommandLine) -> bool {
    let is_default_dropped = ["-nostdlib++", "-nodefaultlibs", "-nostdlib"].iter().any(|it| line.has(it));
    is_default_dropped
        && (line.values_of("-l").any(|name| name == "c++" || name.to_string_lossy().starts_with(":libc++."))
            || line.inputs().any(|input| libcxx_folder(&input.path).is_some()))
}

fn libcxx_folder(library: &Path) -> Option<&Path> {
    library.file_name()?.to_str()?.starts_with("libc++.").then(|| library.parent())?
}

/// `libraries` is `PREFIX/lib`, or a target's folder in that.
fn headers_beside(libraries: &Path) -> Option<Vec<PathBuf>> {
    let prefixes = ["..", "../.."].map(|up| libraries.join(up));
    let prefix = prefixes.iter().find(|it| it.join("include/c++/v1/__config").is_file())?;
    let of_target = prefix.join("include").join(libraries.file_name()?).join("c++/v1");
    Some([prefix.join("include/c++/v1"), of_target].into_iter().filter(|it| it.is_dir()).collect())
}
