//! The arguments that make libclang read the text as the back end does.

/// Flags of the back end that change what a program means. Each also stands for its `-fno-` form.
const LANGUAGE_SWITCHES: &str = "unsigned-char signed-char char8_t short-enums short-wchar ms-extensions \
    operator-names access-control gnu-keywords asm blocks declspec dollars-in-identifiers aligned-new \
    aligned-allocation sized-deallocation fixed-point enable-matrix experimental-library";

/// Likewise, but a value may follow.
const LANGUAGE_SETTINGS: &str = "-std= --target= -m32 -m64 -mx32 -mlong-double- -malign-double -mms-bitfields \
    -flax-vector-conversions -ftemplate-depth -fconstexpr-depth= -fconstexpr-steps=";

/// clang checks its vector types and instructions against these. Their values differ from those of g++.
const PROCESSOR_SETTINGS: &str = "-march= -mcpu= -mfpu= -mfloat-abi= -mabi=";

/// The back end has limits of its own, and g++'s are higher than clang's.
const LIMITS: &str = "-ferror-limit=0 -fbracket-depth=65000 -fconstexpr-steps=33554432";

/// Warnings about the shape of an expression or the layout of a line, which a barrier changes.
const HIDDEN_WARNINGS: &str = "-Wparentheses -Wformat -Wunsequenced -Wself-move -Wmisleading-indentation \
    -Wuninitialized -Wsizeof-pointer-memaccess -Wmemset-transposed-args -Wnontrivial-memaccess \
    -Wdynamic-class-memaccess -Wdelete-incomplete -Wdelete-non-virtual-dtor -Wmismatched-new-delete \
    -Wfree-nonheap-object -Wfortify-source -Wpessimizing-move -Wredundant-move -Wunused-but-set-variable \
    -Wself-assign-field -Wno-parentheses-equality";

pub fn arguments(flags: &[String], is_from_gcc: bool) -> Vec<String> {
    let fixed = "-xc++ -undef -nostdinc -fsized-deallocation -fno-spell-checking -Wno-everything";
    let mut arguments: Vec<String> =
        [fixed, LIMITS, HIDDEN_WARNINGS].iter().flat_map(|it| it.split(' ')).map(String::from).collect();
    let has = |wanted: &str| flags.iter().any(|flag| flag == wanted);
    let is_17 = flags.iter().rfind(|it| it.starts_with("-std=")).is_some_and(|it| it.contains("++1"));
    // g++ has these in C++17 on request, and clang only with the rest of C++20.
    let needs_20 = is_17 && is_from_gcc && ["-fcoroutines", "-fconcepts", "-fconcepts-ts"].into_iter().any(has);
    arguments.extend(needs_20.then(|| "-fno-char8_t".to_owned()));
    for (index, flag) in flags.iter().enumerate() {
        let starts = |list: &str| list.split(' ').any(|start| flag.starts_with(start));
        let switch = flag.strip_prefix("-fno-").or_else(|| flag.strip_prefix("-f"));
        if flag == "-target" {
            arguments.extend(flags.get(index + 1).map(|target| format!("--target={target}")));
        } else if let Some((dialect, _)) = flag.split_once("++1").filter(|_| needs_20 && starts("-std=")) {
            arguments.push(format!("{dialect}++20"));
        } else if starts(LANGUAGE_SETTINGS)
            || (!is_from_gcc && starts(PROCESSOR_SETTINGS))
            || LANGUAGE_SWITCHES.split(' ').any(|name| Some(name) == switch)
        {
            arguments.push(flag.clone());
        }
    }
    arguments
}

#[cfg(test)]
mod tests {
    fn passed(flags: &str, is_from_gcc: bool) -> String {
        let flags: Vec<String> = flags.split(' ').map(String::from).collect();
        super::arguments(&flags, is_from_gcc)[super::arguments(&[], true).len()..].join(" ")
    }

    #[test]
    fn only_flags_of_the_language_reach_libclang() {
        assert_eq!(
            passed("-O2 -fno-signed-char -fplugin=x -fasm-blocks -target arm", false),
            "-fno-signed-char --target=arm"
        );
        assert_eq!(passed("-march=native", true), "");
        assert_eq!(passed("-march=native", false), "-march=native");
        assert_eq!(passed("-fcoroutines -std=gnu++17", true), "-fno-char8_t -std=gnu++20");
    }
}
