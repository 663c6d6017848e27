//! The order in which the bits of a file's bytes are sent.

use std::str::FromStr;

use itertools::Itertools;

use crate::error::{Error, Result, bail};
use crate::field::Symbol;

/// The numbers of a byte's bits in the order of sending. Bit 0 is the lowest.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct BitPermutation([usize; 8]);

impl BitPermutation {
    pub const LOWEST_FIRST: Self = Self([0, 1, 2, 3, 4, 5, 6, 7]);

    /// Where bit `index` of a word stands, if each byte of the file is written from its top bit down.
    pub fn place(self, index: usize) -> usize {
        index / 8 * 8 + 7 - self.0[index % 8]
    }

    /// The order that turns what is sent back into the file's bytes.
    pub fn inverse(self) -> Self {
        let mut bits = [0; 8];
        (0..8).for_each(|turn| bits[self.place(turn)] = 7 - turn);
        Self(bits)
    }

    /// The byte that has these bits of `byte`, from its top bit down.
    pub fn apply(self, byte: Symbol) -> Symbol {
        self.0.iter().fold(0, |sent, bit| sent << 1 | byte >> bit & 1)
    }

    pub fn apply_to_each(self, bytes: &mut [u8]) {
        let (eights, rest) = bytes.as_chunks_mut();
        for eight in eights {
            let (given, lowest) = (u64::from_ne_bytes(*eight), u64::from_ne_bytes([1; 8]));
            *eight =
                self.0.iter().fold(0, |sent, bit| sent << 1 | given >> bit & lowest).to_ne_bytes();
        }
        rest.iter_mut().for_each(|byte| *byte = self.apply((*byte).into()) as u8);
    }
}

impl FromStr for BitPermutation {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.bytes().collect_array() {
            Some(digits) if digits.iter().sorted().eq(b"01234567") => {
                Ok(Self(digits.map(|digit: u8| usize::from(digit - b'0'))))
            }
            _ => bail!("give each of the digits 0 to 7 once, as in 32107654"),
        }
    }
}
