use super::client::Client;
use crate::fixtures::{assert_has, wait_until};
use crate::support::{GCC, Project, Run, prefix, repository};
use serde_json::{Value, json};

const MODEL: &str = r#"#pragma once
#include <hcpp.h>
#define BIND(to, from) to := from
struct Size { int width = 1, height = 2; };
struct Box {
    Size size;
    int area = 0, twice = 0;
    /* größe 😀 */ area := size.width * size.height given size.width > 0;
    area :=: if (area > 99) return;
    BIND(twice, area * 2);
    [[hcpp::follow]] int get() const { return later; }
    int later = 0;
};
"#;
const MAIN: &str = r#"#include "model.h"
Box box;
int shown;
shown := box.area + box.later;
int main() {
    hcpp::Owner owner;
    [[hcpp::allow(hidden), hcpp::owner(owner)]] hcpp::changed(box.area) ?? { ++box.later; }
    return shown;
}
"#;
const PLAIN: &str = "#include \"model.h\"\nint plain(Box& box) { return box.later + box.area; }\n";

fn project() -> Project {
    let project =
        Project::new(GCC, &[("my app/model.h", MODEL), ("my app/main.cpp", MAIN), ("my app/plain.cpp", PLAIN)]);
    let entry = |file| {
        let command = format!("hcpp-c++ --hcpp-cxx=g++ -Wall -Wextra -c {file}");
        json!({"directory": project.path("my app"), "file": file, "command": command})
    };
    project.write("compile_commands.json", json!(["main.cpp", "plain.cpp"].map(entry)).to_string());
    project
}

const HEADER: &str = "my app/model.h";
const SOURCE: &str = "my app/main.cpp";
const INCLUDER: &str = "my app/plain.cpp";

fn is_empty(diagnostics: &Value) -> bool {
    *diagnostics == json!([])
}

#[test]
fn headers_draw_no_false_errors_open_or_not_saved_or_not() {
    let project = project();
    let mut client = Client::start(&project);
    for name in [INCLUDER, SOURCE, HEADER] {
        client.open(name);
        assert_eq!(client.diagnostics(name, |_| true), json!([]), "{name}");
    }
    client.edit(INCLUDER, "box.later", "box.newer");
    client.diagnostics(INCLUDER, |it| it.to_string().contains("newer"));
    client.edit(HEADER, "    int later", "    newer := area;\n    int newer = 0, later");
    assert_eq!(client.diagnostics(HEADER, |_| true), json!([]));
    client.diagnostics(INCLUDER, is_empty);
    client.end();
}

#[test]
fn navigation_has_the_editors_columns() {
    let project = project();
    let mut client = Client::start(&project);
    client.open(HEADER);
    client.diagnostics(HEADER, is_empty);
    let hover = client.ask_at("hover", HEADER, "size.hei|ght given");
    assert_eq!(hover["range"]["start"], client.position(HEADER, "size.|height given"));
    assert_eq!(hover["range"]["end"], client.position(HEADER, "size.height| given"));
    let definition = client.ask_at("definition", HEADER, "*/ |area :=");
    assert_eq!(definition[0]["range"]["start"], client.position(HEADER, "int |area = 0"));

    // The other files are known only through the index.
    let wanted = [
        (SOURCE, "shown := box.|area"),
        (SOURCE, "changed(box.|area"),
        (INCLUDER, "box.|area"),
        (HEADER, "twice, |area"),
    ];
    let wanted = wanted.map(|(name, marked)| (json!(client.uri(name)), client.position(name, marked)));
    wait_until(|| {
        let uses = client.ask_at("references", HEADER, "int |area");
        let has = |(uri, start): &(Value, Value)| {
            uses.as_array().unwrap().iter().any(|it| it["uri"] == *uri && it["range"]["start"] == *start)
        };
        wanted.iter().all(has)
    });
    let hover = client.ask_at("hover", HEADER, "int |area");
    assert_has(
        hover["contents"]["value"].as_str().unwrap(),
        "\n\nAssigned by:\n- area := size.width * size.height given size.width > 0 (model.h:8)\n\n\
         Read by:\n- shown := box.area + box.later (main.cpp:4)\n- hcpp::changed(box.area) ?? (main.cpp:7)\n\n\
         Monitored by:\n- area :=: (model.h:9)",
    );
    assert!(!client.ask_about("documentSymbol", HEADER).to_string().contains("hcpp_"));

    let tokens: Vec<u64> =
        serde_json::from_value(client.ask_about("semanticTokens/full", HEADER)["data"].take()).unwrap();
    let starts = tokens.chunks(5).scan((0, 0), |at, token| {
        *at = (at.0 + token[0], if token[0] == 0 { at.1 + token[1] } else { token[1] });
        Some(json!({"line": at.0, "character": at.1}))
    });
    let on_line: Vec<Value> = starts.filter(|it| it["line"] == 7).collect();
    let names =
        ["|area :=", ":= |size", ":= size.|width", "* |size", "size.|height", "given |size", "given size.|width"];
    assert!(names.iter().all(|it| on_line.contains(&client.position(HEADER, it))), "{on_line:?}");
    client.end();
}

