//! One parse by libclang: its arguments and its text.

use crate::text::Source;
use anyhow::{Result, anyhow};
use clang::{Index, TranslationUnit, Unsaved};

pub const FILE_NAME: &str = "preprocessed.cpp";

/// Flags of the back end that change what a program means.
const MEANINGFUL_FLAGS: &[&str] = &[
    "-std=",
    "--target=",
    "-m32",
    "-m64",
    "-mx32",
    "-funsigned-char",
    "-fsigned-char",
    "-fchar8_t",
    "-fno-char8_t",
    "-fshort-enums",
    "-fshort-wchar",
    "-fms-extensions",
    "-fno-operator-names",
    "-fno-access-control",
    "-ftemplate-depth=",
    "-fconstexpr-depth=",
];

/// Warnings about the shape of an expression or the layout of a line, which a barrier changes.
const HIDDEN_WARNINGS: &[&str] = &[
    "-Wparentheses",
    "-Wformat",
    "-Wunsequenced",
    "-Wself-move",
    "-Wmisleading-indentation",
    "-Wuninitialized",
    "-Wsizeof-pointer-memaccess",
    "-Wmemset-transposed-args",
    "-Wnontrivial-memaccess",
    "-Wdynamic-class-memaccess",
    "-Wdelete-incomplete",
    "-Wdelete-non-virtual-dtor",
    "-Wmismatched-new-delete",
    "-Wfree-nonheap-object",
    "-Wfortify-source",
    "-Wpessimizing-move",
    "-Wredundant-move",
    "-Wunused-but-set-variable",
    "-Wself-assign-field",
    "-Wno-parentheses-equality",
];

/// What g++ takes and clang does not. None changes what a program writes.
const GCC_KEYWORDS: &[&str] = &["-D__malloc__(...)=__malloc__", "-D__constinit="];

/// Types that g++ 13 has built in and clang has not.
const FLOAT_TYPES: &[&str] = &[
    "-D_Float32=float",
    "-D_Float64=double",
    "-D_Float32x=double",
    "-D_Float64x=long double",
    "-D_Float128=__float128",
];

fn arguments(source: &Source, flags: &[String]) -> Vec<String> {
    let fixed = ["-xc++", "-undef", "-nostdinc", "-ferror-limit=0", "-fbracket-depth=1024", "-fsized-deallocation"];
    let mut arguments: Vec<&str> = fixed.into();
    arguments.extend(["-fno-spell-checking", "-Wno-everything"]);
    arguments.extend(GCC_KEYWORDS);
    arguments.extend(HIDDEN_WARNINGS);
    if memchr::memmem::find(source.bytes, b"typedef float _Float32").is_none() {
        arguments.extend(FLOAT_TYPES);
    }
    arguments
        .extend(flags.iter().map(String::as_str).filter(|flag| MEANINGFUL_FLAGS.iter().any(|it| flag.starts_with(it))));
    arguments.into_iter().map(String::from).collect()
}

/// The `clang` crate takes only UTF-8 without a null. Each other byte gets a stand-in, so offsets stay.
fn as_string(text: &[u8]) -> String {
    let mut string = String::with_capacity(text.len());
    for chunk in text.utf8_chunks() {
        string.push_str(chunk.valid());
        string.extend(chunk.invalid().iter().map(|_| 'z'));
    }
    if memchr::memchr(0, text).is_some() { string.replace('\0', " ") } else { string }
}

pub fn parse<'i>(
    index: &'i Index,
    source: &Source,
    text: &[u8],
    flags: &[String],
    instantiates: bool,
) -> Result<TranslationUnit<'i>> {
    let mut parser = index.parser(FILE_NAME);
    parser.arguments(&arguments(source, flags)).unsaved(&[Unsaved::new(FILE_NAME, as_string(text))]);
    parser.keep_going(true).incomplete(!instantiates).parse().map_err(|error| {
        anyhow!("libclang gave up on this file ({error}). It may not know the -std= in force: try a newer libclang")
    })
}
