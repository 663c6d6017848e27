//! Words as the beats that carry them on a stream port.

use itertools::Itertools;

use super::bits::to_bits;
use super::frame::Reader;
use super::{Answer, Coverage, Oracle, Word};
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

/// The number in its block of the symbol in each lane of a beat.
fn places(shape: &Shape, beat: usize) -> impl Iterator<Item = usize> {
    (0..shape.lanes).map(move |lane| beat * shape.lanes + shape.lane(lane))
}

/// The beats of one block, which has `shape.depth` words, with `spare` in the lanes that have no
/// symbol. With each, whether it breaks the framing.
pub(crate) fn input_beats(outline: &Outline, block: &[Word], spare: Symbol) -> Vec<(Beat, bool)> {
    let (shape, frame, mut reader) = (&outline.shape, block[0].frame(), Reader::default());
    let beat = |beat: usize| {
        let marks = frame.marks(outline, beat);
        let value = |&Port { role, width, .. }: &Port| {
            let bits = match role {
                Role::InData => data(shape, beat, |word| &block[word].symbols, |_| spare),
                Role::InLast => vec![marks.last],
                Role::InErased => places(shape, beat)
                    .map(|place| block[place % shape.depth].erased.contains(&(place / shape.depth)))
                    .collect(),
                Role::InKeep | Role::InMode | Role::InTag => marks.port(role, width),
                _ => unreachable!("{role:?} is no part of a beat going in"),
            };
            PortValue { role, bits, matters: true }
        };
        let values = outline.payload(Group::InputStream).map(value).collect();
        (values, reader.take(outline, &marks, &mut Coverage::default()).is_misframed)
    };
    (0..frame.beats_in(outline)).map(beat).collect()
}

/// Those that must come out for one block.
pub(crate) fn output_beats(oracle: &Oracle, block: &[Word]) -> Vec<Beat> {
    let (outline, frame) = (oracle.outline, block[0].frame());
    let (shape, beats) = (&outline.shape, frame.beats_out(outline));
    let answers: Vec<Answer> = block.iter().map(|word| oracle.answer(word)).collect();
    let padded = frame.symbols_out(outline) * shape.depth + frame.ones_after(outline);
    let beat = |beat: usize| {
        let (last, first) = (beat + 1 == beats, beat * shape.lanes % shape.depth);
        let words = first..first + shape.strands();
        let statuses =
            answers[words.clone()].iter().map(|answer| answer.status.to_bits()).collect_vec();
        let value = |&Port { role, width, matters_with, .. }: &Port| {
            let bits = match role {
                Role::OutData => data(
                    shape,
                    beat,
                    |word| &answers[word].symbols,
                    |place| (place < padded).into(),
                ),
                Role::OutErrors => data(shape, beat, |word| &answers[word].errors, |_| 0),
                Role::OutLast => vec![last],
                Role::OutStatus => to_bits(&statuses, width / shape.strands()),
                _ => {
                    frame.port_out(outline, role, beat).expect("the frame decides the other ports")
                }
            };
            let is_due = last || !matters_with.contains(&Role::OutLast);
            let is_given_up = matches!(role, Role::OutData | Role::OutErrors)
                && words
                    .clone()
                    .any(|word| oracle.ignores_data(&block[word], answers[word].status));
            PortValue { role, bits, matters: is_due && !is_given_up }
        };
        outline.payload(Group::OutputStream).map(value).collect()
    };
    (0..beats).map(beat).collect()
}

/// The bits of a data port. `spare` gives what a lane has in place of a symbol.
fn data<'a>(
    shape: &Shape,
    beat: usize,
    symbols_of: impl Fn(usize) -> &'a [Symbol],
    spare: impl Fn(usize) -> Symbol,
) -> Vec<bool> {
    let symbol = |place| {
        symbols_of(place % shape.depth)
            .get(place / shape.depth)
            .copied()
            .unwrap_or_else(|| spare(place))
    };
    let mut bits = to_bits(&places(shape, beat).map(symbol).collect_vec(), shape.symbol_bits);
    bits.resize(shape.port_bits(), false);
    bits
}
