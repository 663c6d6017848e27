//! What an encoder or a decoder should answer, according to the reference.

use std::sync::Arc;

use itertools::Itertools;

use crate::code::Code;
use crate::error::Result;
use crate::field::Symbol;
use crate::interface::ErrorBeat;
use crate::kind::check::{Answer, Corrector, Model, Status, Word, only_answer};
use crate::kinds::block::BlockCore;
use crate::reference::{Reference, SyndromeFormer};
use crate::simd::Simd;

/// It leaves out any masks in turn.
#[derive(Clone)]
pub(crate) struct BlockModel {
    modes: Arc<[(Code, Reference)]>,
    is_decoder: bool,
    parity_slots: usize,
    strips_parity: bool,
    gives_errors: bool,
    syndromes: Option<Arc<SyndromeFormer>>,
    error_beat: Option<ErrorBeat>,
}

impl BlockModel {
    pub fn new(core: &BlockCore, simd: Simd) -> Result<Self> {
        let mode =
            |code: &Code| Ok((code.clone(), Reference::with_simd(&code.without_turns(), simd)?));
        Ok(Self {
            modes: core.modes.iter().map(mode).collect::<Result<_>>()?,
            is_decoder: core.options.is_decoder,
            parity_slots: core.interface.parity_slots,
            strips_parity: core.options.strip_parity,
            gives_errors: core.options.error_mask,
            syndromes: core
                .options
                .syndrome
                .then(|| SyndromeFormer::new(&core.code.without_turns()).into()),
            error_beat: core.interface.error_beat,
        })
    }
}

impl Model for BlockModel {
    fn push(&mut self, word: &Word, answers: &mut Vec<Answer>) {
        let Answer { symbols, status, errors, syndrome } = only_answer(answers, word);
        let (code, reference) = &self.modes[word.mode];
        if !self.is_decoder {
            symbols.resize(symbols.len() + code.parity() - self.parity_slots, 0);
            return reference.encode_in_place(symbols);
        }
        let changed = reference.correct_in_place(symbols, &word.erased);
        *status = Status { failed: changed.is_none(), corrected: changed.unwrap_or(0) };
        if let Some(beat) = self.error_beat {
            // No other port says how long the list of a word with broken framing is, so it is modelled.
            if word.is_spoilt {
                *status = Status { failed: true, corrected: 0 };
            }
            let added = symbols.iter().zip(&word.symbols).map(|(right, received)| right ^ received);
            let errors = (0..symbols.len()).rev().zip(added).filter(|&(_, value)| value != 0);
            *symbols = beat.packet(&errors.take(status.corrected).collect_vec());
        }
        if let Some(syndromes) = &self.syndromes {
            *syndrome = syndromes.of(&word.symbols);
        }
        if self.strips_parity {
            *symbols = reference.message_of(symbols);
        }
        if self.gives_errors {
            *errors = self.uncorrected(word);
            errors.iter_mut().zip(symbols).for_each(|(error, sent)| *error ^= *sent);
        }
    }

    fn after_reset(&self) -> Box<dyn Model> {
        Box::new(self.clone())
    }

    fn has_state(&self) -> bool {
        false
    }

    fn corrector(&self) -> Option<&dyn Corrector> {
        self.is_decoder.then_some(self)
    }
}

impl Corrector for BlockModel {
    fn uncorrected(&self, word: &Word) -> Vec<Symbol> {
        match self.strips_parity {
            true => self.modes[word.mode].1.message_of(&word.symbols),
            false => word.symbols.clone(),
        }
    }

    fn count_errors(&self, word: &Word) -> usize {
        let mut codeword = word.symbols.clone();
        self.modes[word.mode].1.correct_in_place(&mut codeword, &word.erased);
        let changed = word.symbols.iter().zip(&codeword).positions(|(a, b)| a != b);
        changed.filter(|index| !word.erased.contains(index)).count()
    }

    /// It must if it has just one error too many, and the distance leaves room to be sure of that.
    fn must_flag(&self, word: &Word) -> bool {
        let (code, reference) = &self.modes[word.mode];
        let (distance, erasures) = (code.distance(), word.erased.len());
        let most = code.t().min((distance - 1).saturating_sub(erasures) / 2);
        if code.burst().is_some() || 2 * (most + 1) + erasures > distance {
            return false;
        }
        // Then it can be corrected once one of its errors is taken away, or erased.
        (0..word.symbols.len()).filter(|index| !word.erased.contains(index)).any(|index| {
            let (mut symbols, mut erased) = (word.symbols.clone(), word.erased.clone());
            match code.is_binary() {
                true => symbols[index] ^= 1,
                false => erased.push(index),
            }
            reference.correct_in_place(&mut symbols, &erased).is_some()
        })
    }
}
