//! Cores whose words vary in length, mode and tag, through every command. The property tests draw
//! these options with all the others.

use itertools::Itertools;
use serde_json::json;

use crate::command::{fecgen, json_of};
use crate::folder::Folder;
use crate::support::{Random, code, reference};
use crate::verilog::passes_in_other_tools;

/// Every new port, in a core that is small.
const SMALL: &str = "rs:15,9 --mode rs:12,10 --mode rs:9,5,first-root=0 --variable-length --parallel 2 \
    --tag-bits 3 --error-mask --erasures";

/// One of each mechanism.
const SAMPLE: [&str; 8] = [
    SMALL,
    "wimax --low-latency --strip-parity",
    "docsis --core encoder --whole-bytes",
    "bch:31,16 --mode bch:15,7 --mode bch:63,51 --parallel 3 --msb-first",
    "bch:k=32,t=2,mask=erased --variable-length --parallel 16 --whole-bytes --lsb-first",
    "bch:32,16,extend=1 --mode bch:15,7 --mode bch:15,5 --mode bch:7,4 --variable-length --core encoder --parallel 3",
    "rs:15,11 --interleave 2 --tag-bits 4 --error-mask --whole-bytes",
    "secded:13,8 --tag-bits 2 --error-mask --whole-bytes --no-backpressure",
];

#[test]
fn verify_sends_all_that_could_put_a_core_out_of_step() {
    for core in [SMALL, "docsis", "wimax --core encoder --parallel 3", "rs:15,9 --mode rs:12,10"] {
        let report = json_of(&format!("verify {core} --words 50000"));
        assert_eq!((&report["mismatches"], &report["not_exercised"]), (&json!(0), &json!([])));
    }
    let report = json_of(&format!("verify {SMALL}"));
    for event in
        ["shortened_words", "too_short_words", "broken_keeps", "mode_changes", "unknown_modes"]
    {
        assert!(report[event].as_u64().unwrap() >= 10, "{event}: {report}");
    }
}

#[test]
fn each_mode_of_a_standard_is_the_code_that_it_names() {
    let mut random = Random::new(1);
    for (core, mode, name) in [
        ("docsis", 0, "rs:18,16,m=8,first-root=0"),
        ("docsis", 15, "rs:255,223,first-root=0"),
        ("wimax", 1, "rs:40,36,m=8,first-root=0,puncture=12"),
        ("wimax", 7, "dvb-t"),
        ("dvb-s2 --parallel 8 --lsb-first", 5, "dvb-s2-normal,rate=2/3"),
        ("dvb-s2 --parallel 8 --lsb-first", 11, "dvb-s2-short,rate=1/4"),
    ] {
        let (code, folder) = (code(name), Folder::new());
        let message = random.symbols(&code, code.k());
        let codeword = reference(name).encode(&message).unwrap();
        let word = random.damage(&code, &codeword, code.t(), 0).0;
        for (kind, input) in [("encoder", message), ("decoder", word)] {
            folder.write("word.txt", input.iter().join(" "));
            let line = format!("simulate {core} --core {kind} --word-mode {mode} --input word.txt");
            assert_eq!(folder.json(0, &line)["codeword"], json!(codeword), "{name}");
        }
    }
}

#[test]
fn a_word_with_no_room_for_a_message_passes_unchanged_and_fails() {
    let outcome =
        fecgen("simulate rs:15,9 --variable-length --strip-parity 0,0,0,0,0,1 --json").json();
    assert_eq!(
        (&outcome["codeword"], &outcome["failed"]),
        (&json!([0, 0, 0, 0, 0, 1]), &json!(true))
    );
    let outcome = json_of("simulate rs:15,9 --variable-length --error-mask 0,0,0,0,0,0,5");
    assert_eq!(outcome["errors"], json!([0, 0, 0, 0, 0, 0, 5]));
}

