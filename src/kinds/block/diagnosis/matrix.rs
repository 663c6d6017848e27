//! Reading a binary code's matrix off a core, a bit at a time.

use itertools::Itertools;

use super::guess::other_name;
use crate::code::{Code, MAX_LINEAR_LENGTH};
use crate::field::{Poly, Symbol};
use crate::kind::check::{fill_symbols, random_for};
use crate::kind::diagnosis::{CoreName, Probe};
use crate::kinds::block::BlockCore;

/// A decoder is given every value of its check bits, twice.
const MOST_CHECK_BITS: usize = 12;
const WORDS_FOR_PLACES: usize = 96;

type Bits = Vec<Symbol>;

pub(super) fn of_core(typed: &BlockCore, core: &dyn Probe) -> Option<CoreName> {
    let code =
        Some(&typed.code).filter(|code| code.is_binary() && code.n() <= MAX_LINEAR_LENGTH)?;
    let (mask, rows) = match typed.options.is_decoder {
        _ if typed.interface.shape.is_flexible() || !core.can_go_on() => None,
        true => of_decoder(core, code, typed.options.strip_parity),
        false => of_encoder(core, code),
    }?;
    let rows = rows
        .iter()
        .map(|row| row.iter().zip(&mask).map(|(bit, mask)| bit ^ mask).collect_vec())
        .collect_vec();
    other_name(typed, &named(&rows)?.with_mask(&mask)?)
}

fn unit(length: usize, one: usize) -> Bits {
    (0..length).map(|bit| Symbol::from(bit == one)).collect()
}

fn named(rows: &[Bits]) -> Option<Code> {
    let (k, n) = (rows.len(), rows[0].len());
    let check = |column: usize| Poly::new(rows.iter().map(|row| row[column]).collect()).to_hex();
    let name = match rows.iter().enumerate().all(|(index, row)| row[..k] == unit(k, index)) {
        true => format!("linear:k={k},checks={}", (k..n).map(check).join("/")),
        false => format!("linear:{}", rows.iter().map(|row| row.iter().join("")).join("/")),
    };
    name.parse().ok()
}

/// Reads the codeword of the message of zeros, and that of each message with a single one.
fn of_encoder(core: &dyn Probe, code: &Code) -> Option<(Bits, Vec<Bits>)> {
    let messages = (0..=code.k()).map(|one| unit(code.k(), one)).collect_vec();
    let mut rows: Vec<_> = core.outputs(&messages)?.into_iter().collect::<Option<_>>()?;
    Some((rows.pop()?, rows))
}

/// Reads the same codewords off a decoder. Given a message of zeros and the check bits of one with a single one, it
/// takes that bit for an error, and sets it.
fn of_decoder(core: &dyn Probe, code: &Code, strips_parity: bool) -> Option<(Bits, Vec<Bits>)> {
    let (n, k, checks) =
        (code.n(), code.k(), Some(code.parity()).filter(|&bits| bits <= MOST_CHECK_BITS)?);
    let places = if strips_parity { message_places(core, code)? } else { (0..k).collect() };
    let check_places = (0..n).filter(|place| !places.contains(place)).collect_vec();
    let word = |message: &Bits, value: usize| {
        let mut word = vec![0; n];
        places.iter().zip(message).for_each(|(&place, &bit)| word[place] = bit);
        check_places
            .iter()
            .enumerate()
            .for_each(|(bit, &place)| word[place] = (value >> bit & 1) as Symbol);
        word
    };
    let (zeros, values) = (unit(k, k), 1_usize << checks);
    let words = [zeros.clone(), unit(k, 0)]
        .into_iter()
        .cartesian_product(0..values)
        .map(|(message, value)| word(&message, value));
    let outputs = core.outputs(&words.collect_vec())?;
    // With t above 1, values with further errors give the message too. They lie all round the right one.
    let values_for = |outputs: &[Option<Bits>], message: &Bits| {
        outputs
            .iter()
            .positions(|output| output.as_ref().is_some_and(|output| output.starts_with(message)))
            .collect_vec()
    };
    let centre = |values: &[usize]| {
        let is_set = |&bit: &usize| {
            2 * values.iter().filter(|&&value| value >> bit & 1 == 1).count() > values.len()
        };
        (0..checks).filter(is_set).fold(0, |value, bit| value | 1 << bit)
    };
    let mask = values_for(&outputs[values..], &zeros);
    // Some decoders mend a bit whatever the overall parity is. Then two values serve, which differ in
    // that check alone, and it is the one that makes the weight even.
    let value_of = |values: &[usize], message_weight: u32, mask: usize| match *values {
        [] => None,
        [a, b] if (a ^ b).is_power_of_two() => {
            Some(if ((a ^ mask).count_ones() + message_weight).is_multiple_of(2) { a } else { b })
        }
        _ => Some(centre(values)),
    };
    let mask = value_of(&mask, 0, 0)?;
    let row = |one: usize| {
        Some(word(
            &unit(k, one),
            value_of(&values_for(&outputs[..values], &unit(k, one)), 1, mask)?,
        ))
    };
    Some((word(&zeros, mask), (0..k).map(row).collect::<Option<_>>()?))
}

/// Finds where each bit of the message lies in a word. It is the bit that its output nearly always follows.
fn message_places(core: &dyn Probe, code: &Code) -> Option<Vec<usize>> {
    let (mut rng, mut words) = (random_for(1, 0), vec![vec![0; code.n()]; WORDS_FOR_PLACES]);
    words.iter_mut().for_each(|word| fill_symbols(&mut rng, word, 1));
    let outputs: Vec<_> = core.outputs(&words)?.into_iter().collect::<Option<_>>()?;
    let agreement = |bit: usize, place: usize| {
        words.iter().zip(&outputs).filter(|(word, output)| word[place] == output[bit]).count()
    };
    let places: Vec<_> = (0..code.k())
        .map(|bit| (0..code.n()).max_by_key(|&place| agreement(bit, place)))
        .collect::<Option<_>>()?;
    places.iter().all_unique().then_some(places)
}
