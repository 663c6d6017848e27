//! A plain shift register whose stages are tapped and summed, as in a scrambler or a convolutional encoder.

use itertools::Itertools;

use super::canvas::{Anchor, Canvas, XOR_RADIUS, text_width};
use super::equations::LinearSum;
use super::system::System;
use crate::netlist::BitRange;

/// The distance from the row to the first rail on either side, and from each rail to the next.
const FIRST_RAIL: i32 = 54;
const RAIL_PITCH: i32 = 46;

/// The taps of two rails on one side lie so far apart.
const TAP_PITCH: i32 = 26;

/// A sum along the register. Tap 0 is what the first cell takes, and tap i is the cell i places on.
struct Rail<'a> {
    sum: &'a LinearSum,
    taps: Vec<usize>,
    others: Vec<BitRange>,
}

impl<'a> Rail<'a> {
    fn of(sum: &'a LinearSum, points: &[Option<BitRange>]) -> Self {
        let taps =
            points.iter().positions(|point| point.is_some_and(|own| sum.terms.contains_key(&own)));
        let others = sum.terms.keys().copied().filter(|&source| !points.contains(&Some(source)));
        Self { sum, taps: taps.collect(), others: others.collect() }
    }
}

/// Gives the cells in the order in which a bit passes them, and what the first takes.
fn in_order<'a>(system: &'a System) -> Option<(Vec<BitRange>, &'a LinearSum)> {
    let forward = system.cells.iter().copied().zip(&system.next).collect_vec();
    let backward = forward.iter().copied().rev().collect_vec();
    let shifts = |order: &Vec<(BitRange, &LinearSum)>| {
        order.iter().tuple_windows().all(|(before, after)| *after.1 == LinearSum::of(before.0))
    };
    let order = [forward, backward].into_iter().find(shifts)?;
    let head = order.first()?.1;
    Some((order.into_iter().map(|(cell, _)| cell).collect(), head))
}

