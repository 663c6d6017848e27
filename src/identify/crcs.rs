//! CRCs. Taken in the order of its division, a word of L bits is init x^L + xorout, modulo the polynomial.

use itertools::{Itertools, iproduct};

use super::candidate::Candidate;
use super::divisors::{Binary, common_divisors, divide, doubt, polynomial};
use super::reading::{Reading, WORDS_SEARCHED};
use crate::crc::{CATALOGUE, Crc, CrcSymbols, MAX_CRC_WIDTH};
use crate::field::{Symbol, gcd};
use crate::text::plural;

const FAMILY_COST: f64 = 2.0;
const NARROWEST: usize = 3;
const WIDEST: usize = 128;

/// Solving for a polynomial takes bits^2 steps. A jumbo frame is within this.
const MOST_SOLVED_BITS: usize = 1 << 17;

/// The widths at which the CRC's bits, or its bytes, are also tried the other way round.
const USUAL_WIDTHS: [usize; 5] = [8, 16, 24, 32, 64];

/// The degree of the factors that a few words may share by chance.
const MOST_CHANCE_BITS: usize = 8;

/// How the CRC stands at the end of a word.
#[derive(Clone, Copy)]
struct Trailer {
    refin: bool,
    refout: bool,
    /// Its bytes are in the other order.
    is_backwards: bool,
    /// The width of the CRC, if the layout depends on it.
    width: Option<usize>,
}

struct CapturedPackets<'a> {
    reading: &'a Reading,
    /// An unlisted CRC is solved from these words.
    words: Vec<&'a [Symbol]>,
    is_in_bytes: bool,
}

pub(super) fn search(reading: &Reading) -> Vec<Candidate> {
    let is_in_bytes = reading.has_bytes();
    let is_plain = !reading.is_mirrored
        && !reading.is_of_bytes
        && reading.options.is_empty()
        && reading.trimmed == 0;
    if !is_plain || !(is_in_bytes || reading.is_binary()) {
        return Vec::new();
    }
    let mut found = CapturedPackets::new(reading, is_in_bytes).search(is_in_bytes);
    // A reflected CRC divides bytes that are written out as bits in another order than theirs.
    if let Some(bytes) = reading.as_bytes().filter(|_| !is_in_bytes) {
        let is_reflected = |found: &Candidate| found.code.parse().is_ok_and(|crc: Crc| crc.refin);
        found.extend(
            CapturedPackets::new(&bytes, true).search(false).into_iter().filter(is_reflected),
        );
    }
    found
}

impl<'a> CapturedPackets<'a> {
    fn new(reading: &'a Reading, is_in_bytes: bool) -> Self {
        let longest = MOST_SOLVED_BITS / if is_in_bytes { 8 } else { 1 };
        // A packet of another length is no damage here.
        let words = reading
            .words
            .iter()
            .map(Vec::as_slice)
            .filter(|word| word.len() <= longest && !word.iter().all_equal())
            .unique()
            .take(WORDS_SEARCHED)
            .collect();
        Self { reading, words, is_in_bytes }
    }

    /// Bits of one length are a cyclic code under a mask, so only bytes are worth `solving_one_length`.
    fn search(&self, solving_one_length: bool) -> Vec<Candidate> {
        let cost = (CATALOGUE.len() as f64).log2();
        // Spare bits may follow a listed CRC, as a stop bit follows that of an SD card's command.
        let listed =
            iproduct!(CATALOGUE.iter(), [false, true]).filter(|(listing, is_backwards)| {
                let width = listing.crc.width;
                !is_backwards || (self.is_in_bytes && width > 8 && width.is_multiple_of(8))
            });
        let mut found = listed
            .filter_map(|(listing, is_backwards)| self.weigh(&listing.crc, is_backwards, cost))
            .collect_vec();
        if self.words.len() >= 3
            && (solving_one_length || self.reading.usual_length().is_none())
            && !found.iter().any(|found| found.bits > 32.0)
        {
            found.extend(self.layouts().into_iter().flat_map(|layout| self.solve(layout)));
        }
        found
    }

    fn symbols(&self, crc: &Crc) -> CrcSymbols {
        if self.is_in_bytes { CrcSymbols::bytes(crc) } else { CrcSymbols::bit_string(crc) }
    }

    /// Says whether an unlisted CRC may have this width.
    fn is_written_so(&self, width: usize) -> bool {
        (width.is_multiple_of(8) || !self.is_in_bytes) && (NARROWEST..=WIDEST).contains(&width)
    }

