//! The cores of links.

use fecgen::{CoreKind, Options};
use itertools::{Itertools, iproduct};

use crate::command::{fecgen, json_of};
use crate::folder::Folder;
use crate::scramblers::matches_the_reference;
use crate::verilog::passes_in_other_tools;

/// A stage with scramblers after it, before it, and on both sides.
fn around(stage: &str) -> [String; 3] {
    [
        format!("{stage} then scramble:ccsds"),
        format!("scramble:wifi then {stage}"),
        format!("scramble:ccsds-tc then {stage} then scramble:poly=0xB then scramble:ccsds-long"),
    ]
}

#[test]
fn every_option_of_a_stage_works_with_a_scrambler_on_either_side() {
    type Choice = fn(&mut Options);
    let both_ways: [(&str, Choice); 15] = [
        ("rs:7,3", |_| ()),
        ("rs:15,9", |o| o.parallel = Some(4)),
        ("rs:15,9", |o| (o.parallel, o.msb_first, o.tag_bits) = (Some(2), true, Some(3))),
        ("rs:15,9,interleave=3", |o| o.parallel = Some(6)),
        ("rs:15,11", |o| (o.interleave, o.parallel) = (4, Some(2))),
        ("rs:15,9", |o| o.variable_length = true),
        ("rs:15,9", |o| (o.variable_length, o.parallel, o.msb_first) = (true, Some(3), true)),
        ("rs:20,16,m=8", |o| {
            (o.variable_length, o.parallel, o.whole_bytes) = (true, Some(4), true)
        }),
        ("rs:15,9", |o| (o.parallel, o.whole_bytes, o.logic_levels) = (Some(3), true, Some(2))),
        ("bch:k=32,t=2,mask=erased", |o| (o.parallel, o.whole_bytes) = (Some(16), true)),
        ("secded:13,8", |_| ()),
        ("crc-8", |_| ()),
        ("crc-32", |o| (o.parallel, o.tag_bits) = (Some(24), Some(1))),
        ("crc-5/usb", |o| o.parallel = Some(3)),
        ("scramble:wifi,seed=0x5D", |o| o.parallel = Some(16)),
    ];
    let receiving: [(&str, Choice); 4] = [
        ("rs:15,9", |o| (o.erasures, o.error_mask) = (true, true)),
        ("rs:15,9", |o| (o.low_latency, o.parallel) = (true, Some(2))),
        ("bch:15,5", |o| o.no_backpressure = true),
        ("crc-16", |o| (o.no_backpressure, o.parallel) = (true, Some(16))),
    ];
    let cases = iproduct!(both_ways, [CoreKind::Encoder, CoreKind::Decoder]);
    for ((stage, choose), core) in cases.chain(receiving.map(|case| (case, CoreKind::Decoder))) {
        for link in around(stage) {
            matches_the_reference(&link, 600, |options| {
                options.core = core;
                choose(options);
            });
        }
    }
}

#[test]
fn a_scrambler_that_counts_packets_keeps_its_count_beside_any_code() {
    let links = [
        ("scramble:dvb then rs:190,188", 8),
        ("scramble:dvb then rs:96,94,m=16", 3),
        ("scramble:dvb then bch:k=1504,t=1", 13),
        ("scramble:dvb then bch:k=1504,t=1", 3),
        ("scramble:ccsds then scramble:dvb", 16),
    ];
    for ((link, lanes), core) in iproduct!(links, [CoreKind::Encoder, CoreKind::Decoder]) {
        matches_the_reference(link, 2000, |o| {
            (o.core, o.parallel) = (core, Some(lanes));
            o.low_latency = core == CoreKind::Decoder && link.contains("bch") && lanes < 8;
        });
    }
}

#[test]
fn a_core_gives_what_encode_and_decode_give() {
    let stages = [
        ("rs:8,4,m=8", "--format hex 31323334 00000000"),
        ("rs:6,4,m=8,interleave=2", "--format hex 3132333435363738"),
        ("bch:15,5", "10110 00000"),
        ("crc-32", "--format hex 313233 00"),
        ("crc-5/usb", "10110011101"),
    ];
    for (stage, frames) in stages {
        let format = if frames.contains("hex") { "--format hex" } else { "" };
        for link in around(stage) {
            let run = |command: &str, words: &str| {
                fecgen(&format!("{command} '{link}' {words}")).text().to_owned()
            };
            let sent = run("encode", frames);
            assert_eq!(run("simulate --no-table --core encoder", frames), sent, "{link}");
            let received = format!("{format} {}", sent.lines().join(" "));
            let decoded = run("simulate --no-table", &received);
            assert_eq!(decoded, run("decode", &received), "{link}");
            assert!(frames.ends_with(&decoded.lines().join(" ")), "{link}");
        }
    }
}

