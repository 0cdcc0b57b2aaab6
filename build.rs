//! Embeds `cpp-runtime/` in the binary and derives the runtime version from its text.

use sha2::{Digest, Sha256};
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn collect_sources(folder: &Path, found: &mut Vec<PathBuf>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            collect_sources(&path, found)?;
        } else if path.extension().is_some_and(|it| it == "h" || it == "cpp") {
            found.push(path);
        }
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=cpp-runtime");
    let root = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?).join("cpp-runtime");
    let mut sources = Vec::new();
    collect_sources(&root, &mut sources)?;
    sources.sort();

    let mut digest = Sha256::new();
    let mut table = String::from("&[\n");
    for path in &sources {
        let name = path.strip_prefix(&root)?.to_string_lossy();
        digest.update(name.as_bytes());
        digest.update(fs::read(path)?);
        // Cargo may reuse this table for a copy of the sources in another folder.
        let source = format!(r#"concat!(env!("CARGO_MANIFEST_DIR"), "/cpp-runtime/", {name:?})"#);
        writeln!(table, "({name:?}, include_str!({source})),")?;
    }
    table.push(']');
    fs::write(Path::new(&env::var("OUT_DIR")?).join("runtime_files.rs"), table)?;
    let version = format!("{:x}", digest.finalize());
    println!("cargo::rustc-env=HCPP_RUNTIME_VERSION={}", &version[..12]);
    Ok(())
}
