//! Cores whose words vary in length, mode and tag, through every command. The property tests draw
//! these options with all the others.

use itertools::Itertools;
use serde_json::json;

use crate::command::{fecgen, json_of};
use crate::folder::Folder;
use crate::memories::{assert_sound, core};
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
        ("g709 --min-length 64", "add --variable-length"),
        ("g709 --variable-length --min-length 16", "the shortest that is possible is 17"),
        (
            "g709 --variable-length --min-length 20 --parallel 32",
            "the shortest that is possible is 33",
        ),
        ("g709 --variable-length --min-length 256", "the longest word has 255"),
        ("g709 --variable-length --min-length 64 --core encoder", "--min-length does not apply"),
        ("g709 --variable-length --min-length 64 --positions", "does not go with --positions"),
    ] {
        fecgen(&format!("verify {core}")).is_refused(reason);
    }
}

#[test]
fn words_of_the_least_length_or_more_pass_with_no_gap_in_any_order() {
    let lengths = [255, 64, 64, 64, 64, 200, 65, 255, 255, 64, 130, 64, 255];
    let times_held = |min_length, lengths: &[usize]| {
        let core = core("g709", |options| {
            (options.variable_length, options.min_length) = (true, min_length)
        });
        let folder = Folder::new();
        let word = |&length: &usize| format!("1{}\n", " 0".repeat(length - 1));
        folder.write("words.txt", lengths.iter().map(word).join(""));
        let option = min_length.map_or(String::new(), |length| format!("--min-length {length}"));
        folder
            .fecgen(&format!(
                "simulate g709 --variable-length {option} --input words.txt --no-table --vcd t.vcd"
            ))
            .text();
        let mut trace = vcd::Parser::new(std::io::Cursor::new(folder.read("t.vcd")));
        let ready =
            trace.parse_header().unwrap().find_var(&[core.name(), "s_axis_tready"]).unwrap().code;
        let rise = vcd::Command::ChangeScalar(ready, vcd::Value::V1);
        // It rises once after the reset.
        trace.map(Result::unwrap).filter(|change| *change == rise).count() - 1
    };
    assert_eq!(times_held(Some(64), &lengths), 0);
    assert_eq!(times_held(Some(64), &[255, 63, 64]), 1);
    assert!(times_held(None, &lengths) > 5);
}

/// `verify` holds each to its promise of when it takes input.
#[test]
fn every_least_length_of_a_small_code_matches_the_reference() {
    let changes: [fn(&mut fecgen::Options); 4] = [
        |_| {},
        |options| (options.low_latency, options.tag_bits) = (true, Some(2)),
        |options| (options.strip_parity, options.logic_levels) = (true, Some(1)),
        |options| {
            (options.low_latency, options.strip_parity, options.logic_levels) =
                (true, true, Some(2))
        },
    ];
    let mut changes = changes.iter().cycle();
    for (name, lanes) in ["rs:15,13", "rs:13,9", "bch:16,7,extend=1", "rs:12,9,puncture=1"]
        .into_iter()
        .cartesian_product([1, 2, 5, 12])
    {
        let (parity, n) = (code(name).n() - code(name).k(), code(name).n());
        let shortest = parity.max(if lanes < n { lanes } else { 0 }) + 1;
        for length in (shortest..=n).unique_by(|length| length.div_ceil(lanes)) {
            let change = changes.next().unwrap();
            let core = core(name, |options| {
                (options.variable_length, options.min_length, options.parallel) =
                    (true, Some(length), Some(lanes));
                change(options)
            });
            assert_eq!(core.fewest_clocks_per_word(), length.div_ceil(lanes));
            assert_sound(&core, 2000);
        }
    }
}

#[test]
fn an_encoder_of_many_generators_divides_by_the_factors_that_they_share() {
    for (modes, is_cascade) in [
        ("rs:15,14 rs:15,13 rs:15,12 rs:15,11", true),
        ("rs:15,7 rs:9,7,first-root=3 rs:12,9,first-root=7 rs:15,14,first-root=0 rs:15,7", true),
        ("rs:12,9,puncture=2 rs:15,13 rs:14,6,puncture=1 rs:15,11,root-step=2", true),
        ("rs:15,13,mask=erased rs:15,12,mask=erased rs:15,11 rs:15,10", true),
        (
            "ccsds-223 ccsds-239 rs:255,251,poly=0x187,basis=dual rs:255,253,poly=0x187,basis=dual",
            true,
        ),
        ("rs:15,13,mask=0x12 rs:15,12 rs:15,11 rs:15,10", false),
        ("rs:15,13 rs:15,13,first-root=3 rs:15,13,first-root=5 rs:15,13,first-root=7", false),
    ] {
        let (first, others) = modes.split_once(' ').unwrap();
        for (variable_length, levels) in [(false, 8), (true, 6), (true, 2)] {
            let core = core(first, |options| {
                (options.core, options.modes) =
                    (fecgen::CoreKind::Encoder, others.split(' ').map(code).collect());
                (options.variable_length, options.logic_levels) = (variable_length, Some(levels));
            });
            assert_eq!(core.verilog().contains("section0"), is_cascade && levels > 2, "{modes}");
            assert_sound(&core, 3000);
        }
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
    passes_in_other_tools("rs:31,27 --variable-length --tag-bits 2", "--min-length 7");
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
