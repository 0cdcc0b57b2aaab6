use std::path::PathBuf;

fn main() {
    println!("cargo::rerun-if-changed=../../cpp-runtime");
    println!("cargo::rerun-if-changed=exceptions.h");
    println!("cargo::rerun-if-changed=exceptions.cpp");
    cc::Build::new()
        .cpp(true)
        .std("c++17")
        .define("HCPP_VERSION", "\"model\"")
        .define("HCPP_ASSERTIONS", "1")
        .files(["exceptions.cpp", "../../cpp-runtime/src/runtime.cpp"])
        .compile("runtime");
    bindgen::builder()
        .header("exceptions.h")
        .clang_args(["-xc++", "-std=c++17"])
        .allowlist_item("(hcpp|model)_.*")
        .blocklist_item("hcpp_thread|hcpp_hub|hcpp_reader")
        .prepend_enum_name(false)
        .layout_tests(false)
        .generate()
        .expect("libclang reads the runtime's C interface")
        .write_to_file(PathBuf::from(std::env::var_os("OUT_DIR").unwrap()).join("bindings.rs"))
        .unwrap();
}
