//! A marker or a tail, and how closely it must be matched.

use std::fmt;

use crate::error::{Result, bail};
use crate::field::Symbol;
use crate::field::syntax::quoted;

#[derive(Clone, Copy)]
pub(super) struct Pattern {
    /// The bit that is sent first is on top.
    pub bits: u64,
    pub length: usize,
}

/// A place where a pattern was found.
#[derive(Clone, Copy)]
pub(super) struct Sighting {
    pub is_inverted: bool,
    pub errors: usize,
}

impl Pattern {
    /// Its digits give its length.
    pub fn parse(text: &str, what: &str) -> Result<Self> {
        let digits = text.strip_prefix("0x").unwrap_or(text).replace(['_', ' '], "");
        match u64::from_str_radix(&digits, 16) {
            Ok(bits) if (2..=16).contains(&digits.len()) && !digits.starts_with('+') => {
                Ok(Self { bits, length: 4 * digits.len() })
            }
            _ => bail!("the {what} {} is not 2 to 16 hex digits, such as 0x1ACFFC1D", quoted(text)),
        }
    }

    /// Lists its bits in the order of sending.
    pub fn sent(self) -> impl Iterator<Item = Symbol> {
        (0..self.length).rev().map(move |bit| (self.bits >> bit & 1) as Symbol)
    }

    /// The wrong bits that a marker may have. Noise then shows one of 32 bits once in 400,000 bits.
    pub fn tolerance(self) -> usize {
        3 * self.length / 32
    }

    /// Compares it with the lowest bits of a window, in either polarity.
    #[inline]
    pub fn find_in(self, window: u64, tolerance: usize) -> Option<Sighting> {
        let errors = ((window ^ self.bits) << (64 - self.length)).count_ones() as usize;
        let is_inverted = 2 * errors > self.length;
        let errors = if is_inverted { self.length - errors } else { errors };
        (errors <= tolerance).then_some(Sighting { is_inverted, errors })
    }

    /// Noise matches it at a given bit about once in two to this power.
    pub fn rarity(self, tolerance: usize) -> f64 {
        let ways = (0..=tolerance).scan(1.0, |ways, errors| {
            Some(std::mem::replace(
                ways,
                *ways * (self.length - errors) as f64 / (errors + 1) as f64,
            ))
        });
        self.length as f64 - 1.0 - ways.sum::<f64>().log2()
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "0x{:01$X}", self.bits, self.length / 4)
    }
}
