//! The cores of links.

use std::process::Command;

use fecgen::verify::Verification;
use fecgen::{Core, CoreKind, Options};
use itertools::{Itertools, iproduct};

use crate::command::{Run, fecgen, json_of};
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

/// Runs both cores of a link at each of these widths that it accepts, and counts those.
fn sweep(link: &str, widths: &[usize], words: u64) -> usize {
    let is_accepted = |&(core, &lanes): &(CoreKind, &usize)| {
        let mut options = Options::default();
        (options.core, options.parallel) = (core, Some(lanes));
        Core::named(link, &options).is_ok_and(|core| {
            assert_eq!(
                Verification::new(&core).unwrap().words(words).threads(1).run().first,
                None,
                "{core:?}"
            );
            true
        })
    };
    iproduct!([CoreKind::Encoder, CoreKind::Decoder], widths).filter(is_accepted).count()
}

#[test]
fn every_small_interleaver_matches_the_reference() {
    for (branches, step) in iproduct!(2..=6, 1..=4).chain([(12, 17), (17, 1)]) {
        assert_eq!(sweep(&format!("forney:{branches},{step}"), &[8], 64), 2);
        assert_eq!(
            sweep(&format!("frame:{} then forney:{branches},{step}", branches * step), &[8], 64),
            2
        );
    }
}

#[test]
fn every_small_frame_and_marker_matches_the_reference() {
    let markers =
        ["B8", "B72", "EB90", "D3910", "FAF320", "1ACFFC1D", "0123456789ABC", "034776C7272895B0"];
    let frames = [
        ("frame:1", 8),
        ("frame:2", 16),
        ("frame:8", 64),
        ("frame:9", 72),
        ("bch:3,1", 3),
        ("bch:6,3", 6),
        ("bch:12,8", 12),
        ("crc-32 then frame:5", 40),
    ];
    let widths = [[1, 8], [2, 4]].into_iter().flat_map(|own| [own; 3]).cycle();
    for ((marker, (frame, bits)), widths) in iproduct!(markers, frames).zip(widths) {
        let link = format!("{frame} then scramble:wifi then sync:{marker}");
        let fitting =
            widths.iter().filter(|&lanes| bits % lanes == 0 && 4 * marker.len() % lanes == 0);
        assert_eq!(sweep(&link, &widths, 40), 2 * fitting.count(), "{link}");
    }
    assert_eq!(sweep("sync:dvb", &[1, 2, 4, 8], 40), 8);
}

#[test]
fn every_change_of_width_matches_the_reference() {
    let widths = (1..=17).chain([64]).collect_vec();
    for link in [
        "bch:15,5 then nrzm",
        "rs:7,3 then scramble:wifi",
        "secded:13,8 then scramble:wifi",
        "rs:5,3,m=10 then scramble:ccsds",
        "crc-8 then frame:2",
    ] {
        assert_eq!(sweep(link, &widths, 24), 36);
    }
    for stage in
        ["nrzm", "scramble:poly=x^7+x^4+1,self-sync=1", "scramble:poly=x^58+x^39+1,self-sync=1"]
    {
        assert_eq!(sweep(stage, &[1, 2, 7, 8, 9, 64, 66, 1024], 24), 16);
    }
}

#[test]
fn every_way_of_cutting_a_frame_matches_the_reference() {
    let codes = [
        "rs:3,1,m=8",
        "rs:6,2,m=8",
        "rs:5,4,m=8",
        "bch:k=8,t=1",
        "bch:k=16,t=3,mask=erased",
        "rs:4,2,m=8,interleave=2",
    ];
    let links = iproduct!(
        ["", "frame:1 then ", "frame:4 then ", "frame:5 then "],
        codes,
        ["", ",fill=0xA5"]
    );
    let accepted =
        links.map(|(frame, code, fill)| sweep(&format!("{frame}blocks:{code}{fill}"), &[8], 64));
    // No core shortens an interleaved block, which a frame of 4 bytes does not need.
    assert_eq!(accepted.sum::<usize>(), 2 * (4 * 12 - 3));
    fecgen("verify blocks:rs:4,2,m=8,interleave=2").is_refused("give fill=BYTE");
}

