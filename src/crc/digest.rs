//! The CRC of bytes, fast, and a part at a time.

use std::sync::Arc;

use crc_fast::CrcParams;

use super::{Crc, CrcLayout};

impl Crc {
    /// The CRC of some bytes. With the key `skip`, it leaves out the first so many.
    pub fn checksum(&self, bytes: &[u8]) -> u128 {
        let mut digest = Digest::new(self);
        digest.update(bytes);
        digest.value()
    }

    /// The CRC of `123456789`, all of which is covered.
    pub(crate) fn check_value(&self) -> u128 {
        self.with_layout(CrcLayout::default()).checksum(b"123456789")
    }
}

#[derive(Clone)]
pub(crate) struct Digest {
    crc: Crc,
    method: CrcEngine,
    register: u128,
    /// The bits of the header that are still to come.
    header_left: usize,
}

#[derive(Clone)]
enum CrcEngine {
    /// `crc-fast` folds with carry-less multiplications, at the widths 16, 32 and 64.
    Folding(Arc<CrcParams>),
    /// The table has what each top byte adds as it leaves. It works on a register that is at the
    /// top of its 128 bits, so that one loop serves any width.
    Table(Arc<[u128; 256]>),
}

impl Digest {
    pub fn new(crc: &Crc) -> Self {
        let entry = |byte: usize| {
            crc.divide(0, (0..8).rev().map(|bit| byte >> bit & 1 == 1)) << (128 - crc.width)
        };
        let method = match crc.width {
            16 | 32 | 64 => {
                let (width, poly) = (crc.width as u8, crc.poly as u64);
                CrcEngine::Folding(Arc::new(CrcParams::new("", width, poly, 0, crc.refin, 0, 0)))
            }
            _ => CrcEngine::Table(Arc::new(std::array::from_fn(entry))),
        };
        Self { crc: *crc, method, register: crc.init, header_left: crc.header_bits() }
    }

    pub fn update(&mut self, bytes: &[u8]) {
        let (crc, skipped) = (&self.crc, bytes.len().min(self.header_left / 8));
        let bytes = &bytes[skipped..];
        self.header_left -= 8 * skipped;
        self.register = match &self.method {
            CrcEngine::Folding(params) => {
                // With `refin`, that crate keeps its register reflected.
                let turned = |register| if crc.refin { crc.reflected(register) } else { register };
                let start = turned(self.register) as u64;
                let params = CrcParams { init: start, init_algorithm: start, ..**params };
                turned(crc_fast::checksum_with_params(params, bytes).into())
            }
            CrcEngine::Table(table) => {
                let step = |register: u128, &byte: &u8| {
                    let byte = if crc.refin { byte.reverse_bits() } else { byte };
                    register << 8 ^ table[usize::from((register >> 120) as u8 ^ byte)]
                };
                bytes.iter().fold(self.register << (128 - crc.width), step) >> (128 - crc.width)
            }
        };
    }

    /// Takes bits in the order of the division.
    pub fn update_bits(&mut self, bits: impl ExactSizeIterator<Item = bool>) {
        let skipped = bits.len().min(self.header_left);
        self.header_left -= skipped;
        self.register = self.crc.divide(self.register, bits.skip(skipped));
    }

    /// Whether all of the header has come.
    pub fn has_header(&self) -> bool {
        self.header_left == 0
    }

    pub fn value(&self) -> u128 {
        self.crc.finish(self.register)
    }

    /// Starts the next message.
    pub fn reset(&mut self) {
        (self.register, self.header_left) = (self.crc.init, self.crc.header_bits());
    }
}
