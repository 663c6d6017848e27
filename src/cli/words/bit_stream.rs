//! Packets that are strings of bits, or of a soft value for each bit, whatever the format of their file.

use itertools::Itertools;

use super::WordFormat;
use super::quantiser::Quantiser;
use crate::codec::Packet;
use crate::error::{Result, bail};
use crate::field::Symbol;
use crate::simd::{Simd, append_mapped};
use crate::text::plural;

/// Turns what was read, as bytes or bits, into a stage's symbols.
pub(super) struct BitStream {
    pub format: WordFormat,
    /// A decoder has one. Its symbols are soft values.
    pub quantiser: Option<Quantiser>,
    simd: Simd,
    /// The bytes of a float that the last piece ended in.
    bytes: Vec<u8>,
    /// The values of the packet so far.
    count: usize,
}

impl BitStream {
    pub fn new(format: WordFormat, quantiser: Option<Quantiser>) -> Self {
        Self { format, quantiser, simd: Simd::widest(), bytes: Vec::new(), count: 0 }
    }

    /// Converts a packet, or a piece of one.
    pub fn convert(&mut self, packet: &mut Packet) -> Result<()> {
        if self.format.is_soft() {
            return self.simd.run(
                #[inline(always)]
                || self.quantise(packet),
            );
        }
        if self.format.is_packed() {
            let bits = |&byte: &Symbol| [7, 6, 5, 4, 3, 2, 1, 0].map(|shift| byte >> shift & 1);
            packet.symbols = packet.symbols.iter().flat_map(bits).collect();
            packet.erased = packet.erased.iter().flat_map(|byte| 8 * byte..8 * byte + 8).collect();
        }
        let soft = self.quantiser.as_ref().map(|quantiser| quantiser.soft);
        if let Some(soft) = soft.filter(|soft| soft.width() > 1 && !packet.spelling.is_soft) {
            let sure = [0, 1].map(|bit| soft.of_bit(bit));
            packet
                .symbols
                .iter_mut()
                .for_each(|bit| *bit = if *bit == 1 { sure[1] } else { sure[0] });
            packet.erased.drain(..).for_each(|index| packet.symbols[index] = 0);
        }
        Ok(())
    }

    #[inline(always)]
    fn quantise(&mut self, packet: &mut Packet) -> Result<()> {
        let quantiser = self.quantiser.as_mut().expect("only a decoder takes these formats");
        let values = &mut quantiser.waiting;
        if self.count == 0 && packet.symbols.starts_with(&b"\x93NUMPY".map(Symbol::from)) {
            bail!(Input: "it is a .npy file, which has a header; write the bare values with tofile()");
        }
        if self.format == WordFormat::S8 {
            append_mapped(values, &packet.symbols, |byte| f32::from(byte as i8));
            self.count += packet.symbols.len();
        } else {
            append_mapped(&mut self.bytes, &packet.symbols, |byte| byte as u8);
            let (earlier, floats) = (values.len(), self.bytes.as_chunks().0);
            append_mapped(values, floats, f32::from_le_bytes);
            self.bytes.drain(..4 * (values.len() - earlier));
            if self.count == 0 && are_other_floats(values) {
                bail!(Input: "its values look like floats of 64 bits, or big-endian ones; write little-endian floats of 32 bits");
            }
            check_finite(&values[earlier..], self.count)?;
            self.count += values.len() - earlier;
            if !packet.continues && !self.bytes.is_empty() {
                bail!(
                    Input: "the file ends {} into a float of 4; if each value is a byte, give --format s8",
                    plural(self.bytes.len(), "byte")
                );
            }
        }
        packet.symbols.clear();
        quantiser.drain(!packet.continues, &mut packet.symbols);
        Ok(())
    }
}

/// Read as ours, other floats have digits for an exponent, so their sizes jump wildly. Round numbers
/// come out subnormal if they are big-endian, and with a zero before each if they have 64 bits.
fn are_other_floats(start: &[f32]) -> bool {
    let pairs = start.as_chunks::<2>().0;
    let is_odd = |&&[first, second]: &&[f32; 2]| {
        let jumps = first != 0.0 && second != 0.0 && (first / second).abs().log2().abs() > 30.0;
        jumps || first.is_subnormal()
    };
    let has_zero_halves = pairs.iter().all(|&[low, high]| low == 0.0 && high != 0.0);
    pairs.len() >= 8 && (has_zero_halves || 3 * pairs.iter().filter(is_odd).count() > pairs.len())
}

#[inline(always)]
fn check_finite(values: &[f32], earlier: usize) -> Result<()> {
    // With no early exit this is a vector loop.
    if values.iter().fold(true, |all, value| all & value.is_finite()) {
        return Ok(());
    }
    let (index, value) =
        values.iter().find_position(|value| !value.is_finite()).expect("one is not");
    bail!(
        Input: "value {} is {value}; write 0 where nothing is known, and check that the file holds little-endian floats of 32 bits",
        earlier + index + 1
    )
}

/// The option of the commands that read soft values.
#[derive(clap::Args)]
pub(in crate::cli) struct ScaleArg {
    /// Multiply soft values by this before they are rounded and clipped [default: it follows their mean size]
    #[arg(long, value_name = "S", allow_hyphen_values = true, value_parser = parse_scale)]
    pub scale: Option<f32>,
}

fn parse_scale(text: &str) -> Result<f32, String> {
    let scale = text.trim().parse().ok().filter(|scale: &f32| scale.is_normal());
    scale.ok_or_else(|| {
        "give a number other than 0, such as 0.25, or -1 if a positive value means 0".into()
    })
}
