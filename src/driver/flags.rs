//! What the driver must know about the flags of g++ and clang++. All others pass through.

/// Which steps a flag is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Any,
    Preprocessor,
    /// Asks for a depfile, or shapes it.
    Depfile,
    /// Changes the form of `-E` output, so our own preprocessing must not see it.
    Listing,
    Linker,
}

/// Flags whose value is either attached or the next word.
const JOINED_OR_SEPARATE: &[(Role, &str)] = &[
    (Role::Depfile, "-MF -MT -MQ -MJ"),
    (
        Role::Preprocessor,
        "-I -D -U -A -F -include-pch -include -imacros -isystem-after -isystem -iquote -idirafter \
         -iprefix -iwithprefixbefore -iwithprefix -iwithsysroot -isysroot -imultilib -imultiarch \
         -iframework -cxx-isystem -stdlib++-isystem -ivfsoverlay",
    ),
    (Role::Linker, "-l -L -T"),
    (Role::Any, "-B"),
];

/// Flags whose value is always the next word.
const SEPARATE: &[(Role, &str)] = &[
    (Role::Preprocessor, "-Xpreprocessor"),
    (Role::Linker, "-Xlinker -u -z -e -rpath -framework --entry"),
    (
        Role::Any,
        "-Xassembler -Xclang -Xanalyzer -mllvm -target -arch -specs --specs --sysroot --param \
         --config -wrapper -aux-info -dumpbase -dumpbase-ext -dumpdir -resource-dir -gcc-toolchain \
         --serialize-diagnostics -serialize-diagnostics -working-directory -G",
    ),
];

/// Flags without a value. One that ends in `=` or `,` stands for all that begin so.
const ALONE: &[(Role, &str)] = &[
    (Role::Depfile, "-MD -MMD -MP -MG -Wp,-MD, -Wp,-MMD, -fdeps-format= -fdeps-file= -fdeps-target="),
    (
        Role::Preprocessor,
        "-Wp, -H -undef -nostdinc -nostdinc++ -nostdlibinc -nobuiltininc -trigraphs -finput-charset= --embed-dir=",
    ),
    (
        Role::Listing,
        "-P -C -CC -dD -dM -dN -dI -dU -fdirectives-only -fpch-preprocess -frewrite-includes \
         -fuse-line-directives -fminimize-whitespace -fkeep-system-includes -fdebug-cpp",
    ),
    (
        Role::Linker,
        "-Wl, -shared -static-pie -pie -no-pie -r -s -rdynamic -nostdlib -nostdlib++ -nodefaultlibs \
         -nostartfiles -nolibc -static-libgcc -static-libstdc++ -shared-libgcc -static-libasan \
         -static-libtsan -static-libubsan -static-libsan -shared-libsan -shared-libasan -fuse-ld= \
         --ld-path= -rtlib= --rtlib= -unwindlib= --unwindlib=",
    ),
];

/// Long spellings, and the short flag that each stands for.
const ALIASES: &[(&str, &str)] = &[
    ("--hcpp-cxx", "--hcpp-cxx"),
    ("--output", "-o"),
    ("--language", "-x"),
    ("--compile", "-c"),
    ("--assemble", "-S"),
    ("--preprocess", "-E"),
    ("--dependencies", "-M"),
    ("--user-dependencies", "-MM"),
    ("--write-dependencies", "-MD"),
    ("--write-user-dependencies", "-MMD"),
    ("--include", "-include"),
    ("--imacros", "-imacros"),
    ("--include-directory", "-I"),
    ("--define-macro", "-D"),
    ("--undefine-macro", "-U"),
    ("--library-directory", "-L"),
    ("--for-linker", "-Xlinker"),
    ("--shared", "-shared"),
    ("--static", "-static"),
    ("--no-warnings", "-w"),
];

fn find(table: &[(Role, &'static str)], matches: impl Fn(&str) -> bool) -> Option<(Role, &'static str)> {
    table.iter().find_map(|(role, names)| Some((*role, names.split(' ').find(|name| matches(name))?)))
}

pub fn short_spelling(long: &[u8]) -> Option<&'static str> {
    let alias = ALIASES.iter().find(|(name, _)| name.as_bytes() == long)?;
    Some(alias.1)
}

pub fn takes_next_word(flag: &str) -> bool {
    matches!(flag, "-o" | "-x" | "--hcpp-cxx" | "--std" | "--stdlib")
        || find(JOINED_OR_SEPARATE, |name| name == flag).is_some()
        || find(SEPARATE, |name| name == flag).is_some()
}

/// The flag that `word` begins with, if its value may be attached.
pub fn joined_prefix(word: &str) -> Option<&'static str> {
    find(JOINED_OR_SEPARATE, |name| word.starts_with(name)).map(|(_, name)| name)
}

pub fn role(flag: &str) -> Role {
    let is_family = |name: &str| name.ends_with(['=', ',']) && flag.starts_with(name);
    find(ALONE, |name| name == flag || is_family(name))
        .or_else(|| find(SEPARATE, |name| name == flag))
        .or_else(|| find(JOINED_OR_SEPARATE, |name| flag.starts_with(name)))
        .map_or(Role::Any, |(role, _)| role)
}

/// Whether the back end only answers a question, whatever else it is given.
pub fn is_query(flag: &str) -> bool {
    let exact = "-### --version --target-help -help -dumpversion -dumpfullversion -dumpmachine -dumpspecs";
    exact.split(' ').any(|name| name == flag) || ["--help", "-print-", "--print-"].iter().any(|it| flag.starts_with(it))
}

/// Whether the flag makes or reads a file that is named after the output, such as `.gcno` or `.dwo`.
pub fn has_side_file(flag: &str) -> bool {
    let starts = "--coverage -coverage -ftest-coverage -fprofile- -fbranch-probabilities -gsplit-dwarf \
                  -fstack-usage -fcallgraph-info -fdump- -ftime-trace -fsave-optimization-record -save-temps";
    starts.split(' ').any(|start| flag.starts_with(start))
}

/// Whether the flag names a file of more flags, which only the back end can read.
pub fn names_configuration(flag: &str) -> bool {
    ["--config", "-specs", "--specs"].iter().any(|start| flag.starts_with(start))
}

/// Whether clang++ has a use for this flag whenever it compiles C++.
pub fn is_always_used(flag: &str) -> bool {
    let starts = "-O -D -U -I -isystem -std= -MD -MMD -MP -MF -MT -MQ -fPIC -fPIE -fvisibility -pthread";
    let is_warning = flag.starts_with("-W") && !flag.contains(',');
    is_warning || flag == "-g" || starts.split(' ').any(|start| flag.starts_with(start))
}

/// Whether the runtime must be compiled with this flag to link with a program that is.
pub fn shapes_runtime(flag: &str) -> bool {
    let starts = "-m -target --target= -arch --sysroot -isysroot -B -stdlib= --gcc-toolchain= \
                  --gcc-install-dir= -fsanitize= -fno-sanitize= -fsanitize-trap -fcf-protection";
    // These sanitizers work only with -flto, which the runtime does without.
    (names_configuration(flag) || starts.split(' ').any(|start| flag.starts_with(start)))
        && !flag.starts_with("-fsanitize=cfi")
}
