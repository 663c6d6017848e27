//! Convolutional encoders and Viterbi decoders as cores.

use fecgen::verify::{Simulation, Verification};
use fecgen::{Core, CoreKind, Options};
use itertools::{Itertools, iproduct};

use crate::command::{fecgen, json_of};
use crate::folder::Folder;
use crate::scramblers::matches_the_reference;
use crate::verilog::passes_in_other_tools;

/// Every pattern of up to three steps for two generators, and of up to two for three and four.
fn patterns() -> impl Iterator<Item = (usize, String)> {
    let sizes = [(2, 1), (2, 2), (2, 3), (3, 1), (3, 2), (4, 1), (4, 2)].into_iter();
    sizes.flat_map(|(outputs, steps)| {
        (0..steps).map(|_| 1..1 << outputs).multi_cartesian_product().map(move |columns| {
            let mut rows =
                (0..outputs).map(|row| columns.iter().map(|column| column >> row & 1).join(""));
            (outputs, rows.join("/"))
        })
    })
}

#[test]
fn every_short_pattern_matches_the_reference_at_every_width() {
    let mut built = 0;
    for (turn, (outputs, pattern)) in patterns().enumerate() {
        let generators = [["7/5", "4/7"], ["7/5/3", "4/7/5"], ["7/5/3/6", "4/5/7/3"]][outputs - 2];
        let tail = ["none", "zero"][turn % 2];
        let names = generators
            .map(|generators| format!("conv:{generators},puncture={pattern},tail={tail}"));
        let Some(name) = names.iter().find(|name| fecgen::info(name).is_ok()) else { continue };
        for (lanes, core) in iproduct!(1..=outputs, [CoreKind::Encoder, CoreKind::Decoder]) {
            built += 1;
            matches_the_reference(name, 32, |options| {
                (options.core, options.parallel, options.msb_first) =
                    (core, Some(lanes), turn % 3 == 0);
                options.tag_bits = (turn % 5 == 0).then_some(2);
                if core == CoreKind::Decoder {
                    (options.traceback, options.clocks_per_bit) = (Some(8), Some(1 + turn / 2 % 2));
                    options.error_mask = turn % 7 < 2;
                }
            });
        }
    }
    assert!(built > 1500, "{built}");
}

#[test]
fn every_constraint_length_matches_the_reference_at_every_folding() {
    let codes = ["7/5", "15/17", "23/35", "53/75", "171/133", "247/371", "561/753"];
    for (generators, length) in codes.into_iter().zip(3..) {
        for fold in 0..=length - 2 {
            let turn = length + fold;
            let name = format!(
                "conv:{generators},invert=0{},tail={}",
                turn % 2,
                ["none", "zero", "zero"][turn % 3]
            );
            matches_the_reference(&name, 32, |options| {
                (options.clocks_per_bit, options.soft_bits) = (Some(1 << fold), Some(1 + turn % 8));
                // The deeper traceback turns its bits round in a RAM.
                options.traceback = Some(if length < 6 && turn % 2 == 0 { 128 } else { length });
                options.error_mask = fold % 2 == 0;
            });
        }
    }
}

/// The model's metrics have bits to spare. These inputs take two paths as far apart as they can be.
#[test]
fn the_worst_inputs_overflow_no_metric() {
    for (name, soft_bits) in iproduct!(
        ["conv:7/5", "conv:15/17", "conv:171/133", "conv:7/7/7/5", "conv:37/33/25/35"],
        [1, 2, 3, 4, 8]
    ) {
        let mut options = Options::default();
        (options.soft_bits, options.traceback) = (Some(soft_bits), Some(16));
        let (lowest, outputs) = (1 << (soft_bits - 1), name.split('/').count());
        let sure = if soft_bits == 1 { [0, 1] } else { [lowest, lowest - 1] };
        // Each short pattern of sure values, over and over, has among them the codewords of zeros and of ones.
        let patterns = (0..4.max(outputs)).map(|_| sure).multi_cartesian_product();
        let packets =
            patterns.map(|pattern| pattern.into_iter().cycle().take(96 * outputs).collect_vec());
        let outcomes = Simulation::new(&Core::named(name, &options).unwrap()).run(packets).unwrap();
        assert!(
            outcomes.len() == 16 && outcomes.iter().all(|outcome| outcome.matches),
            "{name}, {soft_bits}"
        );
    }
}

