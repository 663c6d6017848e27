//! The programs in examples/.

use std::fs::File;
use std::io::BufReader;
use std::process::Command;

use serde_json::Value;

use crate::common::command::output_of;
use crate::common::folder::Folder;
use crate::common::support::project;
use crate::support::cargo;

/// Builds an example if `cargo test` has not, and returns a command that runs it.
pub fn example(name: &str) -> Command {
    // Any other choice of packages than that of testbenches/run would build the library again.
    let messages = output_of(&mut cargo(&[
        "build",
        "--workspace",
        "--message-format=json",
        "--example",
        name,
    ]));
    let program = messages
        .lines()
        .map(|line| serde_json::from_str::<Value>(line).unwrap())
        .find_map(|message| message["executable"].as_str().map(String::from));
    Command::new(program.unwrap())
}

#[test]
fn the_error_locator_agrees_with_the_reference_and_writes_a_trace() {
    let folder = Folder::new();
    let output = output_of(example("error_locator").arg(folder.root()));
    assert!(output.contains("errors at [2, 5, 14]\n576 words agree"), "{output}");

    let trace = File::open(folder.path("error_locator.vcd")).unwrap();
    let mut trace = vcd::Parser::new(BufReader::new(trace));
    let is_error = trace.parse_header().unwrap().find_var(&["uut", "is_error"]).unwrap().code;
    let rise = vcd::Command::ChangeScalar(is_error, vcd::Value::V1);
    let changes: Vec<_> = trace.map(Result::unwrap).collect();
    assert!(changes.iter().filter(|&change| *change == rise).count() >= 3);
}

#[test]
#[ignore = "needs iverilog"]
fn the_error_locators_verilog_runs_in_icarus() {
    let folder = Folder::new();
    output_of(example("error_locator").arg(folder.root()));
    folder.write("bench.v", include_str!("error_locator_tb.v"));
    assert_eq!(folder.simulate("bench.v error_locator.v"), "576 words, 0 wrong\n");
}

/// Takes Cargo's steps one by one, since Cargo itself would build every dependency again.
#[test]
fn a_build_script_hands_its_crate_the_core_that_generate_writes() {
    let folder = Folder::new();
    let mut read_manifest = cargo(&["metadata", "--no-deps", "--format-version=1"]);
    let manifest = output_of(read_manifest.current_dir(project("examples/build_script")));
    let manifest: Value = serde_json::from_str(&manifest).unwrap();
    let dependency = &manifest["packages"][0]["dependencies"][0];
    assert_eq!(dependency["kind"], "build");
    assert_eq!(dependency["uses_default_features"], false);
    assert_eq!(dependency["path"], env!("CARGO_MANIFEST_DIR"));

    output_of(example("build_script").env("OUT_DIR", folder.root()));
    let mut compile = folder.command("rustc", "--edition 2024 -o program");
    output_of(
        compile.arg(project("examples/build_script/src/main.rs")).env("OUT_DIR", folder.root()),
    );
    let printed = output_of(&mut Command::new(folder.path("program")));

    let elsewhere = Folder::new();
    elsewhere.generate("dvb-t --strip-parity --name outer_decoder");
    // Only the file has a checksum.
    let written = elsewhere.read("outer_decoder.v");
    let (head, checksum) = written.split_once(" Checksum ").unwrap();
    assert!(printed == format!("{head}{}", &checksum["12345678.".len()..]));
}
