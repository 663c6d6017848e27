//! A counterexample as a VCD. Not every build of Yosys has `sim`, so the graph is replayed here.

use std::collections::HashMap;
use std::io::{self, Write};

use itertools::Itertools;
use vcd::{TimescaleUnit, Value};

use super::graph::{Graph, Literal};
use crate::flow::yosys::json::{JsonBit, JsonModule, NetName};
use crate::sim::CLOCK_PERIOD;

/// A net's name and its bits, the lowest first. A bit that nothing depends on is not in the graph.
type GraphNet<'a> = (&'a str, Vec<Option<Literal>>);

/// Reads the `-vmap` of Yosys's `write_aiger`. Only the `module` has the bits that are constants.
pub(super) fn named_nets<'a>(map: &str, module: &'a JsonModule) -> Vec<GraphNet<'a>> {
    let entry = |line| {
        let (literal, index, name) =
            str::strip_prefix(line, "wire ")?.split(' ').collect_tuple()?;
        Some(((name, index.parse().ok()?), literal.parse().ok()?))
    };
    let literals: HashMap<(&str, i32), Literal> = map.lines().filter_map(entry).collect();
    let net = |(name, net): (&'a String, &NetName)| {
        let literal = |(&bit, index)| match bit {
            JsonBit::Net(_) => literals.get(&(name.as_str(), index)).copied(),
            _ => bit.level().map(Literal::from),
        };
        (name.as_str(), net.bits.iter().zip(net.offset..).map(literal).collect())
    };
    module.netnames.iter().filter(|(name, _)| !name.contains('$')).map(net).collect()
}

/// Runs the inputs that ABC `found`, and writes every net.
pub(super) fn replay(
    graph: &Graph,
    nets: &[GraphNet],
    found: &str,
    out: impl Write,
) -> io::Result<()> {
    let mut vcd = vcd::Writer::new(out);
    vcd.timescale(1, TimescaleUnit::NS)?;
    vcd.add_module("properties")?;
    let mut shown = Vec::new();
    for (name, bits) in nets {
        shown.push((vcd.add_wire(bits.len() as u32, name)?, bits, Vec::new()));
    }
    vcd.upscope()?;
    vcd.enddefinitions()?;

    let lines = found.split('#').next().unwrap_or_default().lines().collect_vec();
    // A sequential answer begins with the state, and an unrolled one is a single line.
    let digits = lines[usize::from(lines.len() > 1)..].concat();
    let clocks = digits.as_bytes().chunks(graph.inputs.len());
    let clk = nets.iter().find(|(name, _)| *name == "clk").and_then(|(_, bits)| bits[0]);
    let mut levels = Levels([false, true].repeat(graph.nodes));
    // The last clock is repeated so that the violation is followed by an edge.
    for (clock, inputs) in (0..).zip(clocks.clone().chain(clocks.last())) {
        for (&input, &digit) in graph.inputs.iter().zip(inputs) {
            levels.set(input, digit == b'1');
        }
        for &[gate, a, b] in &graph.gates {
            levels.set(gate, levels.0[a] && levels.0[b]);
        }
        for (after, is_high) in [(0, clock > 0), (CLOCK_PERIOD / 2, false)] {
            clk.into_iter().for_each(|clk| levels.set(clk, is_high));
            vcd.timestamp(clock * CLOCK_PERIOD + after)?;
            for (code, bits, last) in &mut shown {
                let level =
                    |bit: &Option<_>| bit.map_or(Value::X, |bit: Literal| levels.0[bit].into());
                let value = bits.iter().rev().map(level).collect_vec();
                if value != *last {
                    vcd.change_vector(*code, value.iter().copied())?;
                    *last = value;
                }
            }
        }
        let next = graph.latches.iter().map(|&[latch, next]| (latch, levels.0[next]));
        next.collect_vec().into_iter().for_each(|(latch, level)| levels.set(latch, level));
    }
    Ok(())
}

/// The value of each literal.
struct Levels(Vec<bool>);

impl Levels {
    fn set(&mut self, literal: Literal, level: bool) {
        (self.0[literal], self.0[literal ^ 1]) = (level, !level);
    }
}