    fn layouts(&self) -> Vec<Trailer> {
        let straight = [false, true].map(|refin| Trailer {
            refin,
            refout: refin,
            is_backwards: false,
            width: None,
        });
        let others = iproduct!(USUAL_WIDTHS, [false, true], [(true, false), (false, true)]).map(
            |(width, refin, (is_crossed, is_backwards))| Trailer {
                refin,
                refout: refin != is_crossed,
                is_backwards,
                width: Some(width),
            },
        );
        let others = others
            .filter(|layout| self.is_in_bytes && !(layout.is_backwards && layout.width == Some(8)));
        straight.into_iter().take(1 + usize::from(self.is_in_bytes)).chain(others).collect()
    }

    /// Returns the message, and the CRC that follows it.
    fn split<'w>(
        &self,
        symbols: &CrcSymbols,
        word: &'w [Symbol],
        is_backwards: bool,
    ) -> Option<(&'w [Symbol], u128)> {
        let (message, trailer) = symbols.split(word).filter(|(message, _)| !message.is_empty())?;
        let mut trailer = trailer.to_vec();
        if is_backwards {
            trailer.reverse();
        }
        Some((message, symbols.carried_by(&trailer)))
    }

    fn solve(&self, layout: Trailer) -> Vec<Candidate> {
        let Trailer { refin, refout, is_backwards, .. } = layout;
        let blank = |width| Crc { width, poly: 1, init: 0, refin, refout, xorout: 0, name: None };
        let symbols =
            self.symbols(&blank(layout.width.unwrap_or(if self.is_in_bytes { 8 } else { 1 })));
        let divided = |word: &&[Symbol]| {
            let (message, value) = self.split(&symbols, word, is_backwards)?;
            let register =
                (0..symbols.crc.width).rev().map(|bit| symbols.crc.oriented(value) >> bit & 1 == 1);
            Some((
                polynomial(symbols.bits_of(message).chain(register)),
                word.len() * symbols.bits(),
            ))
        };
        let words = self.words.iter().filter_map(divided).collect_vec();
        let bits = words.iter().map(|&(_, bits)| bits).max().unwrap_or(0);
        let divisors = common_divisors(words.len(), 2 * bits, |three| {
            multiple(three.map(|index| &words[index]))
        });
        let generators = divisors.iter().flat_map(|divisor| self.generators(divisor, layout.width));
        let crcs = generators.map(|generator| {
            let width = generator.bits() as usize - 1;
            let poly =
                (0..width).fold(0, |poly, bit| poly | u128::from(generator.bit(bit as u64)) << bit);
            Crc { poly, ..blank(width) }
        });
        crcs.flat_map(|crc| self.complete(&crc, is_backwards)).collect()
    }

    /// Returns the divisor, or what is left of it without a small factor, at each width that a CRC may have.
    fn generators(&self, divisor: &Binary, width: Option<usize>) -> Vec<Binary> {
        let spare = if self.is_in_bytes { MOST_CHANCE_BITS } else { 0 };
        let factors = (1..2_u32 << spare).step_by(2).map(Binary::from).filter(|factor| {
            let left = divisor.bits().saturating_sub(factor.bits()) as usize;
            self.is_written_so(left) && width.is_none_or(|width| width == left)
        });
        let divisions = factors.map(|factor| divide(divisor.clone(), &factor));
        divisions.filter(|(_, rest)| *rest == Binary::ZERO).map(|(quotient, _)| quotient).collect()
    }

    /// Finds `init` and `xorout`. Usual values come first, since others may give the same CRCs.
    fn complete(&self, bare: &Crc, is_backwards: bool) -> Vec<Candidate> {
        let symbols = self.symbols(bare);
        let samples = self
            .words
            .iter()
            .filter_map(|word| self.split(&symbols, word, is_backwards))
            .collect_vec();
        let with_init = |(init, &(message, value)): (u128, &(&[Symbol], u128))| {
            let crc = Crc { init, ..*bare };
            Crc { xorout: symbols.for_crc(&crc).value(message) ^ value, ..crc }
        };
        let pairs =
            samples.iter().circular_tuple_windows().flat_map(|(a, b, c)| [[*a, *b], [*a, *c]]);
        let solved = pairs
            .filter(|[a, b]| a.0.len() != b.0.len())
            .filter_map(|pair| symbols.with_constants_for(pair));
        let all_zero = samples.iter().filter_map(|&sample| symbols.with_init_for(sample));
        let crcs =
            iproduct!([0, bare.ones()], &samples).map(with_init).chain(all_zero).chain(solved);
        let cost = |crc: &Crc| {
            let constant = |value: u128| {
                if value == 0 || value == crc.ones() { 2.0 } else { 1.0 + crc.width as f64 }
            };
            FAMILY_COST
                + 4.0
                + crc.width as f64
                + constant(crc.init)
                + constant(crc.xorout)
                + 3.0 * f64::from(crc.refin != crc.refout)
        };
        let weighed = crcs
            .unique_by(Crc::definition)
            .filter_map(|crc| self.weigh(&crc, is_backwards, cost(&crc)));
        let mut best = weighed.sorted_by(|a, b| b.bits.total_cmp(&a.bits)).take(1).collect_vec();
        for candidate in &mut best {
            candidate.remarks.extend(doubt(
                candidate.clean.saturating_sub(2) + 8 * usize::from(self.is_in_bytes),
            ));
            if self.words.iter().map(|word| word.len()).all_equal() {
                let remark = "Words of one length cannot tell init from xorout; capture another length to be sure.";
                candidate.remarks.push(remark.into());
            }
        }
        best
    }

    fn weigh(&self, crc: &Crc, is_backwards: bool, cost: f64) -> Option<Candidate> {
        let (symbols, words) = (self.symbols(crc), &self.reading.words);
        let fits = |word: &&Vec<Symbol>| {
            self.split(&symbols, word, is_backwards)
                .is_some_and(|(message, value)| symbols.value(message) == value)
        };
        // Most CRCs are ruled out by the first half of the words.
        if !words[..words.len().div_ceil(2)].iter().any(|word| fits(&word)) {
            return None;
        }
        let clean = words.iter().filter(fits).collect_vec();
        let spare = symbols.tail() * symbols.bits() - crc.width;
        let padding = |word: &&Vec<Symbol>| {
            symbols.bits_of(&word[word.len() - 1..]).skip(symbols.bits() - spare).collect_vec()
        };
        if !clean.iter().map(padding).all_equal() {
            return None;
        }
        let telling = clean.iter().filter(|word| !word.iter().all_equal()).unique().count();
        let listing = crc.listing().map(|listing| listing.names[0].to_owned());
        let (name, width) = (listing.clone().unwrap_or_else(|| crc.definition()), crc.width as f64);
        let mut candidate = Candidate::new(
            name,
            self.reading,
            width,
            &vec![width; telling],
            cost + 3.0 * f64::from(is_backwards),
        );
        let bits = clean.first().map_or(Vec::new(), padding).into_iter().map(u8::from).join("");
        let remarks = [
            is_backwards.then(|| {
                "The CRC's bytes are in the other order, which `decode` does not take.".into()
            }),
            (crc.width > MAX_CRC_WIDTH)
                .then(|| format!("It is wider than the {MAX_CRC_WIDTH} bits that `decode` takes.")),
            (spare > 0)
                .then(|| format!("The CRC is followed by {}: {bits}.", plural(spare, "spare bit"))),
        ];
        candidate.remarks.extend(remarks.into_iter().flatten());
        let preference = candidate.preference
            + (spare * words.len()) as f64
            + 8.0 * f64::from(self.is_in_bytes && USUAL_WIDTHS.contains(&crc.width))
            + 16.0 * f64::from(self.reading.usual_length().is_none());
        (2 * clean.len() > words.len()).then_some(Candidate {
            preset: listing,
            clean: clean.len(),
            is_crc: true,
            preference,
            ..candidate
        })
    }
}

