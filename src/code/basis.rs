//! The basis in which a code's symbols are sent.

use crate::error::{Result, bail};
use crate::field::syntax::{Arguments, quoted};
use crate::field::{Field, Symbol};

pub(crate) const DUAL_BASIS_KEY: &str = ",basis=dual";

const CCSDS_POLYNOMIAL: u32 = 0x187;

/// The dual form of each bit of a conventional byte, bit 0 first.
/// Bit 7 - j of the dual form of z is the trace of z alpha^(117 j).
const TO_DUAL: [Symbol; 8] = [0x7B, 0xAF, 0x99, 0xFA, 0x86, 0xEC, 0xEF, 0x8D];
const FROM_DUAL: [Symbol; 8] = [0xCC, 0xAC, 0x79, 0xF0, 0xFD, 0x2E, 0x42, 0xC5];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Basis {
    /// The powers of alpha.
    Conventional,
    /// The dual basis of CCSDS.
    Dual,
}

impl Basis {
    pub fn read(arguments: &Arguments, field: &Field) -> Result<Self> {
        let is_ccsds = field.size() == 256 && field.polynomial() == CCSDS_POLYNOMIAL;
        match arguments.text("basis") {
            None | Some("conventional") => Ok(Self::Conventional),
            Some("dual") if is_ccsds => Ok(Self::Dual),
            Some("dual") => bail!(
                "basis=dual is the CCSDS basis of GF(256) with poly={CCSDS_POLYNOMIAL:#X}, \
                 but this field is GF({}) with poly={}",
                field.size(),
                field.polynomial_number()
            ),
            Some(other) => bail!("basis is dual or conventional, not {}", quoted(other)),
        }
    }

    /// What it adds to a name.
    pub fn key(self) -> &'static str {
        match self {
            Self::Conventional => "",
            Self::Dual => DUAL_BASIS_KEY,
        }
    }

    /// The symbol that stands for an element of the field.
    pub fn express(self, element: Symbol) -> Symbol {
        self.change(element, &TO_DUAL)
    }

    /// The element that a symbol stands for.
    pub fn element(self, symbol: Symbol) -> Symbol {
        self.change(symbol, &FROM_DUAL)
    }

    fn change(self, symbol: Symbol, images: &[Symbol; 8]) -> Symbol {
        match self {
            Self::Conventional => symbol,
            Self::Dual => (0..8).fold(0, |sum, bit| sum ^ ((symbol >> bit & 1) * images[bit])),
        }
    }
}
