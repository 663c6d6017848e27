//! Fits the solver to the time that a word allows.

/// A loop is cut for the budget, or hurried for a short mode, only if that leaves the solver at most so many times as large.
pub(super) const MOST_GROWTH: usize = 2;

/// How the Berlekamp-Massey array is spread over hardware and time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Folding {
    /// The iterations that one stage does before it hands the word to the next.
    pub iterations: usize,
    /// The cells that a stage updates at once, each with two multipliers.
    pub units: usize,
    /// The clocks in which the units work through the array.
    pub rows: usize,
    /// `None` for an unrolled stage, which has no loop.
    pub waits: Option<Waits>,
}

/// The clocks that registers inside the loop add to each iteration.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Waits {
    /// Before the first row.
    pub for_decision: usize,
    /// After the last.
    pub for_products: usize,
}

impl Waits {
    fn total(self) -> usize {
        self.for_decision + self.for_products
    }
}

impl Folding {
    /// The cheapest way to do `iterations` updates of `cells` cells of `bits` bits, with no stage
    /// busy for more than `clocks`. It has as many of the `wanted` waits as it can afford.
    pub fn choose(
        cells: usize,
        iterations: usize,
        bits: usize,
        clocks: usize,
        wanted: Waits,
    ) -> Self {
        let ring = |share: usize, waits: Waits| {
            let most_rows = (clocks / share).checked_sub(waits.total()).filter(|&rows| rows > 0)?;
            let units = cells.div_ceil(most_rows);
            let (iterations, rows) =
                (iterations.div_ceil(iterations.div_ceil(share)), cells.div_ceil(units));
            (iterations * rows > 1).then_some(Self { iterations, units, rows, waits: Some(waits) })
        };
        let cost = |folding: &Self| folding.cost(iterations, bits, wanted);
        let unrolled = Self { iterations: 1, units: cells, rows: 1, waits: None };
        let cheapest = |waits| {
            let rings = (1..=iterations).rev().filter_map(|share| ring(share, waits));
            rings.chain([unrolled]).min_by_key(cost).unwrap_or(unrolled)
        };
        let uncut = cheapest(Waits::default());
        let cut = [wanted, Waits { for_decision: 0, ..wanted }].map(cheapest);
        cut.into_iter().find(|folding| cost(folding) <= MOST_GROWTH * cost(&uncut)).unwrap_or(uncut)
    }

    /// In logic cells, for all the stages: two registers a cell, two multipliers a unit, and the factors' matrices.
    pub fn cost(&self, iterations: usize, bits: usize, wanted: Waits) -> usize {
        let ranks = if self.waits.is_some() { 1 } else { 1 + wanted.total() };
        let stage = (2 * self.cells() + 10) * bits * ranks + self.units * bits * bits * 4 / 3;
        iterations.div_ceil(self.iterations) * stage
    }

    pub fn cells(&self) -> usize {
        self.units * self.rows
    }

    pub fn clocks_per_iteration(&self) -> usize {
        self.rows + self.waits.map_or(0, Waits::total)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const BOTH: Waits = Waits { for_decision: 1, for_products: 1 };

    #[test]
    fn a_long_word_needs_few_multipliers() {
        for (waits, units, rows) in [(Waits::default(), 2, 12), (BOTH, 3, 8)] {
            assert_eq!(
                Folding::choose(24, 16, 8, 204, waits),
                Folding { iterations: 16, units, rows, waits: Some(waits) }
            );
        }
    }

    #[test]
    fn a_short_word_cannot_afford_every_wait() {
        let waits =
            Folding::choose(45, 30, 10, 17, Waits { for_decision: 2, for_products: 1 }).waits;
        assert_eq!(waits.map(|waits| waits.for_decision), Some(0));
    }

    #[test]
    fn no_stage_is_slower_than_a_word() {
        for (clocks, waits) in itertools::iproduct!(1..80, [Waits::default(), BOTH]) {
            let folding = Folding::choose(45, 30, 10, clocks, waits);
            assert!(folding.iterations * folding.clocks_per_iteration() <= clocks);
            assert!(folding.cells() >= 45);
        }
    }
}
