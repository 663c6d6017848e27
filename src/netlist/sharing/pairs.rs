//! Grows sums from the pairs of columns that most rows of a tile have.

use std::collections::BinaryHeap;

use itertools::Itertools;

use super::tile::{Row, Shared, Sum, TILE_ROWS, Tile, inputs_saved};
use crate::simd::ones;

/// Growing a sum from each of the few commonest pairs finds better ones than from the first alone.
const SEEDS: usize = 4;

/// Adds sums to `shared`, and returns what is left of each row.
pub(super) fn share(tile: &Tile, shared: &mut Shared) -> Vec<Row> {
    let mut search = PairSearch::new(tile, shared.lut_inputs);
    while let Some(found) = search.best_sum() {
        let sum = search.take(found, shared.next_column());
        shared.sums.push(sum);
    }
    let mut rows = vec![Row::new(); tile.parts.len()];
    for column in &search.columns {
        column.rows.iter().for_each(|row| rows[row].push(column.number));
    }
    rows
}

/// Some of a tile's rows.
#[derive(Clone, Copy, Default)]
struct RowSet([u64; TILE_ROWS / 64]);

impl RowSet {
    fn flip(&mut self, row: usize) {
        self.0[row / 64] ^= 1 << (row % 64);
    }

    fn and(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] & other.0[word]))
    }

    fn len(self) -> usize {
        self.0.iter().filter(|&&word| word != 0).map(|word| word.count_ones() as usize).sum()
    }

    fn iter(self) -> impl Iterator<Item = usize> {
        self.0
            .into_iter()
            .enumerate()
            .flat_map(|(at, word)| ones(word).map(move |bit| 64 * at + bit))
    }
}

struct Column {
    number: usize,
    level: usize,
    rows: RowSet,
}

struct PairSearch {
    lut_inputs: usize,
    levels: usize,
    columns: Vec<Column>,
    /// The columns that a sum may be made of.
    usable: Vec<usize>,
    /// The number of inputs of each row, in the whole matrix.
    inputs: Vec<usize>,
    /// The rows that still need more than one LUT.
    open: RowSet,
    /// Pairs of columns, ranked by how many open rows had both when they were last counted.
    pairs: BinaryHeap<(usize, usize, usize)>,
}

/// Columns of a tile, and the open rows that have them all.
#[derive(Clone)]
struct SharedSum {
    members: Vec<usize>,
    users: RowSet,
}

impl PairSearch {
    fn new(tile: &Tile, lut_inputs: usize) -> Self {
        let Tile { window, parts, levels } = tile;
        let (mut sets, mut open) = (vec![RowSet::default(); window.len()], RowSet::default());
        for (row, part) in parts.iter().enumerate() {
            open.flip(row);
            part.columns.iter().for_each(|column| sets[column - window.start].flip(row));
        }
        let inputs = parts.iter().map(|part| part.other_inputs + part.columns.len()).collect();
        let (columns, usable, pairs) = Default::default();
        let mut search = Self { lut_inputs, levels: *levels, columns, usable, inputs, open, pairs };
        window
            .clone()
            .zip(sets)
            .for_each(|(number, rows)| search.add(Column { number, level: 0, rows }));
        search
    }

    fn add(&mut self, column: Column) {
        let new = self.columns.len();
        self.columns.push(column);
        if self.columns[new].level < self.levels {
            let pairs = self.usable.iter().map(|&old| (self.users(old, new).len(), old, new));
            let pairs = pairs.filter(|&(count, ..)| count > 1).collect_vec();
            self.pairs.extend(pairs);
            self.usable.push(new);
        }
    }

    fn users(&self, a: usize, b: usize) -> RowSet {
        self.columns[a].rows.and(self.columns[b].rows).and(self.open)
    }

    /// Counts only fall, so the first pair off the heap whose count still holds is the commonest.
    fn commonest_pair(&mut self) -> Option<(usize, usize, usize)> {
        loop {
            let (noted, a, b) = self.pairs.pop()?;
            match self.users(a, b).len() {
                count if count == noted => return Some((count, a, b)),
                count if count > 1 => self.pairs.push((count, a, b)),
                _ => {}
            }
        }
    }

    /// The sum that is worth most, if any saves more than it costs.
    fn best_sum(&mut self) -> Option<SharedSum> {
        loop {
            let seeds = std::iter::from_fn(|| self.commonest_pair()).take(SEEDS).collect_vec();
            let grown = seeds.iter().flat_map(|&(_, a, b)| {
                let pair = SharedSum { members: vec![a, b], users: self.users(a, b) };
                std::iter::successors(Some(pair), |smaller| self.grown(smaller))
            });
            let best = grown.max_by_key(|candidate| self.worth(candidate))?;
            if self.worth(&best) > 0 {
                self.pairs.extend(seeds);
                return Some(best);
            }
        }
    }

    /// Adds to a candidate the column that most of its users also have.
    fn grown(&self, SharedSum { members, users }: &SharedSum) -> Option<SharedSum> {
        let has_room = members.len() < self.lut_inputs;
        let others = self.usable.iter().filter(|column| has_room && !members.contains(column));
        let with = |column: usize| users.and(self.columns[column].rows);
        let &best = others.max_by_key(|&&column| with(column).len())?;
        (with(best).len() > 1)
            .then(|| SharedSum { members: [members, &[best][..]].concat(), users: with(best) })
    }

    /// The inputs that a sum saves beyond its own LUT, squared, times its size: a small sum that
    /// saves as much as a large one has used up more of the pairs that later sums are made from.
    fn worth(&self, SharedSum { members, users }: &SharedSum) -> usize {
        let (fewer, a_lut) = (members.len() - 1, self.lut_inputs - 1);
        let saved = |row: usize| inputs_saved(self.inputs[row], fewer, self.lut_inputs);
        users.iter().map(saved).sum::<usize>().saturating_sub(a_lut).pow(2) * members.len()
    }

    /// Gives the users the column `number` in place of the members.
    fn take(&mut self, SharedSum { members, users }: SharedSum, number: usize) -> Sum {
        for row in users.iter() {
            members.iter().for_each(|&member| self.columns[member].rows.flip(row));
            self.inputs[row] -= members.len() - 1;
            if self.inputs[row] <= self.lut_inputs {
                self.open.flip(row);
            }
        }
        let members = members.iter().map(|&member| &self.columns[member]);
        let level = 1 + members.clone().map(|column| column.level).max().unwrap_or(0);
        let inputs = members.map(|column| column.number).sorted().collect();
        self.add(Column { number, level, rows: users });
        Sum { inputs, level }
    }
}
