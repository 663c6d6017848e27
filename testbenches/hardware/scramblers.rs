//! Scramblers, in software and as cores.

use fecgen::verify::Verification;
use fecgen::{Core, Options};
use itertools::iproduct;

use crate::command::{fecgen, fecgen_reading, json_of};
use crate::folder::Folder;
use crate::verilog::passes_in_other_tools;

/// Builds a core from the command line's options, and runs it beside the reference.
#[track_caller]
pub fn matches_the_reference(name: &str, words: u64, choose: impl Fn(&mut Options)) {
    let mut options = Options::default();
    choose(&mut options);
    let core = Core::named(name, &options).unwrap_or_else(|error| panic!("{name}: {error}"));
    let report = Verification::new(&core).unwrap().words(words).threads(1).run();
    assert_eq!(report.first, None, "{core:?}");
}

/// The transport packets 47 00 00 .., as EN 300 421 says to scramble them.
fn dispersed_zeros(packets: usize) -> Vec<u8> {
    let (mut stages, mut bytes) = (Vec::new(), Vec::new());
    for index in 0..packets * 188 {
        if index % (8 * 188) == 0 {
            stages = "100101010000000".bytes().map(|digit| digit - b'0').collect();
            bytes.push(0xB8);
            continue;
        }
        let byte = (0..8).fold(0, |byte, _| {
            stages.insert(0, stages[13] ^ stages[14]);
            stages.pop();
            byte << 1 | stages[0]
        });
        bytes.push(if index % 188 == 0 { 0x47 } else { byte });
    }
    bytes
}

fn zero_packets(packets: usize) -> Vec<u8> {
    (0..packets * 188).map(|index| if index % 188 == 0 { 0x47 } else { 0 }).collect()
}

#[test]
fn each_name_gives_its_published_sequence_in_software_and_at_any_width() {
    for (name, sequence) in [
        ("ccsds", "ff480ec09a0d70bc"),
        ("ccsds-long", "1c71b91ba9"),
        ("ccsds-tc", "ff399e5a68"),
        ("wifi", "0ef2c902"),
        ("poly=x^7+x^4+1", "0ef2c902"),
        ("poly=0x12B,seed=0x58", "ff480ec0"),
    ] {
        let zeros = "0".repeat(sequence.len());
        let commands =
            [1, 3, 8, 24, 128].map(|bits| format!("simulate --no-table --parallel {bits}"));
        for command in commands.iter().map(String::as_str).chain(["encode", "decode"]) {
            let run = fecgen(&format!("{command} scramble:{name} --format hex {zeros} {sequence}"));
            assert_eq!(run.text(), format!("{sequence}\n{zeros}"), "{command} {name}");
        }
    }
}

#[test]
fn dvb_runs_on_through_eight_packets() {
    let (clear, sent) = (zero_packets(17), dispersed_zeros(17));
    assert_eq!(sent[..6], [0xB8, 0x03, 0xF6, 0x08, 0x34, 0x30]);
    let raw = |command: &str, input: &[u8]| {
        fecgen_reading(&format!("{command} scramble:dvb --format raw --input -"), input)
    };
    assert!(raw("encode", &clear).bytes == sent && raw("decode", &sent).bytes == clear);
    for bits in [1, 7, 8, 64] {
        assert!(raw(&format!("simulate --parallel {bits} --core encoder"), &clear).bytes == sent);
        assert!(raw(&format!("simulate --parallel {bits}"), &sent).bytes == clear);
    }
}

