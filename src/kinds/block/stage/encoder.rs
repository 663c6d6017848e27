//! A block code's encoder in software.

use std::sync::Arc;

use crate::codec::{Codec, Emit, Packet};
use crate::error::Result;
use crate::reference::{BlockPart, Interleaving, Reference, Turns};

#[derive(Clone)]
pub(super) struct BlockEncoder {
    /// Its code has none of the masks in turn.
    reference: Arc<Reference>,
    interleaving: Interleaving,
    turns: Option<Turns>,
    pieces: Packet,
}

impl BlockEncoder {
    pub fn new(
        reference: Arc<Reference>,
        interleaving: Interleaving,
        turns: Option<Turns>,
    ) -> Self {
        Self { reference, interleaving, turns, pieces: Packet::default() }
    }
}

impl Codec for BlockEncoder {
    fn push(&mut self, packet: &mut Packet, emit: Emit) -> Result<()> {
        if !packet.gather(&mut self.pieces) {
            return Ok(());
        }
        let (block, interleaving) = (&mut packet.symbols, self.interleaving);
        interleaving.join(BlockPart::Message, block, &mut []);
        self.reference.encode_block(block)?;
        if let Some(turns) = &mut self.turns {
            turns.toggle(block, interleaving.depth);
            turns.advance(interleaving.depth);
        }
        interleaving.separate(BlockPart::Parity, block);
        emit(packet)
    }
}