#[test]
fn a_scrambler_adds_no_clock_and_the_header_makes_the_link_again() {
    let folder = Folder::new();
    let report = folder.json(0, "generate 'rs:15,9,interleave=2 then scramble:ccsds' --hdl-only");
    let alone = folder.json(0, "generate rs:15,9 --interleave 2 --strip-parity --hdl-only");
    assert_eq!(report["latency"], alone["latency"]);
    let verilog = folder.read("rs_15_9_then_ccsds_decoder.v");
    let (_, command) = verilog.lines().nth(1).unwrap().split_once("fecgen generate ").unwrap();
    assert_eq!(command.matches("interleave").count(), 1, "{command}");
    assert_eq!(fecgen(&format!("generate {command} --out -")).stdout, verilog);
    assert_eq!(
        json_of("verify 'rs:7,3 then scramble:ccsds'")["not_exercised"],
        serde_json::json!([])
    );
}

#[test]
fn a_links_data_sheet_does_not_advise_what_the_link_does_itself() {
    let sheet = |name| fecgen::Core::named(name, &Options::default()).unwrap().data_sheet();
    assert!(sheet("ccsds-239,n=20").contains("randomised"));
    assert!(!sheet("ccsds-239,n=20 then scramble:ccsds").contains("randomised"));
}

#[test]
fn the_table_has_the_links_own_ports_and_each_stages_registers() {
    let run = fecgen("simulate 'rs:7,3 then scramble:ccsds' --core encoder 1,2,3");
    run.shows("clock in phase remainder lfsr out\n3 3 message 3,2,1,3 11111111 6");
}

#[test]
fn what_a_link_cannot_do_is_refused_by_name() {
    for (core, reason) in [
        ("'crc-32 then rs:255,223'", "holds one block code or CRC"),
        ("'rs:7,3 then scramble:ccsds' --core syndrome", "a link has no --core syndrome"),
        ("'rs:7,3 then scramble:ccsds' --strip-parity", "always gives just the frame"),
        ("'rs:7,3 then scramble:ccsds' --core encoder --strip-parity", "--strip-parity does not"),
        ("'secded:13,8 then scramble:ccsds' --combinational", "--combinational does not"),
        ("'rs:7,3 then scramble:ccsds' --mode rs:7,5", "has no modes"),
        ("'crc-32 then scramble:ccsds' --parallel 4", "a multiple of 8"),
        ("'scramble:dvb then dvb-t' --interleave 2", "just 188 bytes"),
        ("'scramble:dvb then dvb-t' --variable-length", "just 188 bytes"),
        ("'rs:188,186 then scramble:dvb'", "name that stage first"),
        ("'scramble:dvb then bch:k=1504,t=1'", "give --parallel 8 or more"),
        (
            "'nand-t4 then scramble:ccsds' --variable-length --parallel 8 --whole-bytes",
            "--whole-bytes",
        ),
    ] {
        fecgen(&format!("verify {core}")).is_refused(reason);
    }
    fecgen("encode 'scramble:dvb then dvb-t' --variable-length 71,1,2").is_refused("one length");
}

#[test]
#[ignore = "needs iverilog and verilator"]
fn a_sample_lints_and_passes_its_testbench_and_the_check_of_other_cores() {
    for (core, inside) in [
        ("'rs:15,9 then scramble:ccsds' --parallel 2 --erasures", ""),
        ("'scramble:wifi then bch:15,5 then scramble:ccsds' --core encoder", "--optimize speed"),
        ("'scramble:dvb then rs:190,188' --parallel 8 --no-backpressure", ""),
        ("'rs:7,3,interleave=2 then scramble:ccsds' --core encoder --tag-bits 2", ""),
        ("'scramble:wifi then crc-16 then scramble:ccsds' --parallel 24", "--lut-inputs 6"),
    ] {
        passes_in_other_tools(core, inside);
    }
}

#[test]
#[ignore = "needs iverilog and yosys"]
fn a_link_is_proved_and_one_with_another_scrambler_fails_both_checks() {
    let folder = Folder::new();
    for (stage, options, property) in [
        ("rs:7,5", "--parallel 2", "corrects"),
        ("bch:15,11", "--core encoder --parallel 4", "encodes"),
        ("crc-8", "--core encoder --parallel 16", "appends"),
    ] {
        let link = |before, after| {
            format!("'scramble:{before} then {stage} then scramble:{after}' {options}")
        };
        let prove = format!("prove --only {property}");
        folder.fecgen(&format!("{prove} {}", link("wifi", "ccsds"))).ends(0, "1 of 1 proved");
        for other in [link("ccsds-tc", "ccsds"), link("wifi", "ccsds-long")] {
            folder.generate(&format!("{other} --name other"));
            for command in [&prove, "verify --words 32"] {
                let line = format!("{command} {} --rtl other.v --top other", link("wifi", "ccsds"));
                folder.fecgen(&line).ends(1, "FAIL");
            }
        }
    }
    folder.fecgen("prove 'scramble:wifi then rs:3,1 then scramble:ccsds'").ends(0, "PASS");
}
