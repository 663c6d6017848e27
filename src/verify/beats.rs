//! Words as the beats that carry them on a stream port.

use itertools::Itertools;

use super::bits::to_bits;
use super::{Answer, Oracle, Word};
use crate::field::Symbol;
use crate::outline::{Group, Outline, Port, Role, Shape};

/// One transfer: a value for each port of the stream's payload, in their order.
pub(crate) type Beat = Vec<PortValue>;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct PortValue {
    pub role: Role,
    /// The lowest first.
    pub bits: Vec<bool>,
    /// Whether a core is held to it.
    pub matters: bool,
}

/// The codeword and symbol number in each lane of each beat; `None` for a spare lane.
pub(super) fn places(
    shape: &Shape,
    symbols: usize,
) -> impl Iterator<Item = (Vec<Option<(usize, usize)>>, bool)> {
    let beats = shape.beats(symbols * shape.depth);
    (0..beats).map(move |beat| {
        let place = |lane| {
            let index = beat * shape.lanes + shape.lane(lane);
            (index < symbols * shape.depth).then_some((index % shape.depth, index / shape.depth))
        };
        ((0..shape.lanes).map(place).collect(), beat + 1 == beats)
    })
}

/// The beats of one block, which has `shape.depth` words.
pub(crate) fn input_beats(outline: &Outline, block: &[Word]) -> Vec<Beat> {
    let shape = &outline.shape;
    let beat = |(lanes, last): (Vec<Option<(usize, usize)>>, bool)| {
        let is_erased = |(word, index): (usize, usize)| block[word].erased.contains(&index);
        let value = |&Port { role, .. }: &Port| {
            let bits = match role {
                Role::InData => data(shape, &lanes, |word| &block[word].symbols),
                Role::InLast => vec![last],
                Role::InErased => lanes.iter().map(|place| place.is_some_and(is_erased)).collect(),
                _ => unreachable!("{role:?} is no part of a beat going in"),
            };
            PortValue { role, bits, matters: true }
        };
        outline.payload(Group::InputStream).map(value).collect()
    };
    places(shape, shape.symbols_in).map(beat).collect()
}

pub(crate) fn output_beats(oracle: &Oracle, block: &[Answer]) -> Vec<Beat> {
    let shape = &oracle.outline.shape;
    let beat = |(lanes, last): (Vec<Option<(usize, usize)>>, bool)| {
        let status = block[lanes[shape.lane(0)].map_or(0, |(word, _)| word)].status;
        let value = |&Port { role, width, matters_with, .. }: &Port| {
            let bits = match role {
                Role::OutData => data(shape, &lanes, |word| &block[word].symbols),
                Role::OutLast => vec![last],
                Role::OutStatus => to_bits(&[status.to_bits()], width),
                _ => unreachable!("{role:?} is no part of a beat coming out"),
            };
            let is_due = last || !matters_with.contains(&Role::OutLast);
            let is_given_up = role == Role::OutData && oracle.ignores_data(status);
            PortValue { role, bits, matters: is_due && !is_given_up }
        };
        oracle.outline.payload(Group::OutputStream).map(value).collect()
    };
    places(shape, shape.symbols_out).map(beat).collect()
}

/// The bits of a data port, with zeros in its spare lanes.
fn data<'a>(
    shape: &Shape,
    lanes: &[Option<(usize, usize)>],
    symbols_of: impl Fn(usize) -> &'a [Symbol],
) -> Vec<bool> {
    let symbols =
        lanes.iter().map(|place| place.map_or(0, |(word, index)| symbols_of(word)[index]));
    to_bits(&symbols.collect_vec(), shape.symbol_bits)
}
