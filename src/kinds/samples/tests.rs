//! Hardware against the reference, over the whole space of codes and options.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::random_cores::{any_core, code, sample_of_cores};
use super::random_links::any_link_core;
use crate::code::Code;
use crate::interface::{Architecture, Options, Role};
use crate::kind::Core;
use crate::sim::Gates;
use crate::simd::Simd;
use crate::verify::{Event, Mismatch, Report, Simulation, Spec, Stimulus, Verification};

/// The cases are seeded, and `PROPTEST_CASES` asks for a longer sweep.
pub(crate) fn config(cases: u32) -> Config {
    let cases =
        if std::env::var_os("PROPTEST_CASES").is_some() { Config::default().cases } else { cases };
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 200,
        max_local_rejects: u32::MAX,
        ..Config::default()
    }
}

fn check(core: &Core, words: u64, simd: Simd, threads: usize) -> Report {
    let stimulus = Stimulus::new(Spec::new(&core.kind, simd).unwrap()).unwrap();
    Verification::of(core, stimulus).words(words).threads(threads).run()
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn any_core_has_its_pictures(core in prop_oneof![4 => any_core(), 1 => any_link_core()]) {
        for picture in core.pictures().unwrap() {
            let document = roxmltree::Document::parse(&picture.text).unwrap();
            let wires = document.descendants().filter(|node| node.has_tag_name("path")).count();
            prop_assert!(wires > 1 && picture.text.len() < 500_000, "{}", picture.name);
        }
    }
}

proptest! {
    #![proptest_config(config(600))]

    #[test]
    fn a_name_parses_back_to_its_code(code in code()) {
        for name in [code.to_string(), code.family_name().into()] {
            let again: Code = name.parse().unwrap();
            prop_assert_eq!(again.family_name(), code.family_name());
            prop_assert_eq!(again, code.clone());
        }
    }

    /// Building a core and printing it take longer than checking it, so each is built once for all its properties.
    #[test]
    fn hardware_matches_the_reference_and_its_data_sheet(core in any_core(), seed: u64) {
        let verification = Verification::new(&core).unwrap().words(600).threads(1);
        let report = verification.run();
        prop_assert_eq!((report.first, report.words), (None, 600));
        if core.kind.is_one_for_one() {
            latency_and_rate_are_as_reported(&core, &verification.stimulus);
            two_words_pause_and_stall(verification.seed(seed));
        }
        if core.kind.is_one_for_one() || core.options.positions {
            logic_is_within_its_budget(&core);
        }
        verilog_is_fit_to_read(&core);
    }
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn a_link_matches_its_model(core in any_link_core()) {
        let verification = Verification::new(&core).unwrap().words(100).threads(1);
        let report = verification.run();
        prop_assert_eq!((&report.first, report.has_judged_nothing()), (&None, false));
        verilog_is_fit_to_read(&core);
    }
}

/// A sample seldom has both a backlog and a tight budget.
#[test]
fn a_backlog_keeps_to_the_budget_and_the_data_sheet() {
    let cores = [
        ("rs:20,18", 1, 3),
        ("rs:62,60,m=11,first-root=0", 2, 5),
        ("rs:31,25", 3, 9),
        ("bch:32,21,extend=1", 2, 14),
        ("bch:200,192", 1, 9),
    ];
    for ((name, lanes, length), levels, lut_inputs) in
        itertools::iproduct!(cores, [1, 2, 3, 8], [4, 6])
    {
        let options = crate::interface::Options {
            variable_length: true,
            min_length: Some(length),
            parallel: Some(lanes),
            logic_levels: Some(levels),
            lut_inputs: Some(lut_inputs),
            low_latency: levels == 2,
            ..Default::default()
        };
        let core = Core::named(name, &options).unwrap();
        latency_and_rate_are_as_reported(&core, &Verification::new(&core).unwrap().stimulus);
        logic_is_within_its_budget(&core);
        verilog_is_fit_to_read(&core);
    }
}

