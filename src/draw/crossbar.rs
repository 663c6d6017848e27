//! Any sums of bits: a wire down from each source, and a row of XORs for each sum.

use itertools::Itertools;

use super::canvas::{Anchor, CELL_HEIGHT, Canvas, XOR_RADIUS, text_width};
use super::system::System;
use crate::netlist::BitRange;

/// More wires or rows than this cannot be followed by eye.
const MOST_WIRES: usize = 32;

const ROW_PITCH: i32 = 40;
/// An XOR lies so far to the right of its wire, which branches off so far above it.
const STUB: i32 = 22;

pub(super) fn draw(canvas: &mut Canvas, system: &System) -> Option<()> {
    let next = system.cells.iter().zip(&system.next);
    let next = next.map(|(&cell, sum)| (format!("next {}", system.label(cell)), None, sum));
    let outputs = system.outputs.iter().map(|(own, sum)| (system.label(*own), Some(*own), sum));
    let rows = next.chain(outputs).collect_vec();
    let sources = rows.iter().flat_map(|row| row.2.terms.keys().copied());
    let inputs =
        sources.filter(|source| !system.cells.contains(source)).sorted().dedup().collect_vec();
    let sources = [&system.cells[..], &inputs].concat();
    if system.figure.field.degree() > 1 || sources.len().max(rows.len()) > MOST_WIRES {
        return None;
    }
    let half = canvas.half_cell(system.cells.iter().map(|&cell| system.label(cell)), 1);
    let (pitch, top) = ((2 * half + 6).max(46), CELL_HEIGHT / 2);

    let mut columns = (0..system.cells.len() as i32).map(|index| index * pitch).collect_vec();
    for (&cell, &x) in system.cells.iter().zip(&columns) {
        canvas.cell((x, 0), half, &system.label(cell), cell);
    }
    let mut left = columns.len() as i32 * pitch;
    for bits in inputs.chunk_by(|a, b| a.signal == b.signal) {
        let name = system.logic.netlist.name_in(bits[0].signal, system.figure.module);
        canvas.text("name", (left - 4, -top - 8), Anchor::Start, &name);
        for (&bit, x) in bits.iter().zip((left..).step_by(pitch as usize)) {
            canvas.signal((x, 2), Anchor::Middle, &bit.low.to_string(), bit);
            columns.push(x);
        }
        left += (bits.len() as i32 * pitch).max(text_width(&name) + 12);
    }

    let end = columns.last()? + STUB + 44;
    let height = |row: usize| top + ROW_PITCH * (row as i32 + 1);
    let is_last_use = |source: &BitRange, row: usize| {
        rows[row + 1..].iter().all(|own| !own.2.terms.contains_key(source))
    };
    for (row, (name, output, sum)) in rows.iter().enumerate() {
        let taps =
            sources.iter().zip(&columns).filter(|(source, _)| sum.terms.contains_key(source));
        let (y, mut from) = (height(row), None);
        for (source, &x) in taps {
            let fork = if from.is_some() { y - STUB } else { y };
            match is_last_use(source, row) {
                true => canvas.wire(&[(x, top), (x, fork)]),
                false => canvas.dot((x, fork)),
            }
            let Some(start) = from else {
                from = Some(x);
                continue;
            };
            canvas.arrow(&[(x, fork), (x + STUB, fork), (x + STUB, y - XOR_RADIUS)]);
            canvas.wire(&[(start, y), (x + STUB, y)]);
            canvas.xor((x + STUB, y));
            from = Some(x + STUB + XOR_RADIUS);
        }
        canvas.arrow(&[(from.unwrap_or(end - 30), y), (end, y)]);
        match from {
            None => canvas.text("name", (end - 36, y), Anchor::End, &sum.constant.to_string()),
            Some(_) if sum.constant == 1 => canvas.inverter((end - 32, y)),
            Some(_) => {}
        }
        match *output {
            Some(output) => canvas.signal((end + 6, y), Anchor::Start, name, output),
            None => canvas.text("name", (end + 6, y), Anchor::Start, name),
        }
    }
    Some(())
}
