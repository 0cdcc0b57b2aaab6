//! What the user reads: diagnostics, and generated code. `cargo insta review` accepts a change.

use crate::support::{GCC, HCPP, Outcome, Run, command, repository};

#[track_caller]
fn hcpp(arguments: &str, status: i32) -> Outcome {
    let mut hcpp = command(HCPP);
    hcpp.args(arguments.split(' ')).current_dir(repository().join("tests/language/listings"));
    hcpp.env("HCPP_CXX", GCC).exits_with(status)
}

#[test]
fn errors() {
    insta::assert_snapshot!(hcpp("check errors.cpp", 1).stderr);
}

#[test]
fn warnings() {
    insta::assert_snapshot!(hcpp("check warnings.cpp", 0).stderr);
}

#[test]
fn warnings_of_what_is_not_followed() {
    insta::assert_snapshot!(hcpp("check unfollowed.cpp", 0).stderr);
}

#[test]
fn generated_constructs() {
    insta::assert_snapshot!(hcpp("translate constructs.cpp", 0).stdout);
}

#[test]
fn generated_barriers() {
    // A call's number depends on the text of the system headers before it.
    insta::with_settings!({filters => vec![("0x[0-9a-f]+", "CALL")]}, {
        insta::assert_snapshot!(hcpp("translate barriers.cpp", 0).stdout);
    });
}

#[test]
fn generated_loops() {
    insta::assert_snapshot!(hcpp("translate -O2 loops.cpp", 0).stdout);
}
