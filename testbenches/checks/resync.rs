//! `--resync`, with which `verify --rtl` and `check` hold a core to the framing rule.

use std::fs;

use serde_json::json;

use crate::common::folder::Folder;
use crate::common::support::project;
use crate::fixtures::{SABOTEUR, with_fixtures};

const OWN: &str = "verify linear:111 --parallel 1 --rtl resyncing.v --top resyncing --no-guessing";

#[test]
#[ignore = "needs iverilog and yosys"]
fn generated_cores_keep_the_rule() {
    let folder = Folder::new();
    for (core, options) in [
        ("rs:7,3 --erasures --parallel 2", "--words 120"),
        ("bch:15,7 --no-backpressure --low-latency", "--words 120"),
        ("rs:7,3 --core encoder", "--words 120"),
        ("rs:7,3 --interleave 2 --strip-parity", "--words 120"),
        ("rs:7,3 --mode rs:7,5", "--words 120"),
        ("rs:7,5 --variable-length", "--words 120"),
        ("hamming:7,4", "--words 120"),
        ("rs:7,3 --no-backpressure", "--words 40000 --simulator builtin"),
    ] {
        folder.generate(&format!("{core} --name dut"));
        let report =
            folder.json(0, &format!("verify {core} --rtl dut.v --top dut --resync {options}"));
        let words = options.split(' ').nth(1).unwrap();
        assert_eq!(report["words"].to_string(), words, "{core}");
        let missed = report["not_exercised"].as_array().unwrap();
        assert!(
            !missed.contains(&json!("slip")) && !missed.contains(&json!("wrong tlast")),
            "{core}"
        );
    }
}

#[test]
#[ignore = "needs iverilog"]
fn any_way_of_keeping_the_rule_passes_and_each_breach_fails() {
    let folder = with_fixtures();
    let verify = format!("{OWN} --words 200");
    for dropped in [0, 1] {
        folder.json(0, &format!("{verify} --resync --parameter DROPPED={dropped}"));
    }
    for (breach, problem) in [
        ("FLAGS_SLIP=0", "a word with s_axis_tlast inside it was not flagged"),
        ("FLAGS_NO_LAST=0", "a word with no s_axis_tlast was not flagged"),
        ("DROPPED=2", ""),
        ("WORDS_TO_LOCK=1", "a correctable word was flagged as failed"),
    ] {
        folder.fecgen(&format!("{verify} --resync --parameter {breach}")).ends(1, problem);
    }
    // It has promised none of that without the option.
    folder.json(0, &format!("{verify} --parameter DROPPED=2 --parameter FLAGS_NO_LAST=0"));
}

#[test]
#[ignore = "needs iverilog"]
fn a_core_that_only_counts_is_held_to_the_rule_only_if_asked() {
    let folder = with_fixtures();
    let name = "bch_15_5_decoder";
    fs::copy(project(&format!("testbenches/release/v1/files/{name}.v")), folder.path("released.v"))
        .unwrap();
    let verify = |file: &str| format!("verify bch:15,5 --rtl {file}.v --top {name} --words 64");
    for file in ["released", name] {
        assert!(folder.json(0, &verify(file))["misframed_beats"].as_u64() > Some(0), "{file}");
    }
    let run = folder.fecgen(&format!("{} --resync", verify("released")));
    run.ends(1, "Shrunk to 1 word, 0 errors, with broken framing before it.");

    // A trace with slips passes if the core meets them in either way, unless the rule is asked for.
    folder.json(1, "check bch:15,5 mismatch.vcd --resync");
    assert_eq!(
        folder.json(1, "check bch:15,5 mismatch.vcd")["mismatches"],
        0,
        "it only ends early"
    );
    folder.json(0, &format!("{} --resync --replay 16 --vcd t.vcd", verify(name)));
    assert_eq!(folder.json(0, "check bch:15,5 t.vcd --resync")["worked_out"], json!([]));
    folder.fecgen("check bch:15,5 t.vcd").ends(0, "by the framing rule. (--resync)");
}

#[test]
#[ignore = "needs iverilog"]
fn it_is_refused_where_the_rule_cannot_be_checked() {
    let folder = with_fixtures();
    for (options, reason) in [
        ("--core syndrome", "--resync is for a block code's encoder or decoder with streams"),
        ("--push-words 1", "--resync does not go with --push-words"),
        (
            "--map s_axis_tlast=none --tie s_axis_tlast=0",
            "--resync needs a signal for s_axis_tlast",
        ),
        ("--ignore m_axis_tuser", "--resync needs a signal for failed"),
    ] {
        folder
            .fecgen(&format!("verify {SABOTEUR} --resync --no-guessing {options}"))
            .is_refused(reason);
    }
    folder.fecgen("check crc-8 t.vcd --resync").is_refused("--resync is for a block code's");
    folder.fecgen("verify bch:15,5 --resync").is_refused("--rtl");
}
