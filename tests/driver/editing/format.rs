use super::wrapper;
use crate::fixtures::assert_has;
use crate::support::{GCC, Outcome, Project, Run};
use std::fs::File;

const MESSY: &str = r#"#define BIND(a,b) a:=b
#define LOG(v) v:=:{log(v);count++;}
struct S{
int a,b,*p,**q;
a:=b*2 given b>0&&p;
**q:=a+*p;
a*b>1&&a&b??f("x:=y");
a:=:if(a<0)a=0;else{g();}
[[hcpp::two_way]] b:=*p;
b:=:{f();b:=:for(int i=0;i<2;++i)g();};
p:=:
while(a)--a;
größe:=first_long_operand_name+second_long_operand_name*third_long_operand_name given ready;
};
"#;

fn piped(project: &Project, text: &str, arguments: &str) -> Outcome {
    project.write("input", text);
    wrapper(project, "clang-format", arguments).stdin(File::open(project.path("input")).unwrap()).outcome()
}

fn without_layout(text: &str) -> String {
    text.replace(|it: char| it.is_whitespace() || it == '\\', "")
}

#[test]
fn constructs_are_laid_out_like_the_code_around_them() {
    let project = Project::new(GCC, &[("a.cpp", MESSY)]);
    insta::assert_snapshot!(project.hcpp("format a.cpp").env("HCPP_CLANG_FORMAT", "clang-format-19").succeeds().stdout);
    project.write(".clang-format", "BasedOnStyle: Microsoft\nInsertBraces: true\n");
    insta::assert_snapshot!(wrapper(&project, "clang-format", "a.cpp").succeeds().stdout);
}

#[test]
fn a_short_statement_stays_on_its_line_if_the_style_and_the_limit_allow() {
    let style = "{AllowShortIfStatementsOnASingleLine: WithoutElse, ColumnLimit: 23, SpaceBeforeParens: Never}";
    let project = Project::new(GCC, &[(".clang-format", style)]);
    let formatted = piped(&project, "abc:=:if (a) f();\nabcdefg:=:if (a*b) fg();\n", "").stdout;
    assert_eq!(formatted, "abc :=: if(a) f();\nabcdefg :=: if(a * b)\n  fg();\n");
}

#[test]
fn tokens_stay_and_a_second_pass_changes_nothing() {
    let project = Project::new(GCC, &[]);
    let narrow = "{ColumnLimit:30,RemoveBracesLLVM:true,SpaceBeforeAssignmentOperators:false}".replace(':', ": ");
    let windows = format!("\u{feff}{}", MESSY.replace('\n', "\r\n"));
    for style in ["LLVM", "Google", "GNU", "Mozilla", "WebKit", &narrow] {
        project.write(
            ".clang-format",
            if style.starts_with('{') { style.into() } else { format!("BasedOnStyle: {style}") },
        );
        for text in [MESSY, &windows, "void f() { if (a) { b := 1 given c; } }\n", "struct S { a := f(b.\n c :=: {\n"] {
            let once = piped(&project, text, "");
            assert_eq!(without_layout(&once.stdout), without_layout(text), "{style}: {}", once.stderr);
            assert_eq!(piped(&project, &once.stdout, "").stdout, once.stdout, "{style}");
            assert!(!text.contains('\r') || !once.stdout.replace("\r\n", "").contains('\n'), "{style}");
        }
    }
}

#[test]
fn a_file_without_constructs_is_left_to_clang_format() {
    let plain = "#include <b>\n#include <a>\nint  f( ){return 1;} // a := b\nauto s=\"??\";";
    let project = Project::new(GCC, &[("plain.cpp", plain), ("a.js", "let a=b??c;"), ("a.cpp", "a:=b;\n")]);
    for arguments in ["plain.cpp a.js", "--output-replacements-xml plain.cpp", "-n --Werror plain.cpp", "--bogus a.js"]
    {
        let alone = project.command("clang-format-19", arguments).outcome();
        let ours = wrapper(&project, "clang-format", arguments).outcome();
        assert_eq!((ours.status, ours.stdout), (alone.status, alone.stdout), "{arguments}");
    }
    let alone = project.command("clang-format-19", "plain.cpp").succeeds().stdout;
    assert_eq!(piped(&project, plain, "").stdout, alone);
    assert_eq!(wrapper(&project, "clang-format", "a.cpp plain.cpp").succeeds().stdout, format!("a := b;\n{alone}"));
}

#[test]
fn hooks_can_check_and_rewrite_files() {
    let project = Project::new(
        GCC,
        &[("a.cpp", "int a;\na:=1;\n"), ("old/b.cpp", "b:=1;\n"), (".clang-format-ignore", "old/*\n")],
    );
    std::os::unix::fs::symlink("a.cpp", project.path("link.cpp")).unwrap();
    let said = wrapper(&project, "clang-format", "--dry-run -Werror a.cpp").exits_with(1).stderr;
    assert_has(&said, "a.cpp:2:2: error: code should be clang-formatted [-Wclang-format-violations]\na:=1;\n ^\n");
    wrapper(&project, "clang-format", "-i link.cpp old/b.cpp").succeeds();
    assert_eq!((project.read("a.cpp"), project.read("old/b.cpp")), (b"int a;\na := 1;\n".into(), b"b:=1;\n".into()));
    assert_eq!(wrapper(&project, "clang-format", "--dry-run -Werror a.cpp").succeeds().stderr, "");
}

#[test]
fn editors_get_ranges_cursors_and_replacements() {
    let project = Project::new(GCC, &[]);
    let text = "a:=:{f();}\n\nb:=1;\n\nc:=:{g();}\n";
    for range in ["--lines=3:3", "-offset 12 -length 5"] {
        assert_eq!(piped(&project, text, range).stdout, text.replace("b:=1", "b := 1"), "{range}");
    }
    assert_eq!(piped(&project, text, "--lines=5:5").stdout, text.replace("c:=:{g();}", "c :=: {\n  g();\n}"));
    assert_eq!(
        piped(&project, "b:=1;", "--cursor=3").stdout,
        "{ \"Cursor\": 5, \"IncompleteFormat\": false }\nb := 1;"
    );
    assert_eq!(
        piped(&project, "b:= 1;c;", "-output-replacements-xml -assume-filename=a.hcpp").stdout,
        "<?xml version='1.0'?>\n<replacements xml:space='preserve' incomplete_format='false'>\n\
         <replacement offset='1' length='0'> </replacement>\n\
         <replacement offset='6' length='0'>&#10;</replacement>\n</replacements>\n"
    );
    assert_has(&piped(&project, "a :\\\n= b;", "").stderr, "a backslash splits the operator");
    for bad in ["--lines=2:1", "--offset=99", "--style=none-such", "--bogus", "-i"] {
        let refused = piped(&project, text, bad);
        assert!(refused.status != Some(0) || !refused.stderr.is_empty(), "{bad}");
        assert_eq!(refused.stdout, "", "{bad}");
    }
}
