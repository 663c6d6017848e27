//! Random arithmetic, held to Rust's own in the simulator and to the gates' in outside tools.

use itertools::Itertools;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{Gates, Instances, Program, Simulator};
use crate::netlist::{Budget, Builder, Net, Netlist, Timed, tools};
use crate::simd::Simd;

const BITS: usize = 3;
/// Every pair of inputs, one for each instance of the simulator.
const CASES: usize = 1 << (2 * BITS);

/// A net, with what it should be in each case.
#[derive(Clone, Copy)]
struct KnownNet(Net, [usize; CASES]);

impl KnownNet {
    fn resize(self, m: &mut Builder, width: usize) -> Self {
        let net = if width < self.0.width() { m.wire("wide", self.0) } else { self.0 };
        Self(net.resize(width), self.1.map(|value| value % (1 << width)))
    }

    fn with(self, other: Self, net: Net, f: impl Fn(usize, usize) -> usize) -> Self {
        Self(net, std::array::from_fn(|case| f(self.1[case], other.1[case]) % (1 << net.width())))
    }
}

/// Operations on the two halves of the input, on constants, and on each other's results.
fn operations(m: &mut Builder, input: Net, seed: u64) -> Vec<KnownNet> {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
    let half = |low| {
        KnownNet(
            input.slice(low..low + BITS),
            std::array::from_fn(|case| (case >> low) % (1 << BITS)),
        )
    };
    let constant = |value| KnownNet(Net::constant(BITS, value), [value; CASES]);
    let mut values =
        vec![half(0), half(BITS), half(0), half(BITS), constant(rng.random_range(0..8))];
    for _ in 0..12 {
        let [x, y] = [(); 2].map(|()| *values.choose(rng).unwrap());
        let width = (x.0.width().max(y.0.width()) + rng.random_range(0..4) - 1).clamp(1, 6);
        let [x, y] = [x, y].map(|value| value.resize(m, width));
        let (a, b) = (x.0, y.0);
        values.push(match rng.random_range(0..6) {
            0 | 1 => x.with(y, a + b, |a, b| a + b),
            2 => x.with(y, a - b, usize::wrapping_sub),
            3 => x.with(y, a.is_less_than(b), |a, b| (a < b).into()),
            4 => {
                let difference = m.wire("difference", a - b);
                x.with(y, difference.top_bit(), |a, b| a.wrapping_sub(b) >> (width - 1))
            }
            _ => x.with(y, !a ^ b, |a, b| !a ^ b),
        });
    }
    values
}

/// The results are the output `y`, in registers if there is a budget. Returns them with their
/// latency.
fn design(seed: u64, levels: Option<usize>) -> (Netlist, Vec<KnownNet>, usize) {
    let (mut values, mut latency) = (Vec::new(), 0);
    let budget = Budget { levels: levels.unwrap_or(Budget::ANY_DEPTH), lut_inputs: 4 };
    let netlist = Netlist::build("", budget, |m| {
        let input = m.input("x", 2 * BITS);
        values = operations(m, input, seed);
        let mut nets = values.iter().map(|value| value.0).collect_vec();
        if levels.is_some() {
            let beat = m.stream(Net::high(), Net::high(), 1);
            let Timed { value, beat } = m.stage("result", beat.with(nets));
            (nets, latency) = (value, beat.latency());
        }
        m.output("y", Net::concat(nets));
    });
    (netlist, values, latency)
}

/// The output in each case, once the input has stood for so many clocks.
fn outputs(netlist: &Netlist, gates: &Gates, latency: usize) -> Vec<Vec<bool>> {
    let mut simulator = Simulator::<1>::new(Program::new(gates, Simd::widest()));
    let bit = |bit| Instances([(0..CASES as u64).map(|case| (case >> bit & 1) << case).sum()]);
    simulator.set(netlist.port("x").unwrap(), (0..2 * BITS).map(bit));
    (0..=latency).for_each(|_| simulator.clock());
    (0..CASES).map(|case| simulator.instance(netlist.port("y").unwrap(), case)).collect()
}

fn expected(values: &[KnownNet]) -> Vec<Vec<bool>> {
    let bits = |case| {
        let of = move |&KnownNet(net, cases): &KnownNet| {
            (0..net.width()).map(move |bit| cases[case] >> bit & 1 == 1)
        };
        values.iter().flat_map(of).collect()
    };
    (0..CASES).map(bits).collect()
}

