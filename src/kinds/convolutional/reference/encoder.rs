//! The encoder, a bit at a time.

use std::sync::Arc;

use super::super::code::Convolutional;
use crate::field::Symbol;

#[derive(Clone)]
pub(crate) struct ShiftRegister {
    code: Convolutional,
    labels: Arc<[u8]>,
    state: usize,
    /// The place of the next step in the pattern.
    phase: usize,
}

impl ShiftRegister {
    pub fn new(code: &Convolutional) -> Self {
        let labels = (0..2 * code.states()).map(|register| code.label(register) as u8).collect();
        Self { code: code.clone(), labels, state: 0, phase: 0 }
    }

    /// Appends what is sent for some more of a packet's message.
    pub fn push(&mut self, message: &[Symbol], sent: &mut Vec<Symbol>) {
        let (memory, pattern) = (self.code.memory(), &self.code.pattern);
        for &bit in message {
            let register = usize::from(bit) << memory | self.state;
            let label = Symbol::from(self.labels[register]);
            sent.extend(pattern[self.phase].iter().map(|output| label >> output & 1));
            self.state = register >> 1;
            self.phase = if self.phase + 1 == pattern.len() { 0 } else { self.phase + 1 };
        }
    }

    /// Appends what is sent for the tail, and gets ready for the next packet.
    pub fn end(&mut self, sent: &mut Vec<Symbol>) {
        self.push(&vec![0; self.code.tail()], sent);
        (self.state, self.phase) = (0, 0);
    }

    pub fn encode(&mut self, message: &[Symbol]) -> Vec<Symbol> {
        let mut sent = Vec::new();
        self.push(message, &mut sent);
        self.end(&mut sent);
        sent
    }
}