#[test]
fn a_stream_with_no_end_in_sight_comes_out_as_it_goes_in() {
    let core = Core::named("conv:23/35,rate=3/4", &Options::default()).unwrap();
    let values =
        (0..40_000_u32).map(|index| (index.wrapping_mul(2_654_435_761) >> 29) as u16).collect_vec();
    let [outcome] = &Simulation::new(&core).run([values]).unwrap()[..] else { panic!() };
    assert!(
        outcome.matches && outcome.got.symbols.len() == 30_000 && outcome.latency == core.latency()
    );
    let report = Verification::new(&core).unwrap().words(2000).run();
    assert_eq!((&report.first, report.not_exercised(&core)), (&None, vec![]));
}

#[test]
fn the_bit_error_rate_is_just_under_the_union_bound_and_soft_values_gain_two_decibels() {
    let point = |arguments: &str| {
        let point = json_of(&format!("ber {arguments}"));
        ["bit_error_rate", "theory_bit_error_rate"].map(|key| point[key].as_f64().unwrap())
    };
    let [soft, bound] = point("conv:7/5 --soft-bits 6 --ebn0 5 --words 8000");
    assert!((0.8 * bound..1.05 * bound).contains(&soft), "{soft} {bound}");
    let [hard, _] = point("conv:7/5 --soft-bits 1 --ebn0 7 --words 8000");
    assert!((0.7 * soft..2.0 * soft).contains(&hard), "{hard} {soft}");
    assert_eq!(
        point("conv:7/5 --soft-bits 1 --p 0.01 --words 500"),
        point("conv:7/5 --p 0.01 --words 500")
    );
    assert!((point("conv:171/133 --ebn0 5 --words 1")[1] / 4.4e-7 - 1.0).abs() < 0.02);
}

#[test]
fn several_codes_share_a_plot() {
    let folder = Folder::new();
    let line = "ber conv:7/5 'conv:7/5 --soft-bits 1' bch:15,5 --ebn0 3,4 --words 64 --csv --plot codes.svg";
    let run = folder.fecgen(line);
    let names = run.text().lines().map(|row| row.split('"').nth(1)).dedup().collect_vec();
    assert_eq!(names, [None, Some("conv:7/5"), Some("conv:7/5 --soft-bits 1"), Some("bch:15,5")]);
    assert!(names.iter().flatten().all(|name| folder.read("codes.svg").contains(name)));
    fecgen("ber conv:7/5 bch:15,5 --soft-bits 2 --ebn0 3")
        .is_refused("'bch:15,5': --soft-bits does not apply");
}

#[test]
fn an_option_that_does_not_suit_is_refused_by_name() {
    for (line, reason) in [
        ("verify conv:7/5 --core syndrome", "no --core syndrome"),
        ("verify conv:7/5 --parallel 3", "give 1 to 2"),
        ("verify conv:7/5 --clocks-per-bit 4", "a power of two up to 2"),
        ("verify conv:171/133 --clocks-per-bit 3", "a power of two up to 32"),
        ("verify conv:7/5 --soft-bits 9", "give 1 to 8"),
        ("verify conv:7/5 --traceback 2000", "give 3 to 1024"),
        ("verify conv:7/5 --no-backpressure", "--no-backpressure does not apply"),
        ("verify conv:7/5 --optimize speed", "--optimize does not apply"),
        ("verify conv:7/5 --core encoder --soft-bits 3", "--soft-bits does not apply"),
        ("verify rs:7,3 --traceback 9", "--traceback does not apply"),
        ("ber conv:7/5 --ebn0 3 --length 201", "a whole packet"),
    ] {
        fecgen(line).is_refused(reason);
    }
}

#[test]
#[ignore = "needs iverilog and verilator"]
fn a_sample_lints_and_passes_its_testbench_and_the_check_of_other_cores() {
    passes_in_other_tools("wifi-conv,rate=3/4,tail=zero --core encoder --tag-bits 2", "");
    passes_in_other_tools(
        "conv:15/17,puncture=11/10,tail=zero --error-mask --soft-bits 4",
        "--traceback 32",
    );
}

#[test]
#[ignore = "needs yosys"]
fn the_handshake_is_proved() {
    for core in [
        "conv:7/5,puncture=11/10,tail=zero --traceback 8",
        "conv:7/5 --parallel 1 --clocks-per-bit 2 --traceback 8",
        "dvb-conv,rate=3/4,tail=zero --core encoder",
    ] {
        fecgen(&format!("prove {core}")).ends(0, "PASS: 5 of 5 proved");
    }
}

