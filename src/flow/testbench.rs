//! The self-checking testbench that goes with a core, and its vectors.

use itertools::Itertools;

use super::File;
use super::language::{Language, by_name, fields, port_map};
use super::template::{context, declarations, render, side_by_side, total_width};
use crate::error::{Result, bail};
use crate::interface::{Group, Role};
use crate::kind::Core;
use crate::verify::{
    Event, Simulation, Stimulus, Transcript, Transfer, Vector, Verification, Word, hex,
    record_vectors,
};

/// These are what both testbenches in VHDL need to read their vectors.
const PROCEDURES: &str = include_str!("templates/vectors.vhd");
const VHDL_INDENT: &str = "            ";

/// The default number of words is about this many clocks' worth, so that Icarus takes seconds.
const DEFAULT_CLOCKS: usize = 4096;

/// This many meet each order of requests, and a repair that gives way to a write.
const WORDS_FOR_A_RAM: usize = 400;

/// This many packets have room for a long word with a short one after it, and for some framing errors.
const FEWEST_FRAMES: usize = 6;

/// A receiver's testbench goes on until so many frames have come out, which is looked at after so many beats.
const FEWEST_FRAMES_OUT: usize = 3;
const PIECE_BEATS: usize = 64;

/// Makes the testbench and its vectors. It runs the `given` words, or random ones if there are none.
pub(crate) fn files(
    core: &Core,
    language: Language,
    given: Vec<Word>,
    seed: u64,
) -> Result<Vec<File>> {
    let verification = Verification::new(core)?.seed(seed);
    let depth = core.interface.shape.depth;
    let blocks = (DEFAULT_CLOCKS / core.interface.clocks_per_block())
        .clamp(if core.interface.has_streams() { 4 } else { 1 }, 64)
        .max(if core.interface.shape.is_flexible() { FEWEST_FRAMES } else { 0 });
    if !core.interface.has_streams() {
        let words = if core.interface.has_addresses() { WORDS_FOR_A_RAM } else { blocks };
        return vector_files(&verification.words(words as u64), language);
    }
    let stimulus = &verification.stimulus;
    if core.interface.takes_one_stream() {
        return stream_files(
            core,
            language,
            stimulus,
            &if given.is_empty() { enough_of_a_stream(core, stimulus) } else { given },
        );
    }
    let count = if given.is_empty() { blocks * depth } else { given.len().next_multiple_of(depth) };
    // An interleaver's first frames only fill it.
    let inside = if given.is_empty() && !core.kind.is_one_for_one() {
        core.latency() / core.clocks_per_block()
    } else {
        0
    };
    let words =
        given.into_iter().chain(stimulus.words_as_sent()).take(count + inside).collect_vec();
    stream_files(core, language, stimulus, &words)
}

/// Takes the start of a stream with no ends, up to where a few frames have come out.
fn enough_of_a_stream(core: &Core, stimulus: &Stimulus) -> Vec<Word> {
    let (mut model, mut answers, mut frames) = (stimulus.spec.model.after_reset(), Vec::new(), 0);
    let piece = PIECE_BEATS * core.interface.shape.input.lanes;
    let pieces = stimulus.words_as_sent().flat_map(|word| {
        word.symbols.chunks(piece).map(|piece| Word::from(piece.to_vec())).collect_vec()
    });
    let is_wanted = |(index, piece): &(usize, Word)| {
        let is_wanted = frames < FEWEST_FRAMES_OUT || index * PIECE_BEATS < DEFAULT_CLOCKS;
        model.push(piece, &mut answers);
        frames += answers.len();
        is_wanted
    };
    pieces.enumerate().take_while(is_wanted).map(|(_, piece)| piece).collect()
}

/// Counts the clocks from the first input to the first output and to the last of so many `beats`, when nothing pauses.
fn steady_clocks(core: &Core, words: &[Word], mut beats: usize) -> Result<(usize, usize)> {
    if !core.interface.shape.is_flexible() && core.kind.is_one_for_one() {
        let later_blocks = words.len() / core.interface.shape.depth - 1;
        return Ok((
            core.latency(),
            core.latency() + later_blocks * core.clocks_per_block() + core.output_clocks() - 1,
        ));
    }
    let valid = core.pin(Role::OutValid).expect("it has streams");
    let (mut clock, mut first, mut last) = (0, None, 0);
    Simulation::new(core).watch(words.iter().cloned().map(Ok), |event| {
        if let Event::Clock(simulator) = event {
            // The first input follows a clock of reset, on which valid means nothing.
            if clock > 0 && beats > 0 && simulator.bit(valid).get(0) {
                (last, beats) = (clock - 1, beats - 1);
                first.get_or_insert(last);
            }
            clock += 1;
        }
        Ok(())
    })?;
    match first {
        Some(first) => Ok((first, last)),
        None => bail!(
            "the core gives nothing for these words, so there is nothing to test; add a longer one"
        ),
    }
}

