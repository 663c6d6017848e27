//! The search for an encoder's or a decoder's setup: first its data, then the least help that it
//! needs, and then its other outputs.

use std::collections::HashSet;

use super::exam::Exam;
use super::lab::{Lab, Trial, mixed_words, probe_words};
use super::moves::{changed, generous, other_drives};
use super::{decoders, encoders, matrix, rereading};
use crate::outline::CoreKind;
use crate::verify::monitor::Setup;

const MOST_RUNS: usize = 40;

/// Enough of the usual mix to have every kind of word.
const BLOCKS_FOR_STATUS: usize = 16;

pub(super) fn climb(lab: &Lab, typed: &Setup, given: &Setup) -> Option<Setup> {
    let found = right_data(lab, &rereading::without_side_ports(typed), given)?;
    let found = with_least_help(lab, found, typed);
    let trial = lab.run(&found, &mixed_words(&found, BLOCKS_FOR_STATUS))?;
    Some(rereading::side_ports(&found, typed, given, &trial.recording()))
}

/// Goes on from whichever drive has given the most right symbols.
fn right_data(lab: &Lab, typed: &Setup, given: &Setup) -> Option<Setup> {
    let mut waiting = vec![(f64::MAX, typed.clone()), (f64::MAX, generous(typed, lab.pins())?)];
    let (mut seen, mut runs, mut framed) = (HashSet::new(), 0, None::<(f64, Setup)>);
    while runs < MOST_RUNS && lab.has_time(1) {
        let Some(next) =
            (0..waiting.len()).rev().max_by(|&a, &b| waiting[a].0.total_cmp(&waiting[b].0))
        else {
            break;
        };
        let (_, setup) = waiting.remove(next);
        let Some(trial) =
            seen.insert(setup.flags()).then(|| lab.run(&setup, &probe_words(&setup))).flatten()
        else {
            continue;
        };
        let Some((read, exam)) = rereading::data(&setup, &trial.recording()) else { continue };
        runs += 1;
        if exam.is_perfect {
            return Some(read);
        }
        if exam.is_mostly_right() && !is_small(&read) {
            // More time may still cure it, but nothing else will.
            waiting.retain(|&(promise, _)| promise == f64::MAX);
            continue;
        }
        if let Some(found) = other_code(lab, &read, &trial, &exam) {
            return Some(found);
        }
        // The first run has had no help, so its followers come after the second's.
        let promise = exam.marks / trial.recording().words.unwrap_or(1) as f64
            - if runs == 1 { 1e-3 } else { 0.0 };
        if exam.is_framed && framed.as_ref().is_none_or(|(best, _)| promise > *best + 1e-2) {
            framed = Some((promise, read));
        }
        waiting.extend(
            other_drives(&setup, given, lab.pins()).into_iter().map(|next| (promise, next)),
        );
    }
    // Words out of step are a linear function of the message too, so this comes last.
    matrix::of_core(lab, &framed?.1)
}

/// Whether another code would get most of its words right by luck.
fn is_small(setup: &Setup) -> bool {
    setup.outline("").is_ok_and(|outline| {
        outline.code().is_some_and(|code| code.parity() * code.symbol_bits() <= 4)
    })
}

fn other_code(lab: &Lab, setup: &Setup, trial: &Trial, exam: &Exam) -> Option<Setup> {
    let outline =
        setup.outline("").ok().filter(|outline| exam.is_framed && outline.modes.len() == 1)?;
    let found = match outline.options.core {
        CoreKind::Encoder => encoders::code_of_outputs(setup, &trial.recording()),
        _ => decoders::accepted_code(lab, setup),
    };
    found.or_else(|| (outline.shape.beats_out() == 1).then(|| matrix::of_core(lab, setup))?)
}

/// Takes back as much of each kind of help as the core can do without.
fn with_least_help(lab: &Lab, mut setup: Setup, typed: &Setup) -> Setup {
    let knobs: [fn(&mut Setup) -> &mut u32; 4] = [
        |setup| &mut setup.handling.word_gap,
        |setup| &mut setup.habits.push_words,
        |setup| &mut setup.handling.reset_clocks,
        |setup| &mut setup.handling.symbol_gap,
    ];
    for knob in knobs {
        let (mut low, mut enough) = (*knob(&mut typed.clone()), *knob(&mut setup));
        // Most often none is needed.
        let mut next = low;
        while low < enough && lab.has_time(2) {
            match lab.passes(&changed(&setup, |setup| *knob(setup) = next)) {
                true => enough = next,
                false => low = next + 1,
            }
            next = (low + enough) / 2;
        }
        *knob(&mut setup) = enough;
    }
    setup
}