pub(super) fn draw(canvas: &mut Canvas, system: &System) -> Option<()> {
    let (cells, head) = in_order(system).filter(|_| system.figure.field.degree() == 1)?;
    let input = system.inputs().into_iter().at_most_one().ok()?;
    let has_feedback = head.terms.keys().any(|source| cells.contains(source));
    let first = input.filter(|_| !has_feedback);
    let points = [first].into_iter().chain(cells.iter().copied().map(Some)).collect_vec();
    let rail = |(output, sum): &'_ (BitRange, LinearSum)| match sum == head {
        true => (*output, vec![0], Vec::new(), false),
        false => {
            let Rail { sum, taps, others } = Rail::of(sum, &points);
            (*output, taps, others, sum.constant == 1)
        }
    };
    let outputs = system.outputs.iter().map(rail).collect_vec();
    if head.constant != 0 || outputs.is_empty() {
        return None;
    }

    // The rails take turns above the row and below it, and the feedback comes first.
    let skipped = usize::from(has_feedback || outputs.len() == 1);
    let levels = (skipped + outputs.len()).div_ceil(2) as i32;
    let half = canvas.half_cell(cells.iter().map(|&cell| system.label(cell)), 1);
    let gap = 38 + TAP_PITCH * (levels - 1);
    let start_of = |point: usize| point as i32 * (gap + 2 * half);
    let tap_at = |point: usize, level: i32| start_of(point) + 16 + TAP_PITCH * level;
    let mut labelled = Vec::new();

    for (index, &cell) in cells.iter().enumerate() {
        canvas.arrow(&[(start_of(index), 0), (start_of(index) + gap, 0)]);
        canvas.cell((start_of(index) + gap + half, 0), half, &system.label(cell), cell);
    }
    let (end, mut last_taps) = (cells.len(), Vec::new());
    let mut tap = |canvas: &mut Canvas, point: usize, level: i32, y: i32, meets_xor: bool| {
        let x = tap_at(point, level);
        match meets_xor {
            true => canvas.arrow(&[(x, 0), (x, y - y.signum() * XOR_RADIUS)]),
            false => canvas.wire(&[(x, 0), (x, y)]),
        }
        if point == end { last_taps.push(x) } else { canvas.dot((x, 0)) }
    };

    let entry = -XOR_RADIUS;
    if has_feedback {
        let (taps, y) = (Rail::of(head, &points).taps, -FIRST_RAIL);
        let mut from = tap_at(*taps.last()?, 0);
        labelled.extend(taps.iter().map(|&point| (point, y)));
        for (order, &point) in taps.iter().rev().enumerate() {
            tap(canvas, point, 0, y, order > 0);
            if order > 0 {
                canvas.arrow(&[(from, y), (tap_at(point, 0) + XOR_RADIUS, y)]);
                canvas.xor((tap_at(point, 0), y));
                from = tap_at(point, 0) - XOR_RADIUS;
            }
        }
        match input {
            Some(_) => {
                canvas.arrow(&[(from, y), (entry, y), (entry, -XOR_RADIUS)]);
                canvas.arrow(&[(entry - 36, 0), (entry - XOR_RADIUS, 0)]);
                canvas.xor((entry, 0));
            }
            None => canvas.wire(&[(from, y), (entry, y), (entry, 0), (0, 0)]),
        }
    }
    if let Some(input) = input {
        let from = if has_feedback { entry - 36 } else { entry };
        canvas.wire(&[(from, 0), (from + 9, 0)]);
        canvas.signal((from - 6, 0), Anchor::End, &system.label(input), input);
    }

    for ((output, taps, others, is_inverted), place) in outputs.into_iter().zip(skipped as i32..) {
        let (side, level) = (if place % 2 == 0 { -1 } else { 1 }, place / 2);
        let y = side * (FIRST_RAIL + RAIL_PITCH * level);
        let mut from = tap_at(taps[0], level);
        labelled.extend(
            taps.iter().filter(|_| taps.len() > 1 || !has_feedback).map(|&point| (point, y)),
        );
        for (order, &point) in taps.iter().enumerate() {
            tap(canvas, point, level, y, order > 0);
            if order > 0 {
                canvas.arrow(&[(from, y), (tap_at(point, level) - XOR_RADIUS, y)]);
                canvas.xor((tap_at(point, level), y));
                from = tap_at(point, level) + XOR_RADIUS;
            }
        }
        let mut x = if taps == [0] && has_feedback { from } else { start_of(end) + gap };
        for source in others {
            let name = system.label(source);
            x += text_width(&name) / 2 + 8;
            canvas.arrow(&[(from, y), (x - XOR_RADIUS, y)]);
            canvas.xor((x, y));
            canvas.arrow(&[(x, y + side * 40), (x, y + side * XOR_RADIUS)]);
            canvas.signal((x, y + side * 58), Anchor::Middle, &name, source);
            from = x + XOR_RADIUS;
        }
        canvas.arrow(&[(from, y), (x + 44, y)]);
        if is_inverted {
            canvas.inverter((x + 6, y));
        }
        canvas.signal((x + 50, y), Anchor::Start, &system.label(output), output);
    }

    let furthest = last_taps.iter().copied().max().unwrap_or(start_of(end));
    canvas.wire(&[(start_of(end), 0), (furthest, 0)]);
    let is_junction =
        |x: i32| x < furthest || last_taps.iter().filter(|&&own| own == x).count() > 1;
    last_taps.iter().filter(|&&x| is_junction(x)).for_each(|&x| canvas.dot((x, 0)));
    for side in [-1, 1] {
        let own = labelled.iter().filter(|(_, y)| y.signum() == side);
        let y = own.clone().map(|(_, y)| y.abs()).max().unwrap_or(0) + XOR_RADIUS + 11;
        for &point in own.map(|(point, _)| point).unique() {
            let x = (tap_at(point, 0) + tap_at(point, levels - 1)) / 2;
            canvas.text("power", (x, side * y), Anchor::Middle, &system.power(point));
        }
    }
    Some(())
}