#[test]
fn half_typed_constructs_complete() {
    let project = project();
    let mut client = Client::start(&project);
    client.open(HEADER);
    client.diagnostics(HEADER, is_empty);
    let mut typed = "    BIND(twice".to_owned();
    for (line, wanted) in [
        ("twice := ", "later"),
        ("twice := size.", "height"),
        ("twice := abs(size.w", "width"),
        ("area ?? size.", "width"),
    ] {
        let next = format!("    {line}\n    BIND(twice");
        client.edit(HEADER, &typed, &next);
        let completions = client.ask_at("completion", HEADER, &format!("{line}|\n"));
        let item = completions["items"].as_array().unwrap().iter().find(|it| it["filterText"] == wanted);
        assert_eq!(item.expect(line)["textEdit"]["range"]["end"], client.position(HEADER, &format!("{line}|\n")));
        assert!(!completions.to_string().contains("hcpp_construct"), "{line}");
        typed = next;
    }
    client.end();
}

#[test]
fn errors_of_both_tools_appear_in_unsaved_text() {
    let project = project();
    let mut client = Client::start(&project);
    client.open(SOURCE);
    client.edit(SOURCE, "int main", "/* é */ shown := 2 * box.area;\nint main");
    let found = client.diagnostics(SOURCE, |it| it[0]["source"] == "hcpp");
    assert_has(found[0]["message"].as_str().unwrap(), "hidden for good");
    assert_eq!(found[0]["range"]["start"], client.position(SOURCE, "shown |:= box"));
    assert_eq!(found[0]["relatedInformation"][0]["location"]["range"]["start"], client.position(SOURCE, "shown |:= 2"));
    client.edit(SOURCE, "2 * box.area", "2 * absent");
    let found = client.diagnostics(SOURCE, |it| it.to_string().contains("absent"));
    assert_eq!(found[0]["range"]["start"], client.position(SOURCE, "|absent"));
    client.end();
}

#[test]
fn a_file_without_a_command_is_checked_and_formatted() {
    let project = Project::new(GCC, &[("a.hcpp", "#include <hcpp.h>\nint é, b;\né :=b;\n")]);
    let mut client = Client::start(&project);
    client.open("a.hcpp");
    assert_eq!(client.diagnostics("a.hcpp", |_| true), json!([]));
    let at = json!({"line": 2, "character": 4});
    assert_eq!(client.ask_about("formatting", "a.hcpp"), json!([{"range": {"start": at, "end": at}, "newText": " "}]));
    client.end();
}

#[test]
fn neovim_completes_and_renames_in_the_thermostat() {
    let project = Project::new(GCC, &[]);
    project.command("cp", "-r").arg(repository().join("examples/thermostat/.")).arg(".").succeeds();
    let mut configure = project.command("cmake", "-G Ninja -B build -DCMAKE_EXPORT_COMPILE_COMMANDS=ON");
    configure.arg(format!("-DCMAKE_PREFIX_PATH={}", prefix().display())).succeeds();
    let mut editor = project.command("nvim", "--headless -u NONE -i NONE -n");
    editor.env("SERVER", prefix().join("bin/hcpp-clangd")).env("HCPP_CLANGD", "clangd-19");
    editor.env("XDG_CACHE_HOME", project.path("cache")).env("XDG_STATE_HOME", project.path("state"));
    editor.arg("-S").arg(repository().join("tests/driver/editing/thermostat.lua")).succeeds();

    let text = |name| String::from_utf8(project.read(name)).unwrap();
    assert_has(&text("widgets.h"), "    y := previous ? previous->y + previous->rows : parent->y + 1;\n");
    assert_has(&text("main.cpp"), "    list.rows := root.rows - footer.rows;\n");
    assert!(["widgets.h", "widgets.cpp", "main.cpp"].iter().all(|name| !text(name).contains("height")));
    project.command("cmake", "--build build").succeeds();
}
