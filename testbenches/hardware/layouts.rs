//! Cores of names that have a layout. The property tests draw these too, with every option.

use std::fs;

use fecgen::verify::{Simulation, Verification};
use fecgen::{Coder, Core, CoreKind, Options, Symbol};
use itertools::{Itertools, iproduct};

use crate::command::{fecgen, fecgen_reading};
use crate::folder::Folder;
use crate::support::{Random, project};
use crate::verilog::passes_in_other_tools;

/// An encoder, a decoder, and a decoder that gives only the message.
const JOBS: [(CoreKind, bool); 3] =
    [(CoreKind::Encoder, false), (CoreKind::Decoder, false), (CoreKind::Decoder, true)];

fn core(name: &str, (kind, strips): (CoreKind, bool), lanes: usize) -> Core {
    let mut options = Options::default();
    (options.core, options.strip_parity, options.parallel) = (kind, strips, Some(lanes));
    Core::named(name, &options).unwrap()
}

#[track_caller]
fn assert_sound(core: &Core) {
    let report = Verification::new(core).unwrap().words(64).threads(1).run();
    assert_eq!(report.first, None, "{core:?}");
}

#[test]
fn the_cores_give_what_the_software_gives_for_each_capture() {
    for (file, layout) in [
        ("crc_after_header.hex", "crc-16/ibm-3740,skip=2 --format hex"),
        ("crc_swapped.hex", "crc-16/ibm-3740,swap=1 --format hex"),
        ("rds.txt", "rds"),
        ("uat_air.bin", "uat-uplink,interleave=6,apart=message --format raw"),
    ] {
        let sent = fs::read(project("testbenches/data/captures").join(file)).unwrap();
        let run = |command: &str, input: &[u8]| {
            let run = fecgen_reading(&format!("{command} {layout} --input -"), input);
            assert_eq!(run.status, 0, "{command} {layout}: {}", run.stderr);
            run.bytes
        };
        let messages = run("decode --message", &sent);
        assert_eq!(run("simulate --no-table --strip-parity", &sent), messages, "{file}");
        assert_eq!(run("simulate --no-table --core encoder", &messages), sent, "{file}");
    }
}

#[test]
fn a_header_may_end_in_any_lane_and_a_packet_anywhere_around_it() {
    let mut random = Random::new(1);
    for (name, skip, bits, job) in
        iproduct!(["crc-16/modbus", "crc-24/ble,swap=1"], 1..=4, [8, 16, 24, 32], JOBS)
    {
        let name = format!("{name},skip={skip}");
        let (core, mut encoder) = (core(&name, job, bits), Coder::encoder(&name).unwrap());
        let mut bytes = |count| (0..count).map(|_| random.below(256) as Symbol).collect_vec();
        let mut packets = (1..skip + 8).map(&mut bytes).collect_vec();
        let codeword = |length| encoder.push(&bytes(length)).unwrap().remove(0).symbols;
        packets.extend((skip..skip + 5).map(codeword));
        let outcomes = Simulation::new(&core).run(packets).unwrap();
        assert!(outcomes.iter().all(|outcome| outcome.matches), "{core:?}");
        assert!(outcomes.iter().rev().take(5).all(|outcome| !outcome.got.status.failed));
    }
}

#[test]
fn masks_take_turns_at_every_depth_and_width() {
    for (masks, depth, lanes, job) in
        iproduct!(["5/0o7654321", "0/0o12/0o340"], 1..=3, [1, 2, 7], JOBS)
    {
        let lanes = if lanes == 1 { 1 } else { lanes * depth };
        assert_sound(&core(&format!("rs:7,3,mask={masks},interleave={depth}"), job, lanes));
    }
}

#[test]
fn a_part_is_apart_in_every_small_block() {
    for (part, depth, k, parity, job) in
        iproduct!(["message", "parity"], 2..=4, [1, 2, 3], [1, 2], JOBS)
    {
        let name = format!("rs:{},{k},m=3,interleave={depth},apart={part}", k + parity);
        assert_sound(&core(&name, job, 1));
    }
}

#[test]
fn a_core_that_cannot_take_a_layout_says_what_can() {
    for (line, reason) in [
        ("verify crc-32,skip=2 --core remainder", "start it after the header"),
        ("verify crc-32,swap=1 --core remainder", "sends no bytes"),
        ("verify crc-32,skip=1025", "give up to 1024"),
        ("verify rds --combinational", "name one mask"),
        ("verify rds --no-backpressure", "out of turn"),
        ("verify rds --core remainder", "name cyclic:26,16,g=0x5B9"),
        ("verify rs:7,3,mask=1/2 --variable-length", "a --mode for each mask"),
        ("verify rs:7,3,interleave=2,apart=parity --parallel 2", "one symbol a clock"),
        ("verify rs:7,3,mask=1/2,interleave=2,apart=parity", "software only"),
        ("ber rds --p 0.01", "name cyclic:26,16,g=0x5B9"),
        ("ber rs:7,3,interleave=2,apart=parity --p 0.01", "leave the key out"),
    ] {
        fecgen(line).is_refused(reason);
    }
}

#[test]
fn a_trace_is_checked_against_the_turns() {
    let folder = Folder::new();
    folder.fecgen("simulate rs:7,3,mask=1/2 0,0,0,0,0,0,1 0,0,0,0,0,0,2 --vcd t.vcd").text();
    folder.fecgen("check rs:7,3,mask=1/2 t.vcd").shows("PASS: no mismatches");
    folder.fecgen("check rs:7,3,mask=1/3 t.vcd").ends(1, "FAIL");
}

#[test]
#[ignore = "needs iverilog"]
fn a_core_whose_crc_is_swapped_is_told_so() {
    let folder = Folder::new();
    folder.generate("crc-16/xmodem,skip=1,swap=1 --parallel 8 --core encoder --name dut");
    let line =
        "verify crc-16/xmodem,skip=1 --parallel 8 --core encoder --rtl dut.v --top dut --words 20";
    let run = folder.fecgen(line);
    run.ends(1, "This passes");
    run.ends(1, "skip=1,swap=1");
}

#[test]
#[ignore = "needs iverilog and verilator"]
fn a_sample_lints_and_passes_its_testbench_and_the_check_of_other_cores() {
    for core in [
        "crc-16/ibm-3740,skip=3,swap=1 --parallel 16 --strip-parity",
        "crc-32,skip=5 --parallel 32 --core encoder",
        "rds",
        "rds --core encoder",
        "rs:7,3,interleave=3,apart=message --core encoder --tag-bits 2",
        "rs:7,3,interleave=3,apart=parity --erasures --tag-bits 2",
    ] {
        passes_in_other_tools(core, "");
    }
}
