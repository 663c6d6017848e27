//! What a search for shared sums is given, and what it adds to.

use std::ops::Range;

pub(super) const TILE_COLUMNS: usize = 64;
pub(super) const TILE_ROWS: usize = 512;

/// The columns in which a row has a one.
pub(in crate::netlist) type Row = Vec<usize>;

/// A matrix with its common sums taken out. Sum i is column `columns + i`.
pub(in crate::netlist) struct Shared {
    pub rows: Vec<Row>,
    pub sums: Vec<Sum>,
    pub columns: usize,
    pub lut_inputs: usize,
}

pub(in crate::netlist) struct Sum {
    pub inputs: Row,
    /// 1 if its inputs are the matrix's own, and 2 if there is a sum among them.
    pub level: usize,
}

/// The part of the matrix that is searched at one time.
pub(super) struct Tile<'a> {
    pub window: Range<usize>,
    pub parts: &'a [TilePart<'a>],
    /// The most levels of shared sums that may stand on each other.
    pub levels: usize,
}

pub(super) struct TilePart<'a> {
    pub row: usize,
    pub columns: &'a [usize],
    /// The number of inputs that the row has outside the tile.
    pub other_inputs: usize,
}

impl Shared {
    pub fn luts(&self) -> usize {
        let of_row = |row: &Row| row.len().saturating_sub(1).div_ceil(self.lut_inputs - 1);
        self.sums.len() + self.rows.iter().map(of_row).sum::<usize>()
    }

    pub(super) fn next_column(&self) -> usize {
        self.columns + self.sums.len()
    }
}

/// An input is a fraction of a LUT, but a row that comes to fit one LUT has shed a whole one.
pub(super) fn inputs_saved(inputs: usize, fewer: usize, lut_inputs: usize) -> usize {
    if inputs - fewer <= lut_inputs { lut_inputs - 1 } else { fewer }
}
