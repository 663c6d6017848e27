//! Channels, and what theory expects of a decoder on them.

use std::f64::consts::SQRT_2;

use rand::Rng;
use statrs::distribution::{Binomial, Discrete, DiscreteCDF};
use statrs::function::erf::{erfc, erfc_inv};

use crate::code::Code;
use crate::codec::SoftBits;
use crate::error::{Result, bail};
use crate::field::Symbol;
use crate::kind::check::{Random, add_noise};
use crate::verify::Word;

/// What noise does to the bits that are sent.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Channel {
    /// The chance that a bit is flipped.
    pub p: f64,
    /// Flips come in runs of this many bits, which may overlap.
    pub burst: usize,
    /// The chance that a symbol is replaced by noise and flagged as erased.
    pub erasure_rate: f64,
    /// The noise is Gaussian, and `p` is the chance that it turns a value's sign. A decoder of soft
    /// values gets their sizes too.
    pub is_soft: bool,
}

/// Hard-decision BPSK on a Gaussian channel flips a bit with the chance Q(sqrt(2 R Eb/N0)), for a code of rate R.
pub(crate) fn bit_error_probability(ebn0_db: f64, rate: f64) -> f64 {
    erfc((rate * 10_f64.powf(ebn0_db / 10.0)).sqrt()) / 2.0
}

impl Channel {
    pub(crate) const LONGEST_BURST: usize = 1 << 20;

    /// Flips each bit by itself with the chance `p`, and erases nothing.
    pub fn binary_symmetric(p: f64) -> Self {
        Self { p, burst: 1, erasure_rate: 0.0, is_soft: false }
    }

    pub(super) fn check(&self, takes_erasures: bool, takes_soft_values: bool) -> Result<()> {
        let Self { p, burst, erasure_rate, is_soft } = *self;
        let chances = [("p", p), ("erasure_rate", erasure_rate)];
        if let Some((name, chance)) = chances.iter().find(|(_, own)| !(0.0..=1.0).contains(own)) {
            bail!(Options: "the channel's {name} is {chance}; give a probability from 0 to 1");
        }
        if !(1..=Self::LONGEST_BURST).contains(&burst) {
            bail!(Options: "the channel's burst is {burst}; give 1 to {} bits", Self::LONGEST_BURST);
        }
        if erasure_rate > 0.0 && !takes_erasures {
            bail!(Options: "the channel erases symbols, so the core needs the option erasures");
        }
        if is_soft && !(takes_soft_values && burst == 1 && p > 0.0 && p < 0.5) {
            bail!(Options: "a soft channel needs a decoder of soft values, a p between 0 and 0.5, and no bursts");
        }
        Ok(())
    }

    /// The deviation of the noise on a signal of 1 or -1.
    fn deviation(&self) -> f64 {
        1.0 / (SQRT_2 * erfc_inv(2.0 * self.p))
    }

    /// Sends a block of symbols of so many bits. With `soft`, they are bits and become soft values.
    #[inline(always)]
    pub(super) fn send(
        &self,
        rng: &mut Random,
        block: &mut [Word],
        bits: usize,
        soft: Option<SoftBits>,
    ) {
        if !self.is_soft {
            self.damage(rng, block, bits);
        }
        let Some(soft) = soft else { return };
        let symbols = block.iter_mut().flat_map(|word| &mut word.symbols);
        match self.is_soft {
            true => add_noise(rng, symbols, self.deviation() as f32, |value| {
                soft.symbol(value * soft.best_mean())
            }),
            false => symbols.for_each(|bit| *bit = soft.of_bit(*bit)),
        }
    }

