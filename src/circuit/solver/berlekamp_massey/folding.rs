//! Fits the solver to the time that a word allows.

use itertools::Itertools;

/// A loop is cut for the budget only if that makes the solver at most this much larger.
const MOST_GROWTH_IN_PERCENT: usize = 50;

/// The size of the solver's job, which is to be folded.
#[derive(Clone, Copy)]
pub(super) struct Work {
    pub cells: usize,
    /// The cells at the top of the array that start as zeros, and are not read at the end.
    pub idle_cells: usize,
    pub iterations: usize,
    pub bits: usize,
}

/// How the Berlekamp-Massey array is spread over hardware and time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Folding {
    /// The iterations that one stage does before it hands the word to the next.
    pub iterations: usize,
    /// The cells that a stage updates at once, each with two multipliers.
    pub units: usize,
    /// The clocks in which the units work through the array.
    pub rows: usize,
    /// The clocks from one iteration to the next.
    pub lap: usize,
    /// `None` for an unrolled stage, which has no loop.
    pub waits: Option<Waits>,
}

/// The ranks of registers inside the loop.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Waits {
    /// The ranks between a row's first cell and the decision.
    pub for_decision: usize,
    /// The ranks inside the units.
    pub for_products: usize,
    /// The budget that they are for.
    pub levels: usize,
}

impl Waits {
    fn total(self) -> usize {
        self.for_decision + self.for_products
    }
}

impl Work {
    /// The cheapest way to do it with no stage busy for more than `clocks`. It has the `best`
    /// waits if they come free, and otherwise as many of the `wanted` ones as it can afford.
    pub fn fold(self, clocks: usize, wanted: Waits, best: Waits) -> Folding {
        let cost = |folding: &Folding| self.cost(folding, wanted);
        let unrolled = Folding { iterations: 1, units: self.cells, rows: 1, lap: 1, waits: None };
        let cheapest = |waits| {
            let shares = (1..=self.iterations).map(|rings| self.iterations.div_ceil(rings)).dedup();
            let rings = shares.filter_map(|share| self.ring(share, clocks, waits));
            rings.chain([unrolled]).min_by_key(cost).unwrap_or(unrolled)
        };
        let uncut = cheapest(Waits::default());
        let cut = [wanted, Waits { for_decision: 0, ..wanted }].map(cheapest);
        let is_affordable = |folding: &Folding| {
            100 * cost(folding) <= (100 + MOST_GROWTH_IN_PERCENT) * cost(&uncut)
        };
        let chosen = cut.into_iter().find(is_affordable).unwrap_or(uncut);
        let is_free = |other: &Folding| cost(other) <= cost(&chosen) && other.lap == chosen.lap;
        Some(cheapest(best)).filter(is_free).unwrap_or(chosen)
    }

    /// The ring with the fewest units that does so many iterations in time.
    fn ring(self, iterations: usize, clocks: usize, waits: Waits) -> Option<Folding> {
        let longest = clocks / iterations;
        let with_rows = |rows: usize| {
            let units = self.cells.div_ceil(rows);
            let rows = self.cells.div_ceil(units);
            // Idle rows may still be in the units when the next iteration is decided.
            let idle = if iterations == self.iterations { self.idle_cells / units } else { 0 };
            let lap =
                rows + waits.total() - idle.min(waits.for_products + waits.for_decision.min(1));
            Folding { iterations, units, rows, lap, waits: Some(waits) }
        };
        let mut rings = (1..=longest.min(self.cells)).rev().map(with_rows);
        rings.find(|ring| ring.lap <= longest).filter(|ring| iterations * ring.rows > 1)
    }

    /// The clocks that a single unit needs for the whole job, with these waits.
    #[cfg(feature = "cli")]
    pub fn slowest(self, waits: Waits) -> usize {
        self.iterations * (self.cells + waits.total())
    }

    /// The branches of the generator that a folding takes.
    pub fn branches(self, folding: &Folding) -> Vec<&'static str> {
        let &Folding { iterations, units, rows, lap, waits } = folding;
        let Some(waits) = waits else { return vec!["unrolled"] };
        let branches = [
            (iterations == self.iterations, "one ring"),
            (iterations < self.iterations, "a chain of rings"),
            (iterations == 1, "one iteration in each"),
            (!self.iterations.is_multiple_of(iterations), "fewer iterations in the last"),
            (rows == 1, "one row"),
            (rows == 2, "two rows"),
            (units == 1, "one unit"),
            (folding.cells() > self.cells, "spare cells"),
            (waits.for_decision > 0, "a wait for the decision"),
            (waits.for_products > 0, "a wait for the products"),
            (lap < rows + waits.total(), "laps that overlap"),
        ];
        branches.into_iter().filter_map(|(is_taken, name)| is_taken.then_some(name)).collect()
    }

    /// The logic cells of all the stages: two registers a cell, two multipliers a unit, and the
    /// factors' matrices.
    pub fn cost(self, folding: &Folding, wanted: Waits) -> usize {
        let (bits, ranks) =
            (self.bits, if folding.waits.is_some() { 1 } else { 1 + wanted.total() });
        let stage = (2 * folding.cells() + 10) * bits * ranks + folding.units * bits * bits * 4 / 3;
        self.iterations.div_ceil(folding.iterations) * stage
    }
}

impl Folding {
    pub fn cells(&self) -> usize {
        self.units * self.rows
    }

    /// The clocks for which a word keeps one stage busy.
    pub fn clocks(&self) -> usize {
        self.iterations * self.lap
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const NONE: Waits = Waits { for_decision: 0, for_products: 0, levels: 8 };
    const BOTH: Waits = Waits { for_decision: 1, for_products: 1, levels: 2 };
    const DVB: Work = Work { cells: 24, idle_cells: 7, iterations: 16, bits: 8 };
    const KP4: Work = Work { cells: 45, idle_cells: 14, iterations: 30, bits: 10 };

    #[test]
    fn idle_rows_hide_the_waits() {
        let folding = Folding { iterations: 16, units: 2, rows: 12, lap: 12, waits: Some(BOTH) };
        assert_eq!(DVB.fold(204, NONE, BOTH), folding);
        let busy = Work { idle_cells: 0, ..DVB };
        assert_eq!(busy.fold(204, NONE, BOTH), Folding { waits: Some(NONE), ..folding });
        assert_eq!(busy.fold(204, BOTH, BOTH), Folding { units: 3, rows: 8, lap: 10, ..folding });
    }

    #[test]
    fn a_short_word_cannot_afford_a_wait() {
        assert_eq!(KP4.fold(17, BOTH, BOTH).waits.map(Waits::total), Some(0));
    }

    #[test]
    fn no_stage_is_slower_than_a_word() {
        for (clocks, waits) in itertools::iproduct!(1..200, [NONE, BOTH]) {
            let folding = KP4.fold(clocks, waits, BOTH);
            assert!(folding.iterations * folding.lap <= clocks);
            assert!(folding.cells() >= 45 && folding.lap >= folding.rows);
        }
    }
}
