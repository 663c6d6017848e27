//! How the commands read a link's frames for its core, and show what comes out.

use super::core::LinkCore;
use crate::codec::SoftBits;
use crate::field::Field;
use crate::kind::Kind;
use crate::kind::check::Word;
use crate::kind::diagnosis::Diagnosable;
use crate::kind::stage::{CodecOptions, PacketFormats};
use crate::kind::words::{AnswerForm, Presented};

impl LinkCore {
    /// Lists the whole cores among its parts.
    fn cores(&self) -> impl Iterator<Item = &dyn Kind> {
        self.parts.iter().flat_map(|part| &part.core).map(|(core, _)| &**core)
    }
}

impl Presented for LinkCore {
    fn typed_as(&self) -> Option<(PacketFormats, bool)> {
        Some((self.link.packet_formats(&CodecOptions::default()).ok()?, !self.is_receiver))
    }

    fn soft_input(&self) -> Option<SoftBits> {
        self.soft()
    }

    fn without_padding(&self, bits: usize) -> usize {
        let frames = match self.link.message_bits() {
            _ if self.searches() => return bits,
            Some(own) => (own..=own).step_by(1),
            None => (8..=bits).step_by(8),
        };
        let sent = frames.map(|frame| self.link.sent_bits(frame)).find(|sent| sent + 8 > bits);
        sent.map_or(bits, |sent| sent.min(bits))
    }

    fn flush(&self) -> Vec<Word> {
        let (bits, lanes) = (self.flush_bits(), self.interface.shape.input.lanes);
        if self.is_receiver {
            return Vec::from_iter(
                (self.searches() && bits > 0).then(|| vec![0; bits.next_multiple_of(lanes)].into()),
            );
        }
        let mut idle = self.link.idle_frame();
        idle.resize(self.link.message_bits().map_or(1, |_| self.interface.shape.symbols_in), 0);
        vec![idle.into(); self.link.delay() + usize::from(bits > 0)]
    }

    fn answer_form(&self) -> AnswerForm {
        AnswerForm::Polynomial(if self.is_receiver { "message" } else { "codeword" })
    }

    fn definition(&self) -> Option<String> {
        Some(self.link.definition()).filter(|definition| *definition != self.link.name)
    }

    fn lookalikes(&self) -> Vec<String> {
        self.cores().flat_map(|core| core.lookalikes()).collect()
    }

    fn field(&self) -> Option<&Field> {
        self.cores().find_map(|core| core.field())
    }

    fn table_notes(&self, registers: &[&str], is_whole: bool) -> Vec<String> {
        self.cores().flat_map(|core| core.table_notes(registers, is_whole)).collect()
    }
}

impl Diagnosable for LinkCore {}
