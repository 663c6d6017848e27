//! A convolutional code's parameters, which are all that its reference and its circuits share.

use itertools::Itertools;

use crate::error::{Result, bail};
use crate::interface::Rate;

const MOST_TRACEBACK: usize = 1024;

/// A step of the encoder sees K message bits, its register, with the newest on top. The state after
/// the step is the register without its oldest bit, and the state before is the one without its newest.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Convolutional {
    /// A name that parses back to it.
    pub name: String,
    pub generators: Vec<usize>,
    /// Bit i is set if the output of generator i is inverted.
    pub inverted: usize,
    /// The generators whose outputs are sent, in each step of the puncturing pattern.
    pub pattern: Vec<Vec<usize>>,
    pub has_tail: bool,
    /// Its bits are sent in pairs, which a link's receiver may get with a quarter turn.
    pub is_qpsk: bool,
    pub used_by: Option<&'static str>,
}

impl Convolutional {
    pub fn constraint_length(&self) -> usize {
        self.generators.iter().fold(1, |all, generator| all | generator).ilog2() as usize + 1
    }

    /// The bits of a state, K - 1.
    pub fn memory(&self) -> usize {
        self.constraint_length() - 1
    }

    pub fn states(&self) -> usize {
        1 << self.memory()
    }

    pub fn outputs(&self) -> usize {
        self.generators.len()
    }

    pub fn is_punctured(&self) -> bool {
        self.pattern.iter().any(|sent| sent.len() < self.outputs())
    }

    /// The steps that follow a packet's message.
    pub fn tail(&self) -> usize {
        if self.has_tail { self.memory() } else { 0 }
    }

    /// The outputs for a register before inversion, with the first generator's lowest.
    pub fn parities(&self, register: usize) -> usize {
        let parity = |generator: &usize| (generator & register).count_ones() as usize & 1;
        self.generators.iter().rev().fold(0, |label, generator| label << 1 | parity(generator))
    }

    /// The outputs as they are sent. They label the register's branch of the trellis.
    pub fn label(&self, register: usize) -> usize {
        self.parities(register) ^ self.inverted
    }

    pub fn rate(&self) -> Rate {
        Rate { sent: self.pattern.iter().map(Vec::len).collect(), tail: self.tail() }
    }

    /// The ones that a lone 1 in the message brings about, before puncturing.
    pub fn impulse_weight(&self) -> usize {
        self.generators.iter().map(|generator| generator.count_ones() as usize).sum()
    }

    /// Gives the steps of a traceback's block, for the `least` depth that is asked for.
    pub fn block_steps(&self, least: Option<usize>) -> Result<usize> {
        let (length, (steps, sent)) = (self.constraint_length(), self.rate().fraction());
        // A path from an arbitrary state takes about 4.5 K / (1 - R) steps to join the best one, and
        // no fewer at a rate below 1/2 than at that rate.
        let needed = (9 * length * sent).div_ceil(2 * (sent - steps).max(1)).max(9 * length);
        match least.unwrap_or(needed.min(MOST_TRACEBACK)) {
            depth if (length..=MOST_TRACEBACK).contains(&depth) => {
                Ok(depth.next_power_of_two().max(8))
            }
            depth => {
                bail!(Options: "--traceback {depth} is out of range: give {length} to {MOST_TRACEBACK}")
            }
        }
    }

    pub fn octal(&self) -> String {
        self.generators.iter().map(|generator| format!("{generator:o}")).join("/")
    }

    /// A row of 0s and 1s for each generator.
    pub fn pattern_rows(&self) -> Vec<String> {
        let row = |generator| {
            self.pattern.iter().map(|sent| usize::from(sent.contains(&generator))).join("")
        };
        (0..self.outputs()).map(row).collect()
    }

    /// A digit for each generator.
    pub fn digits(&self, label: usize) -> String {
        (0..self.outputs()).map(|generator| label >> generator & 1).join("")
    }

    /// The name with every parameter spelt out.
    pub fn definition(&self) -> String {
        let keys = [
            (self.inverted != 0).then(|| format!(",invert={}", self.digits(self.inverted))),
            self.is_punctured().then(|| format!(",puncture={}", self.pattern_rows().join("/"))),
            self.has_tail.then(|| ",tail=zero".into()),
            self.is_qpsk.then(|| ",qpsk=1".into()),
        ];
        format!("conv:{}{}", self.octal(), keys.into_iter().flatten().join(""))
    }
}
