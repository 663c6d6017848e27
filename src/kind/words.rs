//! What `simulate` and `generate` ask of a kind of core, to show it and to read and write its words.

use super::check::Word;
use super::packets::{AnyLength, PacketFormats};
use crate::codec::SoftBits;
use crate::crc::Crc;
use crate::field::{Field, Symbol};
use crate::interface::ErrorBeat;

/// The defaults suit a core that takes words and gives words.
pub(crate) trait Presented {
    /// What it does to its packets, if they have any length. They are then typed as bytes or bits.
    fn packets(&self) -> AnyLength {
        AnyLength::default()
    }

    /// A link's words are typed as for `encode` or `decode`. It gives their formats, and whether it is the encoder.
    fn typed_as(&self) -> Option<(PacketFormats, bool)> {
        None
    }

    /// Gives how many of so many bits were sent for a frame, if the others may only fill up a byte.
    fn without_padding(&self, bits: usize) -> usize {
        bits
    }

    /// Gives the words that must follow a user's, to bring all of those out.
    fn flush(&self) -> Vec<Word> {
        Vec::new()
    }

    /// Whether each symbol of such a packet gives its lowest bit first at the core's ports.
    fn takes_lowest_bit_first(&self) -> bool {
        false
    }

    /// The values that it takes, if they are soft.
    fn soft_input(&self) -> Option<SoftBits> {
        None
    }

    /// Writes the symbols on its input port as the numbers that they stand for, if those have signs.
    fn soft_text(&self, _symbols: &[Symbol]) -> Option<String> {
        None
    }

    fn answer_form(&self) -> AnswerForm {
        AnswerForm::Polynomial("codeword")
    }

    /// The bit that fills up a binary answer's last byte in a file.
    fn padding(&self) -> Symbol {
        0
    }

    /// Spells out what the name left to its defaults, for `generate` to print.
    fn definition(&self) -> Option<String> {
        None
    }

    /// Gives a sentence for each standard whose code has the same sizes, and may have been meant.
    fn lookalikes(&self) -> Vec<String> {
        Vec::new()
    }

    /// The field that its registers' elements are in. Without one, their values are shown in hex.
    fn field(&self) -> Option<&Field> {
        None
    }

    /// The element that a symbol on a data port stands for.
    fn element(&self, sent: Symbol) -> Symbol {
        sent
    }

    /// Says what a reader must know to compare a table of these registers with a calculation by
    /// hand. `is_whole` is false if the table leaves some out.
    fn table_notes(&self, _registers: &[&str], _is_whole: bool) -> Vec<String> {
        Vec::new()
    }
}

/// How a core's answer is written. The text is its name in JSON.
#[derive(Clone, Copy)]
pub(crate) enum AnswerForm {
    /// It comes highest degree first, so `--low-first` reverses it.
    Polynomial(&'static str),
    /// It has an order of its own.
    List(&'static str),
    /// It is the bits of a CRC, top bit first, and is written as one number.
    Checksum(Crc),
    /// It is a beat for each error.
    Errors(ErrorBeat),
}
