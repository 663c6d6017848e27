//! A CRC's cores. The property tests draw these too, with any parameters and options.

use fecgen::verify::{Simulation, Verification};
use fecgen::{Core, CoreKind, Options, Symbol};
use itertools::Itertools;
use serde_json::{Value, json};

use crate::command::{fecgen, json_of};
use crate::folder::Folder;
use crate::verilog::passes_in_other_tools;

fn core(name: &str, kind: CoreKind, bits: usize) -> Core {
    let mut options = Options::default();
    (options.core, options.parallel) = (kind, Some(bits));
    Core::crc(&name.parse().unwrap(), &options).unwrap()
}

#[test]
fn every_entry_of_the_catalogue_gives_its_check_value_through_a_core() {
    let (listed, digits) = (fecgen("list --crc --json"), b"123456789".map(Symbol::from));
    assert!(listed.text().lines().count() >= 112);
    for (line, bits) in listed.text().lines().zip([8, 16, 32, 64, 40].into_iter().cycle()) {
        let entry: Value = serde_json::from_str(line).unwrap();
        let name = entry["name"].as_str().unwrap();
        let published = entry["check"].as_u64().map(u128::from).unwrap_or_else(|| {
            u128::from_str_radix(&entry["check"].as_str().unwrap()[2..], 16).unwrap()
        });
        let outcome =
            Simulation::new(&core(name, CoreKind::Remainder, bits)).run([digits]).unwrap();
        let got = outcome[0].got.symbols.iter().fold(0, |value, &bit| value << 1 | u128::from(bit));
        assert_eq!(got, published, "{name}");
        for kind in [CoreKind::Encoder, CoreKind::Decoder] {
            let report = Verification::new(&core(name, kind, bits)).unwrap().words(50).run();
            assert_eq!(report.first, None, "{name}");
        }
    }
}

#[test]
fn verify_ends_a_packet_in_every_lane_of_the_widest_bus() {
    for core in [
        "crc-32 --parallel 1024 --core encoder",
        "crc-32 --parallel 1024 --strip-parity --tag-bits 64",
        "crc-32 --parallel 512 --no-backpressure --logic-levels 1",
        "crc-82/darc --parallel 127 --strip-parity --msb-first",
    ] {
        let report = json_of(&format!("verify {core}"));
        assert_eq!((&report["mismatches"], &report["not_exercised"]), (&json!(0), &json!([])));
    }
    fecgen("verify crc-32 --parallel 512 --words 8").ends(0, "no last beat of some lengths");
}

#[test]
fn a_packet_with_no_message_fails_and_the_next_is_not_affected() {
    let packets = "--format hex 00000000 31b7efdc83 ff 31b7efdc83 --json";
    for (options, codewords) in [
        ("", json!([[0, 0, 0, 0], [49, 183, 239, 220, 131], [255], [49, 183, 239, 220, 131]])),
        ("--strip-parity", json!([[0], [49], [0], [49]])),
    ] {
        for bits in [8, 24, 64] {
            let run = fecgen(&format!("simulate crc-32 --parallel {bits} {options} {packets}"));
            let outcomes: Vec<Value> = run.stdout.lines().flat_map(serde_json::from_str).collect();
            let column = |key: &str| Value::from_iter(outcomes.iter().map(|got| got[key].clone()));
            assert_eq!(column("codeword"), codewords);
            assert_eq!(column("failed"), json!([true, false, true, false]));
        }
    }
}

#[test]
fn a_wide_remainder_or_syndrome_is_that_of_one_symbol_a_clock() {
    for (core, key, word) in [
        ("bch:15,5 --core remainder", "remainder", "110100111011001".to_owned()),
        ("bch:15,5 --core syndrome", "syndromes", "110100111011001".to_owned()),
        ("rs:15,9 --core remainder --premultiplied", "remainder", (1..16).join(",")),
        ("rs:15,9 --core syndrome", "syndromes", (1..16).join(",")),
    ] {
        let result = |options| json_of(&format!("simulate {core} {options} {word}"))[key].clone();
        let serial = result("");
        assert!(serial.as_array().unwrap().iter().any(|symbol| symbol != 0));
        for options in ["--parallel 3", "--parallel 4 --msb-first", "--parallel 15"] {
            assert_eq!(result(options), serial, "{core} {options}");
        }
    }
}

#[test]
fn what_a_crc_has_not_is_refused_by_name() {
    for (core, reason) in [
        ("crc-32 --core syndrome", "a CRC has no --core syndrome"),
        ("crc-32 --parallel 1025", "give 1 to 1024 bits"),
        ("crc-32 --parallel 16 --msb-first", "bytes lie as they are"),
        ("crc-32 --core encoder --no-backpressure", "must hold its input off"),
        ("crc-32 --combinational", "--combinational does not apply"),
        ("crc-32 --core remainder --logic-levels 2", "--logic-levels does not apply"),
        ("crc-32 --erasures", "--erasures does not apply"),
        ("crc-32 --mode crc-16", "CRC"),
        ("crc-32 --exhaustive", "--exhaustive"),
    ] {
        fecgen(&format!("verify {core}")).is_refused(reason);
    }
    fecgen("ber crc-32 --p 0.01").is_refused("crc-32 only detects");
}

#[test]
fn a_trace_is_checked_against_the_crc() {
    let folder = Folder::new();
    for (core, packets) in [
        ("--parallel 24 --core encoder", "31 31323334"),
        ("--parallel 24 --core remainder", "31 31323334"),
        ("--parallel 24 --strip-parity", "31b7efdc83 313233343536373839_2639f4cb"),
    ] {
        folder.fecgen(&format!("simulate crc-32 {core} --format hex {packets} --vcd t.vcd")).text();
        assert_eq!(folder.json(0, &format!("check crc-32 {core} t.vcd"))["words"], 2);
        folder.fecgen(&format!("check crc-32c {core} t.vcd")).ends(1, "FAIL");
    }
}

#[test]
#[ignore = "needs iverilog and verilator"]
fn a_sample_lints_and_passes_its_testbench_and_the_check_of_other_cores() {
    for (core, inside) in [
        ("crc-32 --parallel 64 --core encoder --tag-bits 3", "--optimize speed"),
        ("crc-32 --parallel 512 --no-backpressure", "--logic-levels 1"),
        ("crc-5/usb --parallel 11 --msb-first --strip-parity", "--lut-inputs 6"),
        ("crc-16/xmodem,refout=true --parallel 24", ""),
        ("crc-12/umts --parallel 8 --core encoder", ""),
        ("crc-82/darc --parallel 32 --core remainder", ""),
        ("crc-32c --parallel 16 --core remainder --combinational", ""),
    ] {
        passes_in_other_tools(core, inside);
    }
}

#[test]
#[ignore = "needs iverilog"]
fn the_testbench_takes_packets_in_any_format() {
    let folder = Folder::new();
    for (format, file) in [("text", "49 50 51"), ("hex", "313233"), ("raw", "123")] {
        folder.write("packets", file);
        let core = "crc-16 --parallel 16 --core encoder --name dut";
        folder.generate(&format!("{core} --vectors packets --format {format}"));
        let vectors = folder.read("dut_in.hex");
        assert_eq!(vectors.lines().filter(|line| !line.starts_with("//")).count(), 2);
        assert!(vectors.contains("--vectors packets") && vectors.contains("3231"), "{vectors}");
        assert_eq!(folder.icarus("dut_tb.v dut.v"), "PASS");
    }
}
