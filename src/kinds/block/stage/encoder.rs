//! A block code's encoder in software.

use std::sync::Arc;

use crate::codec::{Codec, Emit, Packet};
use crate::error::Result;

use crate::reference::Reference;

#[derive(Clone)]
pub(super) struct BlockEncoder {
    reference: Arc<Reference>,

    pieces: Packet,
}

impl BlockEncoder {
    pub fn new(reference: Arc<Reference>) -> Self {
        Self { reference, pieces: Packet::default() }
    }
}

impl Codec for BlockEncoder {
    fn push(&mut self, packet: &mut Packet, emit: Emit) -> Result<()> {
        if !packet.gather(&mut self.pieces) {
            return Ok(());
        }
        self.reference.encode_block(&mut packet.symbols)?;
        emit(packet)
    }
}
