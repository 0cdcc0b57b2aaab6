//! The redefinition graphs of the paper's examples.

use crate::translate::{Options, translate};

/// Each l-value that is redefined, with those that redefine it directly.
fn redefinitions(source: &str) -> Vec<String> {
    let options = Options { flags: vec!["-std=c++17".into()], readable: true, ..Options::default() };
    let translation = translate(source.as_bytes(), None, &options).unwrap();
    assert!(translation.diagnostics.is_empty() && translation.unparsed.is_empty(), "{translation:?}");
    let lvalues = translation.outline.lvalues;
    let mut edges = Vec::new();
    for lvalue in lvalues.iter().filter(|lvalue| !lvalue.redefined_by.is_empty()) {
        let mut redefiners: Vec<&str> = lvalue.redefined_by.iter().map(|&id| &*lvalues[id].text).collect();
        redefiners.sort_unstable();
        edges.push(format!("{} -> {}", redefiners.join(", "), lvalue.text));
    }
    edges
}

#[test]
fn an_index_inside_a_call_inside_an_index() {
    assert_eq!(
        redefinitions("int *p, *q, x, y, z, f(int);\nz := q[f(p[x+y])];"),
        ["p, x, y -> p[x+y]", "p[x+y], q -> q[f(p[x+y])]"]
    );
}

/// `x` needs no edge of its own to the whole, since it reaches it through `p[x]`.
#[test]
fn a_dereferenced_sum_of_calls() {
    assert_eq!(
        redefinitions("int *p, x, z, *g(int), f(int);\nz := *(g(p[x])+f(x));"),
        ["p, x -> p[x]", "p[x] -> *(g(p[x])+f(x))"]
    );
}

#[test]
fn two_indices() {
    assert_eq!(redefinitions("int **p, i, j, z;\nz := p[i][j];"), ["i, p -> p[i]", "j, p[i] -> p[i][j]"]);
}

#[test]
fn both_sides_of_a_constraint() {
    assert_eq!(redefinitions("int **x, *p, i;\n**x := p[i];"), ["x -> *x", "*x -> **x", "i, p -> p[i]"]);
}

#[test]
fn inside_is_by_syntax_tree_and_not_by_spelling() {
    assert_eq!(redefinitions("struct { int a; } p;\nint a, *ab, z;\nz := a + *ab + p.a;"), ["ab -> *ab"]);
}