fn latency_and_rate_are_as_reported(core: &Core, stimulus: &Stimulus) {
    let (interface, depth) = (&core.interface, core.interface.shape.depth);
    // Every sixteenth is a longest word.
    let stride = if interface.shape.is_flexible() { 16 } else { 1 };
    let words = (0..6 * depth as u64).map(|index| Ok(stimulus.word(stride * index)));
    // An encoder whose words vary takes a first beat while the parity before it goes out.
    let frame = stimulus.frame(0);
    let parity_beats = match interface.shape.is_flexible() && interface.has_streams() {
        true => frame.beats_out(interface).saturating_sub(frame.beats_in(interface)),
        false => 0,
    };
    // A folded Viterbi decoder takes one while the last step before it is worked on.
    let overlap = parity_beats + core.options.clocks_per_bit.map_or(0, |clocks| clocks - 1);
    let (mut clock, mut ends) = (0, Vec::new());
    let watch = |event: Event| {
        match event {
            Event::Clock(_) => clock += 1,
            Event::Word(outcome) => {
                let longest = core.latency() + if ends.is_empty() { 0 } else { overlap };
                assert!(
                    outcome.matches && (core.latency()..=longest).contains(&outcome.latency),
                    "{outcome:?}"
                );
                ends.push(clock);
            }
        }
        Ok(())
    };
    Simulation::new(core).watch(words, watch).unwrap();
    if interface.rate.is_some() {
        // Each packet starts its pattern afresh, and a decoder then flushes it.
        let (steady, flush) = (core.output_clocks(), core.fewest_clocks_per_word());
        let tail = 4 * (1 + interface.parity(0));
        let clocks = (ends[5] - ends[0]) / 5;
        assert!((steady - 4..=steady + flush + tail).contains(&clocks), "{clocks}");
    } else if interface.has_streams() {
        assert_eq!(ends[5 * depth] - ends[0], 5 * interface.clocks_per_block());
    }
}

/// Even two words pause the input and stall the output, whatever the seed is.
fn two_words_pause_and_stall(verification: Verification) {
    let interface = &verification.core.interface;
    // There is no room for a pause inside a block of one beat.
    let words = if interface.shape.beats_in() == 1 { 2 * interface.shape.depth as u64 } else { 2 };
    let report = verification.words(words).run();
    assert_eq!(report.first, None);
    assert_eq!(report.coverage.input_pauses > 0, interface.has(Role::Clock));
    assert_eq!(report.coverage.output_stalls > 0, interface.has(Role::OutReady));
}

fn logic_is_within_its_budget(core: &Core) {
    // The ports fix the clock of `framing_error`. Where words vary, each beat is also judged on
    // the clock that takes it, to know if the next may come.
    let is_flexible = core.interface.shape.is_flexible();
    let is_framer =
        |name: &String| name == "framing_error" || is_flexible && name.starts_with("fram");
    let mut too_deep = core.netlist.deep_outside_loops();
    too_deep.retain(|name| !is_framer(name));
    assert_eq!(too_deep, [""; 0]);
}

fn verilog_is_fit_to_read(core: &Core) {
    assert_eq!(core.netlist.unexplained_ports(), [""; 0]);
    let verilog = core.verilog();
    for line in verilog.lines().map(str::trim).filter(|line| !line.starts_with("//")) {
        let first_word =
            line.split(|letter: char| !letter.is_alphanumeric() && letter != '_').next();
        assert!(first_word != Some("initial") && !line.contains("@(*)"), "{line}");
    }
    assert!(verilog.contains("endmodule"));
    for module in verilog.split("endmodule") {
        let for_memories = 2 * module.matches("(* no_rw_check").count();
        assert!(module.matches("always @").count() <= 2 + for_memories, "{module}");
    }
}

