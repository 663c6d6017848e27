//! Cutting and joining in software, in constant memory.

use super::cut::BlockCut;
use crate::codec::{Chain, Codec, Emit, Packet, WordStatus};
use crate::error::Result;
use crate::field::Symbol;

#[derive(Clone)]
pub(super) struct BlocksCodec {
    cut: BlockCut,
    /// It takes the bytes of one codeword, or of its message.
    code: Chain,
    /// The code takes no fewer bytes.
    shortest: usize,
    waiting: Vec<Symbol>,
    /// What the code has made of the frame so far.
    codewords: usize,
    status: WordStatus,
    working: String,
}

impl BlocksCodec {
    pub fn new(cut: BlockCut, code: Chain, shortest: usize) -> Self {
        Self {
            cut,
            code,
            shortest,
            waiting: Vec::new(),
            codewords: 0,
            status: WordStatus::default(),
            working: String::new(),
        }
    }

    fn fail(&mut self, reason: &str) {
        self.status
            .failure
            .get_or_insert_with(|| format!("codeword {}: {reason}", self.codewords).into());
    }
}

impl Codec for BlocksCodec {
    fn push(&mut self, packet: &mut Packet, emit: Emit) -> Result<()> {
        let (BlockCut { bytes, fill, is_receiver }, earlier) = (self.cut, self.waiting.len());
        let mut waiting = std::mem::take(&mut self.waiting);
        waiting.append(&mut packet.symbols);
        let whole = if packet.continues { waiting.len() / bytes * bytes } else { waiting.len() };
        let erased = std::mem::take(&mut packet.erased);
        for (piece, start) in waiting[..whole].chunks(bytes).zip((0..).step_by(bytes)) {
            let own = erased.iter().filter_map(|index| {
                (index + earlier).checked_sub(start).filter(|&own| own < bytes)
            });
            let mut word = Packet { erased: own.collect(), ..piece.to_vec().into() };
            fill.into_iter().for_each(|fill| word.symbols.resize(bytes, fill));
            if is_receiver && (word.symbols.len() > piece.len() || piece.len() < self.shortest) {
                self.fail("it is cut off");
            }
            if word.symbols.len() >= self.shortest {
                let word = self.code.answer(word)?;
                self.status.corrected += word.corrected();
                if word.has_failed() {
                    self.fail("uncorrectable");
                }
                if !word.working.is_empty() {
                    self.working +=
                        &format!("Codeword {} of the frame\n{}", self.codewords, word.working);
                }
                packet.symbols.extend(word.symbols);
            }
            self.codewords += 1;
        }
        self.waiting = waiting.split_off(whole);
        if !packet.continues {
            packet.statuses.extend(is_receiver.then(|| std::mem::take(&mut self.status)));
            packet.working += &std::mem::take(&mut self.working);
            self.codewords = 0;
        }
        emit(packet)
    }
}
