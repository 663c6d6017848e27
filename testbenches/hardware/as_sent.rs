//! Cores of codes with keys around them, and of memory codes. The property tests draw the keys with every option.

use itertools::Itertools;
use serde_json::json;

use crate::command::{fecgen, json_of};
use crate::folder::Folder;
use crate::support::{Random, code, vectors_as_sent};
use crate::verilog::passes_in_other_tools;

/// One of each mechanism.
const SAMPLE: [&str; 12] = [
    "golay24",
    "ccsds-tc --parallel 8 --lsb-first --strip-parity",
    "bch:32,16,extend=1,mask=0xDEADBEEF,correct=2 --strip-parity",
    "rs:40,36,m=8,first-root=0,puncture=12 --erasures",
    "rs:40,32,m=8,puncture=2,correct=1,mask=erased --parallel 3",
    "rs:36,32,m=8,correct=0",
    "rs:7,3,poly=0x11b,alpha=3 --interleave 2",
    "10gbase-r --parallel 32",
    "cyclic:40,30,g=0x625,burst=3,mask=0x155",
    "bch:45,32,extend=1 --parallel 45",
    "bch:45,32,extend=1,mask=erased --combinational --msb-first",
    "rs:19,16,m=8 --combinational --msb-first --strip-parity",
];

#[test]
fn outside_words_pass_through_both_cores() {
    let mut random = Random::new(1);
    for (name, message, codeword) in vectors_as_sent() {
        let code = code(&name);
        let gap = if code.alphabet().size() == 2 { "" } else { "," };
        let word = random.damage(&code, &codeword, code.t(), 0).0;
        for (kind, input) in [("encoder", message), ("decoder", word)] {
            let line = format!("simulate {name} --core {kind} {}", input.iter().join(gap));
            assert_eq!(json_of(&line)["codeword"], json!(codeword), "{name}");
        }
    }
}

#[test]
fn the_stimulus_follows_the_code() {
    for (core, kinds) in [
        ("10gbase-r", &["one burst", "a burst at an end", "a longer or wrapped burst"][..]),
        ("10gbase-r --parallel 32", &["one burst"]),
        ("10gbase-r --parallel 64 --optimize speed", &["one burst"]),
        ("jesd204c --parallel 66", &["one burst"]),
        ("bch:79,64,extend=1 --combinational", &["a wrong parity bit"]),
        ("nand-t8,mask=erased --parallel 8 --lsb-first", &["an erased page"]),
    ] {
        let report = json_of(&format!("verify {core} --words 2000"));
        assert_eq!(report["mismatches"], 0, "{core}");
        assert!(
            kinds.iter().all(|&kind| report["kinds"][kind].as_u64() > Some(50)),
            "{core}: {report}"
        );
    }
    assert_eq!(Folder::new().json(0, "generate 10gbase-r --parallel 64")["clocks_per_word"], 33);
}

#[test]
fn short_codes_with_keys_are_right_on_every_word() {
    for core in [
        "bch:16,7,extend=1 --combinational",
        "bch:15,6,first-root=0 --combinational",
        "bch:16,5,extend=1,correct=2 --parallel 5",
        "rs:6,3,m=3 --combinational",
        "rs:5,2,m=3,puncture=2,correct=0 --erasures",
        "cyclic:15,9,g=0x79,burst=3 --parallel 4",
    ] {
        fecgen(&format!("verify {core} --exhaustive")).shows("PASS: no mismatches");
    }
}

#[test]
fn the_count_is_as_wide_as_the_code_or_the_burst_needs() {
    for (core, port) in [
        ("10gbase-r", "| `m_axis_tuser` | out | 5 |"),
        ("dvb-t,correct=1", "| `m_axis_tuser` | out | 5 |"),
        ("bch:79,64,extend=1 --combinational", "| `corrected` | out | 2 |"),
        ("rs:18,16,m=8 --combinational", "| `corrected` | out | 1 | How many symbols"),
    ] {
        let folder = Folder::new();
        let name = folder.generate(core);
        assert!(folder.read(&format!("{name}.md")).contains(port), "{core}");
    }
}

#[test]
fn a_key_that_changes_nothing_builds_nothing() {
    let circuit = |name: &str| {
        let folder = Folder::new();
        folder.generate(&format!("{name} --name dut"));
        folder.read("dut.v")
    };
    assert_eq!(circuit("rs:15,9,puncture=0,mask=0,correct=3"), circuit("rs:15,9"));
}

#[test]
fn a_core_that_cannot_take_a_key_says_what_can() {
    for (core, reason) in [
        ("golay24 --core remainder", "name cyclic:23,12,g=0xC75"),
        ("bch:15,5,correct=1 --core chien", "name bch:15,5"),
        ("10gbase-r --architecture meggitt", "it corrects no bursts; use trapping"),
        ("golay23 --architecture trapping", "it is for codes with burst="),
        ("rs:22,16,m=8 --combinational", "leave out --combinational"),
        ("rs:30,20,correct=2 --erasures --architecture closed-form", "up to 8 checks"),
        ("nand-t4 --combinational", "too long to take whole"),
    ] {
        fecgen(&format!("verify {core}")).is_refused(reason);
    }
}

#[test]
#[ignore = "needs iverilog and verilator"]
fn a_sample_lints_and_passes_its_testbench_and_the_check_of_other_cores() {
    for core in SAMPLE {
        passes_in_other_tools(core, "");
    }
}

#[test]
fn a_trace_is_checked_against_the_keys() {
    let folder = Folder::new();
    folder.fecgen("simulate bch:16,7,extend=1,mask=0x3 0000100000000010 --vcd t.vcd").text();
    folder.fecgen("check bch:16,7,extend=1,mask=0x3 t.vcd").shows("PASS: no mismatches");
    folder.fecgen("check bch:16,7,extend=1,mask=0x3,correct=1 t.vcd").ends(1, "FAIL");
}

#[test]
#[ignore = "needs yosys"]
fn the_memory_codes_are_within_their_targets() {
    for (name, most) in
        [("bch:45,32,extend=1", 700), ("bch:79,64,extend=1", 1200), ("rs:18,16,m=8", 900)]
    {
        let luts =
            json_of(&format!("synth {name} --combinational --no-place"))["luts"].as_u64().unwrap();
        assert!(luts <= most, "{name} has {luts} LUTs");
    }
}
