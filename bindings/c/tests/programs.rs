//! Runs the examples and the programs beside this file, on the library that Cargo has just built.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::Path;
use std::process::Command;
use std::{env, fs};

use tempfile::TempDir;

/// Makes the folder that `make` would, with no second build.
fn built() -> TempDir {
    let (folder, library) =
        (tempfile::tempdir().unwrap(), format!("{DLL_PREFIX}fecgen_c{DLL_SUFFIX}"));
    fs::copy(env::current_exe().unwrap().with_file_name(&library), folder.path().join(library))
        .unwrap();
    fs::copy(Path::new(env!("OUT_DIR")).join("fecgen.h"), folder.path().join("fecgen.h")).unwrap();
    folder
}

/// Runs a command in this crate's folder, and gives whether it succeeded and all that it printed.
fn run(program: &str, arguments: &[&str]) -> (bool, String) {
    let output = Command::new(program).args(arguments).output().unwrap();
    (output.status.success(), String::from_utf8([output.stderr, output.stdout].concat()).unwrap())
}

#[test]
#[ignore = "needs make, a C compiler and verilator"]
fn the_examples_pass_and_the_scoreboard_fails_a_broken_core() {
    let folder = built();
    let mut options = fecgen::Options::default();
    options.name = Some("decoder".into());
    fs::write(
        folder.path().join("sound.v"),
        fecgen::Core::named("rs:15,9", &options).unwrap().verilog(),
    )
    .unwrap();
    let (passed, log) = run("make", &["examples", &format!("BUILD={}", folder.path().display())]);
    assert!(passed && log.ends_with("\nPASS\n") && !log.contains("arning"), "{log}");
    assert!(log.contains("10 symbols corrected") && log.contains("300 words agree"), "{log}");
}

#[test]
#[ignore = "needs a C compiler"]
fn bad_arguments_are_refused_and_threads_share_a_handle() {
    let folder = built();
    let at = folder.path().to_str().unwrap();
    let (program, path) = (format!("{at}/boundary"), format!("-Wl,-rpath,{at}"));
    let compile = [
        "-Wall",
        "-pthread",
        "tests/boundary.c",
        "-I",
        at,
        "-L",
        at,
        &path,
        "-lfecgen_c",
        "-o",
        &program,
    ];
    assert_eq!(run("cc", &compile), (true, String::new()));
    assert_eq!(run(&program, &[]), (true, String::new()));
}

#[test]
#[ignore = "needs verilator"]
fn the_package_has_erasures_streams_and_the_text_of_an_error() {
    let folder = built();
    let at = folder.path().to_str().unwrap();
    let link = format!("-L{at} -Wl,-rpath,{at} -lfecgen_c");
    let build = [
        "--binary",
        "--top-module",
        "package_tb",
        "--Mdir",
        at,
        "-LDFLAGS",
        &link,
        "fecgen_pkg.sv",
        "tests/package.sv",
    ];
    let (is_built, log) = run("verilator", &build);
    assert!(is_built, "{log}");
    let (passed, log) = run(&format!("{at}/Vpackage_tb"), &[]);
    assert!(
        !passed
            && log.contains("3 1 7 3\n0 3 27 0\n1 1 1\n")
            && log.contains("fecgen: the handle is NULL"),
        "{log}"
    );
}
