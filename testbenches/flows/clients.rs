//! The generated files in other people's tools: FuseSoC, cocotb and slang.

use std::process::Command;

use crate::common::command::{FECGEN, Run, output_of};
use crate::common::folder::Folder;
use crate::common::support::project;
use crate::support::CORES;

/// FuseSoC with its settings and caches kept in the folder.
fn fusesoc(folder: &Folder, target: &str, name: &str) -> Command {
    let arguments = format!("--cores-root . run --work-root {target} --target {target}");
    let mut command = folder.command("fusesoc", &arguments);
    for variable in ["XDG_CONFIG_HOME", "XDG_CACHE_HOME", "XDG_DATA_HOME"] {
        command.env(variable, folder.root());
    }
    command.arg(format!("fecgen:cores:{name}"));
    command
}

#[test]
#[ignore = "needs fusesoc, iverilog, verilator and yosys"]
fn fusesoc_simulates_lints_and_synthesises() {
    // Unquoted, YAML would read `off` as false.
    for arguments in ["bch:15,5", "secded:13,8 --combinational --name off"] {
        let folder = Folder::new();
        let name = folder.generate(arguments);
        let log = output_of(&mut fusesoc(&folder, "sim", &name));
        assert!(log.lines().any(|line| line == "PASS"), "{log}");
        output_of(&mut fusesoc(&folder, "lint", &name));
        output_of(&mut fusesoc(&folder, "synth", &name));
        let netlist = format!("synth/fecgen_cores_{name}_{}.json", env!("CARGO_PKG_VERSION"));
        let netlist: serde_json::Value = serde_json::from_str(&folder.read(&netlist)).unwrap();
        let cells = netlist["modules"][&name]["cells"].as_object().unwrap();
        assert!(cells.values().any(|cell| cell["type"] == "SB_LUT4"));
    }
}

#[test]
#[ignore = "needs fusesoc and ghdl"]
fn fusesoc_simulates_vhdl() {
    let folder = Folder::new();
    let name = folder.generate("bch:15,5 --language vhdl");
    let log = output_of(&mut fusesoc(&folder, "sim", &name));
    assert!(log.lines().any(|line| line == "PASS"), "{log}");
}

#[test]
#[ignore = "needs fusesoc and verilator"]
fn a_users_fusesoc_core_can_depend_on_ours() {
    let folder = Folder::new();
    folder.generate("gf:16 --core multiplier --by 2 --name twice");
    folder.write(
        "user.v",
        "module user (input [3:0] x, output [3:0] y); twice t (.data_in(x), .data_out(y)); endmodule\n",
    );
    folder.write(
        "user.core",
        "CAPI=2:
name: fecgen:cores:user:1
filesets: {rtl: {files: [user.v], file_type: verilogSource, depend: ['fecgen:cores:twice']}}
targets: {lint: {filesets: [rtl], toplevel: user, flow: lint, flow_options: {tool: verilator}}}
",
    );
    output_of(&mut fusesoc(&folder, "lint", "user"));
}

#[test]
#[ignore = "needs cocotb, cocotbext-axi, reedsolo, pytest and iverilog"]
fn cocotb_finds_the_cores_in_agreement_with_reedsolo_and_zlib() {
    let folder = Folder::new();
    let mut pytest = folder.command("pytest", "--quiet --basetemp runs");
    let log = output_of(pytest.arg(project("testbenches/cocotb")).env("FECGEN", FECGEN));
    assert!(log.contains("9 passed"), "{log}");
}

fn slang(folder: &Folder, files: &[String]) -> Command {
    let mut command = folder.command("python3", "");
    command.arg(project("testbenches/flows/slang.py")).args(files);
    command
}

#[test]
#[ignore = "needs pyslang"]
fn every_core_and_testbench_elaborates_in_slang_with_no_warning() {
    let folder = Folder::new();
    let names = CORES.iter().map(|arguments| folder.generate(arguments));
    let files: Vec<_> =
        names.flat_map(|name| [format!("{name}.v"), format!("{name}_tb.v")]).collect();
    let log = output_of(&mut slang(&folder, &files));
    assert!(log.contains("0 errors, 0 warnings"), "{log}");
}

#[test]
#[ignore = "needs pyslang"]
fn a_design_with_a_timescale_takes_a_core_that_has_one() {
    let folder = Folder::new();
    folder.write("user.v", "`timescale 1ns/1ps\nmodule user; endmodule\n");
    for (option, status) in [("", 1), ("--timescale 1ns/1ps", 0)] {
        folder.generate(&format!("rs:7,3 --name core {option}"));
        let files = ["core.v", "core_tb.v", "user.v"].map(String::from);
        assert_eq!(Run::of(&mut slang(&folder, &files)).status, status, "{option}");
    }
}

/// The lines are taken from the manual, and run on the core that its page makes.
#[test]
#[ignore = "needs cocotb, cocotbext-axi and iverilog"]
fn the_manuals_cocotb_test_passes() {
    let folder = Folder::new();
    let page = std::fs::read_to_string(project("docs/flows.md")).unwrap();
    let (_, rest) = page.split_once("```python\n").unwrap();
    folder.write("test_decoder.py", rest.split_once("```").unwrap().0);
    folder.generate("rs:15,9 --out rtl --timescale 1ns/1ps");
    let log = output_of(&mut folder.command("python3", "test_decoder.py"));
    assert!(log.contains("TESTS=1 PASS=1 FAIL=0"), "{log}");
}

#[test]
#[ignore = "needs pyslang"]
fn slang_refuses_what_lenient_tools_accept() {
    let folder = Folder::new();
    folder.write("early.v", "module early (output y); assign y = x; wire x = 0; endmodule\n");
    let run = Run::of(&mut slang(&folder, &["early.v".into()]));
    assert_ne!(run.status, 0);
    assert!(run.stderr.contains("before its declaration"), "{}{}", run.stdout, run.stderr);
}
