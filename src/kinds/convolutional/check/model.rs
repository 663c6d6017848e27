//! The models of an encoder and of a decoder.

use super::super::code::Convolutional;
use super::super::reference::{Decided, ShiftRegister, Viterbi};
use super::PortValues;
use crate::field::Symbol;
use crate::kind::check::{Answer, Model, Word, only_answer};

impl Model for ShiftRegister {
    fn push(&mut self, word: &Word, answers: &mut Vec<Answer>) {
        only_answer(answers, word).symbols = self.encode(&word.symbols);
    }

    fn after_reset(&self) -> Box<dyn Model> {
        Box::new(self.clone())
    }

    fn has_state(&self) -> bool {
        false
    }
}

#[derive(Clone)]
pub(super) struct ViterbiModel {
    pub viterbi: Viterbi,
    pub port: PortValues,
    pub has_error_mask: bool,
    /// With this it marks as failed, and so as not to be judged, each packet that right decoders may differ on.
    pub certainty: Option<Certainty>,
    pub values: Vec<i8>,
    pub decided: Decided,
}

impl Model for ViterbiModel {
    fn push(&mut self, word: &Word, answers: &mut Vec<Answer>) {
        self.values.clear();
        self.values.extend(word.symbols.iter().map(|&symbol| self.port.value(symbol)));
        self.decided.clear();
        self.viterbi.push(&self.values, &mut self.decided);
        let tail = self.viterbi.end(&mut self.decided);
        let Decided { bits, errors } = &mut self.decided;
        let (answer, length) = (only_answer(answers, word), bits.len() - tail);
        answer.status.failed =
            self.certainty.as_ref().is_some_and(|own| !own.is_sure(&self.values, errors));
        // A packet with no message gives one zero.
        if length == 0 {
            (bits[0], errors[0]) = (0, 0);
        }
        let errors = &errors[..length.max(1)];
        answer.symbols.clear();
        answer.symbols.extend(&bits[..errors.len()]);
        if self.has_error_mask {
            answer.errors.extend(errors.iter().map(|&marks| Symbol::from(marks)));
        }
    }

    fn after_reset(&self) -> Box<dyn Model> {
        Box::new(self.clone())
    }

    fn has_state(&self) -> bool {
        false
    }
}

/// What every right decoder gets right, whatever its traceback and however it breaks ties: a whole
/// packet with no weak value, whose errors stand alone.
#[derive(Clone)]
pub(super) struct Certainty {
    code: Convolutional,
    /// The steps from one error to the next, and to each end of the packet.
    pub gap: usize,
    /// A lone error can be corrected. The free distance is then at least 3.
    pub corrects: bool,
    /// A value may be this many times smaller than another, and the right ones still outweigh the wrong one.
    pub spread: f32,
}

impl Certainty {
    pub fn new(code: &Convolutional, free_distance: usize) -> Self {
        let gap = code.block_steps(None).expect("the default is in range") / 2;
        let spread = ((free_distance - 1) as f32 / 2.0).clamp(1.0, 3.0);
        Self { code: code.clone(), gap, corrects: free_distance >= 3, spread }
    }

    /// Says whether a change to the last bits of so long a message can send nothing different. A pattern
    /// does that if it drops each generator that taps the newest bit.
    fn has_blind_end(&self, steps: usize) -> bool {
        let code = &self.code;
        let mut changes = Vec::new();
        for step in steps.saturating_sub(self.gap)..steps {
            let sent = &code.pattern[step % code.pattern.len()];
            let is_silent = |&register: &usize| {
                sent.iter().all(|output| code.parities(register) >> output & 1 == 0)
            };
            let registers = changes.iter().flat_map(|&state| [state, code.states() + state]);
            changes = registers
                .chain([code.states()])
                .filter(is_silent)
                .map(|register| register / 2)
                .collect();
        }
        !changes.is_empty()
    }

    /// `errors` has the values of each step that disagree with the likeliest message.
    fn is_sure(&self, values: &[i8], errors: &[u8]) -> bool {
        let (rate, sizes) = (self.code.rate(), values.iter().map(|value| f32::from(value.abs())));
        let (least, most) = (sizes.clone().fold(f32::MAX, f32::min), sizes.fold(1.0, f32::max));
        let message = rate.message_in(values.len());
        let mut clear_from = self.gap;
        let stands_alone = |(step, marks): (usize, &u8)| {
            let is_clear = step >= std::mem::replace(&mut clear_from, step + self.gap);
            self.corrects && is_clear && marks.count_ones() == 1 && step + self.gap < errors.len()
        };
        message > 0
            && rate.sent_for(message) == values.len()
            && (self.code.has_tail || !self.has_blind_end(message))
            && least * self.spread >= most
            && errors.iter().enumerate().filter(|(_, marks)| **marks != 0).all(stands_alone)
    }
}