#[test]
fn arithmetic_keeps_its_value_however_it_is_folded_or_cut() {
    for (seed, levels) in itertools::iproduct!(0..100, [None, Some(1), Some(2)]) {
        let (netlist, values, latency) = design(seed, levels);
        assert_eq!(netlist.too_deep, [], "seed {seed}, {levels:?} levels");
        let found = outputs(&netlist, &Gates::new(&netlist), latency);
        assert!(found == expected(&values), "seed {seed}:\n{}", netlist.verilog("top"));
    }
}

#[test]
fn arithmetic_on_constants_builds_nothing() {
    Netlist::build("", Budget::default(), |_| {
        for (x, y) in itertools::iproduct!(0..8_usize, 0..8_usize) {
            let [a, b] = [x, y].map(|value| Net::constant(3, value));
            for (net, value) in [
                (a + b, (x + y) % 8),
                (a - b, x.wrapping_sub(y) % 8),
                (a.widened() + b.widened(), x + y),
                (a.widened() - b.widened(), x.wrapping_sub(y) % 16),
                (a.is_less_than(b), (x < y).into()),
            ] {
                assert_eq!(net.constant_bits(), Net::constant(net.width(), value).constant_bits());
            }
        }
    });
}

#[test]
fn every_fault_in_a_carry_chain_shows() {
    let netlist = Netlist::build("", Budget::default(), |m| {
        let input = m.input("x", 2 * BITS);
        let [a, b] = [0, BITS].map(|low| input.slice(low..low + BITS));
        m.output("y", Net::concat([a.widened() + b.widened(), a - b, b.is_less_than(a)]));
    });
    let gates = Gates::new(&netlist);
    let (faults, sound) = (gates.faults(), outputs(&netlist, &gates, 0));
    assert!(faults.len() > 50, "{}", faults.len());
    for fault in faults {
        let found = outputs(&netlist, &gates.with_fault(fault), 0);
        assert!(found != sound, "{}", gates.describe(fault, &netlist));
    }
}

/// Yosys proves that the Verilog equals the BLIF of the gates.
#[test]
#[ignore = "needs verilator, iverilog and yosys"]
fn the_verilog_of_arithmetic_lints_and_equals_its_gates() {
    let mut values = Vec::new();
    let netlist = Netlist::build("", Budget::default(), |m| {
        let input = m.input("x", 2 * BITS);
        values.extend((0..40).flat_map(|seed| operations(m, input, seed)));
        m.output("y", Net::concat(values.iter().map(|value| value.0)));
    });
    let (gates, output) = (Gates::new(&netlist), netlist.port("y").unwrap());
    let nets = gates.blif_nets("n", output);
    let names = |port: &str, count| (0..count).map(|bit| format!("{port}[{bit}]")).join(" ");
    let blif = format!(
        ".model gates\n.inputs {}\n.outputs {}\n{}{}.end\n",
        names("x", 2 * BITS),
        names("y", nets.len()),
        gates.blif("n", |_, bit| format!("x[{bit}]")),
        nets.iter().enumerate().map(|(bit, net)| format!(".names {net} y[{bit}]\n1 1\n")).join("")
    );
    let bench = format!(
        "module bench;\nreg [{}:0] x;\nwire [{}:0] y;\ntop dut (x, y);\ninitial for (int i = 0; i < {CASES}; i++) \
         begin x = i; #1 $display(\"%b\", y); end\nendmodule\n",
        2 * BITS - 1,
        nets.len() - 1
    );
    let proof = "read_verilog top.v; read_blif -wideports gates.blif; \
                 miter -equiv -flatten top gates miter; sat -verify -prove trigger 0 miter";
    let printed = tools::run(
        &[("top.v", netlist.verilog("top")), ("gates.blif", blif), ("bench.v", bench)],
        &[
            tools::LINT,
            &["yosys", "-q", "-p", proof],
            &["iverilog", "-g2012", "-Wall", "top.v", "bench.v"],
            &["vvp", "a.out"],
        ],
    );
    let bits = |line: &str| line.bytes().rev().map(|digit| digit == b'1').collect_vec();
    assert!(printed.lines().map(bits).eq(expected(&values)));
}
