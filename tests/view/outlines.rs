//! Outlines to draw, built without the translator.

use hcpp::diagnostic::Location;
use hcpp::outline::{Construct, Kind, Lvalue, Outline};

/// Means something in HTML, in DOT and in JSON.
pub const AWKWARD: &str = r#"m["</text><b>&lt;\N\\n"] < '{é}' && </script>"#;

#[derive(Default)]
pub struct Builder {
    pub outline: Outline,
    scope: &'static str,
}

impl Builder {
    pub fn lvalue(&mut self, text: &str, type_name: &str, redefined_by: &[usize]) -> usize {
        self.outline.lvalues.push(Lvalue {
            text: text.into(),
            type_name: type_name.into(),
            scope: self.scope.into(),
            redefined_by: redefined_by.into(),
            ..Lvalue::default()
        });
        self.outline.lvalues.len() - 1
    }

    pub fn constraint(&mut self, text: &str, target: usize, sources: &[usize]) {
        self.construct(Kind::Constraint, text, Some(target), sources);
    }

    fn construct(&mut self, kind: Kind, text: &str, target: Option<usize>, sources: &[usize]) {
        self.outline.constructs.push(Construct {
            model: None,
            owner: None,
            follows: Vec::new(),
            remembers: Vec::new(),
            kind,
            text: text.into(),
            location: Location {
                file: "src/app.cpp".into(),
                line: 10 + self.outline.constructs.len() as u32,
                column: 1,
                width: 1,
            },
            scope: self.scope.into(),
            target,
            sources: sources.into(),
        });
    }
}

/// Each kind of construct, redefinitions, an edge that skips columns, a cycle and a class.
pub fn sample() -> Outline {
    let mut b = Builder::default();
    let [w, h, area, total, i] = ["w", "h", "area", "total", "i"].map(|v| b.lvalue(v, "int", &[]));
    let p = b.lvalue("p", "int *", &[]);
    let element = b.lvalue("p[i]", "int", &[p, i]);
    b.constraint("area := w * h", area, &[w, h]);
    b.constraint("total := area + w + p[i]", total, &[area, w, element]);
    b.construct(Kind::Monitor, "area :=:", None, &[area]);
    b.construct(Kind::Precondition, "total > 100 ??", None, &[total]);
    let [c, f] = ["c", "f"].map(|v| b.lvalue(v, "double", &[]));
    b.constraint("f := c * 1.8 + 32", f, &[c]);
    b.constraint("c := (f - 32) / 1.8", c, &[f]);
    b.scope = "Widget";
    let [x, offset, margin] = ["x", "offset", "margin"].map(|v| b.lvalue(v, "int", &[]));
    b.constraint("x := offset given margin > 0", x, &[offset, margin]);
    b.construct(Kind::Precondition, "ready() ??", None, &[]);
    b.outline
}

/// An l-value and its monitor, both spelled `text`.
pub fn awkward(text: &str) -> Outline {
    let mut b = Builder::default();
    let lvalue = b.lvalue(text, text, &[]);
    b.construct(Kind::Monitor, text, None, &[lvalue]);
    b.outline
}

/// `count` variables, each constrained by the variables that `sources` names.
pub fn network(count: usize, sources: impl Fn(usize) -> Vec<usize>) -> Outline {
    let mut b = Builder::default();
    for v in 0..count {
        b.lvalue(&format!("v{v}"), "int", &[]);
        b.constraint(&format!("v{v} := f{:?}", sources(v)), v, &sources(v));
    }
    b.outline
}
