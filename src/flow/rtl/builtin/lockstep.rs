//! A group of streams in Yosys's gates, for the price of one driver and one monitor where that can be.
//!
//! The streams first share one handshake. That is just what their own drivers would do for as long
//! as every instance answers alike, which most cores always do. Otherwise each runs apart.

use std::sync::Arc;

use itertools::Itertools;

use super::copies::{Copies, StreamBit, play_apart};
use crate::error::Result;
use crate::flow::rtl::stream::StreamGroup;
use crate::interrupt;
use crate::sim::{Instances, Program};
use crate::verify::foreign::Harness;
use crate::verify::{LastPattern, Mismatch, Report, Symptom, Testbench, WIDE, clock_in_lockstep};

/// A group's report as far as the first stream that fails, and the instance of that stream.
/// Its mismatch has that stream's own number for the word.
pub(in crate::flow::rtl) type GroupReport = (Report, Option<usize>);

enum Lockstep {
    Passed(Box<Report>),
    /// This instance gave a wrong word, while its handshake was what its own driver would have made.
    Wrong(usize),
    /// The handshakes differed or broke a rule, so nothing is known.
    Undecided,
}

pub(in crate::flow::rtl) fn play_group(
    program: &Arc<Program>,
    harness: &Harness,
    group: &StreamGroup,
) -> Result<GroupReport> {
    settle(try_lockstep(program, harness, group), program, harness, group)
}

fn try_lockstep(program: &Arc<Program>, harness: &Harness, group: &StreamGroup) -> Lockstep {
    let (contract, instances) = (&harness.contract, group.batch.instances);
    // What someone else's core sends after a slip may be matched in another way for each stream.
    let is_in_doubt =
        matches!(group.pacing().framing, LastPattern::Slips { .. }) && !contract.is_generated();
    let kind = &contract.spec.kind;
    match () {
        () if instances == 1 || is_in_doubt => Lockstep::Undecided,
        () if kind.bare().is_some() || kind.has_data_dependent_handshake() => Lockstep::Undecided,
        () if instances * group.fillings <= Instances::<1>::COUNT => {
            in_lockstep::<1>(program, harness, group)
        }
        () => contract.spec.simd.run(
            #[inline(always)]
            || in_lockstep::<WIDE>(program, harness, group),
        ),
    }
}

#[inline(always)]
fn in_lockstep<const W: usize>(
    program: &Arc<Program>,
    harness: &Harness,
    group: &StreamGroup,
) -> Lockstep {
    let power_ups =
        (0..group.batch.instances).map(|instance| group.power_up(instance)).collect_vec();
    let mut copies = Copies::<W>::new(program, &power_ups);
    let mut bench =
        Testbench::<StreamBit<W>, W>::new(&harness.contract, group.pacing(), group.words(), None)
            .through(harness);
    // A late output is read ahead of the handshake, which may yet turn out to have differed.
    let mut clocks_after_fault = 0;
    while !bench.is_done() && clocks_after_fault <= harness.contract.lag && !interrupt::happened() {
        clock_in_lockstep(&mut bench, &mut copies);
        clocks_after_fault += usize::from(bench.report.mismatches > 0);
    }
    if bench.is_derailed() || interrupt::happened() {
        return Lockstep::Undecided;
    }
    let report = bench.finish();
    match &report.first {
        Some(first) if first.symptom == Symptom::Hang => Lockstep::Undecided,
        Some(first) => Lockstep::Wrong(group.batch.place_of(first.word).1),
        None => {
            let instance_clocks = report.clocks * power_ups.len() as u64;
            Lockstep::Passed(Box::new(Report { instance_clocks, ..report }))
        }
    }
}

/// Runs apart whichever streams must be, so that a fault is always one that a stream shows alone.
fn settle(
    lockstep: Lockstep,
    program: &Arc<Program>,
    harness: &Harness,
    group: &StreamGroup,
) -> Result<GroupReport> {
    let run = |instances: &[usize]| {
        let streams = instances.iter().map(|&instance| group.stream(instance)).collect_vec();
        let benches = streams.iter().map(|stream| stream.testbench(harness)).collect();
        let power_ups = streams.iter().map(|stream| stream.power_up).collect_vec();
        let played = play_apart(program, &power_ups, benches, |_, _| {});
        played.map(|benches| benches.into_iter().map(Testbench::finish).collect_vec())
    };
    match lockstep {
        Lockstep::Passed(report) => return Ok((*report, None)),
        // A stream that was wrong there has failed, even if its own run cannot show how.
        Lockstep::Wrong(instance) => {
            let mut report = run(&[instance])?.remove(0);
            if report.mismatches == 0 {
                let problem = "its stream was wrong beside the others and is right alone, so the builtin simulator \
                    cannot be trusted with this core; use --simulator icarus";
                report.add(Mismatch::of(Symptom::WrongWord, problem.into(), 0, 0));
            }
            return Ok((report, Some(instance)));
        }
        Lockstep::Undecided => {}
    }
    // A core that fails mostly does so at once, so the first goes alone.
    let (mut all, others) = (run(&[0])?.remove(0), (1..group.batch.instances).collect_vec());
    if all.mismatches > 0 {
        return Ok((all, Some(0)));
    }
    for instances in others.chunks(Instances::<1>::COUNT / group.fillings) {
        for (&instance, report) in instances.iter().zip(run(instances)?) {
            all.merge_instance(report);
            if all.mismatches > 0 {
                return Ok((all, Some(instance)));
            }
        }
    }
    Ok((all, None))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::flow::rtl::design::Engine;
    use crate::flow::rtl::runner::Runner;
    use crate::flow::rtl::tests::{fixture, setup, stimulus};
    use crate::simd::Simd;

    /// A broken core stands for a simulator that goes wrong only in lockstep.
    #[test]
    #[ignore = "needs yosys"]
    fn a_stream_that_is_wrong_in_lockstep_and_right_alone_has_failed() {
        let engine = Engine::Builtin(Simd::widest());
        let [sound, broken] =
            ["sound", "rarely_wrong"].map(|top| fixture("repeater.v", top, engine));
        let setup = setup("linear:111", "clk=clk");
        let stimulus = stimulus(&setup).random(2_000_000);
        let runner = Runner::new(&sound, &setup, &stimulus.spec).unwrap();
        let [sound, broken] =
            [&sound, &broken].map(|dut| dut.program(&runner.harness).unwrap().unwrap());
        let group = runner.streams(&stimulus).unwrap().groups().next().unwrap();
        let problem = |together: &Arc<Program>, alone: &Arc<Program>| {
            let lockstep = try_lockstep(together, &runner.harness, &group);
            assert!(!matches!(lockstep, Lockstep::Undecided));
            let (report, failed) = settle(lockstep, alone, &runner.harness, &group).unwrap();
            assert_eq!(failed.is_some(), report.first.is_some());
            report.first.map(|first| first.problem)
        };
        assert_eq!(problem(&sound, &sound), None);
        assert_eq!(problem(&broken, &broken).unwrap(), "X or Z in the word that came out");
        assert!(problem(&broken, &sound).unwrap().contains("cannot be trusted"));
    }
}
