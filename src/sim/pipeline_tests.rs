//! The builder's mechanisms for time, each on a small pipeline that is stalled at random.

use std::collections::VecDeque;

use rand::{Rng, SeedableRng};

use super::{Instances, Program, Simulator};
use crate::netlist::{Budget, Builder, Net, Netlist, Timed};

pub(super) const BITS: usize = 16;

/// A pipeline for words of `beats` beats, with inputs `data`, `valid`, `last` and `go`.
/// Returns it with its latency. Like a core, it stalls a clock after it is told to.
fn pipeline(
    levels: usize,
    beats: usize,
    body: impl FnOnce(&mut Builder, Timed<Net>) -> Timed<Net>,
) -> (Netlist, usize) {
    let mut latency = 0;
    let netlist = Netlist::build("", Budget { levels, lut_inputs: 4 }, |m| {
        let [valid, last, go] = ["valid", "last", "go"].map(|name| m.input(name, 1));
        let data = m.input("data", BITS);
        let advance = m.flag("advance", go);
        let result = m.when(advance, |m| {
            let input = m.stream(valid, valid & last, beats).with(data);
            let input = m.stage("in", input);
            let result = body(m, input);
            m.stage("out", result)
        });
        latency = result.beat.latency();
        for (name, value) in
            [("moves", advance), ("has_result", result.beat.valid), ("result", result.value)]
        {
            m.output(name, value);
        }
    });
    (netlist, latency)
}

/// Sends random words, and expects the results that `model` gives for each.
fn check(netlist: &Netlist, beats: usize, model: impl Fn(&[u64]) -> Vec<u64>) {
    run_words(netlist, &mut Simulator::new(Program::of(netlist)), beats, model, |_| {});
}

/// Does that in a given simulator, and shows it to `watch` after each clock.
pub(super) fn run_words(
    netlist: &Netlist,
    simulator: &mut Simulator<1>,
    beats: usize,
    model: impl Fn(&[u64]) -> Vec<u64>,
    mut watch: impl FnMut(&Simulator<1>),
) {
    let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
    simulator.scramble(&mut rng);
    let (mut word, mut awaited, mut results) = (Vec::new(), VecDeque::new(), 0);
    for clock in 0..3000 {
        let (data, valid) = (rng.random_range(0..1 << BITS), clock % 500 < 250 || rng.random());
        for (name, value) in [
            ("rst", (clock == 0).into()),
            ("valid", valid.into()),
            ("last", (word.len() + 1 == beats).into()),
            ("go", rng.random_ratio(3, 4).into()),
            ("data", data),
        ] {
            let bits = (0..BITS).map(|bit| Instances::splat(value >> bit & 1 == 1));
            simulator.set(netlist.port(name).unwrap(), bits);
        }
        simulator.clock();
        watch(simulator);
        let get = |name| {
            let bits = simulator.instance(netlist.port(name).unwrap(), 0);
            bits.iter().rfold(0, |all, &bit| all << 1 | u64::from(bit))
        };
        if clock == 0 || get("moves") == 0 {
            continue;
        }
        if get("has_result") == 1 {
            assert_eq!(Some(get("result")), awaited.pop_front(), "clock {clock}");
            results += 1;
        }
        word.extend(valid.then_some(data));
        if word.len() == beats {
            awaited.extend(model(&std::mem::take(&mut word)));
        }
    }
    assert!(results > 100, "{results}");
}

/// Every kind of operation, on wires and off them, many levels deep.
fn tangle(m: &mut Builder, x: Net) -> Net {
    let turned = |by: usize| Net::concat([x.slice(by..BITS), x.slice(0..by)]);
    let mixed = m.wire("mixed", Net::sum((1..12).map(|by| turned(by) & turned(by + 2))));
    let sum = m.wire("sum", mixed + x);
    let is_special = (sum & x).parity() | sum.slice(0..6).equals(x.slice(3..9));
    is_special.select(!sum, mixed ^ x)
}

