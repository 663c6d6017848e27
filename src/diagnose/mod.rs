//! Finding out why someone else's core fails: most often it is sound, and was described wrongly.
//!
//! A guess is a [`Setup`], which is whatever a command line can say. Guesses are tried on a few
//! words, and the one that survives is run in full. What it changed are the causes.

mod causes;
mod circuits;
mod mutations;
mod names;
mod probe;
mod proposal;
mod rename;
mod rereading;
mod score;
mod search;
mod source;
mod trials;

pub(crate) use causes::{causes, worked_out};
pub(crate) use probe::{identify, loss, with_less_loss};
pub(crate) use proposal::{propose, propose_for_trace};
pub(crate) use trials::TrialRunner;

use self::mutations::Concession;
use self::score::{NameParser, Recording};
use crate::interface::Interface;
use crate::verify::foreign::{Pins, Setup};
use crate::verify::{Bit, Mismatch, Symptom};

/// Fewer words of a trace may be right under another reading by luck.
const FEW_WORDS: usize = 8;

/// Sparing a core one thing may bring its next fault to light.
const MOST_CONCESSIONS: usize = 4;

/// Finds the setup under which a core's first words are right. It is `typed` if they already are.
/// What is not in `given` was only proposed, and may be taken back.
pub(crate) fn first_words(trials: &TrialRunner, typed: &Setup, given: &Setup) -> Option<Setup> {
    // Which outputs play no port is known only once the kind of core is.
    let typed = &Setup { ignored: given.ignored.clone(), ..typed.clone() };
    trials.begin_stage();
    let found = match answers_each_word(typed)?.takes_words() {
        true => search::search(trials, typed, given),
        false => circuits::search(trials, typed),
    };
    proposal::with_the_rest_ignored(found?, trials.pins())
}

/// Gives the interface, unless it is of a core whose answers the searches cannot line up with its words.
fn answers_each_word(typed: &Setup) -> Option<Interface> {
    typed.interface("").ok().filter(|own| !own.has_addresses() && own.error_beat.is_none())
}

/// Does that for the start of a trace, in which only the reading can change.
pub(crate) fn reread(
    typed: &Setup,
    pins: &Pins,
    clocks: &[Vec<Bit>],
    parse: NameParser,
) -> Option<Setup> {
    let recording = Recording { parse, pins, clocks: clocks.into(), words: None };
    if !answers_each_word(typed)?.takes_words() {
        return circuits::reread(typed, &recording, Vec::new());
    }
    let plain = rereading::without_side_ports(typed);
    let found = [Some(plain.clone()), mutations::other_core(&plain)]
        .into_iter()
        .flatten()
        .find_map(|setup| {
            if recording
                .score(&setup)
                .is_some_and(|score| score.is_mostly_right() && score.words < FEW_WORDS)
            {
                return Some(setup);
            }
            let (read, score) = rereading::data(&setup, &recording)?;
            if score.is_perfect() {
                Some(read)
            } else {
                probe::name_from_outputs(&read, &recording)
            }
        })?;
    Some(rereading::side_ports(&found, typed, &recording))
}

/// Spares a core whose first words are right what it cannot do, until `verify` finds no fault.
pub(crate) fn concede(
    trials: &TrialRunner,
    setup: &Setup,
    fault: &Mismatch,
    mut verify: impl FnMut(&Setup) -> Option<Option<Mismatch>>,
) -> Option<Setup> {
    let with = |concessions: &[Concession]| {
        mutations::changed(setup, |setup| concessions.iter().for_each(|concede| concede(setup)))
    };
    let (mut made, mut left) = (Vec::new(), Some(fault.clone()));
    trials.begin_stage();
    while let Some(fault) = left {
        let is_beyond_t = fault.symptom == Symptom::WrongWord && fault.is_beyond_t();
        let offers = mutations::concessions(&with(&made), is_beyond_t).into_iter();
        let mut offers = offers.filter(|_| made.len() < MOST_CONCESSIONS && trials.can_go_on());
        (made, left) = offers.find_map(|offer| {
            let next = [&made[..], &[offer]].concat();
            let left = verify(&with(&next))?;
            // A fault of timing only moves, unless it is gone from its stream.
            let has_gone = |left: &Mismatch| {
                left.word > fault.word + 1 || (is_beyond_t && left.problem != fault.problem)
            };
            left.as_ref().is_none_or(has_gone).then_some((next, left))
        })?;
    }
    // An earlier one may only have moved the fault that the last one cured, and is then no cause.
    for index in (0..made.len() - 1).rev() {
        let others = [&made[..index], &made[index + 1..]].concat();
        if verify(&with(&others))?.is_none() {
            made = others;
        }
    }
    Some(with(&made))
}