#[test]
fn a_dvb_receiver_that_starts_within_a_group_finds_the_next() {
    let (sent, clear) = (dispersed_zeros(20), zero_packets(20));
    let run = |command: &str, input: &[u8]| {
        fecgen_reading(&format!("{command} scramble:dvb --format raw --input -"), input)
    };
    let decoded = run("decode", &sent[3 * 188..]);
    decoded.ends(1, "5 failed");
    assert!(decoded.bytes.ends_with(&clear[8 * 188..]));
    for bits in [1, 3, 8, 64] {
        let got = run(&format!("simulate --parallel {bits}"), &sent[3 * 188..]);
        assert!(got.status == 0 && got.bytes.ends_with(&clear[9 * 188..]), "{bits}");
        // It flags those that `decode` fails, and also the packet with the B8.
        let got = run(&format!("simulate --parallel {bits} --json"), &sent[3 * 188..]);
        let flags = got.text().lines().map(|line| line.contains(r#""failed":true"#));
        assert!(flags.eq((3..20).map(|packet| packet <= 8)), "{bits}");
    }
    let coded = fecgen_reading("encode rs:190,188 --format raw --input -", &sent[3 * 188..]).bytes;
    for options in ["--parallel 8", "--parallel 5 --low-latency"] {
        let link = "'scramble:dvb then rs:190,188'";
        let got = fecgen_reading(
            &format!("simulate {link} {options} --json --format raw --input -"),
            &coded,
        );
        let flags = got.text().lines().map(|line| line.contains(r#""failed":true"#));
        assert!(flags.eq((3..20).map(|packet| packet <= 8)), "{options}");
    }
    run("encode", &sent[188..]).is_refused("give transport packets");
}

#[test]
fn every_small_width_matches_the_reference() {
    let names = ["poly=0x7", "poly=0xB,seed=1", "ccsds", "poly=x^9+x^5+1", "poly=x^64+x+1", "dvb"];
    let widths = (1..=17).chain([24, 63, 64, 65, 72, 1024]);
    for (turn, (name, bits)) in iproduct!(names, widths).enumerate() {
        matches_the_reference(&format!("scramble:{name}"), 300, |options| {
            options.parallel = Some(bits);
            options.core = [fecgen::CoreKind::Decoder, fecgen::CoreKind::Encoder][turn % 2];
            options.msb_first = turn % 3 == 1;
            options.no_backpressure = turn % 5 == 2;
            options.tag_bits = (turn % 7 == 3).then_some(2);
            options.logic_levels = Some([8, 1, 2, 3][turn / 2 % 4]);
        });
    }
}

#[test]
fn a_bad_name_or_option_is_refused_with_its_fix() {
    for (line, reason) in [
        ("info scramble:", "name one of ccsds, "),
        ("info scrambler:ccsds", "name one of ccsds, "),
        ("info scramble:ccsd", "unknown scrambler 'ccsd'"),
        ("info scramble:poly=0x90", "both its end terms"),
        ("info scramble:poly=x+1", "degree 2 to 64"),
        ("info scramble:poly=x^65+x+1", "highest degree, 64"),
        ("info scramble:wifi,seed=0", "give 0x1 to 0x7F"),
        ("info scramble:wifi,seed=0x80", "give 0x1 to 0x7F"),
        ("info scramble:wifi,seed=1011101", "0b"),
        ("info scramble:wifi,poly=0x91", "has its own poly"),
        ("info scramble:dvb,seed=1", "takes no keys"),
        ("verify scramble:ccsds --core syndrome", "a scrambler has no --core syndrome"),
        ("verify scramble:ccsds --erasures", "--erasures does not apply"),
        ("verify scramble:ccsds --interleave 2", "--interleave does not apply"),
        ("verify scramble:ccsds --parallel 0", "give 1 to 1024 bits"),
        ("ber scramble:ccsds --p 0.01", "scramble:ccsds"),
    ] {
        fecgen(line).is_refused(reason);
    }
    fecgen("info scramble:poly=x^8+x^7+x^5+x^3+1").ends(0, "the polynomial of scramble:ccsds");
}

#[test]
fn the_name_that_info_gives_means_the_same_sequence() {
    for name in ["wifi,seed=0x5D", "poly=x^58+x^39+1", "poly=0x91", "dvb"] {
        let facts = json_of(&format!("info scramble:{name}"));
        assert_eq!(json_of(&format!("info {}", facts["code"].as_str().unwrap())), facts);
    }
}

#[test]
#[ignore = "needs iverilog and verilator"]
fn a_sample_lints_and_passes_its_testbench_and_the_check_of_other_cores() {
    for (core, inside) in [
        ("scramble:ccsds --core encoder", ""),
        ("scramble:ccsds-long --parallel 32 --tag-bits 2", "--logic-levels 1"),
        ("scramble:wifi --parallel 5 --msb-first --no-backpressure", "--lut-inputs 6"),
        ("scramble:dvb --parallel 64", ""),
        ("scramble:dvb --parallel 24 --core encoder --no-backpressure", "--optimize speed"),
    ] {
        passes_in_other_tools(core, inside);
    }
}

#[test]
#[ignore = "needs iverilog and yosys"]
fn a_core_is_proved_and_one_with_another_sequence_fails_both_checks() {
    let folder = Folder::new();
    folder.fecgen("prove scramble:dvb --parallel 64").ends(0, "7 of 7 proved");
    for (ours, other, options) in [
        ("wifi", "wifi,seed=0x7E", "--parallel 3"),
        ("ccsds-long", "poly=x^17+x^14+1", "--parallel 16 --core encoder"),
    ] {
        let proved = folder.fecgen(&format!("prove scramble:{ours} {options}"));
        assert!(proved.text().lines().any(|line| line.contains("scrambles")), "{}", proved.stdout);
        folder.generate(&format!("scramble:{other} {options} --name other"));
        for command in ["prove --only scrambles", "verify --words 32"] {
            let line = format!("{command} scramble:{ours} {options} --rtl other.v --top other");
            folder.fecgen(&line).ends(1, "FAIL");
        }
    }

    // With one lane, no beat can break the framing.
    folder.fecgen("prove scramble:ccsds --only framing").ends(0, "framing_error stays low");

    // This core's seventh packet starts from a wrong state.
    let core = "scramble:dvb --parallel 64 --core encoder";
    folder.generate(&format!("{core} --name dvb"));
    let line = |command| format!("{command} {core} --rtl dvb.v --top dvb");
    folder.fecgen(&line("prove --only scrambles")).text();
    folder.edit("dvb.v", "packet == 3'd5", "packet == 3'd4");
    for command in ["prove --only scrambles", "verify --words 32"] {
        folder.fecgen(&line(command)).ends(1, "FAIL");
    }
}

#[test]
#[ignore = "needs iverilog and yosys"]
fn a_core_that_sends_one_packet_for_ever_fails() {
    let folder = Folder::new();
    let verilog = "module endless (
    input clk, rst, s_axis_tvalid, s_axis_tlast, m_axis_tready, input [7:0] s_axis_tdata,
    output s_axis_tready, m_axis_tlast, output reg m_axis_tvalid, output [7:0] m_axis_tdata);
    assign {s_axis_tready, m_axis_tlast, m_axis_tdata} = {!m_axis_tvalid, 9'd0};
    always @(posedge clk) m_axis_tvalid <= !rst && (m_axis_tvalid || s_axis_tvalid);
endmodule";
    folder.write("endless.v", verilog);
    for (name, simulator) in [("scramble:ccsds", "icarus"), ("crc-8", "builtin")] {
        let rtl = format!("--rtl endless.v --top endless --simulator {simulator} --words 8");
        let run = folder.fecgen(&format!("verify {name} --core encoder --parallel 8 {rtl}"));
        run.ends(1, "far more beats have come out than have gone in");
    }
}
