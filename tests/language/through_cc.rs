//! The output of `hcpp translate` is standard C++: the `cc` crate builds it and the runtime, with no wrapper.

use crate::support::{BACK_ENDS, Project, Run, repository};

#[test]
fn translated_code_builds_and_links_through_cc() {
    let runtime = repository().join("cpp-runtime");
    for back_end in BACK_ENDS {
        let project = Project::new(back_end, &[]);
        let host = project.back_end("-dumpmachine").succeeds().stdout;
        let host = format!("{}-unknown-linux-gnu", host.split('-').next().unwrap());
        let mut build = cc::Build::new();
        build.cpp(true).std("c++17").compiler(back_end).host(&host).target(&host).opt_level(0);
        build.out_dir(project.path("")).cargo_metadata(false).include(runtime.join("include"));
        build.define("HCPP_VERSION", format!("\"{}\"", hcpp::runtime::VERSION).as_str());
        build.clone().file(runtime.join(hcpp::runtime::MAIN_SOURCE)).compile("hcpp");

        for case in ["core/paper_figure_8", "objects/paper_figure_13", "library/containers"] {
            let source = repository().join(format!("tests/conformance/{case}.cpp"));
            project.hcpp("translate -o standard.cpp").arg(&source).succeeds();
            let objects = build.clone().warnings(false).file(project.path("standard.cpp")).compile_intermediates();
            let mut link = build.get_compiler().to_command();
            link.args(objects).arg(project.path("libhcpp.a")).arg("-o").arg(project.path("program")).succeeds();

            let source = std::fs::read_to_string(source).unwrap();
            let expected: Vec<&str> = source.lines().filter_map(|line| Some(line.split_once("//> ")?.1)).collect();
            assert_eq!(project.output_of("program").lines().collect::<Vec<_>>(), expected, "{case}");
        }
    }
}