    /// A block's words are interleaved symbol by symbol, and each symbol goes top bit first.
    #[inline(always)]
    fn damage(&self, rng: &mut Random, block: &mut [Word], bits: usize) {
        let depth = block.len();
        let symbols = depth * block[0].symbols.len();
        // A burst may have started in the block before. Overlapping bursts flip a bit once.
        let lead = self.burst - 1;
        let mut flipped_to = 0;
        // A bit is right only if no burst starts in the `burst` places up to it.
        let starts = -((-self.p).ln_1p() / self.burst as f64).exp_m1();
        each_hit(rng, starts, lead + symbols * bits, |_, start| {
            let end = (start + 1).min(symbols * bits);
            for bit in start.saturating_sub(lead).max(flipped_to)..end {
                let symbol = bit / bits;
                block[symbol % depth].symbols[symbol / depth] ^= 1 << (bits - 1 - bit % bits);
            }
            flipped_to = end;
        });

        block.iter_mut().for_each(|word| word.erased.clear());
        each_hit(rng, self.erasure_rate, symbols, |rng, symbol| {
            let word = &mut block[symbol % depth];
            word.symbols[symbol / depth] = rng.random::<Symbol>() >> (Symbol::BITS as usize - bits);
            word.erased.push(symbol / depth);
        });
    }

    /// Works out the chance that the errors are more than the code corrects. There is no formula if they come in bursts.
    pub(super) fn word_error_rate(&self, code: &Code, length: usize) -> Option<f64> {
        if self.burst > 1 {
            return None;
        }
        if let Some(bits) = code.burst() {
            return self.beyond_one_burst(length as u64, bits as u64);
        }
        let (n, distance) = (length as u64, code.distance() as u64);
        let symbol_error = -(code.symbol_bits() as f64 * (-self.p).ln_1p()).exp_m1();
        let erasures = Binomial::new(self.erasure_rate, n).ok()?;
        let too_many_errors = |erased: u64| {
            let most = ((distance - 1 - erased) / 2).min(code.t() as u64);
            Some(Binomial::new(symbol_error, n - erased).ok()?.sf(most))
        };
        let within: Option<f64> =
            (0..distance).map(|erased| Some(erasures.pmf(erased) * too_many_errors(erased)?)).sum();
        Some(within? + erasures.sf(distance - 1))
    }

    /// Sums the chance that each other path is likelier than the right one, times the bits that it spoils.
    /// Soft values are taken as exact. Where the sum is above 1/2 it says nothing.
    pub(super) fn union_bound(&self, terms: &[(usize, f64)]) -> Option<f64> {
        let is_likelier = |weight: u64| match self.is_soft {
            true => Some(erfc((weight as f64 / 2.0).sqrt() / self.deviation()) / 2.0),
            false => {
                let flips = Binomial::new(self.p, weight).ok()?;
                let tie = if weight.is_multiple_of(2) { flips.pmf(weight / 2) } else { 0.0 };
                Some(flips.sf(weight / 2) + tie / 2.0)
            }
        };
        let spoilt = terms.iter().map(|&(weight, bits)| Some(bits * is_likelier(weight as u64)?));
        spoilt.sum::<Option<f64>>().filter(|&bound| self.burst == 1 && bound <= 0.5)
    }

    /// The first wrong bit is at some place, and another lies past the burst that starts there.
    fn beyond_one_burst(&self, n: u64, bits: u64) -> Option<f64> {
        let log_right = (-self.p).ln_1p();
        let at = |first: u64| {
            (first as f64 * log_right).exp()
                * self.p
                * -((n - bits - first) as f64 * log_right).exp_m1()
        };
        (self.p < 1.0).then(|| (0..n - bits).map(at).sum())
    }
}

/// Visits each of `places` with the given chance, by drawing the gaps between hits.
#[inline(always)]
fn each_hit(rng: &mut Random, chance: f64, places: usize, mut hit: impl FnMut(&mut Random, usize)) {
    if chance == 0.0 {
        return;
    }
    let scale = 1.0 / (-chance).ln_1p();
    let mut place = 0_usize;
    loop {
        place = place.saturating_add(((1.0 - rng.random::<f64>()).ln() * scale) as usize);
        if place >= places {
            return;
        }
        hit(rng, place);
        place += 1;
    }
}
