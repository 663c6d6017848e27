//! RAMs and the decoders of memories. The property tests draw these too, with every option.

use fecgen::verify::{Simulation, Verification};
use fecgen::{Core, CoreKind, Options};
use itertools::iproduct;
use serde_json::json;

use crate::command::{fecgen, fecgen_reading, json_of};
use crate::folder::Folder;
use crate::verilog::passes_in_other_tools;

pub fn core(name: &str, choose: impl Fn(&mut Options)) -> Core {
    let mut options = Options::default();
    choose(&mut options);
    Core::named(name, &options).unwrap()
}

#[track_caller]
pub fn assert_sound(core: &Core, words: u64) {
    let report = Verification::new(core).unwrap().words(words).threads(1).run();
    assert_eq!((report.first, report.words), (None, words), "{core:?}");
}

#[test]
fn every_short_code_has_a_closed_form_for_two_errors_and_for_erasures() {
    for (n, checks, erasures) in iproduct!(2..=10_usize, 1..=8_usize, [false, true]) {
        let (m, first) = ((n + 1).next_power_of_two().ilog2(), (n + checks) % 3);
        let limit = if checks > 5 { ",correct=2" } else { "" };
        if checks < n {
            let name = format!("rs:{n},{},m={m},first-root={first}{limit}", n - checks);
            assert_sound(
                &core(&name, |o| {
                    (o.combinational, o.erasures, o.syndrome) = (true, erasures, true)
                }),
                1000,
            );
        }
    }
    // Each size of field has its own way to an inverse.
    for m in 3..=16 {
        assert_sound(&core(&format!("rs:7,3,m={m}"), |o| o.combinational = true), 1000);
    }
}

#[test]
fn the_closed_forms_match_the_reference_on_every_word_of_a_short_code() {
    for (name, erasures, words) in [("rs:6,2", false, 1 << 18), ("rs:5,1", true, 1 << 20)] {
        let core = core(name, |o| (o.combinational, o.erasures) = (true, erasures));
        let report = Verification::new(&core).unwrap().exhaustive().unwrap().run();
        assert_eq!((report.first, report.words), (None, words));
    }
}

#[test]
fn the_syndrome_is_the_textbooks_whichever_circuit_finds_it() {
    let syndrome =
        |arguments: &str| json_of(&format!("simulate {arguments} --syndrome"))["syndrome"].clone();
    // x^8 mod g(x) is x^7 + x^6 + x^4 + 1.
    for circuit in ["--combinational", "--combinational --architecture table", "--parallel 15"] {
        assert_eq!(syndrome(&format!("bch:15,7 x^8 {circuit}")), json!([1, 0, 0, 0, 1, 0, 1, 1]));
    }
    // r(x) = x has the values a, a^2, a^3 and a^4.
    for circuit in ["--combinational", "--parallel 7 --erasures"] {
        assert_eq!(syndrome(&format!("rs:7,3 '0 0 0 0 0 1 0' {circuit}")), json!([2, 4, 3, 6]));
    }
}

#[test]
fn a_registered_decoder_can_have_a_latency_of_one() {
    let secded = core("secded:39,32", |o| o.low_latency = true);
    let symbols = core("rs:36,32,m=8", |o| {
        (o.low_latency, o.parallel, o.logic_levels) = (true, Some(36), Some(64))
    });
    for core in [secded, symbols] {
        assert_eq!((core.latency(), core.clocks_per_word()), (1, 1), "{core:?}");
        assert_sound(&core, 500);
    }
}

#[test]
fn every_shallow_ram_matches_a_plain_array() {
    for (depth, byte_writes, scrub, levels) in
        iproduct!(2..=9, [false, true], [false, true], [1, 8])
    {
        let core = core("secded:22,16", |o| {
            (o.core, o.depth, o.logic_levels) = (CoreKind::Ram, Some(depth), Some(levels));
            (o.byte_writes, o.scrub) = (byte_writes, scrub);
        });
        assert_sound(&core, 300);
    }
}

#[test]
fn a_run_of_a_ram_meets_each_hard_order() {
    let run =
        fecgen("verify secded:22,16 --core ram --depth 16 --byte-writes --scrub --words 3000");
    for event in [
        "partial writes",
        "written a clock before",
        "the scrubber repaired",
        "gave way to a newer write",
        "resets",
        "PASS",
    ] {
        run.ends(0, event);
    }
    let ram = core("rs:7,3", |o| (o.core, o.depth) = (CoreKind::Ram, Some(4)));
    let outcome = &Simulation::new(&ram).run([[5, 2, 3, 0, 7, 1, 3]]).unwrap()[0];
    assert_eq!(
        (&outcome.got.symbols[..], outcome.got.status.corrected, outcome.latency),
        (&[1, 2, 3][..], 2, ram.latency())
    );
}

