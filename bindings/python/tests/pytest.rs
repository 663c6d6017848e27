//! Runs the Python tests beside this file, on the module that Cargo has just built.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::process::Command;
use std::{env, fs};

#[test]
#[ignore = "needs pytest, numpy, mypy, cocotb, amaranth, litex, iverilog and yosys"]
fn the_module_and_its_examples_pass() {
    let (folder, project) = (tempfile::tempdir().unwrap(), env!("CARGO_MANIFEST_DIR"));
    let built = env::current_exe()
        .unwrap()
        .with_file_name(format!("{DLL_PREFIX}fecgen_python{DLL_SUFFIX}"));
    fs::copy(built, folder.path().join("fecgen.abi3.so")).unwrap();
    let output = Command::new("pytest")
        .args([
            "--quiet",
            "-p",
            "no:cacheprovider",
            "--basetemp",
            "runs",
            &format!("{project}/tests"),
        ])
        .current_dir(&folder)
        .env("PYTHONPATH", folder.path())
        .output()
        .unwrap();
    let log = String::from_utf8_lossy(&output.stdout);
    assert!(output.status.success() && !log.contains("skipped"), "{log}");
}