/// Makes a multiple of the CRC's polynomial, from three words with their lengths. Two of one length
/// differ by one. Otherwise (a + b)(x^A + x^C) + (a + c)(x^A + x^B) has no `init` or `xorout` left in it.
fn multiple([(a, a_bits), (b, b_bits), (c, c_bits)]: [&(Binary, usize); 3]) -> Binary {
    if c_bits == a_bits || c_bits == b_bits {
        return c ^ if c_bits == a_bits { a } else { b };
    }
    let shortest = *a_bits.min(b_bits).min(c_bits);
    let times = |value: Binary, bits: &usize| {
        (&value << (a_bits - shortest)) ^ (value << (bits - shortest))
    };
    // Both binomials have this factor, whatever the words are.
    let common = gcd(a_bits.abs_diff(*b_bits), a_bits.abs_diff(*c_bits));
    over_binomial(times(a ^ b, c_bits) ^ times(a ^ c, b_bits), common as u64)
}

/// Divides a multiple of 1 + x^d by it, with 1 / (1 + x^d) = (1 + x^d)(1 + x^2d)(1 + x^4d)...
fn over_binomial(mut value: Binary, mut degree: u64) -> Binary {
    let bits = value.bits().saturating_sub(degree);
    while degree < bits {
        value = &value ^ (&value << degree);
        degree *= 2;
    }
    value & ((Binary::from(1_u8) << bits) - 1_u8)
}
