//! How an encoder or a decoder of a block code is checked.

mod directed;
mod model;
mod turns;
mod words;

use super::BlockCore;
use crate::error::{Result, bail};
use crate::kind::check::{Checked, Model, Sender, Theory, WordMaker};
use crate::reference::{Reference, Turns};
use crate::simd::Simd;
use directed::Directed;
pub(super) use model::BlockModel;
use turns::MaskedModel;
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
        let model = BlockModel::new(self, simd)?;
        Ok(match Turns::of(&self.code) {
            Some(turns) => Box::new(MaskedModel::around(model, turns, &self.options)),
            None => Box::new(model),
        })
    }

    /// A decoder's words are made with no masks in turn, and get them on their way to it.
    fn transmitter(&self, _: Simd) -> Result<Option<Box<dyn Model>>> {
        let turns = Turns::of(&self.code).filter(|_| self.options.is_decoder);
        Ok(turns.map(|turns| Box::new(MaskedModel::alone(turns)) as _))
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

    fn has_data_dependent_handshake(&self) -> bool {
        self.options.positions
    }

    fn is_one_for_one(&self) -> bool {
        !self.options.positions
    }

    fn limits_backpressure(&self) -> bool {
        self.options.is_decoder && !self.options.positions && self.interface.shape.is_flexible()
    }

    fn can_correct(&self) -> bool {
        self.options.is_decoder
            && (self.options.erasures || self.modes.iter().any(|code| code.t() > 0))
    }

    fn sender(&self, mode: usize, length: Option<usize>, simd: Simd) -> Result<Option<Sender>> {
        let (code, sent) = (&self.modes[mode], length.unwrap_or(self.modes[mode].n()));
        if self.options.positions {
            bail!(Options: "--positions changes no error rate; leave it out");
        }
        if code.has_masks_in_turn() {
            let name = code.without_turns();
            bail!(Options: "the masks that {code} has in turn change no error rate; name {name}");
        }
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
