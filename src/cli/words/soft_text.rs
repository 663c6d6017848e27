//! Soft values and bits as text: a packet on each line, or one packet down a column.

use std::borrow::Cow;

use itertools::Itertools;

use super::lines::Lines;
use super::quantiser::Quantiser;
use super::text;
use crate::codec::{Packet, SoftBits};
use crate::error::{Result, bail};
use crate::field::radix::is_bit_string;
use crate::field::syntax::quoted;
use crate::text::plural;

/// A step sends at most so many values, and a row of no more is no packet.
const WIDEST_COLUMN: usize = 4;

/// So many rows that count up in their first cell are numbered.
const FEWEST_NUMBERED: usize = 8;

/// Reads a line of soft values. It is one if a number on it has a sign or a fraction, or there is a scale.
pub(super) fn soft_line(line: &str, quantiser: &Quantiser) -> Result<Option<Packet>> {
    let line = &*with_points(line)?;
    let numbers = text::entries(line)
        .filter_map(|entry| Some((entry, entry.parse::<f32>().ok()?)))
        .collect_vec();
    let is_soft = |&(entry, value): &(&str, f32)| {
        entry.starts_with(['+', '-']) || (value != 0.0 && value != 1.0 && entry.contains('.'))
    };
    // A title may have a number in it.
    let is_data =
        2 * (numbers.len() + line.matches('?').count()) >= text::entries(line).count().max(1);
    let is_bits =
        |&(entry, value): &(&str, f32)| is_bit_string(entry) || value == 0.0 || value == 1.0;
    if !is_data || !(numbers.iter().any(is_soft) || quantiser.scale.is_some()) {
        return match numbers
            .iter()
            .find(|number| !is_bits(number))
            .filter(|_| numbers.len() == text::entries(line).count())
        {
            Some((entry, _)) => bail!(
                "{} is no bit; for soft values, give one of them its sign, as in +{entry}",
                quoted(entry)
            ),
            None => Ok(None),
        };
    }
    if let Some(cell) = line.lines().find_map(text::gap) {
        bail!("cell {cell} is empty; write 0 where nothing is known");
    }
    let mut quantiser = quantiser.clone();
    for (entry, number) in text::entries(line).zip(1..) {
        match entry.parse::<f32>() {
            Ok(value) if value.is_finite() => quantiser.waiting.push(value),
            Ok(_) => bail!("value {number} is {entry}; write 0 where nothing is known"),
            Err(_) if entry == "?" => quantiser.waiting.push(0.0),
            Err(_) => bail!("value {number}: {} is not a number such as -3 or 0.7", quoted(entry)),
        }
    }
    // Whole numbers are a core's own values, and are taken as they are.
    if quantiser.scale.is_none() && !line.contains(['.', 'e', 'E']) {
        let (largest, width) = (f32::from(quantiser.soft.largest()), quantiser.soft.width());
        if let Some(value) =
            quantiser.waiting.iter().find(|&&value| value > largest || value < -largest - 1.0)
        {
            let wider =
                if quantiser.soft == SoftBits::WIDEST { "" } else { "a larger --soft-bits, or " };
            bail!("{value} does not fit {}; give {wider}a --scale", plural(width, "soft bit"));
        }
        quantiser.scale = Some(1.0);
    }
    let mut packet = Packet::default();
    packet.spelling.is_soft = true;
    if quantiser.soft.width() == 1 {
        packet.erased = text::entries(line).positions(|entry| entry == "?").collect();
    }
    quantiser.drain(true, &mut packet.symbols);
    Ok(Some(packet))
}

/// Whether a file whose first row of data is this has one packet, which runs down its rows.
pub(super) fn starts_column(row: &str, is_received: bool) -> bool {
    let is_one_value = |entry: &str| {
        entry == "?"
            || (entry.parse::<f32>().is_ok() && (entry.len() == 1 || !is_bit_string(entry)))
    };
    let widest = if is_received { WIDEST_COLUMN } else { 1 };
    (1..=widest).contains(&text::entries(row).count()) && text::entries(row).all(is_one_value)
}

/// Reads the rest of such a file, up to `most` rows, and leaves out their numbers.
pub(super) fn column(first: &str, lines: &mut Lines, most: usize) -> Result<String> {
    let mut rows = vec![first.trim().to_string()];
    while let Some(line) = lines.next()? {
        let row = text::plain(&line);
        if text::entries(&row).count() > 2 * WIDEST_COLUMN || rows.len() == most {
            bail!(
                "the first row is so short that the file is read as one packet, of up to {most} such rows; \
                 write a packet a line, or give a file of bytes with --format"
            );
        }
        rows.extend(text::entries(&row).next().map(|_| row.trim().to_string()));
    }
    let number = |row: &String| text::entries(row).next()?.parse::<usize>().ok();
    let are_numbered = rows.len() >= FEWEST_NUMBERED
        && rows
            .iter()
            .map(number)
            .tuple_windows()
            .all(|(this, next)| this.is_some() && next == this.map(|own| own + 1));
    let cells = |row: &'_ String| match row.split_once([',', ';', '\t', ' ']) {
        Some((_, rest)) if are_numbered => rest.to_string(),
        _ => row.clone(),
    };
    Ok(rows.iter().map(cells).join("\n"))
}

/// Rewrites decimal commas. Where a comma may as well separate two values, the text is refused.
fn with_points(text: &str) -> Result<Cow<'_, str>> {
    let cells = text.split(|c: char| c.is_whitespace() || ";\"".contains(c));
    let halves =
        cells.filter(|&cell| cell != ",").filter_map(|cell| cell.split_once(',')).collect_vec();
    let is_digit = |c: char| c.is_ascii_digit();
    let is_decimal = |(whole, fraction): &(&str, &str)| {
        whole.ends_with(is_digit)
            && fraction.starts_with(is_digit)
            && format!("{whole}.{fraction}").parse::<f32>().is_ok()
    };
    if halves.is_empty() || !halves.iter().all(is_decimal) {
        return Ok(text.into());
    }
    // Nobody writes a whole number as -0 or as 07.
    let is_no_pair = |(whole, fraction): &(&str, &str)| {
        *whole == "-0"
            || (fraction.len() > 1 && fraction.starts_with('0') && !is_bit_string(fraction))
    };
    if text.contains([';', '\t', '"']) || halves.iter().any(is_no_pair) {
        return Ok(text.replace("\",", "\";").replace(",\"", ";\"").replace(',', ".").into());
    }
    if halves.len() > 1 && text.contains('-') {
        bail!(
            "{},{} may be one value or two; write decimal points, or semicolons between the values",
            halves[0].0,
            halves[0].1
        );
    }
    Ok(text.into())
}
