//! The ways in which a recording may lie against the code, and the parity check that tells them apart.
//!
//! In the right phase, some of the latest bits always sum to a constant, whatever the message. In any other
//! that sum is random. So all phases can be watched at once, before any is decoded.

use itertools::{Itertools, iproduct};
use rand::Rng;

use super::super::code::Convolutional;
use super::super::reference::ShiftRegister;
use crate::error::{Result, bail};
use crate::field::Symbol;
use crate::kind::check::random_for;

/// The most bits that a pattern may send, and that a check may span.
const LONGEST_PATTERN: usize = 16;
const LONGEST_CHECK: usize = 112;

/// A check is the lightest among the sums of so many of the shortest.
const SHORT_CHECKS: usize = 8;

/// Another phase takes over once it is so many votes ahead. A check votes 1 if it holds, -1 if not, and 0
/// if it has a weak value. If the right phase has the mean vote b among those that count, a wrong one
/// gets so far ahead about once in exp(128 b) checks, and b is 0.2 where a link stops working.
pub(super) const LEAD_TO_TAKE_OVER: i32 = 128;

/// A value is weak if it is below this share of the mean size.
pub(super) const WEAK_SHARE: f32 = 0.28;

#[derive(Clone, Copy)]
pub(super) struct Alignment {
    /// The values by which the recording is delayed. It is at least 1, since a turn needs the next value.
    pub delay: usize,
    /// Each pair (I, Q) is turned back to (Q, -I).
    pub is_turned: bool,
    pub is_inverted: bool,
}

impl Alignment {
    /// Says how many values before its `place` an aligned one was received, and whether it changes sign.
    pub fn source(self, place: usize) -> (usize, bool) {
        match (self.is_turned, place % 2) {
            (false, _) => (self.delay, self.is_inverted),
            (true, 0) => (self.delay - 1, self.is_inverted),
            (true, _) => (self.delay + 1, !self.is_inverted),
        }
    }
}

/// The parity check for one alignment, as it stands at the end of each period.
#[derive(Clone)]
pub(super) struct PhaseCheck {
    pub alignment: Alignment,
    /// Its terms are the received values that are so many before the newest.
    pub lags: Vec<usize>,
    /// Whether an odd number of those are ones.
    pub is_odd: bool,
}

#[derive(Clone)]
pub(super) struct Phases {
    /// Everything repeats after so many values.
    pub period: usize,
    /// The first is that of a recording that starts with the transmitter.
    pub checks: Vec<PhaseCheck>,
}

impl Phases {
    /// `lanes` values come at a time.
    pub fn new(code: &Convolutional, lanes: usize) -> Result<Self> {
        let sent = code.rate().fraction().1;
        if sent > LONGEST_PATTERN {
            bail!(Name: "the pattern of {code} sends {sent} bits, and a receiver finds the phase of at most {LONGEST_PATTERN}");
        }
        let multiple = |of: usize, and: usize| {
            (1..).map(|times| times * of).find(|own| own % and == 0).unwrap_or(of)
        };
        let paired = multiple(sent, if code.is_qpsk { 2 } else { 1 });
        let period = multiple(paired, lanes);
        // If each generator has an odd number of taps, inverted values give the inverted message, which is the marker's affair.
        let is_transparent =
            code.generators.iter().all(|generator| generator.count_ones() % 2 == 1);
        let delays = iproduct!([false, true], 0..paired)
            .filter(|&(is_turned, less)| if is_turned { code.is_qpsk } else { less < sent });
        let alignments = iproduct!(
            [false, true].into_iter().take(if is_transparent { 1 } else { 2 }),
            delays.collect_vec()
        )
        .map(|(is_inverted, (is_turned, less))| Alignment {
            delay: period - less,
            is_turned,
            is_inverted,
        })
        .collect_vec();

        let mut rng = random_for(1, 0);
        let message = (0..256 * period).map(|_| rng.random_range(0..2)).collect_vec();
        let codeword = ShiftRegister::new(code).encode(&message);
        let recordings =
            alignments.iter().map(|&alignment| misaligned(&codeword, alignment)).collect_vec();
        let of_terms = |terms: u128| {
            let lags = (0..LONGEST_CHECK).filter(|lag| terms >> lag & 1 == 1).collect_vec();
            let is_odd = sum(&codeword, LONGEST_CHECK.next_multiple_of(period), &lags);
            let check = |&alignment: &Alignment| {
                // A period's last place is odd wherever that matters.
                let sources = lags.iter().map(|lag| (lag, alignment.source(lag + 1)));
                let is_odd =
                    sources.clone().fold(is_odd, |sum, (_, (_, changes_sign))| sum ^ changes_sign);
                PhaseCheck {
                    alignment,
                    lags: sources.map(|(lag, (back, _))| lag + back).collect(),
                    is_odd,
                }
            };
            Self { period, checks: alignments.iter().map(check).collect() }
        };
        match checks(code).into_iter().map(of_terms).find(|phases| phases.tells_apart(&recordings))
        {
            Some(phases) => Ok(phases),
            None => {
                bail!(Name: "the phases of {code} look alike, so no receiver could find the right one; choose other generators or another pattern")
            }
        }
    }

