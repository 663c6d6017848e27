//! A block code's encoder in software.

use std::sync::Arc;

use super::explain;
use crate::codec::{Codec, Emit, Packet};
use crate::error::Result;
use crate::kind::stage::CodecOptions;
use crate::reference::{BlockPart, Interleaving, Reference, Turns};

#[derive(Clone)]
pub(super) struct BlockEncoder {
    /// Its code has none of the masks in turn.
    reference: Arc<Reference>,
    interleaving: Interleaving,
    turns: Option<Turns>,
    options: CodecOptions,
    pieces: Packet,
}

impl BlockEncoder {
    pub fn new(
        reference: Arc<Reference>,
        interleaving: Interleaving,
        turns: Option<Turns>,
        options: &CodecOptions,
    ) -> Self {
        Self { reference, interleaving, turns, options: options.clone(), pieces: Packet::default() }
    }

    fn explain(&self, messages: &Packet, block: &mut Packet) {
        let depth = self.interleaving.depth;
        for index in 0..depth {
            let code = self.turns.as_ref().map_or(self.reference.code(), |turns| turns.code(index));
            let heading =
                if depth > 1 { format!("Codeword {index} of the block\n") } else { String::new() };
            let message = messages.word_of_block(index, depth).symbols;
            block.explain(&(heading + &explain::encoding(code, &message, self.options.decimal)));
        }
    }
}

impl Codec for BlockEncoder {
    fn push(&mut self, packet: &mut Packet, emit: Emit) -> Result<()> {
        if !packet.gather(&mut self.pieces) {
            return Ok(());
        }
        let (block, interleaving) = (&mut packet.symbols, self.interleaving);
        interleaving.join(BlockPart::Message, block, &mut []);
        let messages = self.options.explain.then(|| Packet::from(block.clone()));
        self.reference.encode_block(block)?;
        messages.into_iter().for_each(|messages| self.explain(&messages, packet));
        let block = &mut packet.symbols;
        if let Some(turns) = &mut self.turns {
            turns.toggle(block, interleaving.depth);
            turns.advance(interleaving.depth);
        }
        interleaving.separate(BlockPart::Parity, block);
        emit(packet)
    }
}
