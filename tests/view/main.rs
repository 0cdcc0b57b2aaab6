//! The four formats of `hcpp graph`, each read by the tool that it is meant for.

mod browser;
mod outlines;
mod page;

use hcpp::outline::Outline;
use hcpp::view::{Format, render};
use outlines::{AWKWARD, awkward, sample};
use serde_json::Value;

#[test]
fn text_lists_constructs_then_redefinitions() {
    insta::assert_snapshot!(render(&sample(), "app.cpp", Format::Text));
}

#[test]
fn text_says_when_there_is_nothing_to_list() {
    let text = render(&Outline::default(), "plain.cpp", Format::Text);
    assert_eq!(text, "plain.cpp: no constructs\n");
}

#[test]
fn text_sends_no_control_characters_to_the_terminal() {
    let text = render(&awkward("\"\x1b[2J\""), "app.cpp", Format::Text);
    assert!(text.contains(r"\u{1b}[2J") && !text.contains('\x1b'));
}

/// Other people's tools read this. Fields may be added; anything else needs a new `version`.
#[test]
fn json_keeps_its_promised_shape() {
    insta::assert_snapshot!(render(&sample(), "app.cpp", Format::Json));
}

#[test]
fn json_carries_text_unchanged() {
    let json = render(&awkward(AWKWARD), AWKWARD, Format::Json);
    let json: Value = serde_json::from_str(&json).unwrap();
    for path in ["/file", "/lvalues/0/text", "/constructs/0/text"] {
        assert_eq!(json.pointer(path).unwrap(), AWKWARD);
    }
}

#[test]
fn dot_draws_every_box_and_arrow() {
    let dot = render(&sample(), "app.cpp", Format::Dot);
    let drawing = graphviz(&dot);
    assert_eq!(drawing["objects"].as_array().unwrap().len(), 20);
    assert_eq!(drawing["edges"].as_array().unwrap().len(), 18);
    insta::assert_snapshot!(dot);
}

#[test]
fn graphviz_draws_text_as_it_was_written() {
    let drawing = graphviz(&render(&awkward(AWKWARD), AWKWARD, Format::Dot));
    for part in [&drawing, &drawing["objects"][0], &drawing["objects"][1]] {
        let mut operations = part["_ldraw_"].as_array().unwrap().iter();
        let first_text = operations.find_map(|operation| operation["text"].as_str());
        assert_eq!(first_text, Some(AWKWARD));
    }
}

#[test]
fn graphviz_accepts_empty_long_and_unprintable_text() {
    for text in ["", "\x01\n", &"é".repeat(20_000)] {
        let drawing = graphviz(&render(&awkward(text), text, Format::Dot));
        assert_eq!(drawing["objects"].as_array().unwrap().len(), 2);
    }
}

/// What Graphviz makes of `dot`, as its own JSON.
fn graphviz(dot: &str) -> Value {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, dot).unwrap();
    let output = std::process::Command::new("dot")
        .arg("-Tjson")
        .arg(file.path())
        .output()
        .expect("this test needs Graphviz's dot");
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    serde_json::from_slice(&output.stdout).unwrap()
}
