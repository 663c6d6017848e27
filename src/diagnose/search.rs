//! The search for an encoder's or a decoder's setup: first its data, then the least help that it
//! needs, and then its other outputs.

use std::collections::HashSet;

use itertools::Itertools;

use super::mutations::{changed, generous, inverted, other_core, other_drives};
use super::probe::{CoreProbe, name_from_outputs};
use super::rereading;
use super::score::{Recording, Score};
use super::trials::{TrialRunner, last_change, mixed_words, probe_words};
use crate::interface::Role;
use crate::verify::foreign::Setup;

const MOST_RUNS: usize = 48;
/// A core that takes a word whole is tried with up to so many registers.
const MOST_REGISTERS: u32 = 3;
/// This promise is above any share of right symbols, which is at most 1.
const URGENT: f64 = 2.0;
/// The share of right symbols that luck may add.
const NOISE: f64 = 0.05;

/// So many blocks of the usual mix have every kind of word.
const BLOCKS_FOR_STATUS: usize = 16;

pub(super) fn search(trials: &TrialRunner, typed: &Setup, given: &Setup) -> Option<Setup> {
    let (found, points) = right_data(trials, &rereading::without_side_ports(typed), given)?;
    trials.begin_stage();
    let found = with_least_help(trials, found, points, typed);
    let trial = trials.run(&found, &mixed_words(&found, BLOCKS_FOR_STATUS))?;
    Some(rereading::side_ports(&found, typed, &trial))
}

/// A setup that is yet to be tried.
struct Lead {
    setup: Setup,
    /// The share of symbols that were right under the one that it was made from.
    share_before: f64,
    /// The highest is tried first.
    promise: f64,
}

/// Goes on from whichever drive has made more symbols right, and otherwise from the fewest changes.
/// With the setup comes its score in points, if that is not perfect.
fn right_data(trials: &TrialRunner, typed: &Setup, given: &Setup) -> Option<(Setup, Option<f64>)> {
    let urgent = |setup: &Setup| {
        // A decoder that only checks sends what it is given, as nearly any core does. Only its flag shows what it is.
        let is_checker = |other: &Setup| {
            other.interface("").is_ok_and(|own| own.is_decoder() && !own.coding.corrects())
        };
        let other = other_core(setup).filter(|other| !is_checker(other));
        let helped = [Some(setup.clone()), other].map(|kind| generous(&kind?, trials.pins()));
        let setups = [setup.clone()].into_iter().chain(helped.into_iter().flatten());
        setups.map(|setup| Lead { setup, share_before: 1.0, promise: URGENT }).collect_vec()
    };
    let mut leads = urgent(typed);
    let (mut seen, mut framed, mut faulty) = (HashSet::new(), None::<(f64, Setup)>, None);
    while seen.len() < MOST_RUNS && trials.can_go_on() && !leads.is_empty() {
        let next = (0..leads.len())
            .rev()
            .max_by(|&a, &b| leads[a].promise.total_cmp(&leads[b].promise))?;
        let Lead { setup, share_before, promise } = leads.remove(next);
        if seen.contains(&setup.flags()) {
            continue;
        }
        let words = probe_words(&setup);
        let Some(trial) = trials.run(&setup, &words) else { continue };
        seen.insert(setup.flags());
        let Some((read, score)) = rereading::data(&setup, &trial) else { continue };
        if score.is_perfect() {
            return Some((read, None));
        }
        if score.is_mostly_right() && !is_small(&read) {
            faulty.get_or_insert((read, Some(score.points)));
            // More time may still cure it, but nothing else will.
            leads.retain(|lead| {
                lead.promise == URGENT && lead.setup.options.core == setup.options.core
            });
            continue;
        }
        let out_of_reset = setup.constraints.reset_clocks as usize + 1;
        let is_silent = last_change(trial.pins, &trial.clocks) <= out_of_reset;
        if is_silent && seen.len() == 1 {
            // A core that does nothing at all is most likely held in reset.
            let awake = inverted(trials, &setup, &[Role::Reset]);
            leads.splice(..0, awake.iter().flat_map(urgent));
            continue;
        }
        // Under another code, a wrong reading may have made more symbols right.
        let readings = [&read, &setup].into_iter().unique_by(|setup| setup.flags());
        let found =
            readings.filter(|_| !is_silent).find_map(|own| other_code(trials, own, &trial, &score));
        if let Some(found) = found {
            return Some((found, None));
        }
        let share = score.points / words.len() as f64;
        if score.is_framed && framed.as_ref().is_none_or(|(best, _)| is_gain(share, *best)) {
            framed = Some((share, read));
        }
        let promise = match () {
            // One that has had every help goes before one that has had none.
            () if promise == URGENT => {
                share.max(NOISE) - if setup.constraints == typed.constraints { 1.0 } else { 0.0 }
            }
            () if is_gain(share, share_before) => share,
            () => promise.min(0.0) - 1.0,
        };
        let promise = if is_silent { promise - NOISE } else { promise };
        let drives = other_drives(trials, &setup, given).into_iter();
        leads.extend(drives.map(|setup| Lead { setup, share_before: share, promise }));
    }
    // Words out of step are a linear function of the message too, so this comes last.
    trials.begin_stage();
    faulty.or_else(|| Some((read_off(trials, &framed?.1)?, None)))
}

