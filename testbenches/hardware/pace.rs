//! What the data sheet says of the pace of words that vary, held to a simulation.

use fecgen::verify::{Simulation, Word};
use fecgen::{Core, CoreKind, Options};
use itertools::Itertools;
use vcd::{Command, Parser, Value};

use crate::folder::Folder;
use crate::support::{Random, code};

/// A core, and its data sheet.
fn variable(name: &str, lanes: usize, kind: CoreKind, low_latency: bool) -> (Core, String) {
    let mut options = Options::default();
    (options.variable_length, options.parallel) = (true, Some(lanes));
    (options.core, options.low_latency) = (kind, low_latency);
    let (folder, flag) = (Folder::new(), if low_latency { "--low-latency" } else { "" });
    folder.generate(&format!(
        "{name} --variable-length --parallel {lanes} --core {kind} {flag} --name dut"
    ));
    (Core::new(&code(name), &options).unwrap(), folder.read("dut.md"))
}

fn number_after(sheet: &str, words: &str) -> usize {
    let (_, rest) = sheet.split_once(words).unwrap_or_else(|| panic!("no {words:?} in {sheet}"));
    rest.split(' ').next().unwrap().parse().unwrap()
}

/// For words of these lengths, sent with no pause: the latency of each, and the clock on which
/// each word's last beat passed on the side `s_axis` or `m_axis`.
fn run(core: &Core, lengths: &[usize], side: &str) -> (Vec<usize>, Vec<usize>) {
    let mut trace = Vec::new();
    let words = lengths.iter().map(|&length| Word::from(vec![1; length]));
    let outcomes = Simulation::new(core).vcd(&mut trace).run(words).unwrap();
    assert!(outcomes.iter().all(|outcome| outcome.matches));

    let mut parser = Parser::new(trace.as_slice());
    let header = parser.parse_header().unwrap();
    let id = |name: &str| header.find_var(&[core.name(), name]).unwrap().code;
    let flags = ["tvalid", "tready", "tlast"].map(|flag| id(&format!("{side}_{flag}")));
    let (mut levels, mut before, mut clock, mut ends) = ([false; 3], [false; 3], 0, Vec::new());
    for command in parser.map(Result::unwrap) {
        match command {
            Command::Timestamp(_) => before = levels,
            Command::ChangeScalar(code, Value::V1) if code == id("clk") => {
                clock += 1;
                ends.extend((before == [true; 3]).then_some(clock));
            }
            Command::ChangeScalar(code, value) => {
                for flag in flags.iter().positions(|&flag| flag == code) {
                    levels[flag] = value == Value::V1;
                }
            }
            _ => {}
        }
    }
    assert_eq!(ends.len(), lengths.len());
    (outcomes.iter().map(|outcome| outcome.latency).collect(), ends)
}

#[test]
fn a_decoder_keeps_the_pace_of_its_data_sheet() {
    let mut random = Random::new(1);
    for (name, lanes, low_latency) in [
        ("dvb-t", 1, false),
        ("dvb-t", 4, true),
        ("rs:15,9", 2, false),
        ("bch:63,45", 1, true),
        ("bch:255,215", 8, false),
    ] {
        let (core, sheet) = variable(name, lanes, CoreKind::Decoder, low_latency);
        let full_rate = number_after(&sheet, "the shortest that runs at full rate has ");
        let fewest = number_after(&sheet, "A shorter one takes ");
        let saved = if sheet.contains("latency is two clocks less for each beat") { 2 } else { 1 };
        let (n, beats) = (code(name).n(), |length: usize| length.div_ceil(lanes));

        for length in [n, full_rate, full_rate - 1, 1].into_iter().filter(|&length| length > 0) {
            let (latencies, ends) = run(&core, &[length; 6], "s_axis");
            let period = ends[5] - ends[4];
            assert_eq!(period, if length < full_rate { fewest } else { beats(length) }, "{name}");
            assert_eq!(period == beats(length), length >= full_rate, "{name}");
            assert_eq!(latencies[0], core.latency() - saved * (beats(n) - beats(length)), "{name}");
        }

        // The next word's first beat is taken as the last beat of this one stops waiting.
        let lengths = (0..40).map(|_| 1 + random.below(n)).collect_vec();
        let (_, ends) = run(&core, &lengths, "s_axis");
        let starts = ends.iter().zip(&lengths).map(|(end, &length)| end + 1 - beats(length));
        for ((before, _), (length, start), (_, next)) in lengths.iter().zip(starts).tuple_windows()
        {
            assert_eq!(next - start, beats(*length).max(beats(*before)).max(fewest), "{name}");
        }
    }
}

#[test]
fn an_encoder_sends_words_of_any_length_with_no_gap() {
    let mut random = Random::new(1);
    for (name, lanes) in [("dvb-t", 1), ("rs:15,9", 4), ("bch:63,45", 8)] {
        let (core, sheet) = variable(name, lanes, CoreKind::Encoder, false);
        assert!(sheet.contains("a word takes as many clocks as it has beats coming out"));
        let code = code(name);
        let lengths = (0..40).map(|_| 1 + random.below(code.k())).collect_vec();
        let (_, ends) = run(&core, &lengths, "m_axis");
        for ((before, end), length) in ends.iter().tuple_windows().zip(&lengths[1..]) {
            assert_eq!(end - before, (length + code.n() - code.k()).div_ceil(lanes), "{name}");
        }
    }
}

#[test]
fn packets_follow_each_other_with_no_idle_beat_but_for_a_crc_that_spills() {
    let mut random = Random::new(1);
    for (bits, levels) in [(8, 8), (24, 2), (64, 8), (64, 1)] {
        let lengths = (0..60).map(|_| 1 + random.below(20)).collect_vec();
        for (kind, strip_parity, side, more) in [
            (CoreKind::Encoder, false, "m_axis", 4),
            (CoreKind::Decoder, false, "s_axis", 0),
            (CoreKind::Decoder, true, "s_axis", 0),
        ] {
            let mut options = Options::default();
            (options.core, options.strip_parity) = (kind, strip_parity);
            (options.parallel, options.logic_levels) = (Some(bits), Some(levels));
            let core = Core::crc(&"crc-32".parse().unwrap(), &options).unwrap();
            let (_, ends) = run(&core, &lengths, side);
            for ((before, end), length) in ends.iter().tuple_windows().zip(&lengths[1..]) {
                assert_eq!(end - before, (length + more).div_ceil(bits / 8), "{kind} {bits}");
            }
            assert_eq!(run(&core, &[30], side).0, [core.latency()], "{kind} {bits}");
        }
    }
}
