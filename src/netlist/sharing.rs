//! Finds the sums that rows of an XOR matrix have in common.
//!
//! A row of w inputs costs ceil((w - 1) / (K - 1)) LUTs of K inputs. A shared sum of s
//! inputs, 2 to K, costs one LUT and takes s - 1 inputs off each row that uses it.
//! Sums are made of the matrix's own inputs only, so sharing adds one level at most.

use std::cmp::Reverse;

use itertools::Itertools;

use crate::simd::ones;

/// The columns in which a row has a one, ascending.
pub(super) type Row = Vec<usize>;

/// Sums are sought among this many columns at a time, which keeps the time
/// in proportion to the size of the matrix.
const WINDOW: usize = u64::BITS as usize;

/// Moves common sums out of `rows` and returns them. Sum i becomes column `columns + i`.
pub(super) fn extract(rows: &mut [Row], columns: usize, lut_inputs: usize) -> Vec<Row> {
    let mut uses = vec![0; columns];
    for &column in rows.iter().filter(|row| row.len() > lut_inputs).flatten() {
        uses[column] += 1;
    }
    let shareable = (0..columns).filter(|&column| uses[column] > 1).collect_vec();
    let mut sums = Vec::new();
    let windows = shareable.len().div_ceil(WINDOW).max(1);
    for window in shareable.chunks(shareable.len().div_ceil(windows).max(1)) {
        let mut search = SumFinder::new(rows, window, lut_inputs);
        while let Some(sum) = search.best_sum() {
            let members = ones(sum).map(|place| window[place]).collect_vec();
            for row in search.take(sum) {
                rows[row].retain(|column| !members.contains(column));
                rows[row].push(columns + sums.len());
            }
            sums.push(members);
        }
    }
    sums
}

/// The rows that still need more than one LUT, as masks over a window of columns.
struct SumFinder {
    lut_inputs: usize,
    rows: Vec<OpenRow>,
    /// How many open rows have both of two columns.
    pairs: Vec<[u32; WINDOW]>,
}

#[derive(Clone, Copy)]
struct OpenRow {
    index: usize,
    mask: u64,
    inputs: usize,
}

impl SumFinder {
    /// Growing a sum from each of the few commonest pairs finds better ones than from the first alone.
    const SEEDS: usize = 4;

    fn new(rows: &[Row], window: &[usize], lut_inputs: usize) -> Self {
        let mut search =
            Self { lut_inputs, rows: Vec::new(), pairs: vec![[0; WINDOW]; window.len()] };
        for (index, row) in rows.iter().enumerate().filter(|(_, row)| row.len() > lut_inputs) {
            let places = row.iter().filter_map(|column| window.binary_search(column).ok());
            let mask = places.fold(0_u64, |mask, place| mask | 1 << place);
            if mask.count_ones() > 1 {
                search.count_pairs(mask, 1);
                search.rows.push(OpenRow { index, mask, inputs: row.len() });
            }
        }
        search
    }

    fn count_pairs(&mut self, mask: u64, change: i32) {
        for (a, b) in ones(mask).tuple_combinations() {
            self.pairs[a][b] = self.pairs[a][b].wrapping_add_signed(change);
        }
    }

    /// The sum that saves most, if any saves more than it costs.
    fn best_sum(&self) -> Option<u64> {
        let pairs = (0..self.pairs.len())
            .tuple_combinations()
            .filter(|&(a, b): &(usize, usize)| self.pairs[a][b] > 1);
        let seeds =
            pairs.k_smallest_by_key(Self::SEEDS, |&(a, b)| (Reverse(self.pairs[a][b]), a, b));
        let candidates = seeds.flat_map(|(a, b)| self.grow(1 << a | 1 << b));
        candidates.max().filter(|&(saving, _)| saving > self.lut_inputs - 1).map(|(_, sum)| sum)
    }

    /// A pair, and the larger sums made by adding the commonest column
    /// to it, each with the inputs that it saves.
    fn grow(&self, mut sum: u64) -> Vec<(usize, u64)> {
        let mut users = self.rows.iter().filter(|row| row.mask & sum == sum).collect_vec();
        let mut candidates = Vec::new();
        for size in 2..=self.lut_inputs {
            // An input is a fraction of a LUT, but a row that now fits one LUT has shed a whole one.
            let saved = |row: &&OpenRow| {
                if row.inputs - (size - 1) <= self.lut_inputs {
                    self.lut_inputs - 1
                } else {
                    size - 1
                }
            };
            let saving = users.iter().map(saved).sum();
            candidates.push((saving, sum));
            let mut counts = [0; WINDOW];
            users.iter().flat_map(|row| ones(row.mask & !sum)).for_each(|place| counts[place] += 1);
            let Some(place) = counts.iter().position_max().filter(|&place| counts[place] > 1)
            else {
                break;
            };
            sum |= 1 << place;
            users.retain(|row| row.mask & sum == sum);
        }
        candidates
    }

    /// Removes a sum from the open rows that hold it, and returns their indices.
    fn take(&mut self, sum: u64) -> Vec<usize> {
        let mut users = Vec::new();
        for place in 0..self.rows.len() {
            let OpenRow { index, mask, inputs } = self.rows[place];
            if mask & sum == sum {
                let inputs = inputs + 1 - sum.count_ones() as usize;
                let rest = if inputs > self.lut_inputs { mask & !sum } else { 0 };
                self.count_pairs(mask, -1);
                self.count_pairs(rest, 1);
                self.rows[place] = OpenRow { index, mask: rest, inputs };
                users.push(index);
            }
        }
        self.rows.retain(|row| row.mask.count_ones() > 1);
        users
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    fn luts(rows: &[Row], inputs: usize) -> usize {
        rows.iter().map(|row| row.len().saturating_sub(1).div_ceil(inputs - 1)).sum()
    }

    #[test]
    fn sharing_keeps_every_row_and_saves_luts() {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        for ((height, columns), inputs) in
            itertools::iproduct!([(128, 12), (40, 64), (90, 200)], [4, 6])
        {
            let original: Vec<Row> =
                (0..height).map(|_| (0..columns).filter(|_| rng.random()).collect()).collect();
            let mut rows = original.clone();
            let sums = extract(&mut rows, columns, inputs);
            let expand = |&column: &usize| {
                column.checked_sub(columns).map_or(vec![column], |sum| sums[sum].clone())
            };
            let expanded = rows
                .iter()
                .map(|row| row.iter().flat_map(expand).sorted().collect_vec())
                .collect_vec();
            assert_eq!(expanded, original);
            assert!(luts(&rows, inputs) + sums.len() < luts(&original, inputs));
        }
    }
}
