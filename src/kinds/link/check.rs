//! A link's model is those of its parts in a row.

use super::channel::{Impairments, LineSimulator};
use super::core::LinkCore;
use super::ends::Padder;
use crate::circuit::axi_stream::WIDEST_COUNT;
use crate::codec::{Chain, Codec, Packet, WordStatus};
use crate::error::{Result, bail};
use crate::interface::Format;
use crate::kind::check::{Answer, Checked, FrameSender, Model, Sender, Status, Word, WordMaker};
use crate::simd::Simd;

/// `ber` sends frames of so many bytes where they may have any length, and takes no longer ones than the most.
const USUAL_FRAME_BYTES: usize = 256;
const LONGEST_FRAME_BYTES: usize = 1 << 14;

/// A receiver has locked after so many frames, even if noise spoils a marker among them.
/// DVB's has found its group of eight after so many more.
const FRAMES_TO_LOCK: usize = 4;
const PACKETS_TO_SETTLE: usize = 14;

impl LinkCore {
    /// Puts in front of `later` what the circuit does between beats of two formats.
    fn regrouping(&self, later: Chain, from: Format, to: Format) -> Chain {
        match self.link.message_bits().is_none() && from.data_bits() < to.data_bits() {
            true => later
                .regrouping(1, to.symbol_bits)
                .after("", Padder { multiple: to.data_bits(), count: 0 })
                .regrouping(from.symbol_bits, 1),
            false => later.regrouping(from.symbol_bits, to.symbol_bits),
        }
    }
}

impl Checked for LinkCore {
    fn model(&self, simd: Simd) -> Result<Box<dyn Model>> {
        let (mut chain, mut format) = (Chain::default(), self.interface.shape.output);
        for (part, [taken, given]) in self.parts_in_order().into_iter().rev() {
            (chain, format) =
                (part.logic.model(simd, self.regrouping(chain, given, format))?, taken);
        }
        let chain = self.regrouping(chain, self.interface.shape.input, format);
        let (searches, has_status) = (self.searches(), self.interface.is_decoder());
        Ok(Box::new(LinkModel {
            fresh: chain.clone(),
            chain,
            searches,
            has_status,
            pieces: Packet::default(),
        }))
    }

    fn word_maker(&self, _: Simd) -> Result<Option<Box<dyn WordMaker>>> {
        Ok(Some(Box::new(Impairments::new(self))))
    }

    fn transmitter(&self, _: Simd) -> Result<Option<Box<dyn Model>>> {
        self.is_receiver.then(|| Ok(Box::new(LineSimulator::new(self)?) as _)).transpose()
    }

    fn has_data_dependent_handshake(&self) -> bool {
        self.searches()
    }

    fn is_one_for_one(&self) -> bool {
        false
    }

    fn can_correct(&self) -> bool {
        true
    }

    fn sender(&self, _: usize, length: Option<usize>, _: Simd) -> Result<Option<Sender>> {
        let (link, bits) = (&self.link, self.formats[0].symbol_bits);
        let message_bits = match (link.message_bits(), length) {
            (Some(_), Some(_)) => {
                bail!(Options: "--length is for frames of any length, and those of {link} have one; leave it out")
            }
            (Some(bits), None) => bits,
            (None, None) => 8 * USUAL_FRAME_BYTES,
            (None, Some(bytes @ 1..=LONGEST_FRAME_BYTES)) => 8 * bytes,
            (None, Some(bytes)) => {
                bail!(Options: "--length {bytes} is out of range: give the bytes of a frame, from 1 to {LONGEST_FRAME_BYTES}")
            }
        };
        let settling =
            link.first_byte().filter(|_| self.searches()).map_or(0, |_| PACKETS_TO_SETTLE);
        let frames = FrameSender {
            encoder: self.encoders(0..link.stages.len())?,
            first_byte: link.first_byte(),
            lead: if self.searches() { FRAMES_TO_LOCK + settling } else { 0 },
            trail: link.delay()
                + if self.searches() {
                    1 + self.flush_bits() / link.sent_bits(message_bits)
                } else {
                    0
                },
        };
        let (message, sent) = (message_bits / bits, link.sent_bits(message_bits));
        let soft = self.soft().filter(|soft| soft.width() > 1);
        Ok((!link.first().place.is_alone() || self.searches())
            .then(|| Sender::of_frames(message, sent, soft, frames)))
    }

    fn check_bits(&self) -> usize {
        self.parts
            .iter()
            .flat_map(|part| &part.core)
            .map(|(core, _)| core.check_bits())
            .sum::<usize>()
            .max(64)
    }
}

struct LinkModel {
    fresh: Chain,
    chain: Chain,
    /// Its words are pieces of one stream.
    searches: bool,
    has_status: bool,
    pieces: Packet,
}

impl Model for LinkModel {
    fn push(&mut self, word: &Word, answers: &mut Vec<Answer>) {
        answers.clear();
        let mut packet = Packet { continues: self.searches, ..word.symbols.clone().into() };
        packet.statuses.extend(
            (self.has_status && word.is_spoilt).then(|| WordStatus::failing_if(true, "it slipped")),
        );
        let pushed = self.chain.push(&mut packet, &mut |frame| {
            if frame.gather(&mut self.pieces) {
                let (failed, most) = (frame.has_failed(), (1 << WIDEST_COUNT) - 1);
                let status = Status {
                    failed,
                    corrected: if failed { 0 } else { frame.corrected().min(most) },
                };
                answers.push(Answer {
                    symbols: std::mem::take(&mut frame.symbols),
                    status,
                    ..Answer::default()
                });
            }
            Ok(())
        });
        pushed.expect("a model takes whatever its ports can carry");
    }

    fn after_reset(&self) -> Box<dyn Model> {
        Box::new(Self {
            fresh: self.fresh.clone(),
            chain: self.fresh.clone(),
            pieces: Packet::default(),
            ..*self
        })
    }

    fn has_state(&self) -> bool {
        true
    }

    fn lock_changes(&self) -> usize {
        self.chain.lock_changes()
    }
}
