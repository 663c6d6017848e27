//! Finding which CRC a core really has, once it is known not to have the one that was named.

use std::any::Any;
use std::cmp::Reverse;

use itertools::{Itertools, iproduct};
use rand::Rng;

use super::CrcCore;
use super::check::crc_of_bits;
use super::core::Job;
use crate::crc::{CATALOGUE, Crc, CrcLayout, CrcSymbols};
use crate::field::Symbol;
use crate::interface::{CoreKind, Options};
use crate::kind::check::{Observed, random_for};
use crate::kind::diagnosis::{CoreName, Diagnosable, Identified, Probe};

/// With so many more bits than a CRC has unknowns, a wrong guess does not fit by chance.
const PROOF_BITS: usize = 64;

impl Diagnosable for CrcCore {
    fn noun(&self) -> Option<&'static str> {
        Some(match self.job {
            Job::Append => "an encoder",
            Job::Check { .. } => "a decoder",
            Job::Compute | Job::Step => "the register that divides by g(x)",
        })
    }

    fn differences(&self, typed: &dyn Any) -> Vec<String> {
        let typed = typed.downcast_ref::<Self>();
        Vec::from_iter(typed.and_then(|typed| difference(&typed.symbols.crc, &self.symbols.crc)))
    }

    fn other_circuits(
        &self,
        typed: &Options,
        input_widths: &[usize],
        has_clock: bool,
    ) -> Vec<Options> {
        // One input as wide as the CRC is a step's state, so any other width is likelier.
        let is_state = |width| width == self.symbols.crc.width && !has_clock;
        let widths = input_widths
            .iter()
            .copied()
            .unique()
            .sorted_by_key(|&width| (is_state(width), Reverse(width)));
        let (core, msb_first, combinational) = (CoreKind::Remainder, typed.msb_first, !has_clock);
        let beats = widths.map(|width| typed.parallel.or((width > 1).then_some(width))).dedup();
        beats
            .map(|parallel| Options {
                core,
                parallel,
                msb_first,
                combinational,
                ..Options::default()
            })
            .collect()
    }

    fn neighbours(&self) -> Vec<CoreName> {
        guesses(&self.symbols.crc).into_iter().map(|crc| crc.definition().into()).collect()
    }

    fn identify(&self, core: &dyn Probe) -> Option<Identified> {
        let (crc, is_backwards) = match self.job {
            Job::Check { .. } => accepted_by(self, core),
            Job::Append | Job::Compute => computed_by(self, core),
            Job::Step => None,
        }?;
        let order = is_backwards.then(|| "It has the CRC's symbols in the other order.".into());
        // Bytes that are sent in the other order have a key, and need no other wiring.
        let is_swapped = is_backwards
            && self.interface.has_streams()
            && self.symbols.bits() == 8
            && crc.has_order_of_bytes();
        let crc = crc.with_layout(CrcLayout { swap: crc.layout.swap != is_swapped, ..crc.layout });
        let sentences = difference(&self.symbols.crc, &crc).into_iter().chain(order).collect_vec();
        let (name, definition) = (crc.definition().into(), crc.definition());
        let is_backwards = is_backwards && !is_swapped;
        (!sentences.is_empty()).then_some(Identified { name, definition, is_backwards, sentences })
    }

    fn searched_in_vain(&self) -> Option<&'static str> {
        Some("No other CRC that was tried explains it.")
    }
}

fn difference(named: &Crc, real: &Crc) -> Option<String> {
    let (own, given) = (real.definition(), named.definition());
    let unswapped = (named.layout.swap && !real.layout.swap).then_some("swap=0");
    let new_keys = own.split(',').filter(|key| !given.split(',').contains(key));
    let changes = new_keys.chain(unswapped).join(", ");
    let listed = real
        .listing()
        .map_or(String::new(), |listing| format!(", or {}{}", listing.names[0], real.layout));
    (!changes.is_empty()).then(|| format!("The core has {changes}. That makes it {own}{listed}."))
}

/// Lists the likeliest CRCs first: the named CRC with usual values in place of its own, and then the catalogue's.
fn guesses(named: &Crc) -> Vec<Crc> {
    let crc = Crc { name: None, ..*named };
    let usual = |own| [own, 0, crc.ones()].into_iter().unique();
    let turns = [(false, false), (true, true), (true, false), (false, true)];
    let near = iproduct!(turns, usual(crc.init), usual(crc.xorout)).map(
        |((refin, refout), init, xorout)| Crc {
            refin: crc.refin ^ refin,
            refout: crc.refout ^ refout,
            init,
            xorout,
            ..crc
        },
    );
    let listed = CATALOGUE.iter().map(|listing| listing.crc.with_layout(crc.layout));
    let listed = listed.filter(|other| other.width == crc.width);
    near.chain(listed).unique_by(Crc::definition).collect()
}

