//! The packets that a stage takes and sends.

use crate::field::{Field, Symbol};

/// The packets on the two sides of a stage.
#[derive(Clone)]
pub(crate) enum PacketFormats {
    /// The stage decides their symbols and their lengths.
    Fixed { message: FixedFormat, sent: FixedFormat },
    /// They have any length, and the option `symbol_bits` of a codec decides their symbols.
    AnyLength(AnyLength),
    /// A link sends bits, and its decoder takes a soft value for each. With no `message`, its frames are
    /// bytes or bits of any length. If it `is_continuous`, a decoder's packets are only pieces of one stream.
    Line {
        message: Option<FixedFormat>,
        frames: AnyLength,
        #[cfg_attr(not(feature = "cli"), expect(dead_code))]
        is_continuous: bool,
    },
}

/// Packets of one alphabet and one length.
#[derive(Clone)]
pub(crate) struct FixedFormat {
    pub alphabet: Field,
    /// The number of symbols.
    pub length: usize,
    pub may_be_shorter: bool,
    /// The bit that fills up a binary packet's last byte in a file.
    pub padding: Symbol,
    /// What to add to the refusal of a binary packet that is a few bits too long.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub advice: Option<String>,
}

impl FixedFormat {
    pub const SPARE_BITS: &str =
        "; for bytes in hex that end with spare bits, give --format hex-bytes";

    pub fn new(alphabet: &Field, length: usize) -> Self {
        Self { alphabet: alphabet.clone(), length, may_be_shorter: false, padding: 0, advice: None }
    }
}

/// What a stage does to packets of any length. The default suits one that only changes bits.
#[derive(Clone, Copy, Default)]
pub(crate) struct AnyLength {
    /// The bits that its encoder adds to each packet.
    pub added_bits: usize,
    /// It takes only bytes or bits. Otherwise it takes symbols of 1 to 16 bits, each top bit first.
    pub needs_bytes_or_bits: bool,
    /// It takes each byte's lowest bit first.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub is_lowest_first: bool,
    /// It takes and gives strings of bits, whose lengths have nothing to do with bytes. Its decoder takes
    /// a soft value for each bit.
    pub is_bit_stream: bool,
}

impl AnyLength {
    /// Whether a message of whole bytes is sent as whole bytes.
    pub fn keeps_bytes(self) -> bool {
        self.added_bits.is_multiple_of(8)
    }
}
