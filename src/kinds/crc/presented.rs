//! How the commands show a CRC's core.

use super::CrcCore;
use super::stage::packets_of;
use crate::kind::stage::AnyLength;
use crate::kind::words::{AnswerForm, Presented};

impl Presented for CrcCore {
    fn packets(&self) -> AnyLength {
        packets_of(&self.symbols.crc)
    }

    fn takes_lowest_bit_first(&self) -> bool {
        self.symbols.turn(0) == 0
    }

    fn answer_form(&self) -> AnswerForm {
        match self.interface.has_streams() {
            true => AnswerForm::Polynomial("codeword"),
            false => AnswerForm::Checksum(self.symbols.crc),
        }
    }
}
