//! The streaming decoder against the textbook's, and the vector path against its portable twin.

use itertools::{Itertools, iproduct};
use rand::Rng;

use super::super::code::Convolutional;
use super::{Decided, ShiftRegister, Trellis, Viterbi};
use crate::field::Symbol;
use crate::kind::check::{Random, random_for};
use crate::simd::Simd;

/// Every K, every number of generators, and generators that lack an end tap.
const CODES: [&str; 14] = [
    "conv:7/5",
    "conv:4/7,invert=10",
    "conv:3/5/4",
    "conv:15/17,puncture=11/10",
    "conv:13/15/15/17,puncture=11/10/01/01",
    "conv:23/35,puncture=011/110",
    "conv:53/75,invert=01",
    "conv:47/53/75",
    "ccsds-conv",
    "wifi-conv,rate=3/4",
    "conv:133/171/145/133",
    "conv:247/371",
    "conv:561/753,rate=2/3",
    "conv:557/663/711,invert=011",
];

fn codes() -> impl Iterator<Item = Convolutional> {
    iproduct!(CODES, ["none", "zero"])
        .map(|(name, tail)| format!("{name},tail={tail}").parse().unwrap())
}

/// Values of at most `largest` for a random message. With a small one, most decisions are ties.
fn received(
    code: &Convolutional,
    rng: &mut Random,
    bits: usize,
    largest: i8,
    noise: f32,
) -> Vec<i8> {
    let message = (0..bits).map(|_| rng.random_range(0..2)).collect_vec();
    let value = |bit: Symbol| {
        let value = f32::from(2 * bit) - 1.0 + noise * rng.random_range(-1.0..1.0);
        (value.clamp(-1.0, 1.0) * f32::from(largest)).round() as i8
    };
    ShiftRegister::new(code).encode(&message).into_iter().map(value).collect()
}

fn decoded(viterbi: &mut Viterbi, values: &[i8], piece: usize) -> Decided {
    let mut decided = Decided::default();
    values.chunks(piece).for_each(|piece| viterbi.push(piece, &mut decided));
    let tail = viterbi.end(&mut decided);
    decided.bits.truncate(decided.bits.len() - tail);
    decided
}

#[test]
fn the_textbook_decoder_finds_the_nearest_codeword() {
    let mut rng = random_for(1, 0);
    for (code, bits) in iproduct!(codes().collect_vec(), [1, 3, 7]) {
        let values = received(&code, &mut rng, bits, 3, 3.0);
        let cost = |message: &[Symbol]| -> u32 {
            let sent = ShiftRegister::new(&code).encode(message).into_iter().zip(&values);
            sent.filter(|&(bit, &value)| (value > 0) != (bit == 1))
                .map(|(_, value)| value.unsigned_abs() as u32)
                .sum()
        };
        let least =
            (0..bits).map(|_| 0..2).multi_cartesian_product().map(|message| cost(&message)).min();
        let trellis = Trellis::new(&code, &values);
        assert_eq!([Some(trellis.cost), Some(cost(&trellis.message))], [least; 2], "{code}");
    }
}

#[test]
fn a_packet_within_one_block_is_decoded_as_in_the_textbook_ties_and_all() {
    let mut rng = random_for(2, 0);
    for (code, simd) in iproduct!(codes().collect_vec(), Simd::available()) {
        let mut viterbi = Viterbi::new(&code, 64, simd);
        for (bits, largest) in iproduct!([1, 2, 5, 8, 9, 30, 56], [1, 3, 127]) {
            let mut values = received(&code, &mut rng, bits, largest, 4.0);
            // A packet may end inside a step.
            values.truncate(values.len() - usize::from(bits == 30));
            assert_eq!(
                decoded(&mut viterbi, &values, 3).bits,
                Trellis::new(&code, &values).message,
                "{code}, {simd}"
            );
        }
    }
}

#[test]
fn the_default_traceback_loses_next_to_nothing_on_a_long_packet() {
    let mut rng = random_for(3, 0);
    for code in codes().filter(|code| code.states() <= 64) {
        let values = received(&code, &mut rng, 3000, 31, 1.0 + 0.15 / code.pattern.len() as f32);
        let mut viterbi = Viterbi::new(&code, code.block_steps(None).unwrap(), Simd::widest());
        assert_eq!(
            decoded(&mut viterbi, &values, 1000).bits,
            Trellis::new(&code, &values).message,
            "{code}"
        );
    }
}

#[test]
fn vectors_and_pieces_change_no_bit_and_the_errors_are_those_of_the_message() {
    let mut rng = random_for(4, 0);
    for (code, noise) in iproduct!(codes().collect_vec(), [0.0, 1.5, 100.0]) {
        let values = received(&code, &mut rng, 2500, 127, noise);
        let [plain, others @ ..] = &Simd::available()[..] else { unreachable!() };
        let expected = decoded(&mut Viterbi::new(&code, 16, *plain), &values, values.len());
        for (&simd, piece) in others.iter().chain([plain]).zip([1, 777, 13]) {
            let got = decoded(&mut Viterbi::new(&code, 16, simd), &values, piece);
            assert!(got.bits == expected.bits && got.errors == expected.errors, "{code}, {simd}");
        }
        let sent = ShiftRegister::new(&code).encode(&expected.bits).into_iter().zip(&values);
        let wrong = sent.filter(|&(bit, &value)| value != 0 && (value > 0) != (bit == 1)).count();
        assert_eq!(
            expected.errors.iter().map(|marks| marks.count_ones() as usize).sum::<usize>(),
            wrong,
            "{code}"
        );
    }
}
