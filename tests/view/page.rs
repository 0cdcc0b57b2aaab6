//! The HTML format.

use crate::browser::Browser;
use crate::outlines::{AWKWARD, awkward, network, sample};
use hcpp::outline::Outline;
use hcpp::view::{Format, render};
use serde_json::{Value, json};

fn show(outline: &Outline, title: &str) -> Browser {
    Browser::showing(&render(outline, title, Format::Html))
}

/// The text of each box that the user sees at full strength.
fn lit(browser: &mut Browser) -> Value {
    browser.evaluate(
        "[...document.querySelectorAll('.node')]
            .filter(node => getComputedStyle(node).opacity == 1).map(node => node.dataset.text)",
    )
}

fn listed(browser: &mut Browser, list: &str) -> Value {
    browser.evaluate(&format!("[...document.querySelectorAll('#{list} button')].map(entry => entry.firstChild.data)"))
}

#[test]
fn a_click_highlights_causes_and_effects() {
    let browser = &mut show(&sample(), "app.cpp");
    let everything = lit(browser);
    assert_eq!(everything.as_array().unwrap().len(), 20);

    browser.click("[data-text='p[i]']");
    let (sum, alarm) = ("total := area + w + p[i]", "total > 100 ??");
    assert_eq!(lit(browser), json!(["total", "i", "p", "p[i]", sum, alarm]));
    assert_eq!(listed(browser, "causes"), json!(["p", "i"]));
    assert_eq!(listed(browser, "effects"), json!([sum, "total", alarm]));

    browser.click("#causes button");
    assert_eq!(lit(browser), json!(["total", "p", "p[i]", sum, alarm]));

    browser.click("[data-text='c']");
    let (there, back) = ("f := c * 1.8 + 32", "c := (f - 32) / 1.8");
    assert_eq!(lit(browser), json!(["c", "f", there, back]));
    assert_eq!(listed(browser, "effects"), json!([there, "f", back]));

    browser.press("Escape");
    assert_eq!(lit(browser), everything);
}

#[test]
fn the_browser_shows_text_as_it_was_written() {
    let browser = &mut show(&awkward(AWKWARD), AWKWARD);
    browser.click(".node");
    let shown = browser.evaluate(
        "['h1', '.node text', '.node .caption', '#effects button']
            .map(selector => document.querySelector(selector).firstChild.data)",
    );
    assert_eq!(shown, json!([AWKWARD, AWKWARD, AWKWARD, AWKWARD]));
}

#[test]
fn a_tangle_of_cycles_is_legible() {
    let tangle = network(24, |v| vec![(v * 7 + 3) % 24, (v * v + 1) % 24]);
    let faults = show(&tangle, "app.cpp").evaluate(include_str!("layout_faults.js"));
    assert_eq!(faults, json!({"boxes": 48, "edges": 72, "faults": []}));
}

#[test]
fn a_long_ring_needs_no_stack() {
    let ring = network(30_000, |v| vec![(v + 1) % 30_000]);
    let page = render(&ring, "ring.cpp", Format::Html);
    assert_eq!(page.matches("<g class=\"edge\"").count(), 60_000);
}

#[test]
fn the_page_refers_to_nothing_outside_itself() {
    let page = render(&sample(), "app.cpp", Format::Html);
    for reference in ["src=", "href=", "url(", "@import", "://"] {
        assert!(!page.contains(reference), "the page has {reference}");
    }
}
