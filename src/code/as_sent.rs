//! How the words on a standard's link differ from those of its preset.

use super::Code;

/// One way in which people hold a standard's words.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum SentForm {
    /// They are words of the preset with this key.
    Key(&'static str),
    /// More bits follow each word, to fill its last byte.
    Padded,
    /// Each byte gives its lowest bit first.
    LowestBitFirst,
}

const SENT_FORMS: &[(&str, SentForm)] = &[
    ("cd-c1", SentForm::Key("mask=0xFFFFFFFF")),
    ("cd-c2", SentForm::Key("mask=0xFFFFFFFF000000000000000000000000")),
    ("qr-format", SentForm::Key("mask=0x5412")),
    ("pocsag", SentForm::Key("extend=1")),
    ("p25-nid", SentForm::Padded),
    ("nand-t4", SentForm::Key("mask=erased")),
    ("nand-t8", SentForm::Key("mask=erased")),
    ("ccsds-tc", SentForm::Padded),
    ("dmr-rs", SentForm::Key("mask=0x969696")),
    ("dmr-rs", SentForm::Key("mask=0x999999")),
    ("hdmi-header", SentForm::LowestBitFirst),
    ("hdmi-packet", SentForm::LowestBitFirst),
];

/// The presets whose standard sends a block of so many codewords, and has its message codeword by codeword.
const MESSAGE_APART: [(&str, usize); 1] = [("uat-uplink", 6)];

/// The binary presets whose messages are bytes, sent top bit first, by the start of their names.
const TOP_BIT_FIRST: [&str; 4] = ["nand-", "dvb-s2", "ccsds-tc", "mode-s"];

impl Code {
    /// The other forms that the words of its standard may have.
    pub(crate) fn sent_forms(&self) -> impl Iterator<Item = SentForm> {
        let standard = self.standard().map(|preset| preset.name);
        SENT_FORMS.iter().filter(move |(name, _)| Some(*name) == standard).map(|&(_, form)| form)
    }

    /// Whether its standard sends blocks of `depth` codewords, and needs `apart=message` for them.
    pub(crate) fn has_message_apart(&self, depth: usize) -> bool {
        self.standard().is_some_and(|preset| MESSAGE_APART.contains(&(preset.name, depth)))
    }

    /// Whether it is a binary code whose standard holds its data as bytes, sent top bit first.
    pub(crate) fn has_bytes_top_bit_first(&self) -> bool {
        let is_listed = |name: &str| TOP_BIT_FIRST.iter().any(|start| name.starts_with(start));
        self.is_binary() && self.standard().is_some_and(|preset| is_listed(preset.name))
    }
}