#[test]
fn what_cannot_vary_is_refused_by_name() {
    for (core, reason) in [
        (
            "rs:15,9 --variable-length --interleave 2",
            "--variable-length does not go with --interleave",
        ),
        ("docsis --no-backpressure", "docsis, which has modes, does not go with --no-backpressure"),
        (
            "bch:15,7 --variable-length --combinational",
            "--variable-length does not apply to the combinational",
        ),
        ("bch:15,7 --mode bch:15,5 --core syndrome", "--mode does not apply to the syndrome core"),
        ("golay23 --variable-length", "it is neither Reed-Solomon nor binary BCH"),
        ("rs:15,9 --mode rs:31,25", "modes have symbols of one width"),
        ("rs:15,9 --mode rs:15,11,poly=0x19", "share one field and basis"),
        ("rs:15,9 --whole-bytes --msb-first", "give only one of the two"),
        ("rs:15,9 --whole-bytes --variable-length", "use a code with m=8"),
        ("bch:31,21 --whole-bytes --variable-length --parallel 8", "make k a multiple of 8"),
        ("rs:15,9 --tag-bits 65", "give 1 to 64"),
        ("rs:15,9 --core encoder --error-mask", "--error-mask does not apply"),
        ("rs:7,3 --variable-length --exhaustive", "--exhaustive"),
    ] {
        fecgen(&format!("verify {core}")).is_refused(reason);
    }
}

#[test]
fn error_rates_are_those_of_the_chosen_mode_and_length() {
    let point = |core: &str| json_of(&format!("ber {core} --p 0.03 --words 20000"));
    let chosen = point("rs:15,9 --mode rs:15,11 --variable-length --word-mode 1 --length 10");
    let theory = point("rs:10,6,m=4")["theory_word_error_rate"].as_f64().unwrap();
    let bound = |end: &str| chosen[format!("word_error_rate_{end}")].as_f64().unwrap();
    assert_eq!(chosen["theory_word_error_rate"], theory);
    assert!((bound("low")..bound("high")).contains(&theory), "{chosen}");
}

#[test]
fn a_trace_is_checked_against_the_modes() {
    let folder = Folder::new();
    let words = "1,2,3,4,5,6,7,8,9,10,11 0,0,0,0,0,7,0 1,2 --word-mode 0,1,2";
    folder.fecgen(&format!("simulate {SMALL} {words} --vcd t.vcd")).text();
    let report = folder.json(0, &format!("check {SMALL} t.vcd"));
    assert_eq!([&report["words"], &report["mode_changes"], &report["too_short_words"]], [3, 2, 1]);
    let stronger = SMALL.replace("rs:12,10", "rs:12,10,correct=0");
    folder.fecgen(&format!("check {stronger} t.vcd")).ends(1, "FAIL");
}

#[test]
#[ignore = "needs iverilog and verilator"]
fn a_sample_lints_and_passes_its_testbench_and_the_check_of_other_cores() {
    for core in SAMPLE {
        passes_in_other_tools(core, "");
    }
}

#[test]
#[ignore = "needs iverilog"]
fn a_fault_on_any_new_port_fails_the_testbench_and_the_rtl_run() {
    for port in ["m_axis_tkeep", "m_axis_tid", "m_axis_tdest", "m_axis_errors"] {
        let folder = Folder::new();
        folder.generate(&format!("{SMALL} --name dut"));
        folder.edit("dut.v", &format!("{port} <= "), &format!("{port} <= ~"));
        assert_eq!(folder.icarus("dut_tb.v dut.v"), "FAIL", "{port}");
        folder
            .fecgen(&format!("verify {SMALL} --rtl dut.v --top dut --words 16 --no-guessing"))
            .ends(1, "FAIL");
    }
}

#[test]
#[ignore = "needs yosys"]
fn the_handshake_is_proved_and_can_be_refuted() {
    let folder = Folder::new();
    for (core, properties) in [
        ("rs:3,1 --variable-length --low-latency", 6),
        (
            "rs:7,3 --mode rs:5,3 --mode rs:3,1,m=3 --variable-length --parallel 2 --tag-bits 1 --core encoder",
            5,
        ),
    ] {
        folder
            .fecgen(&format!("prove {core}"))
            .ends(0, &format!("PASS: {properties} of {properties} proved"));
    }
    folder.generate("rs:7,3 --variable-length --name dut");
    folder.edit("dut.v", "framing_error <= ~stall", "framing_error <= stall");
    folder
        .fecgen("prove rs:7,3 --variable-length --rtl dut.v --top dut --only framing")
        .ends(1, "FALSE");
}
