//! A register whose top stage feeds back between the others, as in a divider or a CRC.

use itertools::Itertools;

use super::canvas::{Anchor, CELL_HEIGHT, Canvas, XOR_RADIUS, multiplier_radius, text_width};
use super::detector;
use super::system::System;
use crate::field::Symbol;
use crate::netlist::BitRange;

/// Cell i takes cell i - 1, plus `feedback[i]` times the top cell and all that is added to it.
struct DividerFigure {
    feedback: Vec<Symbol>,
    added_on_top: Vec<BitRange>,
    /// An input that has taps of its own.
    input: Option<(BitRange, Vec<Symbol>)>,
}

impl DividerFigure {
    fn of(system: &System) -> Option<Self> {
        let (&top, lower) = system.cells.split_last()?;
        for (index, &cell) in lower.iter().enumerate() {
            let shift = (0..system.cells.len()).map(|next| Symbol::from(next == index + 1));
            system.taps(cell).filter(|taps| taps.iter().copied().eq(shift))?;
        }
        let feedback = system.taps(top).filter(|taps| taps[0] != 0)?;
        let (mut added_on_top, mut others) = (Vec::new(), Vec::new());
        for input in system.inputs() {
            match system.taps(input)? {
                taps if taps == feedback => added_on_top.push(input),
                taps => others.push((input, taps)),
            }
        }
        let is_linear = system.next.iter().all(|sum| sum.constant == 0);
        let input = others.into_iter().at_most_one().ok().filter(|_| is_linear)?;
        Some(Self { feedback, added_on_top, input })
    }
}

pub(super) fn draw(canvas: &mut Canvas, system: &System) -> Option<()> {
    let DividerFigure { feedback, added_on_top, input } = DividerFigure::of(system)?;
    let (cells, bits) = (&system.cells, system.figure.field.degree());
    let radius = multiplier_radius(&system.constant(system.figure.field.alpha_pow(-1)));
    let reach = if bits == 1 { 56 } else { 50 + 2 * radius };
    let own_taps = input.as_ref().map_or(vec![0; cells.len()], |(_, taps)| taps.clone());
    let enters_at_the_left = own_taps[0] == 1 && own_taps[1..].iter().all(|&tap| tap == 0);

    // A tap runs from a bus at height `from` to the row, through its constant.
    let tap = |canvas: &mut Canvas, x: i32, from: i32, constant: Symbol, meets_xor: bool| {
        match meets_xor {
            true => canvas.arrow(&[(x, from), (x, from.signum() * XOR_RADIUS)]),
            false => canvas.wire(&[(x, from), (x, 0)]),
        }
        if constant != 1 {
            canvas
                .multiplier((x, from - from.signum() * (radius + 12)), &system.constant(constant));
        }
    };
    let (mut x, mut middles, mut input_taps) = (0, Vec::new(), Vec::new());
    for (index, &cell) in cells.iter().enumerate() {
        let (fed_back, own) = (feedback[index], own_taps[index]);
        let has_xor = own != 0 || (fed_back != 0 && index > 0);
        if has_xor && index > 0 {
            canvas.arrow(&[(x, 0), (x + 28 - XOR_RADIUS, 0)]);
            x += 28;
        }
        if fed_back != 0 {
            tap(canvas, x, -reach, fed_back, has_xor);
            canvas.text("power", (x, -reach - 13), Anchor::Middle, &system.power(index));
            if index > 0 {
                canvas.dot((x, -reach));
            }
        }
        if own != 0 && !enters_at_the_left {
            tap(canvas, x, reach, own, true);
            input_taps.push(x);
        }
        let half = canvas.half_cell([system.label(cell)].into_iter(), bits);
        let gap = if has_xor || index == 0 { 28 } else { 18 };
        canvas.arrow(&[(x, 0), (x + gap, 0)]);
        if has_xor {
            canvas.xor((x, 0));
        }
        canvas.cell((x + gap + half, 0), half, &system.label(cell), cell);
        middles.push(x + gap + half);
        x += gap + 2 * half;
    }
    if let Some((input, _)) = input {
        let (first, y) = input_taps.first().map_or((0, 0), |&first| (first, reach));
        match input_taps.split_last() {
            Some((&last, others)) => {
                canvas.wire(&[(first - 36, y), (last, y)]);
                others.iter().for_each(|&x| canvas.dot((x, y)));
            }
            None => canvas.arrow(&[(-36, 0), (-XOR_RADIUS, 0)]),
        }
        canvas.signal((first - 42, y), Anchor::End, &system.label(input), input);
    }

    let detector = system.figure.detector.filter(|(flag, _)| added_on_top.contains(flag));
    for &source in &added_on_top {
        let name = system.label(source);
        let at = x + (text_width(&name) / 2 + 8).max(32);
        canvas.arrow(&[(x, 0), (at - XOR_RADIUS, 0)]);
        canvas.xor((at, 0));
        x = at + XOR_RADIUS;
        let Some((flag, of)) = detector.filter(|&(flag, _)| flag == source) else {
            canvas.arrow(&[(at, 44), (at, XOR_RADIUS)]);
            canvas.signal((at, 62), Anchor::Middle, &name, source);
            continue;
        };
        let patterns = detector::patterns(system.logic, flag, of);
        let (from, y) = detector::draw(canvas, &middles, CELL_HEIGHT / 2, &patterns);
        canvas.arrow(&[(from, y), (from, y + 18), (at + 36, y + 18)]);
        canvas.arrow(&[(at, y + 18), (at, XOR_RADIUS)]);
        canvas.dot((at, y + 18));
        canvas.signal((at + 42, y + 18), Anchor::Start, &name, flag);
    }
    canvas.wire(&[(x, 0), (x + 24, 0), (x + 24, -reach), (0, -reach)]);
    canvas.text("power", (x + 24, -reach - 13), Anchor::Middle, &system.power(cells.len()));
    Some(())
}