/// Checks our decoder `ours` as someone else's, behind a wrapper that makes each value `v` into `value`.
fn check_wrapped(ours: &str, value: &str, described: &str) -> crate::command::Run {
    let folder = Folder::new();
    folder.generate(&format!("{ours} --name inner --hdl-only"));
    let wrapper = format!(
        "module theirs (input clk, rst, s_axis_tvalid, s_axis_tlast, m_axis_tready, input [5:0] s_axis_tdata,
            output s_axis_tready, m_axis_tvalid, m_axis_tlast, m_axis_tdata);
            reg [15:0] step;
            always @(posedge clk) if (rst || s_axis_tvalid && s_axis_tready) step <= rst || s_axis_tlast ? 0 : step + 1;
            function [2:0] value(input [2:0] v, input [15:0] step); value = {value}; endfunction
            inner inner (clk, rst, {{value(s_axis_tdata[5:3], step), value(s_axis_tdata[2:0], step)}}, s_axis_tvalid, s_axis_tready,
                s_axis_tlast, m_axis_tvalid, m_axis_tready, m_axis_tdata, m_axis_tlast, );
        endmodule"
    );
    folder.write("theirs.v", wrapper);
    folder.fecgen(&format!(
        "verify {described} --rtl theirs.v inner.v --top theirs --simulator builtin --words 64"
    ))
}

#[test]
#[ignore = "needs yosys"]
fn another_right_decoder_passes_with_its_loss_and_one_that_ignores_the_sizes_fails() {
    let loss = |run: &crate::command::Run| run.json()["loss"]["db"].as_f64().unwrap();
    let [deep, short] = [64, 16].map(|depth| {
        check_wrapped(&format!("conv:23/35 --traceback {depth}"), "v", "conv:23/35 --json")
    });
    assert!(deep.status + short.status == 0 && loss(&deep).abs() < 0.05, "{}", deep.stdout);
    assert!((0.1..1.0).contains(&loss(&short)), "{}", short.stdout);
    check_wrapped("conv:23/35", "v[2] ? -3 : 3", "conv:23/35").ends(1, "FAIL: it loses ");
    // This one negates the most negative value wrongly, and the next goes deaf in a long packet.
    let overflows = check_wrapped(
        "conv:23/35,tail=zero",
        "v == 4 ? 3 : v",
        "conv:23/35,tail=zero --no-guessing",
    );
    overflows.ends(1, "the data is wrong");
    let tires = |options: &str| {
        check_wrapped(
            "conv:7/5",
            "step > 3000 ? 0 : v",
            &format!("conv:7/5 --no-guessing {options}"),
        )
    };
    assert!(tires("--json").json()["shortfall"].as_str().unwrap().contains("it gets bit 30"));
    tires("--longest-packet 6000").ends(0, "PASS");
    check_wrapped("conv:23/35", "0", "conv:23/35 --no-guessing").ends(1, "the data is wrong");
}

#[test]
#[ignore = "needs yosys"]
fn the_cause_of_a_wrong_description_is_named() {
    for (ours, value, cause, fix) in [
        ("conv:17/15", "v", "in another order", "conv:17/15"),
        ("conv:13/17", "v", "mirrored", "conv:13/17"),
        ("conv:15/17,invert=01", "v", "It inverts other outputs", "invert=01"),
        ("conv:15/17", "v == 4 ? 3 : -v", "as if a positive one meant 0", "invert=11"),
        ("conv:15/17,tail=zero", "v", "a tail of zeros", "tail=zero"),
        ("conv:15/17", "v[2] ? (v == 7 ? 3 : v - 3) : v - 4", "unsigned", "--soft-format offset"),
        (
            "conv:15/17",
            "v[2] ? -v[1:0] : v",
            "a sign and a magnitude",
            "--soft-format sign-magnitude",
        ),
    ] {
        let run = check_wrapped(ours, value, "conv:15/17");
        run.ends(1, cause);
        assert!(
            run.stdout
                .lines()
                .any(|line| line.trim().starts_with("fecgen verify") && line.contains(fix)),
            "{}",
            run.stdout
        );
    }
    let folder = Folder::new();
    folder.generate("conv:133/171,invert=10 --core encoder --name theirs --hdl-only");
    folder
        .fecgen("verify conv:171/133 --core encoder --rtl theirs.v --top theirs --words 16")
        .ends(1, "conv:133/171,invert=10");
}