fn tangled(x: u64) -> u64 {
    let (x, turned) = (x as u16, |by| (x as u16).rotate_right(by));
    let mixed = (1..12).fold(0, |sum, by| sum ^ (turned(by) & turned(by + 2)));
    let sum = mixed.wrapping_add(x);
    let is_special = (sum & x).count_ones() % 2 == 1 || sum & 63 == x >> 3 & 63;
    u64::from(if is_special { !sum } else { mixed ^ x })
}

#[test]
fn any_logic_is_cut_to_any_budget_and_keeps_its_value() {
    let latencies = [1, 2, 3, 5, 20].map(|levels| {
        let (netlist, latency) = pipeline(levels, 1, |m, input| input.with(tangle(m, input.value)));
        assert_eq!(netlist.too_deep, [], "{levels} levels");
        check(&netlist, 1, |word| vec![tangled(word[0])]);
        latency
    });
    assert!(
        latencies.is_sorted_by(|a, b| a >= b) && latencies[0] > 6 && latencies[4] == 2,
        "{latencies:?}"
    );
}

#[test]
fn a_loop_cannot_be_cut_and_is_reported() {
    let (netlist, _) = pipeline(2, 1, |m, input| {
        let state = m.declare("state", BITS);
        let next = tangle(m, state) ^ input.value;
        m.next(state, next);
        input.with(state)
    });
    let names: Vec<_> = netlist.too_deep.iter().map(|&(id, _)| netlist.path(id)).collect();
    assert_eq!(names, ["state"]);
}

#[test]
fn values_that_meet_are_aligned() {
    let (netlist, _) = pipeline(1, 1, |m, input| {
        let slow = tangle(m, input.value);
        let slow = m.stage("slow", input.with(slow));
        let both = m.align(("quick", input), ("slow", slow));
        both.with(both.value.0 ^ both.value.1)
    });
    check(&netlist, 1, |word| word.iter().map(|&x| x ^ tangled(x)).collect());
}

/// The word is replayed after so many jobs, each with its last beat added to every beat.
fn tagged(beats: usize, jobs: usize, tag: impl FnOnce(Net) -> Net) -> Netlist {
    let body = |m: &mut Builder, input: Timed<Net>| {
        let tag = m.attach("tag", "", input.with(tag(input.value)));
        let mut beat = m.later("whole", input.beat.end());
        for job in 0..jobs {
            beat = m.each_beat(&format!("job{job}"), beat);
        }
        let data = m.replay(input, beat);
        beat.with(data ^ m.fetch(tag, beat))
    };
    pipeline(4, beats, body).0
}

#[test]
fn an_attribute_travels_with_its_word() {
    for (beats, jobs) in itertools::iproduct!([1, 2, 5, 20], [1, 4]) {
        let netlist = tagged(beats, jobs, |last_beat| last_beat);
        check(&netlist, beats, |word| word.iter().map(|x| x ^ word[beats - 1]).collect());
    }
}

#[test]
fn an_attribute_costs_a_register_a_word_in_flight_and_a_constant_one_nothing() {
    let registers = |netlist: Netlist| {
        netlist.live_signals().filter(|(_, signal)| signal.name.starts_with("tag")).count()
    };
    assert!((4..=5).contains(&registers(tagged(20, 4, |last_beat| last_beat))));
    assert_eq!(registers(tagged(20, 4, |_| Net::constant(BITS, 5))), 0);
}

#[test]
fn enables_nest_and_a_wide_one_comes_from_a_flip_flop() {
    let (netlist, _) = pipeline(4, 4, |m, input| {
        let first = m.first("first", input.beat);
        let [sum, copy] = ["sum", "copy"].map(|name| m.declare(name, BITS));
        m.when(input.beat.valid, |m| {
            m.next(sum, sum.unless(first) + input.value);
            m.next(copy, input.value);
        });
        m.later("whole", input.beat.end()).with(sum ^ copy)
    });
    check(&netlist, 4, |word| vec![(word.iter().sum::<u64>() % (1 << BITS)) ^ word[3]]);
    let verilog = netlist.verilog("top");
    assert!(
        verilog.contains("if (in_valid_enable)") && verilog.contains("stall <= ~go"),
        "{verilog}"
    );
}