#[test]
fn the_property_tests_draw_every_key_and_architecture() {
    let draw = |core: Core| {
        let stages = core.netlist.stages().map(|stage| &core.netlist.modules[stage]);
        let stages = stages.map(|stage| format!("{}: {}", stage.name, stage.summary));
        format!("{} {} {}\n", core.arguments(), core.summary(), itertools::join(stages, " "))
    };
    let drawn: String = sample_of_cores(1).take(300).map(draw).collect();
    let keys = [
        "extend=",
        "puncture=",
        "mask=0x",
        "mask=erased",
        "correct=",
        "burst=",
        "alpha=",
        "/0x",
        "apart=",
        "skip=",
        "swap=",
    ];
    let options = [
        "--variable-length",
        "--mode",
        "--tag-bits",
        "--error-mask",
        "--whole-bytes",
        "--lsb-first",
        "--positions",
        "--min-length",
        "--syndrome",
        "--byte-writes",
        "--scrub",
    ];
    for wanted in keys.into_iter().chain(options).chain([
        "Error-trapping",
        "Closed-form",
        "Meggitt",
        "Peterson",
        "table",
        "Appends crc",
        "and drops it",
        "One step of",
        "queue:",
        "A Viterbi decoder",
        "turns:",
        "substream1",
        "on one multiplier",
    ]) {
        assert!(drawn.matches(wanted).count() >= 2, "{wanted}");
    }
}

#[test]
fn a_seed_gives_one_result_on_any_threads_and_vectors() {
    let core = Core::new(&"rs:15,9".parse().unwrap(), &Options::default()).unwrap();
    let first = check(&core, 300_000, Simd::available()[0], 1);
    assert_eq!((first.words, first.mismatches), (300_000, 0));
    assert_eq!(first.not_exercised(&core), [""; 0]);
    for (simd, threads) in Simd::available().into_iter().zip(2..) {
        assert_eq!(check(&core, 300_000, simd, threads), first, "{simd}");
    }
}

/// Lists what a short run finds in each faulty copy of a core.
fn findings_of_faults(core: &Core) -> Vec<Mismatch> {
    let (gates, sound) = (Gates::new(&core.netlist), Verification::new(core).unwrap().words(64));
    let finding = |fault| sound.with_gates(gates.with_fault(fault)).run().first;
    gates.faults().into_iter().filter_map(finding).collect()
}

#[test]
fn ready_during_reset_is_a_mismatch() {
    let core = Core::new(&"hamming:7,4".parse().unwrap(), &Options::default()).unwrap();
    let is_it = |found: &Mismatch| found.problem == "s_axis_tready is high during reset";
    assert!(findings_of_faults(&core).iter().any(is_it));
}

#[test]
fn low_latency_does_not_hide_a_change_to_a_failed_word_of_a_table_decoder() {
    for (low_latency, lanes) in [(false, 8), (true, 8), (true, 4)] {
        let options = Options {
            low_latency,
            parallel: Some(lanes),
            architecture: Some(Architecture::Table),
            ..Options::default()
        };
        let core = Core::new(&"bch:8,4,extend=1".parse().unwrap(), &options).unwrap();
        assert!(
            findings_of_faults(&core).iter().any(
                |found| found.is_beyond_t() && found.problem.contains("come out as it went in")
            ),
            "{core:?}"
        );
    }
}

#[test]
fn a_mismatch_names_a_word_that_its_replay_finds_again() {
    let core = Core::new(&"rs:7,3".parse().unwrap(), &Options::default()).unwrap();
    let gates = Gates::new(&core.netlist);
    let in_forney = |fault: &_| {
        gates.describe(*fault, &core.netlist).starts_with("forney.errors[0]: stuck at 0")
    };
    let faulty = gates.with_fault(gates.faults().into_iter().find(in_forney).unwrap());
    let run = Verification::new(&core).unwrap().words(50_000).threads(2).with_gates(faulty);

    let mismatch = run.run().first.unwrap();
    let (got, (_, expected)) = (mismatch.got.clone().unwrap(), mismatch.case.clone().unwrap());
    assert!(mismatch.problem.contains("the data is wrong in"));
    assert!(!got.symbols.into_iter().flatten().eq(expected.symbols));
    let mut trace = Vec::new();
    assert_eq!(run.replay(mismatch.word, &mut trace).unwrap().first, Some(mismatch.clone()));
    assert!(String::from_utf8(trace).unwrap().contains(&format!("#{}\n", 10 * mismatch.time)));
}
