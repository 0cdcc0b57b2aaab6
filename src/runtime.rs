//! The C++ runtime, as embedded in the binary.

/// A digest of the runtime's text. Objects made with another version do not link with ours.
pub const VERSION: &str = env!("HCPP_RUNTIME_VERSION");

/// Each file of `cpp-runtime/`: its relative path and its text.
pub const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/runtime_files.rs"));

/// The folder that holds `<hcpp.h>`.
pub const INCLUDE_FOLDER: &str = "include";

/// The one file to compile. It includes the rest by relative path.
pub const MAIN_SOURCE: &str = "src/runtime.cpp";

/// For a shared library that has tracked code, but no need of the runtime.
pub const GUEST_SOURCE: &str = "src/guest.cpp";

/// An object that needs the runtime names one of these. The last is a function of it.
pub const SIGNS_OF_NEED: [&str; 3] = ["hcpp_needs_runtime", "hcpp_batch_begin", "hcpp_sync"];

/// What [`MAIN_SOURCE`] needs, besides the program's own target, library and sanitizer flags.
pub fn compile_flags() -> Vec<String> {
    let mut flags = ["-std=c++17", "-O2", "-fPIC", "-fvisibility-inlines-hidden", "-ftls-model=initial-exec"]
        .map(String::from)
        .to_vec();
    flags.push(format!("-DHCPP_VERSION=\"{VERSION}\""));
    flags
}

/// The variables that a program must export for its plug-ins to share its runtime.
pub const SHARED_SYMBOLS: &[&str] = &["hcpp_hub", "hcpp_thread", "hcpp_reader"];

/// Every tracked object and library holds this text, followed by its [`VERSION`].
pub const VERSION_MARK: &str = "hcpp_runtime_version_";
