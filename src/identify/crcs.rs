//! CRCs. Taken in the order of its division, a word of L bits is init x^L + xorout, modulo the polynomial.

use std::cmp::Reverse;

use itertools::{Itertools, iproduct};

use super::candidate::{Candidate, SUM_BITS};
use super::divisors::{Binary, common_divisors, divide, doubt, polynomial};
use super::reading::{Reading, WORDS_SEARCHED};
use crate::crc::{CATALOGUE, Crc, CrcLayout, CrcSymbols, MAX_CRC_WIDTH};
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

/// A listed CRC is found after a header of up to so many bytes.
const LONGEST_HEADER: usize = 64;

/// Any other is solved for again after each length of header up to this, if its packets are short.
const LONGEST_SOLVED_HEADER: usize = 8;
const MOST_BITS_SOLVED_AFTER_A_HEADER: usize = 1 << 11;

/// How the CRC stands in a word.
#[derive(Clone, Copy)]
struct Trailer {
    refin: bool,
    refout: bool,
    layout: CrcLayout,
    /// The width of the CRC, if the order of its bits depends on it.
    width: Option<usize>,
}

struct CapturedPackets<'a> {
    reading: &'a Reading,
    /// A header and an unlisted CRC are worked out from these words.
    words: Vec<&'a [Symbol]>,
    is_in_bytes: bool,
}

fn may_have_crc(reading: &Reading) -> bool {
    let is_plain = !reading.is_mirrored
        && !reading.is_of_bytes
        && reading.options.is_empty()
        && reading.trimmed == 0;
    is_plain && (reading.has_bytes() || reading.is_binary())
}

