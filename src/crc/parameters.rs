//! A CRC's six parameters, its place in a packet, and the division that they define.

use std::fmt;

use crate::field::{Poly, Symbol};
use crate::text::plural;

/// A CRC, made by parsing its name in the public catalogue or its six parameters.
///
/// ```
/// let crc: fecgen::Crc = "crc-32".parse()?;
/// assert_eq!(crc.checksum(b"123456789"), 0xCBF43926);
/// assert_eq!("crc:width=16,poly=0x1021".parse::<fecgen::Crc>()?, "crc-16/xmodem".parse()?);
/// # Ok::<(), fecgen::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Crc {
    pub(crate) width: usize,
    /// The polynomial without its leading term. Bit i is the coefficient of x^i, here and in the register.
    pub(crate) poly: u128,
    pub(crate) init: u128,
    /// Each byte gives its lowest bit first.
    pub(crate) refin: bool,
    /// The register is reflected before `xorout` is added.
    pub(crate) refout: bool,
    pub(crate) xorout: u128,
    pub(crate) layout: CrcLayout,
    /// The name of the six parameters in the catalogue, if the user gave that.
    pub(crate) name: Option<&'static str>,
}

/// How a CRC stands in its packet. The default covers all of the message.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct CrcLayout {
    /// The bytes at the start of the message that are not covered.
    pub skip: usize,
    /// The CRC's bytes are sent in the other order than `refout` gives.
    pub swap: bool,
}

/// The keys that it adds to a name.
impl fmt::Display for CrcLayout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.skip > 0 {
            write!(f, ",skip={}", self.skip)?;
        }
        f.write_str(if self.swap { ",swap=1" } else { "" })
    }
}

impl Crc {
    /// The number of bits in the CRC.
    pub fn width(&self) -> usize {
        self.width
    }

    pub(crate) fn ones(&self) -> u128 {
        u128::MAX >> (128 - self.width)
    }

    pub(crate) fn reflected(&self, value: u128) -> u128 {
        value.reverse_bits() >> (128 - self.width)
    }

    /// Converts between the register's order of bits and the CRC's, either way.
    pub(crate) fn oriented(&self, value: u128) -> u128 {
        if self.refout { self.reflected(value) } else { value }
    }

    /// Each byte of the CRC is sent with its bits the wrong way round for the division.
    pub(crate) fn is_crossed(&self) -> bool {
        self.width.is_multiple_of(8) && self.refin != self.refout
    }

    /// Whether it has several whole bytes, which can be swapped.
    pub(crate) fn has_order_of_bytes(&self) -> bool {
        self.width > 8 && self.width.is_multiple_of(8)
    }

    /// The bits at the start of a message that are not covered.
    pub(crate) fn header_bits(&self) -> usize {
        8 * self.layout.skip
    }

    /// The same six parameters in another layout.
    pub(crate) fn with_layout(self, layout: CrcLayout) -> Self {
        Self { layout, ..self }
    }

    /// A sentence for each key of its layout.
    pub(crate) fn layout_sentences(&self) -> Vec<String> {
        let CrcLayout { skip, swap } = self.layout;
        let first = if self.refout { "high" } else { "low" };
        let sentences = [
            (skip > 0).then(|| format!("It does not cover a header of {}.", plural(skip, "byte"))),
            swap.then(|| format!("Its bytes are swapped, so that the {first} one is sent first.")),
        ];
        sentences.into_iter().flatten().collect()
    }

    /// The textbook's shift register, after these bits.
    pub(crate) fn divide(&self, register: u128, bits: impl IntoIterator<Item = bool>) -> u128 {
        bits.into_iter().fold(register, |register, bit| {
            let feedback = (register >> (self.width - 1) == 1) != bit;
            (register << 1 & self.ones()) ^ (self.poly * u128::from(feedback))
        })
    }

    pub(crate) fn finish(&self, register: u128) -> u128 {
        self.oriented(register) ^ self.xorout
    }

    /// The register after any codeword, in the catalogue's order of bits.
    pub(crate) fn residue(&self) -> u128 {
        let register = self.divide(self.oriented(self.xorout), vec![false; self.width]);
        if self.refin { self.reflected(register) } else { register }
    }

    /// The polynomial without its constant term, shifted down.
    pub(crate) fn koopman(&self) -> u128 {
        (self.poly | 1 << self.width) >> 1
    }

    /// A value of its width, with every digit.
    pub(crate) fn hex(&self, value: u128) -> String {
        format!("0x{value:00$X}", self.width.div_ceil(4))
    }

    /// A value as a JSON number, or in hex at a width that many readers of JSON would round.
    pub(crate) fn to_json(self, value: u128) -> serde_json::Value {
        if self.width <= 53 { (value as u64).into() } else { self.hex(value).into() }
    }

    /// The name by its six parameters and its layout.
    pub(crate) fn definition(&self) -> String {
        let Self { width, refin, refout, layout, .. } = self;
        let [poly, init, xorout] = [self.poly, self.init, self.xorout].map(|value| self.hex(value));
        format!(
            "crc:width={width},poly={poly},init={init},refin={refin},refout={refout},xorout={xorout}{layout}"
        )
    }

    /// Writes the polynomial as in `x^16 + x^12 + x^5 + 1`.
    pub(crate) fn polynomial_text(&self) -> String {
        let below_top = (0..self.width).map(|degree| (self.poly >> degree & 1) as Symbol);
        Poly::new(below_top.chain([1]).collect()).to_string()
    }
}

impl PartialEq for Crc {
    fn eq(&self, other: &Self) -> bool {
        let parameters =
            |crc: &Self| (crc.width, crc.poly, crc.init, crc.refin, crc.refout, crc.xorout);
        parameters(self) == parameters(other) && self.layout == other.layout
    }
}

impl Eq for Crc {}

/// A name that parses back to the same CRC.
impl fmt::Display for Crc {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.name.map_or_else(|| self.definition(), |name| format!("{name}{}", self.layout)))
    }
}

impl fmt::Debug for Crc {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Crc({self})")
    }
}