#[test]
fn a_decoder_lists_its_errors_and_answers_a_clean_word_without_a_search() {
    let listed = |arguments: &str| json_of(&format!("simulate {arguments} --positions"));
    let (errors, clean) =
        (listed("rs:15,11 9x^14+3x"), listed("rs:15,11 0,0,0,0,0,0,0,0,0,0,0,0,0,0,0"));
    assert_eq!((&errors["positions"], &errors["values"]), (&json!([14, 1]), &json!([9, 3])));
    assert_eq!((&clean["positions"], &clean["failed"]), (&json!([]), &json!(false)));
    // Its own 15 clocks, and a few for the syndromes.
    assert!(
        clean["latency"].as_u64() < Some(20) && errors["latency"].as_u64() > Some(30),
        "{clean} {errors}"
    );
    assert_eq!(
        fecgen("simulate bch:15,5 x^14+x^5+x^2 --positions --no-table").text().trim(),
        "14 5 2"
    );

    let sectors = "--parallel 8 --whole-bytes --format raw --input -";
    let bytes = [&[0x80][..], &[0; 517], &[0x10]].concat();
    let run = fecgen_reading(&format!("simulate nand-t4 --positions {sectors}"), bytes);
    assert_eq!(run.text().trim(), "4147 0");

    let sector =
        core("nand-t4", |o| (o.positions, o.parallel, o.whole_bytes) = (true, Some(8), true));
    // The one RAM is the solver's.
    let verilog = sector.verilog();
    let rams = verilog.lines().filter_map(|line| line.strip_prefix("module nand_t4_decoder_ram_"));
    assert!(rams.map(|ram| ram.split('(').next()).eq([Some("32x13")]));
    assert_sound(&sector, 100);
}

#[test]
fn a_list_of_errors_keeps_up_with_words_of_any_few_beats() {
    for (name, erasures) in [("rs:15,7", false), ("rs:12,6", true), ("bch:16,5,extend=1", false)] {
        for (lanes, is_variable) in iproduct!([1, 2, 3, 4, 5, 8, 12], [false, true]) {
            let core = core(name, |o| {
                (o.positions, o.parallel, o.erasures, o.variable_length) =
                    (true, Some(lanes), erasures, is_variable)
            });
            assert_sound(&core, 300);
        }
    }
}

#[test]
fn what_cannot_be_built_is_refused_by_name() {
    for (arguments, reason) in [
        ("secded:39,32 --core ram", "add --depth N"),
        ("secded:39,32 --core ram --depth 1", "--depth 1 is out of range"),
        ("secded:137,128 --core ram --depth 1000000", "give 2 to 489845"),
        ("secded:k=3000 --core ram --depth 4", "words of up to 2200 bits"),
        ("rs:255,239 --core ram --depth 4", "needs a code with a combinational decoder"),
        ("bch:15,7 --core ram --depth 4 --byte-writes", "needs a message of whole bytes"),
        ("secded:39,32 --core ram --depth 4 --parallel 8", "--parallel does not apply"),
        ("secded:39,32 --scrub", "--scrub does not apply"),
        ("crc-32 --core ram --depth 4", "ram"),
        ("ccsds-conv --core ram --depth 4", "ram"),
        ("ccsds-tm --core ram --depth 4", "ram"),
        ("scramble:ccsds --core ram --depth 4", "ram"),
        ("rs:15,11 --syndrome", "give --parallel 15 or --combinational"),
        ("rs:15,9 --parallel 15 --syndrome", "leave out --syndrome"),
        ("rs:15,5,correct=2 --combinational --erasures", "up to 8 checks"),
        ("secded:39,32 --positions", "which have a locator"),
        ("rs:15,11 --positions --strip-parity", "does not go with --strip-parity"),
        ("rs:15,7 --positions --parallel 8 --no-backpressure", "sends up to 4 beats for every 2"),
    ] {
        fecgen(&format!("generate {arguments} --out -")).is_refused(reason);
    }
}

#[test]
#[ignore = "needs iverilog and verilator"]
fn their_verilog_passes_in_other_tools() {
    for arguments in [
        "secded:22,16 --core ram --depth 6 --byte-writes --scrub",
        "rs:6,2,m=4 --core ram --depth 4",
        "rs:7,3 --combinational --erasures --syndrome --error-mask",
        "bch:15,7 --parallel 15 --low-latency --syndrome",
        "rs:15,9 --positions --parallel 4 --variable-length --tag-bits 2",
    ] {
        passes_in_other_tools(arguments, "");
    }
}

#[test]
#[ignore = "needs yosys"]
fn the_array_is_block_ram_on_every_family() {
    let folder = Folder::new();
    for (target, rams) in [("ice40-hx8k", 2), ("ecp5-25k", 1), ("xc7", 1)] {
        let report = folder.json(
            0,
            &format!("synth secded:8,4 --core ram --depth 1024 --target {target} --no-place"),
        );
        assert_eq!(report["block_rams"], rams, "{target}");
    }
}
