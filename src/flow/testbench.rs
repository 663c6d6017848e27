//! The self-checking testbench that goes with a core, and its vectors.

use std::ops::ControlFlow;

use itertools::Itertools;

use super::{File, fill};
use crate::circuit::{Core, Shape};
use crate::error::{Result, bail};
use crate::netlist::{Netlist, SignalId};
use crate::verify::{
    Beat, Oracle, Run, Stimulus, Vector, Word, for_each_stream, input_beats, output_beats,
};

const STREAM_TEMPLATE: &str = include_str!("../../testbenches/templates/stream_tb.v");
const VECTOR_TEMPLATE: &str = include_str!("../../testbenches/templates/vector_tb.v");

/// The default number of words is about this many clocks' worth, so that Icarus takes seconds.
const DEFAULT_CLOCKS: usize = 4096;

/// The testbench and its vectors. It runs the `given` words, or random ones if there are none.
pub(crate) fn files(core: &Core, given: Vec<Word>, seed: u64) -> Result<Vec<File>> {
    let stimulus = Stimulus::random(Oracle::new(core)?, seed);
    let depth = core.options.interleave;
    let blocks = (DEFAULT_CLOCKS / (core.clocks_per_word() * depth))
        .clamp(if core.shape.is_some() { 4 } else { 1 }, 64);
    let Some(shape) = core.shape else {
        if !given.is_empty() {
            bail!("--vectors is for encoders and decoders with stream ports");
        }
        return vector_files(&stimulus, blocks as u64);
    };
    let count = if given.is_empty() { blocks * depth } else { given.len().next_multiple_of(depth) };
    let words =
        given.into_iter().chain((0..).map(|index| stimulus.word(index))).take(count).collect_vec();
    Ok(stream_files(&stimulus.oracle, &shape, &words))
}

fn stream_files(oracle: &Oracle, shape: &Shape, words: &[Word]) -> Vec<File> {
    let core = oracle.core;
    let answers = words.iter().map(|word| oracle.answer(word)).collect_vec();
    let inputs =
        words.chunks(shape.depth).flat_map(|block| input_beats(shape, block)).collect_vec();
    let outputs = answers
        .chunks(shape.depth)
        .flat_map(|block| output_beats(oracle, shape, block))
        .collect_vec();

    // A port that the core lacks is one idle bit in the testbench.
    let payload = |beat: &Beat| {
        [&beat.data[..], &[beat.last], if beat.user.is_empty() { &[false] } else { &beat.user }]
            .concat()
    };
    let expectation = |beat: &Beat| {
        [payload(beat), vec![beat.data_matters, beat.user_matters && !beat.user.is_empty()]]
            .concat()
    };
    let vectors = |suffix: &str, lines: Vec<Vec<bool>>| File {
        name: format!("{}_{suffix}.hex", core.name()),
        text: core.header("// ") + &lines.iter().map(|line| hex(line) + "\n").join(""),
    };

    let blocks = words.len() / shape.depth;
    let last_clock =
        core.latency() + (blocks - 1) * core.clocks_per_word() * shape.depth + core.output_clocks()
            - 1;
    let testbench = fill(
        STREAM_TEMPLATE,
        &[
            ("NAME", &core.name()),
            ("DATA_BITS", &shape.data_bits()),
            ("IN_USER_BITS", &if shape.erasures { shape.lanes } else { 1 }),
            ("OUT_USER_BITS", &shape.status_bits.max(1)),
            ("IN_BEATS", &inputs.len()),
            ("OUT_BEATS", &outputs.len()),
            ("RESET_AT_BEAT", &(blocks.min(8) / 2 * shape.beats_in() + shape.beats_in() / 2)),
            ("LATENCY", &core.latency()),
            ("LAST_CLOCK", &last_clock),
            ("CONNECTIONS", &connections(&core.netlist, "        ")),
        ],
    );
    vec![
        testbench_file(core, &testbench),
        vectors("in", inputs.iter().map(payload).collect()),
        vectors("out", outputs.iter().map(expectation).collect()),
    ]
}

/// The clocks are recorded from our simulator, in a run that the reference has passed.
fn vector_files(stimulus: &Stimulus, words: u64) -> Result<Vec<File>> {
    let core = stimulus.oracle.core;
    let run = Run::new(stimulus, words);
    let mut vectors = Vec::new();
    for_each_stream(&run, |report, stream| {
        if let Some(mismatch) = report.first {
            bail!(
                "the core disagrees with the reference on word {}; this is a fault in fecgen",
                mismatch.index
            );
        }
        vectors.extend(stream);
        Ok(ControlFlow::Continue(()))
    })?;
    Ok(vec![vector_testbench(core, vectors.len()), vector_file(core, &vectors)])
}

/// It passes only if it finds `clocks` vectors, or as many as `+clocks=N` says.
pub(super) fn vector_testbench(core: &Core, clocks: usize) -> File {
    let netlist = &core.netlist;
    let width =
        |ports: &[SignalId]| ports.iter().map(|&port| netlist.signals[port].width).sum::<usize>();
    let names =
        |ports: &[SignalId]| ports.iter().rev().map(|&port| &netlist.signals[port].name).join(", ");
    let (inputs, outputs) = (netlist.inputs().collect_vec(), netlist.outputs().collect_vec());
    let declare = |&port: &SignalId| {
        format!("    wire {}{};", range(netlist.signals[port].width), netlist.signals[port].name)
    };
    let text = fill(
        VECTOR_TEMPLATE,
        &[
            ("NAME", &core.name()),
            ("CLOCKS", &clocks),
            ("IN_BITS", &width(&inputs)),
            ("OUT_BITS", &width(&outputs)),
            ("INPUTS", &names(&inputs)),
            ("OUTPUTS", &names(&outputs)),
            ("DECLARATIONS", &netlist.ports.iter().map(declare).join("\n")),
            ("CONNECTIONS", &connections(netlist, "        ")),
        ],
    );
    testbench_file(core, &text)
}

pub(super) fn vector_file(core: &Core, vectors: &[Vector]) -> File {
    let line = |vector: &Vector| {
        format!("{} {} {}\n", hex(&vector.inputs), hex(&vector.outputs), hex(&vector.matters))
    };
    File { name: format!("{}_vectors.hex", core.name()), text: vectors.iter().map(line).collect() }
}

fn testbench_file(core: &Core, text: &str) -> File {
    File {
        name: format!("{}_tb.v", core.name()),
        text: format!("{}\n{}{text}", core.header("// "), core.timescale_directive()),
    }
}

/// `[7:0] `, or nothing for one bit.
pub(super) fn range(width: usize) -> String {
    if width == 1 { String::new() } else { format!("[{}:0] ", width - 1) }
}

/// Each port, joined to a signal of the same name.
pub(super) fn connections(netlist: &Netlist, indent: &str) -> String {
    let ports = netlist.ports.iter().map(|&port| netlist.signals[port].name.as_str());
    netlist
        .is_clocked()
        .then_some("clk")
        .into_iter()
        .chain(ports)
        .map(|name| format!("{indent}.{name}({name})"))
        .join(",\n")
}

/// Bits, the lowest first, as hex digits.
pub(crate) fn hex(bits: &[bool]) -> String {
    crate::verify::to_symbols(bits, 4)
        .into_iter()
        .rev()
        .filter_map(|digit| char::from_digit(digit.into(), 16))
        .collect()
}
