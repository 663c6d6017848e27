//! Shares sums among the multiples of one field element.
//!
//! Its bits are so few that every sum of them, or form, has a place in a table. The table says how
//! few of the sums so far give that form, where a bit may come in twice and cancel. This is Boyar
//! and Peralta's distance. Once there are a few dozen sums, any form is a single LUT away.

use std::collections::BinaryHeap;

use itertools::Itertools;

use super::tile::{Row, Shared, Sum, Tile, inputs_saved};
use crate::simd::ones;

pub(super) const MOST_COLUMNS: usize = 16;
/// Up to this many columns, every form is tried as a sum. With more, only the rows' own forms and
/// their first bits are.
const COLUMNS_TO_TRY_ALL: usize = 10;

/// A set of the tile's columns.
type Form = usize;

/// Some forms, and for every form the fewest of them that add up to it.
struct Span {
    members: Vec<Form>,
    fewest: Vec<u8>,
}

impl Span {
    fn of_columns(columns: usize) -> Self {
        Self {
            members: (0..columns).map(|column| 1 << column).collect(),
            fewest: (0..1_usize << columns).map(|form| form.count_ones() as u8).collect(),
        }
    }

    fn add(&mut self, new: Form) {
        self.members.push(new);
        for form in 0..self.fewest.len() {
            self.fewest[form] = self.fewest[form].min(self.fewest[form ^ new] + 1);
        }
    }

    fn inputs(&self, form: Form) -> usize {
        self.fewest[form].into()
    }

    /// Returns the fewest members that add up to `form`. Earlier members are preferred.
    fn split(&self, mut form: Form) -> Vec<Form> {
        let next = || {
            let &member = self
                .members
                .iter()
                .find(|&member| self.inputs(form ^ member) < self.inputs(form))?;
            form ^= member;
            Some(member)
        };
        std::iter::from_fn(next).collect()
    }
}

struct FormSearch {
    lut_inputs: usize,
    levels: usize,
    /// Each row's form, and its inputs outside the tile.
    wanted: Vec<(Form, usize)>,
    /// The forms that a row may be made of.
    all: Span,
    /// The forms that a shared sum may be made of.
    shallow: Span,
}

/// Adds sums to `shared`, and returns what is left of each row.
pub(super) fn share(tile: &Tile, shared: &mut Shared) -> Vec<Row> {
    let Tile { window, parts, levels } = tile;
    let form_of =
        |columns: &[usize]| columns.iter().map(|column| 1 << (column - window.start)).sum();
    let wanted = parts.iter().map(|part| (form_of(part.columns), part.other_inputs)).collect();
    let lut_inputs = shared.lut_inputs;
    let candidates = if window.len() <= COLUMNS_TO_TRY_ALL {
        (1..1 << window.len()).collect_vec()
    } else {
        let pieces =
            parts.iter().flat_map(|part| part.columns.chunks(lut_inputs).chain([part.columns]));
        pieces.map(form_of).unique().collect()
    };
    let (all, shallow) = (Span::of_columns(window.len()), Span::of_columns(window.len()));
    let mut search = FormSearch { lut_inputs, levels: *levels, wanted, all, shallow };
    while search.take_the_best_of(&candidates) {}
    search.finish(window.start, shared)
}

impl FormSearch {
    /// The inputs that a sum saves beyond its own LUT, or none if it does not fit a LUT.
    fn worth(&self, sum: Form) -> usize {
        if self.shallow.inputs(sum) > self.lut_inputs {
            return 0;
        }
        let saved = |&(form, others): &(Form, usize)| {
            let (now, then) = (self.all.inputs(form), self.all.inputs(form ^ sum) + 1);
            let gains = then < now && others + now > self.lut_inputs;
            if gains { inputs_saved(others + now, now - then, self.lut_inputs) } else { 0 }
        };
        self.wanted.iter().map(saved).sum::<usize>().saturating_sub(self.lut_inputs - 1)
    }

    /// Returns whether any was worth taking. A candidate's worth seldom rises, so it is only worked
    /// out again when it comes to the top.
    fn take_the_best_of(&mut self, candidates: &[Form]) -> bool {
        let worths = candidates.iter().map(|&sum| (self.worth(sum), sum));
        let mut heap: BinaryHeap<_> = worths.filter(|&(worth, _)| worth > 0).collect();
        let has_any = !heap.is_empty();
        while let Some((noted, sum)) = heap.pop() {
            match self.worth(sum) {
                0 => {}
                worth if worth < noted => heap.push((worth, sum)),
                _ => {
                    self.all.add(sum);
                    if self.levels > 1 && self.is_of_columns(sum) {
                        self.shallow.add(sum);
                    }
                }
            }
        }
        has_any
    }

    fn is_of_columns(&self, sum: Form) -> bool {
        sum.count_ones() as usize <= self.lut_inputs
    }

    /// Builds the sums that are still in use.
    fn finish(&self, first_column: usize, shared: &mut Shared) -> Vec<Row> {
        let mut built = vec![None; self.all.fewest.len()];
        let mut row = |&(form, _): &(Form, usize)| {
            let inputs = self.all.split(form).into_iter();
            inputs
                .map(|input| self.column(input, first_column, &mut built, shared))
                .sorted()
                .collect()
        };
        self.wanted.iter().map(&mut row).collect()
    }

    fn column(
        &self,
        form: Form,
        first: usize,
        built: &mut [Option<usize>],
        shared: &mut Shared,
    ) -> usize {
        if form.is_power_of_two() {
            return first + form.ilog2() as usize;
        }
        built[form].unwrap_or_else(|| {
            let (inputs, level) = match self.is_of_columns(form) {
                true => (ones(form as u64).map(|column| 1 << column).collect(), 1),
                false => (self.shallow.split(form), 2),
            };
            let inputs = inputs.into_iter().map(|input| self.column(input, first, built, shared));
            let sum = Sum { inputs: inputs.sorted().collect(), level };
            let column = *built[form].insert(shared.next_column());
            shared.sums.push(sum);
            column
        })
    }
}
