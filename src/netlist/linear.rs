//! Maps that are linear over GF(2): constant multipliers, steps of a shift
//! register, changes of basis. They compose as matrices, and become gates once.

use std::ops::{Add, Range};

use itertools::{EitherOrBoth, Itertools};

use super::builder::{Builder, signal_id};
use super::expr::{Expr, Net, Op, SignalId};
use super::sharing::{self, Row, Shared};
use super::wires::numbered;

/// One bit of a signal.
type SignalBit = (SignalId, usize);

/// Runs of parallel XORs at least this long are written as one vector operation.
const SHORTEST_VECTOR: usize = 4;

/// An event-driven simulator wakes every reader of a vector whenever one bit of it changes.
pub(super) const MOST_SUMS_ON_A_WIRE: usize = 16;

/// A sparse matrix over GF(2), applied to bits of signals: each row is the sorted
/// list of the bits whose XOR gives one bit of the value.
#[derive(Clone, Debug)]
pub(crate) struct Linear {
    rows: Vec<Vec<SignalBit>>,
}

impl Linear {
    pub fn zero(width: usize) -> Self {
        Self { rows: vec![Vec::new(); width] }
    }

    pub fn width(&self) -> usize {
        self.rows.len()
    }

    /// Joins values, the lowest first.
    pub fn concat(parts: impl IntoIterator<Item = Self>) -> Self {
        Self { rows: parts.into_iter().flat_map(|part| part.rows).collect() }
    }

    pub fn slice(&self, bits: Range<usize>) -> Self {
        Self { rows: self.rows[bits].to_vec() }
    }

    /// Splits a value into equal parts, the lowest first.
    pub fn split(&self, width: usize) -> Vec<Self> {
        self.rows.chunks(width).map(|rows| Self { rows: rows.to_vec() }).collect()
    }

    /// Applies the matrix that has a one wherever `entry(row, column)` holds.
    pub fn transform(&self, width: usize, entry: impl Fn(usize, usize) -> bool) -> Self {
        let row = |row| {
            let mut bits: Vec<SignalBit> = (0..self.width())
                .filter(|&column| entry(row, column))
                .flat_map(|column| self.rows[column].iter().copied())
                .collect();
            bits.sort_unstable();
            let odd = bits.into_iter().dedup_with_count().filter(|(count, _)| count % 2 == 1);
            odd.map(|(_, bit)| bit).collect()
        };
        Self { rows: (0..width).map(row).collect() }
    }

    /// Applies the linear function `f`, which is asked only about single bits.
    pub fn map(&self, width: usize, f: impl Fn(u16) -> u16) -> Self {
        let columns: Vec<u16> = (0..self.width()).map(|bit| f(1 << bit)).collect();
        self.transform(width, |row, column| columns[column] >> row & 1 == 1)
    }
}

impl From<Net> for Linear {
    /// Panics on a net that is more than signals, zeros and XORs: put it on a wire first.
    fn from(net: Net) -> Self {
        match net.expr() {
            Expr::Signal { id, low } => {
                Self { rows: (low..low + net.width()).map(|bit| vec![(id, bit)]).collect() }
            }
            Expr::Concat(parts) => Self::concat(parts.into_iter().map(Self::from)),
            Expr::Bitwise(Op::Xor, nets) => {
                nets.into_iter().map(Self::from).fold(Self::zero(net.width()), Add::add)
            }
            _ if net.is_always(false) => Self::zero(net.width()),
            other => panic!("{other:?} is not linear"),
        }
    }
}

impl<T: Into<Linear>> Add<T> for Linear {
    type Output = Self;

    fn add(self, other: T) -> Self {
        let unshared = |pair| match pair {
            EitherOrBoth::Left(bit) | EitherOrBoth::Right(bit) => Some(bit),
            EitherOrBoth::Both(..) => None,
        };
        let sum = |(a, b): (Vec<SignalBit>, Vec<SignalBit>)| {
            a.into_iter().merge_join_by(b, Ord::cmp).filter_map(unshared).collect()
        };
        Self { rows: self.rows.into_iter().zip_eq(other.into().rows).map(sum).collect() }
    }
}

impl Builder {
    /// The gates for one linear value. Sums that its bits share go on `{name}_shared`.
    pub fn xors(&mut self, name: &str, value: Linear) -> Net {
        self.shared_xors(name, vec![value])[0]
    }

    /// The gates for several linear values, sharing sums among all of them.
    pub fn shared_xors(&mut self, name: &str, values: Vec<Linear>) -> Vec<Net> {
        let all_rows = || values.iter().flat_map(|value| &value.rows);
        let columns: Vec<SignalBit> =
            all_rows().flatten().copied().sorted_unstable().dedup().collect();
        let column_of = |bit| columns.partition_point(|other| other < bit);
        let rows: Vec<Row> = all_rows().map(|row| row.iter().map(column_of).collect()).collect();
        let signals = columns.chunk_by(|a, b| a.0 == b.0).map(<[_]>::len).collect_vec();
        let Shared { rows, sums, .. } = sharing::extract(&rows, &signals, self.budget().lut_inputs);

        // No wire holds both a sum and one that it reads.
        let (first_sum, mut columns) = (columns.len(), columns);
        columns.resize(first_sum + sums.len(), SignalBit::default());
        let bits_of = |row: &Row, columns: &[SignalBit]| {
            row.iter().map(|&column| columns[column]).collect_vec()
        };
        let by_level = (0..sums.len()).sorted_by_key(|&sum| sums[sum].level).collect_vec();
        let levels = by_level.chunk_by(|&a, &b| sums[a].level == sums[b].level);
        let wires = levels.flat_map(|level| level.chunks(MOST_SUMS_ON_A_WIRE)).collect_vec();
        for (index, members) in wires.iter().enumerate() {
            let name = numbered(&format!("{name}_shared"), index, wires.len());
            let wire = self.declare(name, members.len());
            let logic = members.iter().map(|&sum| bits_of(&sums[sum].inputs, &columns));
            self.assign(wire, gates(&logic.collect_vec()));
            self.netlist.signals[signal_id(wire)].is_kept = self.budget().lut_inputs > 4;
            for (bit, sum) in members.iter().enumerate() {
                columns[first_sum + sum] = (signal_id(wire), bit);
            }
        }
        let mut rows = rows.iter().map(|row| bits_of(row, &columns));
        values.iter().map(|value| gates(&rows.by_ref().take(value.width()).collect_vec())).collect()
    }
}

/// An XOR for each row, or one for a run of rows that differ only by a shift.
fn gates(rows: &[Vec<SignalBit>]) -> Net {
    let is_shifted = |a: &Vec<SignalBit>, b: &Vec<SignalBit>| {
        a.iter().map(|&(id, bit)| (id, bit + 1)).eq(b.iter().copied())
    };
    let xor = |row: &[SignalBit], width| match row {
        [] => Net::zero(width),
        _ => Net::sum(row.iter().map(|&(id, low)| Net::new(width, Expr::Signal { id, low }))),
    };
    Net::concat(rows.chunk_by(is_shifted).flat_map(|run| {
        if run.len() >= SHORTEST_VECTOR || run.len() == rows.len() {
            vec![xor(&run[0], run.len())]
        } else {
            run.iter().map(|row| xor(row, 1)).collect()
        }
    }))
}