fn stream_files(
    core: &Core,
    language: Language,
    stimulus: &Stimulus,
    words: &[Word],
) -> Result<Vec<File>> {
    let (interface, shape) = (&core.interface, &core.interface.shape);
    let mut transcript = Transcript::new(core, &stimulus.spec);
    words.chunks(shape.depth).for_each(|block| transcript.send(block));
    let (sound_in, sound_out) = (transcript.inputs.len(), transcript.outputs.len());
    if interface.resyncs && !shape.is_endless {
        transcript.break_framing(&stimulus.words_as_sent().take(shape.depth).collect_vec());
    }
    let Transcript { inputs, outputs, must_have_locked, .. } = transcript;
    let blocks = words
        .iter()
        .step_by(shape.depth)
        .map(|word| word.frame().beats_in(interface))
        .collect_vec();
    let (latency, last_clock) = steady_clocks(core, words, sound_out)?;
    let struck = if interface.takes_one_stream() { blocks.len() } else { blocks.len().min(8) } / 2;
    let reset_at_beat = blocks[..struck].iter().sum::<usize>() + blocks[struck] / 2;

    let payload = |beat: &Transfer| beat.iter().flat_map(|value| value.bits.clone()).collect_vec();
    let with_error =
        |(beat, is_misframed): &(Transfer, bool)| [payload(beat), vec![*is_misframed]].concat();
    let expectation = |beat: &Transfer| {
        [payload(beat), beat.iter().map(|value| value.matters).collect()].concat()
    };
    let vectors = |suffix: &str, lines: Vec<Vec<bool>>| File {
        name: format!("{}_{suffix}.hex", core.name()),
        text: core.header("// ") + &lines.iter().map(|line| hex(line) + "\n").join(""),
    };

    let [going_in, coming_out] =
        [Group::InputStream, Group::OutputStream].map(|stream| interface.payload(stream));
    let with_suffix =
        |suffix| side_by_side(coming_out.clone().map(|port| format!("{}_{suffix}", port.name)));
    let testbench = render(
        language
            .choose(include_str!("templates/stream_tb.v"), include_str!("templates/stream_tb.vhd")),
        context! {
            name => core.name(),
            in_bits => total_width(going_in.clone()) + 1,
            out_bits => total_width(coming_out.clone()) + coming_out.clone().count(),
            backpressure => interface.has(Role::OutReady),
            has_lock => interface.has(Role::Locked),
            must_have_locked,
            may_go_on => !core.kind.is_one_for_one() && interface.error_beat.is_none(),
            has_framing_error => interface.has(Role::FramingError),
            wires => declarations("    wire", going_in.clone().chain(coming_out.clone()), ";"),
            fields_in => fields(going_in.clone()),
            fields_out => fields(coming_out.clone()),
            procedures => PROCEDURES,
            port_map => by_name(VHDL_INDENT, &interface.ports),
            inputs => side_by_side(going_in.map(|port| port.name)),
            expected_wires => declarations("    wire", coming_out.clone(), "_expected;"),
            matters => with_suffix("matters"),
            expected => with_suffix("expected"),
            compared => coming_out.clone().map(|port| port.name).collect_vec(),
            in_beats => inputs.len(),
            out_beats => outputs.len(),
            steady_in_beats => sound_in,
            steady_out_beats => sound_out,
            patience => 8 * (last_clock + core.latency() + inputs.len() + outputs.len() - sound_out) + 100,
            reset_at_beat,
            latency,
            last_clock,
            connections => interface.connections("        "),
        },
    );
    Ok(vec![
        testbench_file(core, language, &testbench),
        vectors("in", inputs.iter().map(with_error).collect()),
        vectors("out", outputs.iter().map(expectation).collect()),
    ])
}

/// The clocks are recorded from our simulator, in a run that the reference has passed.
fn vector_files(verification: &Verification, language: Language) -> Result<Vec<File>> {
    let core = verification.core;
    let (report, vectors) = record_vectors(core, &verification.stimulus);
    if let Some(mismatch) = report.first {
        bail!(
            "the core disagrees with the reference on word {}; this is a fault in fecgen",
            mismatch.word
        );
    }
    let clocks = vectors.iter().map(|(_, clocks)| clocks).sum();
    Ok(vec![vector_testbench(core, language, clocks), vector_file(core, &vectors)])
}

/// The testbench passes only if it finds `clocks` vectors.
fn vector_testbench(core: &Core, language: Language, clocks: usize) -> File {
    let ports = || core.pins().map(|(port, _)| port);
    let side = |is_input| ports().filter(move |port| port.is_input == is_input);
    let clock = core.interface.port(Role::Clock).map(|port| (port.name, "clk".into()));
    let slices =
        [(true, "inputs"), (false, "outputs")].into_iter().flat_map(|(is_input, vector)| {
            fields(side(is_input))
                .into_iter()
                .map(move |(port, _, bits)| (port, format!("{vector}{bits}")))
        });
    let text = render(
        language
            .choose(include_str!("templates/vector_tb.v"), include_str!("templates/vector_tb.vhd")),
        context! {
            name => core.name(),
            clocks,
            procedures => PROCEDURES,
            port_map => port_map(VHDL_INDENT, clock.into_iter().chain(slices)),
            in_bits => total_width(side(true)),
            out_bits => total_width(side(false)),
            inputs => side_by_side(side(true).map(|port| port.name)),
            outputs => side_by_side(side(false).map(|port| port.name)),
            declarations => declarations("    wire", ports(), ";"),
            connections => core.interface.connections("        "),
        },
    );
    testbench_file(core, language, &text)
}

fn vector_file(core: &Core, vectors: &[(Vector, usize)]) -> File {
    let line = |(Vector { inputs, outputs, matters }, clocks): &(Vector, usize)| {
        format!("{} {} {} {clocks}\n", hex(inputs), hex(outputs), hex(matters))
    };
    File { name: format!("{}_vectors.hex", core.name()), text: vectors.iter().map(line).collect() }
}

fn testbench_file(core: &Core, language: Language, text: &str) -> File {
    File {
        name: format!("{}_tb.{}", core.name(), language.extension()),
        text: format!(
            "{}\n{}{text}",
            core.header(language.choose("// ", "-- ")),
            core.timescale_directive()
        ),
    }
}
