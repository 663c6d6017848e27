//! Registers that are each multiplied by their own constant, as in a syndrome circuit or a Chien search.

use itertools::Itertools;

use super::canvas::{Anchor, CELL_HEIGHT, Canvas, XOR_RADIUS, multiplier_radius, text_width};
use super::detector;
use super::equations::Gain;
use super::system::System;
use crate::netlist::BitRange;

/// The heights of the input, of the adders, of the cells, and of the point from which a cell feeds back.
const INPUT: i32 = -88;
const ADDER: i32 = -50;
const FORK: i32 = 38;

const ROW_PITCH: i32 = 40;

pub(super) fn draw(canvas: &mut Canvas, system: &System) -> Option<()> {
    let (cells, bits) = (&system.cells, system.figure.field.degree());
    let step = |(index, &cell): (usize, &BitRange)| {
        let taps = system.taps(cell)?;
        let is_alone = taps.iter().positions(|&tap| tap != 0).eq([index]);
        (is_alone && system.next[index].constant == 0).then_some(taps[index])
    };
    let steps: Vec<_> = cells.iter().enumerate().map(step).collect::<Option<_>>()?;
    let half = canvas.half_cell(cells.iter().map(|&cell| system.label(cell)), bits);
    let radius = multiplier_radius(&system.constant(system.figure.field.alpha_pow(-1)));
    let inputs = system.inputs();
    let is_one_for_all = |&input: &BitRange| system.taps(input) == Some(vec![1; cells.len()]);
    let shared = inputs.iter().copied().exactly_one().ok().filter(is_one_for_all);
    let own_input = |index: usize| {
        let terms = system.next[index].terms.iter().filter(|(source, _)| inputs.contains(source));
        match terms.at_most_one() {
            Ok(None) => None,
            Ok(Some((&source, Gain::Times(1)))) => Some((system.label(source), Some(source))),
            _ => Some(("share".into(), None)),
        }
    };
    let widest = (0..cells.len()).filter_map(own_input).map(|(name, _)| text_width(&name)).max();
    let pitch =
        (2 * half + 2 * radius + 36).max(widest.filter(|_| shared.is_none()).unwrap_or(0) + 12);
    let middle = |index: usize| index as i32 * pitch;

    for (index, (&cell, &step)) in cells.iter().zip(&steps).enumerate() {
        let (x, top, input) = (middle(index), -CELL_HEIGHT / 2, own_input(index));
        let side = x - half - radius - 8;
        let way_back = [(x, CELL_HEIGHT / 2), (x, FORK), (side, FORK), (side, ADDER)];
        if let Some((name, source)) = &input {
            canvas.arrow(&[(x, INPUT), (x, ADDER - XOR_RADIUS)]);
            canvas.arrow(&[&way_back[..], &[(x - XOR_RADIUS, ADDER)]].concat());
            canvas.arrow(&[(x, ADDER), (x, top)]);
            canvas.xor((x, ADDER));
            match (shared, source) {
                (Some(_), _) if index + 1 < cells.len() => canvas.dot((x, INPUT)),
                (Some(_), _) => {}
                (None, &Some(source)) => {
                    canvas.signal((x, INPUT - 18), Anchor::Middle, name, source)
                }
                (None, None) => canvas.text("note", (x, INPUT - 10), Anchor::Middle, name),
            }
        } else {
            canvas.arrow(&[&way_back[..], &[(x, ADDER), (x, top)]].concat());
        }
        if step != 1 {
            canvas.multiplier((side, 0), &system.constant(step));
        }
        canvas.cell((x, 0), half, &system.label(cell), cell);
    }
    if let Some(input) = shared {
        let from = -half - 2 * radius - 8;
        canvas.wire(&[(from, INPUT), (middle(cells.len() - 1), INPUT)]);
        canvas.signal((from - 6, INPUT), Anchor::End, &system.label(input), input);
    }

    let column = |source: &BitRange| cells.iter().position(|cell| cell == source);
    // Each column's wire has come down so far.
    let mut ends = vec![FORK; cells.len()];
    let mut extend = |canvas: &mut Canvas, index: usize, y: i32, meets_xor: bool| {
        let (x, from) = (middle(index), std::mem::replace(&mut ends[index], y));
        canvas.dot((x, from));
        match meets_xor {
            true => canvas.arrow(&[(x, from), (x, y - XOR_RADIUS)]),
            false => canvas.wire(&[(x, from), (x, y)]),
        }
    };
    let (mut squares, mut is_summed) = (vec![0; cells.len()], vec![false; cells.len()]);
    let is_scaled = |gain: &Gain| matches!(gain, Gain::Times(2..));
    let has_constants = system.outputs.iter().any(|(_, sum)| sum.terms.values().any(is_scaled));
    let mut rail = FORK + if has_constants { 2 * radius + 4 } else { 0 };
    for (output, sum) in &system.outputs {
        let terms = sum.terms.iter().map(|(source, &gain)| Some((column(source)?, gain)));
        let Some(terms) = terms.collect::<Option<Vec<_>>>() else { continue };
        if let [(index, Gain::Power(power))] = terms[..] {
            squares[index] += 1;
            let (x, y) = (middle(index), FORK + ROW_PITCH * squares[index]);
            extend(canvas, index, y, false);
            canvas.arrow(&[(x, y), (x + 58, y)]);
            canvas.block((x + 27, y), &format!("^{power}"));
            canvas.signal((x + 62, y), Anchor::Start, &system.label(*output), *output);
            continue;
        }
        if terms.iter().any(|&(index, gain)| is_summed[index] || matches!(gain, Gain::Power(_))) {
            continue;
        }
        rail += ROW_PITCH;
        let mut from = middle(terms[0].0);
        for (order, &(index, gain)) in terms.iter().enumerate() {
            is_summed[index] = true;
            extend(canvas, index, rail, order > 0);
            if let Gain::Times(constant @ 2..) = gain {
                canvas.multiplier((middle(index), FORK + radius + 12), &system.constant(constant));
            }
            if order > 0 {
                canvas.arrow(&[(from, rail), (middle(index) - XOR_RADIUS, rail)]);
                canvas.xor((middle(index), rail));
                from = middle(index) + XOR_RADIUS;
            }
        }
        let end = middle(cells.len() - 1) + 64;
        canvas.arrow(&[(from, rail), (end, rail)]);
        canvas.signal((end + 6, rail), Anchor::Start, &system.label(*output), *output);
        let is_zero_test = |&(flag, of): &(BitRange, BitRange)| {
            of == *output && detector::patterns(system.logic, flag, of) == [vec![false; bits]]
        };
        if let Some((flag, _)) = system.figure.detector.filter(is_zero_test) {
            let (x, y) = (end - 30, rail + 44);
            canvas.dot((x, rail));
            canvas.arrow(&[(x, rail), (x, y), (end + 8, y)]);
            canvas.block((x, y), "= 0");
            canvas.signal((end + 14, y), Anchor::Start, &system.label(flag), flag);
        }
    }
    Some(())
}
