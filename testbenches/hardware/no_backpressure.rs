//! `--no-backpressure`, through every command. The property tests draw it with the other options.

use fecgen::{Core, CoreKind, Options};
use itertools::iproduct;
use serde_json::json;

use crate::command::{fecgen, json_of};
use crate::folder::Folder;
use crate::memories::assert_sound;
use crate::verilog::passes_in_other_tools;

#[test]
fn the_ready_ports_are_gone_and_the_data_sheet_says_so() {
    let folder = Folder::new();
    folder.generate("rs:15,9 --no-backpressure --name dut");
    assert!(!folder.read("dut.v").contains("tready"));
    let sheet = folder.read("dut.md");
    assert!(
        !sheet.contains("_tready") && sheet.contains("the sink must take each beat"),
        "{sheet}"
    );
}

#[test]
fn it_is_refused_where_the_input_must_wait_or_there_is_no_handshake() {
    let refused = |core: &str| fecgen(&format!("verify {core} --no-backpressure"));
    refused("rs:15,9,interleave=2,apart=parity --core encoder").is_refused("with apart=");
    refused("rs:15,9 --positions --parallel 8").is_refused("sends up to 3 beats for every 2");
    for core in ["secded:8,4 --combinational", "bch:15,5 --core syndrome"] {
        refused(core).is_refused("--no-backpressure does not apply");
    }
    for keeps_up in ["secded:72,64", "rs:15,13 --parallel 4"] {
        fecgen(&format!("verify {keeps_up} --core encoder --no-backpressure --words 500"))
            .ends(0, "PASS");
    }
}

#[test]
fn an_encoder_fills_the_slots_of_its_parity_at_every_width_and_depth() {
    let names = [
        "rs:7,3",
        "rs:9,8",
        "rs:12,9,puncture=1",
        "bch:16,5,extend=1",
        "bch:15,7,mask=0x55",
        "cyclic:7,1,g=0x7F",
    ];
    for (name, lanes, interleave, levels) in iproduct!(names, 1..=8, [1, 2, 3], [1, 8]) {
        let mut options = Options::default();
        (options.core, options.parallel, options.interleave) =
            (CoreKind::Encoder, Some(lanes), interleave);
        options.logic_levels = Some(levels);
        let Ok(stalling) = Core::named(name, &options) else { continue };
        options.no_backpressure = true;
        let core = Core::named(name, &options).unwrap();
        assert_eq!(core.clocks_per_block(), stalling.clocks_per_block());
        assert_sound(&core, 600);
    }
    let outcome = json_of("simulate rs:7,3 --core encoder --no-backpressure 1,2,3");
    assert_eq!(outcome["codeword"], json!([1, 2, 3, 0, 0, 1, 3]));
}

#[test]
#[ignore = "needs iverilog, verilator and yosys"]
fn an_encoder_with_slots_passes_in_other_tools_and_is_proved() {
    for core in ["rs:15,9 --tag-bits 2", "bch:15,5 --parallel 4 --interleave 2"] {
        let core = format!("{core} --core encoder --no-backpressure");
        passes_in_other_tools(&core, "");
        assert_eq!(Folder::new().json(0, &format!("prove {core}"))["proved"], true, "{core}");
    }
}

#[test]
fn verify_pauses_and_resets_it_and_misses_no_stall() {
    for code in ["rs:15,9", "secded:13,8"] {
        let report = json_of(&format!("verify {code} --no-backpressure --words 50000"));
        assert_eq!([&report["mismatches"], &report["output_stalls"]], [0, 0]);
        assert_eq!(report["not_exercised"], json!([]));
        assert!(report["resets"].as_u64().unwrap() >= 100, "{report}");
    }
}

#[test]
fn its_trace_passes_check() {
    let folder = Folder::new();
    folder.fecgen("simulate bch:15,5 --no-backpressure 100000000100100 --vcd one.vcd").text();
    let report = folder.json(0, "check bch:15,5 one.vcd --no-backpressure");
    assert_eq!(report["words"], 1);
    assert!(!report["not_exercised"].to_string().contains("stall"), "{report}");
}

#[test]
fn its_error_rates_are_those_of_the_core_that_stalls() {
    let point = |flag: &str| json_of(&format!("ber bch:15,5 --p 0.1 --words 5000 {flag}"));
    assert_eq!(point("--no-backpressure"), point(""));
}

#[test]
#[ignore = "needs iverilog"]
fn its_testbench_and_rtl_runs_pass_it_and_fail_a_broken_copy() {
    let folder = Folder::new();
    folder.generate("bch:15,5 --no-backpressure --name dut");
    let rtl = "verify bch:15,5 --no-backpressure --rtl dut.v --top dut --words 100";
    assert_eq!(folder.icarus("dut_tb.v dut.v"), "PASS");
    assert_eq!(folder.json(0, rtl)["not_exercised"], json!([]));

    folder.edit("dut.v", "m_axis_tdata <= ", "m_axis_tdata <= ~");
    assert_eq!(folder.icarus("dut_tb.v dut.v"), "FAIL");
    folder.fecgen(&format!("{rtl} --no-guessing")).ends(1, "wrong word");
}

#[test]
#[ignore = "needs verilator"]
fn verilator_agrees_with_our_simulator() {
    fecgen("verify hamming:7,4 --no-backpressure --simulator verilator --words 200")
        .ends(0, "PASS");
}

#[test]
#[ignore = "needs yosys"]
fn what_remains_of_the_handshake_is_proved_and_can_be_refuted() {
    let folder = Folder::new();
    let report = folder.json(0, "prove bch:7,4 --no-backpressure");
    let names = report["properties"].as_array().unwrap().iter().map(|property| &property["name"]);
    assert_eq!(
        Vec::from_iter(names),
        ["corrects", "flags", "counts", "progress", "framing", "registered"]
    );

    folder.generate("bch:7,4 --no-backpressure --name dut");
    folder.edit("dut.v", "m_axis_tlast <= ", "m_axis_tlast <= ~");
    folder
        .fecgen("prove bch:7,4 --no-backpressure --rtl dut.v --top dut --only counts")
        .ends(1, "FALSE");
}

#[test]
#[ignore = "needs yosys"]
fn it_has_fewer_gates_and_verify_misses_no_fault_in_them() {
    let [plain, lean] = ["", "--no-backpressure"]
        .map(|flag| json_of(&format!("faults secded:8,4 --timeout 2 {flag}")));
    assert_eq!(lean["missed"], json!([]));
    assert!(lean["faults"].as_u64().unwrap() < plain["faults"].as_u64().unwrap());
}