/// Lists each guess with whether its symbols are in the other order.
fn guesses_both_ways(named: &CrcSymbols) -> Vec<(Crc, bool)> {
    iproduct!([false, true], guesses(&named.crc))
        .map(|(is_backwards, crc)| (crc, is_backwards))
        .collect()
}

/// Makes messages of several lengths. The first two differ by as little as they can.
fn messages(typed: &CrcCore, core: &dyn Probe, count: usize) -> Vec<Vec<Symbol>> {
    let (crc, shape, mut rng) = (&typed.symbols, &typed.interface.shape, random_for(1, 0));
    let step = if core.has_keep() { 1 } else { shape.input.lanes };
    let longest = (shape.symbols_in - crc.tail()) / step;
    let message = |number: usize| {
        let length = (longest - number % longest.min(5)) * step;
        (0..length).map(|_| rng.random_range(0..crc.alphabet.size()) as Symbol).collect()
    };
    (0..count).map(message).collect()
}

/// A checker tells only pass or fail, so it is given codewords of each guess, and one that is spoilt.
fn accepted_by(typed: &CrcCore, core: &dyn Probe) -> Option<(Crc, bool)> {
    let named = &typed.symbols;
    let messages = messages(typed, core, PROOF_BITS.div_ceil(named.crc.width) + 1);
    let flags = |words: &[Vec<Symbol>]| {
        let flag = |(word, got): (&Vec<Symbol>, Option<Observed>)| {
            got.map_or(Some(!named.is_codeword(word)), |got| got.failed)
        };
        words.iter().zip(core.surprises(words)?).map(flag).collect::<Option<Vec<_>>>()
    };
    let encode = |&(crc, is_backwards): &(Crc, bool), message: &[Symbol]| {
        let mut word = named.for_crc(&crc).encode(message);
        if is_backwards {
            word[message.len()..].reverse();
        }
        word
    };
    let guesses = guesses_both_ways(named);
    let first_flags =
        flags(&guesses.iter().map(|guess| encode(guess, &messages[0])).collect_vec())?;
    let mut passed =
        guesses.into_iter().zip(first_flags).filter(|(_, failed)| !failed).map(|(guess, _)| guess);
    passed.find(|guess| {
        let mut words = messages.iter().map(|message| encode(guess, message)).collect_vec();
        words[0][0] ^= 1;
        flags(&words).is_some_and(|failed| failed[0] && !failed[1..].contains(&true))
    })
}

/// An encoder or a `remainder` core shows its CRCs, so any `init` and `xorout` can be worked out.
fn computed_by(typed: &CrcCore, core: &dyn Probe) -> Option<(Crc, bool)> {
    let named = &typed.symbols;
    let messages = messages(typed, core, PROOF_BITS.div_ceil(named.crc.width) + 4);
    let outputs: Vec<Vec<Symbol>> = core.outputs(&messages)?.into_iter().collect::<Option<_>>()?;
    let values = |crc: &Crc, is_backwards: bool| {
        let value = |(message, output): (&Vec<Symbol>, &Vec<Symbol>)| match typed.job {
            Job::Append => {
                let mut trailer = output.strip_prefix(&message[..])?.to_vec();
                if is_backwards {
                    trailer.reverse();
                }
                Some(named.for_crc(crc).carried_by(&trailer))
            }
            _ if is_backwards => {
                let swapped = output.chunks(8).rev().flatten().copied().collect_vec();
                crc.width.is_multiple_of(8).then(|| crc_of_bits(&swapped))
            }
            _ => Some(crc_of_bits(output)),
        };
        messages.iter().zip(&outputs).map(value).collect::<Option<Vec<_>>>()
    };
    let fits = |(crc, is_backwards): &(Crc, bool)| {
        let computed = messages.iter().map(|message| named.for_crc(crc).value(message));
        values(crc, *is_backwards).is_some_and(|values| computed.eq(values))
    };
    let guesses = guesses_both_ways(named);
    let solved = guesses.iter().filter_map(|&(crc, is_backwards)| {
        let values = values(&crc, is_backwards)?;
        let known = [0, 1].map(|index| (&messages[index][..], values[index]));
        Some((named.for_crc(&crc).with_constants_for(known)?, is_backwards))
    });
    guesses.iter().copied().chain(solved).find(fits)
}