    /// The values that the checks and the alignments reach back over.
    pub fn span(&self) -> usize {
        self.checks
            .iter()
            .flat_map(|check| &check.lags)
            .fold(self.period + 1, |most, &lag| most.max(lag))
            + 1
    }

    /// Says whether each check fails often on each recording that is not its own.
    fn tells_apart(&self, recordings: &[Vec<Symbol>]) -> bool {
        let ends = (self.span().next_multiple_of(self.period)..).step_by(self.period).take(128);
        iproduct!(self.checks.iter().enumerate(), recordings.iter().enumerate()).all(
            |((own, check), (other, bits))| {
                own == other
                    || ends
                        .clone()
                        .filter(|&end| sum(bits, end, &check.lags) != check.is_odd)
                        .count()
                        >= 32
            },
        )
    }
}

/// Sums the bits that are at these lags before a place.
fn sum(bits: &[Symbol], end: usize, lags: &[usize]) -> bool {
    lags.iter().fold(0, |sum, lag| sum ^ bits[end - 1 - lag]) == 1
}

/// Makes the recording that an alignment turns into the codeword.
fn misaligned(codeword: &[Symbol], alignment: Alignment) -> Vec<Symbol> {
    let mut recording = vec![0; codeword.len()];
    for (place, &bit) in codeword.iter().enumerate() {
        let (back, changes_sign) = alignment.source(place);
        place
            .checked_sub(back)
            .into_iter()
            .for_each(|source| recording[source] = bit ^ Symbol::from(changes_sign));
    }
    recording
}

/// Lists short checks, the lightest first. Bit i of each stands for the bit that is i before a pattern's last.
fn checks(code: &Convolutional) -> Vec<u128> {
    let steps = code.pattern.iter().rev().cycle().take(128 - code.memory()).enumerate();
    let length = code.constraint_length() as u32;
    // Each sent bit is a sum of message bits, of which the newest is lowest.
    let forms = steps.flat_map(|(age, sent)| {
        sent.iter().rev().map(move |&output| {
            ((code.generators[output] as u128).reverse_bits() >> (128 - length)) << age
        })
    });
    let (mut basis, mut short) = (Vec::<(u128, u128)>::new(), Vec::new());
    for (lag, form) in forms.take(LONGEST_CHECK).enumerate() {
        let reduce = |(form, terms): (u128, u128), &(other, its_terms): &(u128, u128)| {
            if form ^ other < form { (form ^ other, terms ^ its_terms) } else { (form, terms) }
        };
        match basis.iter().fold((form, 1 << lag), reduce) {
            (0, terms) => short.push(terms),
            independent => basis.push(independent),
        }
    }
    let sums = short
        .into_iter()
        .take(SHORT_CHECKS)
        .powerset()
        .skip(1)
        .map(|some| some.into_iter().fold(0, |sum, terms| sum ^ terms));
    sums.sorted_by_key(|terms| (terms.count_ones(), *terms)).collect()
}
