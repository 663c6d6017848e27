//! Finds the sums that rows of an XOR matrix have in common.
//!
//! A row of w inputs costs ceil((w - 1) / (K - 1)) LUTs of K inputs. A shared sum of s
//! inputs, 2 to K, costs one LUT and takes s - 1 inputs off each row that uses it.
//!
//! Sums are sought in one tile of the matrix at a time. That keeps the time in proportion to the
//! matrix, and the wires short: a sum's inputs are neighbours, and so are its readers. A tile is
//! searched for `pairs` of columns that go together, or for `forms` of one signal's bits.

mod forms;
mod pairs;
mod tile;

use std::ops::Range;

use itertools::Itertools;

pub(super) use tile::{Row, Shared};
use tile::{TILE_COLUMNS, TILE_ROWS, Tile, TilePart};

/// `signals` has how many of the columns come from each signal in turn. Each row is ascending.
pub(super) fn extract(rows: &[Row], signals: &[usize], lut_inputs: usize) -> Shared {
    let columns = signals.iter().sum();
    let within = |groups: &[usize], widest_for_forms| {
        let mut shared =
            Shared { rows: vec![vec![]; rows.len()], sums: vec![], columns, lut_inputs };
        shared.fill(rows, &windows(groups), widest_for_forms);
        shared
    };
    // Many multiples of one element have more in common than any that are sums of several.
    let (together, apart) = (within(&[columns], 0), within(signals, forms::MOST_COLUMNS));
    std::cmp::min_by_key(together, apart, Shared::luts)
}

/// Splits each group of columns evenly, into as few parts as fit a tile.
fn windows(groups: &[usize]) -> Vec<Range<usize>> {
    let sizes = groups.iter().flat_map(|&size| {
        let parts = size.div_ceil(TILE_COLUMNS);
        (0..parts).map(move |part| (size + part) / parts)
    });
    let ends = sizes.scan(0, |end, size| {
        *end += size;
        Some(*end - size..*end)
    });
    ends.collect()
}

impl Shared {
    fn fill(&mut self, rows: &[Row], windows: &[Range<usize>], widest_for_forms: usize) {
        let mut inputs = rows.iter().map(Vec::len).collect_vec();
        // A second level of sums would make short rows deeper than they are with none.
        let levels = if inputs.iter().any(|&count| count > self.lut_inputs.pow(2)) { 2 } else { 1 };
        let mut done = vec![0; rows.len()];
        for window in windows {
            let mut parts = Vec::new();
            for (row, (all, done)) in rows.iter().zip(&mut done).enumerate() {
                let rest = &all[*done..];
                let columns = &rest[..rest.partition_point(|&column| column < window.end)];
                *done += columns.len();
                let other_inputs = inputs[row] - columns.len();
                match columns.len() > 1 && inputs[row] > self.lut_inputs {
                    true => parts.push(TilePart { row, columns, other_inputs }),
                    false => self.rows[row].extend(columns),
                }
            }
            let share = if window.len() <= widest_for_forms { forms::share } else { pairs::share };
            let tiles = parts.len().div_ceil(TILE_ROWS).max(1);
            for parts in parts.chunks(parts.len().div_ceil(tiles).max(1)) {
                let left = share(&Tile { window: window.clone(), parts, levels }, self);
                for (part, left) in parts.iter().zip(left) {
                    inputs[part.row] = part.other_inputs + left.len();
                    self.rows[part.row].extend(left);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    fn expanded(shared: &Shared, row: &Row) -> Row {
        let expand = |&column: &usize| match column.checked_sub(shared.columns) {
            Some(sum) => expanded(shared, &shared.sums[sum].inputs),
            None => vec![column],
        };
        let counted = row.iter().flat_map(expand).sorted().dedup_with_count();
        counted.filter(|(count, _)| count % 2 == 1).map(|(_, column)| column).collect()
    }

    #[test]
    fn sharing_keeps_every_row_and_saves_luts() {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        let shapes = [(128, &[12][..]), (40, &[64]), (90, &[200]), (700, &[10, 10, 70])];
        for ((height, signals), lut_inputs) in itertools::iproduct!(shapes, [4, 6]) {
            let columns = signals.iter().sum();
            let rows: Vec<Row> =
                (0..height).map(|_| (0..columns).filter(|_| rng.random()).collect()).collect();
            let shared = extract(&rows, signals, lut_inputs);
            assert_eq!(shared.rows.iter().map(|row| expanded(&shared, row)).collect_vec(), rows);
            assert!(shared.sums.iter().all(|sum| sum.inputs.len() <= lut_inputs && sum.level <= 2));
            assert!(shared.luts() < Shared { rows, sums: vec![], columns, lut_inputs }.luts());
        }
    }
}