#[test]
fn every_standard_matches_the_reference() {
    for (link, words) in [
        ("ccsds-tm,interleave=2,frame=40,nrzm=1", 40),
        ("ccsds-cltu,randomizer=255", 100),
        ("dvb-s,rate=7/8", 8),
        ("dvb-c", 8),
    ] {
        assert_eq!(sweep(link, &[1], words), 2);
    }
    for (rate, lanes) in iproduct!(["1/2", "2/3", "3/4", "5/6", "7/8"], [1, 2]) {
        assert_eq!(
            sweep(&format!("ccsds-tm,e=0,frame=40,qpsk={},rate={rate}", lanes - 1), &[lanes], 24),
            2
        );
    }
    matches_the_reference("scramble:dvb then bch:k=1504,t=1", 200, |options| {
        options.low_latency = true
    });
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
    let whole_links = [
        ("ccsds-tm,frame=4,rate=3/4", "--format hex 31323334 00000000 35363738"),
        ("ccsds-cltu", "--format hex 31323334353637"),
        ("crc-8 then conv:7/5,tail=zero", "--format hex 313233 00"),
        ("rs:6,4,m=8 then forney:3,1 then sync:0x1ACFFC1D", "--format hex 31323334 35363738"),
    ];
    let links =
        stages.into_iter().flat_map(|(stage, frames)| around(stage).map(|link| (link, frames)));
    for (link, frames) in links.chain(whole_links.map(|(link, frames)| (link.into(), frames))) {
        let format = if frames.contains("hex") { "--format hex" } else { "" };
        let run = |command: &str, words: &str| {
            fecgen(&format!("{command} '{link}' {words}")).text().to_owned()
        };
        let sent = run("encode", frames);
        assert_eq!(run("simulate --no-table --core encoder", frames), sent, "{link}");
        let received = format!("{format} {}", sent.lines().join(" "));
        let decoded = run("simulate --no-table", &received);
        assert_eq!(decoded, run("decode", &received), "{link}");
        assert!(frames.ends_with(&decoded.lines().join(" ")) && !decoded.is_empty(), "{link}");
    }
}

#[test]
fn the_header_makes_the_link_again_and_a_run_meets_everything() {
    let folder = Folder::new();
    let name = folder.generate("'rs:15,9,interleave=2 then scramble:ccsds' --hdl-only");
    let verilog = folder.read(&format!("{name}.v"));
    let (_, command) = verilog.lines().nth(1).unwrap().split_once("fecgen generate ").unwrap();
    assert_eq!(fecgen(&format!("generate {command} --out -")).stdout, verilog);
    for link in ["rs:7,3 then scramble:ccsds", "ccsds-tm,frame=8,rate=none"] {
        assert_eq!(
            json_of(&format!("verify '{link}' --words 2000"))["not_exercised"],
            serde_json::json!([])
        );
    }
}

#[test]
fn the_ports_are_a_byte_on_one_side_and_sent_bits_on_the_other() {
    let widths = |core: CoreKind, lanes| {
        let mut options = Options::default();
        (options.core, options.parallel) = (core, lanes);
        let core = Core::named("ccsds-tm,frame=8", &options).unwrap();
        let width =
            |name| core.ports().iter().find(|port| port.name == name).map_or(0, |port| port.width);
        ["s_axis_tdata", "s_axis_tlast", "m_axis_tdata", "m_axis_tlast", "m_axis_tuser", "locked"]
            .map(width)
    };
    assert_eq!(widths(CoreKind::Encoder, None), [8, 1, 1, 1, 0, 0]);
    assert_eq!(widths(CoreKind::Decoder, Some(2)), [6, 0, 8, 1, 6, 1]);
}

#[test]
fn error_rates_are_those_of_the_code_where_the_marker_costs_nothing() {
    let point = |link: &str| json_of(&format!("ber '{link}' --p 0.012 --words 20000"));
    let theory = point("rs:40,32,m=8")["theory_word_error_rate"].as_f64().unwrap();
    for link in [
        "rs:40,32,m=8 then scramble:ccsds",
        "rs:40,32,m=8 then scramble:ccsds then sync:0x1ACFFC1D",
    ] {
        let point = point(link);
        assert_eq!(point["words"], 20000);
        assert!(
            (point["word_error_rate"].as_f64().unwrap() / theory - 1.0).abs() < 0.05,
            "{point} against {theory}"
        );
    }
    let rate = |db| {
        json_of(&format!("ber ccsds-tm,frame=64 --parallel 2 --words 500 --ebn0 {db}"))["word_error_rate"].as_f64()
    };
    assert!(rate(2) > Some(0.2) && rate(5) == Some(0.0));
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
    run.shows("clock in phase remainder lfsr out");
}