/// Near the end, one more right symbol is a gain.
fn is_gain(share: f64, before: f64) -> bool {
    share > before + 2.0 * NOISE * (1.0 - before)
}

/// Says whether another code would get most of its words right by luck.
fn is_small(setup: &Setup) -> bool {
    setup.kind("").is_ok_and(|kind| kind.check_bits() <= 4 && !kind.interface().shape.is_endless)
}

fn other_code(
    trials: &TrialRunner,
    setup: &Setup,
    trial: &Recording,
    score: &Score,
) -> Option<Setup> {
    let interface = setup
        .interface("")
        .ok()
        .filter(|interface| score.is_framed && interface.shape.modes == 1)?;
    let found = match interface.is_decoder() {
        true => CoreProbe { trials, setup }.by_probing(),
        false => name_from_outputs(setup, trial),
    };
    // With another matrix, the data could not show the latency.
    let latencies = setup.protocol.latency.into_iter().flat_map(|_| 0..=MOST_REGISTERS);
    let timings = [setup.clone()].into_iter().chain(
        latencies.map(|clocks| changed(setup, |setup| setup.protocol.latency = Some(clocks))),
    );
    found.or_else(|| {
        timings
            .filter(|_| interface.shape.beats_out() == 1)
            .find_map(|setup| read_off(trials, &setup))
    })
}

/// Gives a setup that was read off the core with words of a single one, and that passes.
fn read_off(trials: &TrialRunner, setup: &Setup) -> Option<Setup> {
    CoreProbe { trials, setup }.read_off().into_iter().find(|setup| trials.passes(setup))
}

/// Takes back as much of each kind of help as the core can do without.
fn with_least_help(
    trials: &TrialRunner,
    mut setup: Setup,
    points: Option<f64>,
    typed: &Setup,
) -> Setup {
    let is_enough = |setup: &Setup| {
        let score = trials.score(setup, &probe_words(setup));
        score.is_some_and(|score| {
            score.is_perfect()
                || (score.is_framed && points.is_some_and(|points| score.points >= points))
        })
    };
    let knobs: [fn(&mut Setup) -> &mut u32; 4] = [
        |setup| &mut setup.constraints.word_gap,
        |setup| &mut setup.protocol.push_words,
        |setup| &mut setup.constraints.reset_clocks,
        |setup| &mut setup.constraints.symbol_gap,
    ];
    for knob in knobs {
        let (mut low, mut enough) = (*knob(&mut typed.clone()), *knob(&mut setup));
        // Most often none is needed.
        let mut next = low;
        while low < enough && trials.can_go_on() {
            match is_enough(&changed(&setup, |setup| *knob(setup) = next)) {
                true => enough = next,
                false => low = next + 1,
            }
            next = (low + enough) / 2;
        }
        *knob(&mut setup) = enough;
    }
    setup
}
