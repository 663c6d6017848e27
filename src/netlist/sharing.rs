//! Finds the sums that rows of an XOR matrix have in common.
//!
//! A row of w inputs costs ceil((w - 1) / (K - 1)) LUTs of K inputs. A shared sum of s
//! inputs, 2 to K, costs one LUT and takes s - 1 inputs off each row that uses it.
//!
//! Sums are sought in one tile of the matrix at a time. That keeps the time in proportion to the
//! matrix, and the wires short: a sum's inputs are neighbours, and so are its readers.

use std::collections::BinaryHeap;
use std::ops::Range;

use itertools::Itertools;

use crate::simd::ones;

/// The columns in which a row has a one.
pub(super) type Row = Vec<usize>;

const TILE_COLUMNS: usize = 64;
const TILE_ROWS: usize = 512;
/// Growing a sum from each of the few commonest pairs finds better ones than from the first alone.
const SEEDS: usize = 4;

/// A matrix with its common sums taken out. Sum i is column `columns + i`.
pub(super) struct Shared {
    pub rows: Vec<Row>,
    pub sums: Vec<Sum>,
    columns: usize,
    lut_inputs: usize,
}

pub(super) struct Sum {
    pub inputs: Row,
    /// 1 if its inputs are the matrix's own, and 2 if there is a sum among them.
    pub level: usize,
}

/// `signals` has how many of the columns come from each signal in turn. Each row is ascending.
pub(super) fn extract(rows: &[Row], signals: &[usize], lut_inputs: usize) -> Shared {
    let columns = signals.iter().sum();
    let within = |groups: &[usize]| {
        let mut shared =
            Shared { rows: vec![vec![]; rows.len()], sums: vec![], columns, lut_inputs };
        shared.fill(rows, &windows(groups));
        shared
    };
    // Many multiples of one element have more in common than any that are sums of several.
    let apart = (signals.len() > 1).then(|| within(signals));
    [within(&[columns])].into_iter().chain(apart).min_by_key(Shared::luts).expect("there is one")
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
    pub fn luts(&self) -> usize {
        let of_row = |row: &Row| row.len().saturating_sub(1).div_ceil(self.lut_inputs - 1);
        self.sums.len() + self.rows.iter().map(of_row).sum::<usize>()
    }

    fn fill(&mut self, rows: &[Row], windows: &[Range<usize>]) {
        let mut inputs = rows.iter().map(Vec::len).collect_vec();
        // A second level of sums would make short rows deeper than they are with none.
        let levels = if inputs.iter().any(|&count| count > self.lut_inputs.pow(2)) { 2 } else { 1 };
        let mut done = vec![0; rows.len()];
        for window in windows {
            let mut parts = Vec::new();
            for (index, (row, done)) in rows.iter().zip(&mut done).enumerate() {
                let rest = &row[*done..];
                let part = &rest[..rest.partition_point(|&column| column < window.end)];
                *done += part.len();
                match part.len() > 1 && inputs[index] > self.lut_inputs {
                    true => parts.push((index, part)),
                    false => self.rows[index].extend(part),
                }
            }
            for parts in
                parts.chunks(parts.len().div_ceil(parts.len().div_ceil(TILE_ROWS).max(1)).max(1))
            {
                let mut tile = Tile::new(window, parts, &inputs, self.lut_inputs, levels);
                while let Some(found) = tile.best_sum() {
                    let sum = tile.take(found, self.columns + self.sums.len());
                    self.sums.push(sum);
                }
                for column in &tile.columns {
                    column.rows.iter().for_each(|row| self.rows[parts[row].0].push(column.number));
                }
                parts.iter().zip(tile.inputs).for_each(|(&(row, _), count)| inputs[row] = count);
            }
        }
    }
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

struct Tile {
    lut_inputs: usize,
    levels: usize,
    columns: Vec<Column>,
    /// The columns that a sum may be made of.
    usable: Vec<usize>,
    /// Of each row, in the whole matrix.
    inputs: Vec<usize>,
    /// The rows that still need more than one LUT.
    open: RowSet,
    /// Two columns, under the count of open rows that had both when it was last taken.
    pairs: BinaryHeap<(usize, usize, usize)>,
}

/// Columns of a tile, and the open rows that have them all.
#[derive(Clone)]
struct Candidate {
    members: Vec<usize>,
    users: RowSet,
}

impl Tile {
    fn new(
        window: &Range<usize>,
        parts: &[(usize, &[usize])],
        inputs: &[usize],
        lut_inputs: usize,
        levels: usize,
    ) -> Self {
        let (mut sets, mut open) = (vec![RowSet::default(); window.len()], RowSet::default());
        for (row, (_, part)) in parts.iter().enumerate() {
            open.flip(row);
            part.iter().for_each(|column| sets[column - window.start].flip(row));
        }
        let inputs = parts.iter().map(|&(row, _)| inputs[row]).collect();
        let (columns, usable, pairs) = Default::default();
        let mut tile = Self { lut_inputs, levels, columns, usable, inputs, open, pairs };
        window
            .clone()
            .zip(sets)
            .for_each(|(number, rows)| tile.add(Column { number, level: 0, rows }));
        tile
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
    fn best_sum(&mut self) -> Option<Candidate> {
        loop {
            let seeds = std::iter::from_fn(|| self.commonest_pair()).take(SEEDS).collect_vec();
            let grown = seeds.iter().flat_map(|&(_, a, b)| {
                let pair = Candidate { members: vec![a, b], users: self.users(a, b) };
                std::iter::successors(Some(pair), |smaller| self.grown(smaller))
            });
            let best = grown.max_by_key(|candidate| self.worth(candidate))?;
            if self.worth(&best) > 0 {
                self.pairs.extend(seeds);
                return Some(best);
            }
        }
    }

    /// With the column that most of its users have too.
    fn grown(&self, Candidate { members, users }: &Candidate) -> Option<Candidate> {
        let has_room = members.len() < self.lut_inputs;
        let others = self.usable.iter().filter(|column| has_room && !members.contains(column));
        let with = |column: usize| users.and(self.columns[column].rows);
        let &best = others.max_by_key(|&&column| with(column).len())?;
        (with(best).len() > 1)
            .then(|| Candidate { members: [members, &[best][..]].concat(), users: with(best) })
    }

    /// The inputs that it saves beyond its own LUT, squared, times its size: a small sum that
    /// saves as much as a large one has used up more of the pairs that later sums are made from.
    fn worth(&self, Candidate { members, users }: &Candidate) -> usize {
        let (fewer, a_lut) = (members.len() - 1, self.lut_inputs - 1);
        // An input is a fraction of a LUT, but a row that now fits one LUT has shed a whole one.
        let saved =
            |row: usize| if self.inputs[row] - fewer <= self.lut_inputs { a_lut } else { fewer };
        users.iter().map(saved).sum::<usize>().saturating_sub(a_lut).pow(2) * members.len()
    }

    /// Gives the users the column `number` in place of the members.
    fn take(&mut self, Candidate { members, users }: Candidate, number: usize) -> Sum {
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

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    fn expanded(shared: &Shared, row: &Row) -> Row {
        let expand = |&column: &usize| match column.checked_sub(shared.columns) {
            Some(sum) => expanded(shared, &shared.sums[sum].inputs),
            None => vec![column],
        };
        row.iter().flat_map(expand).sorted().collect()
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
