//! How an encoder or a decoder of a block code is checked.

mod directed;
mod model;
mod words;

use super::BlockCore;
use crate::error::{Result, bail};
use crate::kind::check::{Checked, Model, Sender, Theory, WordMaker};
use crate::reference::Reference;
use crate::simd::Simd;
use directed::Directed;
use model::BlockModel;
pub(crate) use words::ReceivedWords;

impl BlockCore {
    /// Only a decoder has directed words. They are for its longest mode.
    fn directed(&self) -> Option<Directed> {
        let longest = self.modes.iter().rev().max_by_key(|mode| mode.n())?;
        self.options.is_decoder.then(|| Directed::new(longest, self.interface.shape.depth))
    }
}

impl Checked for BlockCore {
    fn model(&self, simd: Simd) -> Result<Box<dyn Model>> {
        Ok(Box::new(BlockModel::new(self, simd)?))
    }

    fn word_maker(&self, simd: Simd) -> Result<Option<Box<dyn WordMaker>>> {
        if !self.options.is_decoder {
            return Ok(None);
        }
        let mut words = ReceivedWords::new(&self.modes, simd)?;
        (words.has_erasures, words.directed) = (self.options.erasures, self.directed());
        Ok(Some(Box::new(words)))
    }

    fn directed_rounds(&self) -> Vec<(u64, &'static str)> {
        self.directed().map_or(Vec::new(), |directed| directed.rounds())
    }

    fn limits_backpressure(&self) -> bool {
        self.options.is_decoder && self.interface.shape.is_flexible()
    }

    fn can_correct(&self) -> bool {
        self.options.is_decoder
            && (self.options.erasures || self.modes.iter().any(|code| code.t() > 0))
    }

    fn sender(&self, mode: usize, length: Option<usize>, simd: Simd) -> Result<Option<Sender>> {
        let (code, sent) = (&self.modes[mode], length.unwrap_or(self.modes[mode].n()));
        if sent <= code.parity() || sent > code.n() {
            bail!(Options: "--length {sent} is out of range for {code}: give {} to {}", code.parity() + 1, code.n());
        }
        let reference = Reference::with_simd(code, simd)?;
        Ok(Some(Sender {
            message: sent - code.parity(),
            sent,
            encode: Box::new(move |word| {
                word.resize(sent, 0);
                reference.encode_in_place(word);
            }),
            soft: None,
            uncounted: 0,
            frames: None,
            theory: Theory::BoundedDistance(code.clone()),
        }))
    }

    fn check_bits(&self) -> usize {
        self.code.parity() * self.code.symbol_bits()
    }
}
