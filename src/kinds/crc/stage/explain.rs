//! The long division of a short message.

use itertools::Itertools;

use crate::crc::CrcSymbols;
use crate::error::{Result, bail};
use crate::field::Symbol;
use crate::text::Page;

/// A row is as wide as the message, and there is one for about every second bit.
const MOST_BITS: usize = 128;

fn digits(bits: &[bool]) -> String {
    bits.iter().map(|&bit| u8::from(bit)).join("")
}

pub(super) fn division(symbols: &CrcSymbols, message: &[Symbol]) -> Result<Page> {
    let (crc, mut rest) = (&symbols.crc, symbols.bits_of(symbols.covered(message)).collect_vec());
    let (width, length) = (crc.width, rest.len());
    if length > MOST_BITS {
        bail!(
            "--explain shows a message of up to {MOST_BITS} bits, and this one has {length}; leave it out"
        );
    }
    let top_first =
        |value: u128, bits: usize| (0..bits).rev().map(|bit| value >> bit & 1 == 1).collect_vec();
    let mut page = Page::default();
    page.section(format_args!("Division by g(x) = {}", crc.polynomial_text()));
    crc.layout_sentences().into_iter().for_each(|sentence| page.line(sentence));
    if symbols.bits() == 8 {
        page.line(format_args!(
            "Each byte gives its {} bit first.",
            if crc.refin { "lowest" } else { "top" }
        ));
    }
    let mut row = |label: &str, start: usize, bits: &[bool]| {
        page.line(format_args!("{label:11}{}{}", " ".repeat(start), digits(bits)));
    };
    let add = |rest: &mut [bool], bits: &[bool]| {
        rest.iter_mut().zip(bits).for_each(|(bit, more)| *bit ^= more)
    };

    row("message", 0, &rest);
    rest.resize(length + width, false);
    row(&format!("times x^{width}"), 0, &rest);
    if crc.init != 0 {
        row("+ init", 0, &top_first(crc.init, width));
        add(&mut rest, &top_first(crc.init, width));
        row("", 0, &rest);
    }
    let generator = top_first(crc.poly | 1 << width, width + 1);
    for place in 0..length {
        if rest[place] {
            row("+ g", place, &generator);
            add(&mut rest[place..], &generator);
            row("", place + 1, &rest[place + 1..]);
        }
    }
    row("remainder", length, &rest[length..]);

    let remainder = rest[length..].iter().fold(0, |value, &bit| value << 1 | u128::from(bit));
    page.section("The CRC");
    page.line(format_args!("remainder  {}", crc.hex(remainder)));
    if crc.refout {
        page.line(format_args!("reflected  {}", crc.hex(crc.reflected(remainder))));
    }
    if crc.xorout != 0 {
        page.line(format_args!("+ xorout   {}", crc.hex(crc.xorout)));
    }
    page.line(format_args!("CRC        {}", crc.hex(crc.finish(remainder))));
    Ok(page)
}
