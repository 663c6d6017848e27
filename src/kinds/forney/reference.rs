//! The interleaver by its equation, out[i] = in[i - I M (i mod I)].

use std::collections::VecDeque;

use super::sizes::ForneyJob;
use crate::codec::{Codec, Emit, Packet};
use crate::error::Result;
use crate::field::Symbol;

#[derive(Clone)]
pub(super) struct ForneyCodec {
    job: ForneyJob,
    /// The latest bytes, in a ring whose length is a power of two.
    history: Vec<Symbol>,
    count: usize,
    /// Where the frames that are inside it started.
    places: VecDeque<Option<u64>>,
}

impl ForneyCodec {
    pub fn new(job: ForneyJob) -> Self {
        Self {
            job,
            history: vec![0; (job.sizes.delay() + 1).next_power_of_two()],
            count: 0,
            places: VecDeque::new(),
        }
    }
}

impl Codec for ForneyCodec {
    fn push(&mut self, packet: &mut Packet, emit: Emit) -> Result<()> {
        let (ForneyJob { sizes, undoes, drops_start }, ring) = (self.job, self.history.len() - 1);
        let branches = (0..sizes.branches).cycle().skip(self.count % sizes.branches);
        for (byte, branch) in packet.symbols.iter_mut().zip(branches) {
            let late = branch * sizes.branches * sizes.step;
            self.history[self.count & ring] = *byte;
            *byte = self.history
                [self.count.wrapping_sub(if undoes { sizes.delay() - late } else { late }) & ring];
            self.count += 1;
        }
        if drops_start && !packet.continues {
            self.places.push_back(packet.at);
        }
        if drops_start && self.count <= sizes.delay() {
            return Ok(());
        }
        if drops_start && !packet.continues {
            packet.at = self.places.pop_front().flatten();
        }
        emit(packet)
    }
}
