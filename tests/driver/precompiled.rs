//! Precompiled headers work, and their code stays tracked.

use crate::fixtures::{MAIN, build_and_run, project};
use crate::support::{BACK_ENDS, CLANG, Run};

#[test]
fn inline_code_in_a_precompiled_header_is_tracked() {
    for project in BACK_ENDS.map(project) {
        project.write("all.h", "#pragma once\nextern int source;\ninline void store(int value) { source = value; }\n");
        project.cxx("-x c++-header all.h").succeeds();
        assert!(project.path("all.h.gch").exists() || project.path("all.h.pch").exists());
        assert_eq!(build_and_run(&project, "-include all.h main.cpp -Winvalid-pch"), "42\n");
    }
}

#[test]
fn a_header_with_constructs_can_be_precompiled() {
    let header = "#ifndef MODEL\n#define MODEL\ninline int source = 1, twice;\ntwice := source * 2;\n#endif\n";
    for back_end in BACK_ENDS {
        let project = project(back_end);
        project.write("model.h", header);
        let user = MAIN.replace("int source = 1, twice;\ntwice := source * 2;\n", "");
        project.write("user.cpp", user.replace("store(21)", "source = 21"));
        project.cxx("-x c++-header model.h").succeeds();
        assert_eq!(build_and_run(&project, "-include model.h user.cpp -Winvalid-pch"), "42\n");
        if back_end == CLANG {
            project.cxx("-x c++-header model.h -o named.pch").succeeds();
            assert_eq!(build_and_run(&project, "-include-pch named.pch user.cpp"), "42\n");
        }
    }
}
