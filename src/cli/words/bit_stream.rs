//! Packets that are strings of bits, or of a soft value for each bit, whatever the format of their file.

use itertools::Itertools;

use super::quantiser::Quantiser;
use super::{WordFormat, text};
use crate::codec::Packet;
use crate::error::{Result, bail};
use crate::field::Symbol;
use crate::field::syntax::quoted;
use crate::simd::{Simd, append_mapped};
use crate::text::plural;

/// Turns what was read, as bytes or bits, into a stage's symbols.
pub(super) struct BitStream {
    format: WordFormat,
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
        if self.format == WordFormat::S8 {
            append_mapped(values, &packet.symbols, |byte| f32::from(byte as i8));
        } else {
            append_mapped(&mut self.bytes, &packet.symbols, |byte| byte as u8);
            let (earlier, floats) = (values.len(), self.bytes.as_chunks().0);
            append_mapped(values, floats, f32::from_le_bytes);
            self.bytes.drain(..4 * (values.len() - earlier));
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

/// Reads a line of soft values. It is one if some number on it has a sign.
pub(super) fn soft_line(line: &str, quantiser: &Quantiser) -> Result<Option<Packet>> {
    let is_signed = |entry: &str| entry.starts_with(['+', '-']) && entry.parse::<f32>().is_ok();
    if !text::entries(line).any(is_signed) {
        return Ok(None);
    }
    if let Some(cell) = text::gap(line) {
        bail!("cell {cell} is empty; write 0 where nothing is known");
    }
    let mut quantiser = quantiser.clone();
    for (entry, number) in text::entries(line).zip(1..) {
        match entry.parse() {
            Ok(value) => quantiser.waiting.push(value),
            Err(_) if entry == "?" => quantiser.waiting.push(0.0),
            Err(_) => bail!("value {number}: {} is not a number such as -3 or 0.7", quoted(entry)),
        }
    }
    check_finite(&quantiser.waiting, 0)?;
    // Whole numbers are a core's own values, and are taken as they are.
    if quantiser.scale.is_none() && !line.contains(['.', 'e', 'E']) {
        let (largest, width) = (f32::from(quantiser.soft.largest()), quantiser.soft.width());
        if let Some(value) =
            quantiser.waiting.iter().find(|&&value| value > largest || value < -largest - 1.0)
        {
            bail!(
                "{value} does not fit {}; give a larger --soft-bits, or a --scale",
                plural(width, "soft bit")
            );
        }
        quantiser.scale = Some(1.0);
    }
    let mut packet = Packet::default();
    packet.spelling.is_soft = true;
    quantiser.drain(true, &mut packet.symbols);
    Ok(Some(packet))
}

/// The option of the commands that read soft values.
pub(in crate::cli) fn parse_scale(text: &str) -> Result<f32, String> {
    let scale = text.trim().parse().ok().filter(|scale: &f32| scale.is_normal());
    scale.ok_or_else(|| {
        "give a number other than 0, such as 0.25, or -1 if a positive value means 0".into()
    })
}
