//! The gate that watches a register for certain patterns.

use super::affine::{Affine, Evaluation};
use super::canvas::{Anchor, Canvas, LINE_HEIGHT, Point};
use super::equations::GateLogic;
use crate::netlist::BitRange;

/// A detector with more patterns than this is drawn as a plain box.
const MOST_PATTERNS: usize = 32;

/// Lists the values of `of`, lowest bit first, that raise a flag. It stops at one more than can be drawn.
pub(super) fn patterns(logic: &GateLogic, flag: BitRange, of: BitRange) -> Vec<Vec<bool>> {
    let (bits, flag) = (logic.gates_of(of), logic.gates_of(flag)[0]);
    let (mut found, mut pending) = (Vec::new(), vec![Vec::new()]);
    while let Some(start) = pending.pop().filter(|_| found.len() <= MOST_PATTERNS) {
        let given = |gate| {
            let place = bits.iter().position(|&bit| bit == gate)?;
            Some(start.get(place).map_or(Affine::unknown(gate), |&level| Affine::level(level)))
        };
        match Evaluation::new(&logic.gates, given).level(flag) {
            Some(false) => {}
            _ if start.len() == bits.len() => found.push(start),
            _ => pending.extend([true, false].map(|level| [&start[..], &[level]].concat())),
        }
    }
    found
}

/// Draws it under the cells whose middles are at `columns`, with wires from `top`. Returns its output.
pub(super) fn draw(
    canvas: &mut Canvas,
    columns: &[i32],
    top: i32,
    patterns: &[Vec<bool>],
) -> Point {
    let (left, right, y) = (columns[0] - 16, columns[columns.len() - 1] + 16, top + 32);
    let middle = (left + right) / 2;
    columns.iter().for_each(|&x| canvas.wire(&[(x, top), (x, y)]));
    if let [only] = patterns {
        canvas.and_gate((left, y), (right - left, 42));
        let zeros = columns.iter().zip(only).filter(|(_, bit)| !**bit);
        zeros.for_each(|(&x, _)| canvas.bubble((x, y - 4)));
        canvas.text("name", (middle, y + 18), Anchor::Middle, "AND");
        return (middle, y + 42);
    }
    let (rows, heading) = match patterns.len() {
        count @ ..=MOST_PATTERNS => (patterns, format!("any of these {count}")),
        _ => (&[][..], "a correctable pattern".into()),
    };
    let height = (rows.len() as i32 + 2) * LINE_HEIGHT;
    canvas.rectangle("gate", (left, y), (right - left, height), 4);
    canvas.text("note", (middle, y + 14), Anchor::Middle, &heading);
    for (pattern, row) in rows.iter().zip(2..) {
        for (&x, &bit) in columns.iter().zip(pattern) {
            canvas.text(
                "pattern",
                (x, y + row * LINE_HEIGHT),
                Anchor::Middle,
                if bit { "1" } else { "0" },
            );
        }
    }
    (middle, y + height)
}