#[test]
fn what_a_link_cannot_do_is_refused_by_name() {
    for (core, reason) in [
        ("'rs:7,3 then scramble:ccsds' --core syndrome", "a link has no --core syndrome"),
        ("'rs:7,3 then scramble:ccsds' --strip-parity", "always gives just the frame"),
        ("'rs:7,3 then scramble:ccsds' --core encoder --strip-parity", "--strip-parity does not"),
        ("'secded:13,8 then scramble:ccsds' --combinational", "--combinational does not"),
        ("'rs:7,3 then scramble:ccsds' --mode rs:7,5", "--mode does not"),
        ("'rs:7,3 then scramble:ccsds' --erasures", "--erasures does not"),
        ("'rs:7,3 then scramble:ccsds' --parallel 65", "give 1 to 64"),
        ("'crc-32 then scramble:ccsds' --parallel 3", "must divide 8"),
        ("'crc-32 then sync:0xEB90'", "put frame:BYTES"),
        ("'frame:2 then sync:0xEB9' --parallel 8", "does not divide"),
        ("'crc-8 then conv:7/5,rate=3/4' --parallel 2", "may end inside a beat"),
        ("ccsds-tm --interleave 2", "as a key"),
        ("ccsds-tm --parallel 3", "give 1 to 2"),
        ("ccsds-tm --core encoder --soft-bits 4", "--soft-bits does not apply to the transmitter"),
        ("ccsds-tm --no-backpressure", "--no-backpressure does not"),
        ("ccsds-cltu --parallel 2", "one bit a clock"),
        ("dvb-c --parallel 3", "give 1 or 2 or 4 or 8"),
        ("dvb-c --traceback 64", "--traceback does not"),
        ("forney:12,17 --parallel 4", "a byte a beat"),
    ] {
        fecgen(&format!("verify {core}")).is_refused(reason);
    }
    fecgen("encode 'scramble:dvb then dvb-t' --variable-length 71,1,2")
        .is_refused("--variable-length does not apply");
}

#[test]
#[ignore = "needs iverilog and verilator"]
fn a_sample_lints_and_passes_its_testbench_and_the_check_of_other_cores() {
    for (core, inside) in [
        ("'scramble:wifi then bch:15,5 then nrzm' --core encoder --parallel 2", "--optimize speed"),
        ("'crc-8 then rs:7,3,m=8,interleave=2 then forney:7,1' --parallel 8", "--lut-inputs 6"),
        ("'frame:2 then sync:0xEB90 then conv:15/17,rate=3/4' --core encoder --parallel 2", ""),
        (
            "'crc-16 then frame:6 then scramble:ccsds then sync:0x1ACFFC1D then conv:7/5,qpsk=1' --parallel 2",
            "",
        ),
        ("ccsds-cltu", ""),
        ("'secded:13,8 then sync:0xEB90'", ""),
        ("sync:dvb --parallel 8", ""),
    ] {
        passes_in_other_tools(core, inside);
    }
}

#[test]
#[ignore = "needs verilator"]
fn frames_of_1_to_9000_bytes_go_from_the_transmitter_through_errors_to_the_receiver() {
    let folder = Folder::new();
    let link = "'crc-32 then blocks:g709' --parallel 8 --hdl-only";
    folder.generate(&format!("{link} --core encoder --name transmitter"));
    folder.generate(&format!("{link} --name receiver"));
    folder.write("link_tb.v", include_str!("link_tb.v"));
    folder.run("verilator --binary -MAKEFLAGS OPT_FAST=-O0 --top-module link_tb link_tb.v transmitter.v receiver.v").text();
    Run::of(&mut Command::new(folder.path("obj_dir/Vlink_tb"))).shows("PASS");
}

#[test]
#[ignore = "needs iverilog and yosys"]
fn a_link_is_proved_stage_by_stage_and_a_wrong_one_fails() {
    let folder = Folder::new();
    let report = folder.json(0, "prove 'rs:3,1 then scramble:ccsds' --parallel 2");
    let names =
        report["properties"].as_array().unwrap().iter().map(|own| own["name"].as_str().unwrap());
    assert_eq!(names.collect_vec(), ["corrects", "scrambles", "holds", "framing", "registered"]);

    let link = |scrambler| {
        format!("'crc-16 then frame:4 then scramble:{scrambler} then sync:0x1ACFFC1D' --parallel 8")
    };
    let check = |command: &str| {
        folder.fecgen(&format!("{command} {} --rtl other.v --top other", link("ccsds")))
    };
    folder.generate(&format!("{} --name other", link("wifi")));
    check("verify --words 64").ends(1, "FAIL");
    check("prove").is_refused("and not its data");
    folder.generate(&format!("{} --name other", link("ccsds")));
    folder.edit("other.v", "assign locked = ", "assign locked = 1'b0 && ");
    check("verify --words 64 --no-guessing").ends(1, "locked has not changed");
}