pub(super) fn search(reading: &Reading) -> Vec<Candidate> {
    let is_in_bytes = reading.has_bytes();
    if !may_have_crc(reading) {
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

/// Solves for an unlisted CRC that leaves out the first bytes of short packets.
pub(super) fn search_after_header(reading: &Reading) -> Vec<Candidate> {
    let packets = CapturedPackets::new(reading, true);
    if !may_have_crc(reading)
        || !reading.has_bytes()
        || packets.words.len() < 3
        || 8 * reading.longest() > MOST_BITS_SOLVED_AFTER_A_HEADER
    {
        return Vec::new();
    }
    let trailers = packets.trailers().into_iter().filter(|trailer| {
        trailer.refin == trailer.refout && matches!(trailer.width, None | Some(16 | 32))
    });
    let after = |(trailer, skip): (Trailer, usize)| {
        packets.solve(Trailer { layout: CrcLayout { skip, ..trailer.layout }, ..trailer })
    };
    trailers.cartesian_product(1..=LONGEST_SOLVED_HEADER).flat_map(after).collect()
}

/// Returns a word's message, and the CRC that follows it.
fn split<'w>(symbols: &CrcSymbols, word: &'w [Symbol]) -> Option<(&'w [Symbol], u128)> {
    let (message, trailer) = symbols.split(word)?;
    (message.len() > symbols.header()).then(|| (message, symbols.carried_by(trailer)))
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
        let listed = iproduct!(CATALOGUE.iter(), [false, true])
            .filter(|(listing, swap)| !swap || listing.crc.has_order_of_bytes())
            .map(|(listing, swap)| listing.crc.with_layout(CrcLayout { skip: 0, swap }));
        let is_settled = |found: &[Candidate]| found.iter().any(|found| found.bits > 32.0);
        let mut found = listed.clone().filter_map(|crc| self.weigh(&crc, cost)).collect_vec();
        if !is_settled(&found) {
            found.extend(listed.filter_map(|crc| self.weigh(&self.after_header(crc)?, cost)));
        }
        if self.words.len() >= 3
            && (solving_one_length || self.reading.usual_length().is_none())
            && !is_settled(&found)
        {
            found.extend(self.trailers().into_iter().flat_map(|trailer| self.solve(trailer)));
        }
        found
    }

    /// Returns the CRC with the shortest header that the most words allow, if they allow any.
    fn after_header(&self, crc: Crc) -> Option<Crc> {
        let symbols = self.symbols(&crc);
        let words = &self.words[..self.words.len().div_ceil(2)];
        let known = words.iter().filter_map(|word| split(&symbols, word));
        let skips = known.flat_map(|known| symbols.skips_for(known));
        let counts = skips.filter(|skip| (1..=LONGEST_HEADER).contains(skip)).counts();
        let (skip, _) = counts.into_iter().max_by_key(|&(skip, count)| (count, Reverse(skip)))?;
        Some(crc.with_layout(CrcLayout { skip, ..crc.layout }))
    }

    fn symbols(&self, crc: &Crc) -> CrcSymbols {
        if self.is_in_bytes { CrcSymbols::bytes(crc) } else { CrcSymbols::bit_string(crc) }
    }

    /// Says whether an unlisted CRC may have this width.
    fn is_written_so(&self, width: usize) -> bool {
        (width.is_multiple_of(8) || !self.is_in_bytes) && (NARROWEST..=WIDEST).contains(&width)
    }

    fn trailers(&self) -> Vec<Trailer> {
        let straight = [false, true].map(|refin| Trailer {
            refin,
            refout: refin,
            layout: CrcLayout::default(),
            width: None,
        });
        let others = iproduct!(USUAL_WIDTHS, [false, true], [(true, false), (false, true)]).map(
            |(width, refin, (is_crossed, swap))| Trailer {
                refin,
                refout: refin != is_crossed,
                layout: CrcLayout { skip: 0, swap },
                width: Some(width),
            },
        );
        let others = others.filter(|trailer| {
            self.is_in_bytes && !(trailer.layout.swap && trailer.width == Some(8))
        });
        straight.into_iter().take(1 + usize::from(self.is_in_bytes)).chain(others).collect()
    }

    fn solve(&self, trailer: Trailer) -> Vec<Candidate> {
        let Trailer { refin, refout, layout, .. } = trailer;
        let blank =
            |width| Crc { width, poly: 1, init: 0, refin, refout, xorout: 0, layout, name: None };
        let symbols =
            self.symbols(&blank(trailer.width.unwrap_or(if self.is_in_bytes { 8 } else { 1 })));
        let divided = |word: &&[Symbol]| {
            let (message, value) = split(&symbols, word)?;
            let register =
                (0..symbols.crc.width).rev().map(|bit| symbols.crc.oriented(value) >> bit & 1 == 1);
            Some((
                polynomial(symbols.bits_of(symbols.covered(message)).chain(register)),
                word.len() * symbols.bits(),
            ))
        };
        let words = self.words.iter().filter_map(divided).collect_vec();
        let bits = words.iter().map(|&(_, bits)| bits).max().unwrap_or(0);
        let divisors = common_divisors(words.len(), 2 * bits, |three| {
            multiple(three.map(|index| &words[index]))
        });
        let generators =
            divisors.iter().flat_map(|divisor| self.generators(divisor, trailer.width));
        let crcs = generators.map(|generator| {
            let width = generator.bits() as usize - 1;
            let poly =
                (0..width).fold(0, |poly, bit| poly | u128::from(generator.bit(bit as u64)) << bit);
            Crc { poly, ..blank(width) }
        });
        crcs.flat_map(|crc| self.complete(&crc)).collect()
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
    fn complete(&self, bare: &Crc) -> Vec<Candidate> {
        let symbols = self.symbols(bare);
        let samples = self.words.iter().filter_map(|word| split(&symbols, word)).collect_vec();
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
        let weighed =
            crcs.unique_by(Crc::definition).filter_map(|crc| self.weigh(&crc, cost(&crc)));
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

    fn weigh(&self, crc: &Crc, cost: f64) -> Option<Candidate> {
        let (symbols, words) = (self.symbols(crc), &self.reading.words);
        let fits = |word: &&Vec<Symbol>| {
            split(&symbols, word).is_some_and(|(message, value)| symbols.value(message) == value)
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
        let covered = clean.iter().map(|word| symbols.covered(word));
        let telling = covered.filter(|word| !word.iter().all_equal()).unique().count();
        let listing = crc.listing().map(|listing| listing.names[0].to_owned());
        let (name, width) = (crc.by_listed_name().to_string(), crc.width as f64);
        let CrcLayout { skip, swap } = crc.layout;
        let header_cost = if skip > 0 { 2.0 + 2.0 * (1.0 + skip as f64).log2() } else { 0.0 };
        let mut candidate = Candidate::new(
            name,
            self.reading,
            width,
            &vec![width; telling],
            cost + header_cost + 3.0 * f64::from(swap),
        );
        let bits = clean.first().map_or(Vec::new(), padding).into_iter().map(u8::from).join("");
        let remarks = [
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
            depends_on_order: listing.is_some() || crc.width > SUM_BITS,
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
