//! One iteration, as logic with no registers.
//!
//! One array, delta, holds locator * (syndromes + x^top), moved down a place on
//! each iteration so that the discrepancy is always delta[0]. Every cell does the same:
//!
//! ```text
//! delta[i] <= gamma * delta[i + 1] + discrepancy * theta[i]
//! theta[i] <= swap ? delta[i + 1] : theta[i]
//! ```
//!
//! At the end the x^top part has become the locator, and below it is the evaluator.
//! In a binary code every other discrepancy is zero. The same cells then take two
//! steps at once, on an array of even coefficients with the odd ones above them.

use itertools::Itertools;

use crate::circuit::gf::{Factor, Gf};
use crate::circuit::solver::erasures::{Erased, Erasures};
use crate::code::Roots;
use crate::netlist::{Builder, Net, Wires, joined, wires};

#[derive(Clone, Copy)]
pub(super) struct Algebra<'a> {
    pub roots: &'a Roots,
    pub is_binary: bool,
}

/// The algorithm's variables between two iterations.
#[derive(Clone)]
pub(super) struct State {
    pub cells: Cells,
    /// The discrepancy of the last swap.
    pub gamma: Factor,
    pub progress: Progress,
}

#[derive(Clone)]
pub(super) struct Cells {
    pub delta: Vec<Net>,
    pub theta: Vec<Net>,
}
wires!(Cells { delta, theta });

#[derive(Clone)]
pub(super) struct Progress {
    /// Iterations done + erasures - 2 L, or half that for a binary code, without its sign bit.
    pub slack: Net,
    /// That sign bit: the slack is negative, so the locator may not grow.
    pub behind: Net,
    pub top: Option<Top>,
    /// How many erasures have been used.
    pub erased: Option<Net>,
    /// Those still to be used, which come before any error is sought.
    pub erasures: Option<Erasures>,
}
wires!(Progress { slack, behind, top, erased, erasures });

/// The cell above the array. Its theta is 1 until the first swap and 0 after it.
#[derive(Clone, Copy)]
pub(super) struct Top {
    pub delta: Net,
    pub theta: Net,
}
wires!(Top { delta, theta });

/// All that decides what an iteration does.
#[derive(Clone, Copy)]
pub(super) struct Opening {
    pub bottom: Net,
    pub behind: Net,
    pub erasure: Option<Erased>,
}
wires!(Opening { bottom, behind, erasure });

/// What stays fixed during an iteration.
#[derive(Clone)]
pub(super) struct Decision {
    pub discrepancy: Net,
    pub by_discrepancy: Factor,
    pub swap: Net,
    pub erasing: Net,
}
wires!(Decision { discrepancy, by_discrepancy, swap, erasing });

impl<'a> Algebra<'a> {
    pub fn gf(self) -> Gf<'a> {
        Gf(&self.roots.field)
    }

    /// Takes the next erasure, if there is one, off the list.
    pub fn open(self, m: &mut Builder, bottom: Net, progress: &Progress) -> (Opening, Progress) {
        let (erasure, erasures) = progress.erasures.as_ref().map(|list| list.take_one(m)).unzip();
        (
            Opening { bottom, behind: progress.behind, erasure },
            Progress { erasures, ..progress.clone() },
        )
    }

    /// `opening` must be signals.
    pub fn decide(self, m: &mut Builder, Opening { bottom, behind, erasure }: Opening) -> Decision {
        m.comment("The discrepancy is the bottom of the array, or an erasure's locator. One that is not zero swaps, unless the slack is negative.");
        let erasing = erasure.map_or(Net::low(), |erasure| erasure.lanes.is_nonzero());
        let locator = erasure.map_or(bottom, |erasure| erasure.lane_locator(m, self.roots));
        let discrepancy = m.wire("discrepancy_next", erasing.select(locator, bottom));
        let by_discrepancy = self.gf().factor(m, "discrepancy", discrepancy);
        Decision {
            discrepancy,
            by_discrepancy,
            swap: bottom.is_nonzero() & !behind & !erasing,
            erasing,
        }
    }

    /// The next values of some cells, from their theta and from the delta above each.
    pub fn update(
        self,
        m: &mut Builder,
        decision: &Decision,
        gamma: &Factor,
        above: &[Net],
        theta: &[Net],
    ) -> Cells {
        let unit = |(unit, (&above, &theta)): (usize, (&Net, &Net))| {
            m.comment(format!(
                "Unit {unit}: gamma * delta{} + discrepancy * theta{unit}.",
                unit + 1
            ));
            let above = m.wire(format!("unit{unit}_above"), above);
            let sum = Factor::sum_of_products(&[(gamma, above), (&decision.by_discrepancy, theta)]);
            let sum = m.wire(format!("unit{unit}_delta"), sum);
            let kept = decision.erasing.select(sum, decision.swap.select(above, theta));
            (sum, m.wire(format!("unit{unit}_theta"), kept))
        };
        let (delta, theta) = above.iter().zip_eq(theta).enumerate().map(unit).unzip();
        Cells { delta, theta }
    }

    /// The variables outside the array, as they are after the iteration.
    pub fn close(self, m: &mut Builder, decision: &Decision, progress: &Progress) -> Progress {
        m.comment("A swap makes the locator longer, and turns the slack negative.");
        let (&Decision { discrepancy, swap, erasing, .. }, slack) = (decision, progress.slack);
        let (swapped, behind_if_swapped) = match self.is_binary {
            true => ((!slack).plus(1), slack.is_nonzero()),
            false => (!slack, Net::high()),
        };
        let after = Progress {
            slack: erasing.select(slack, swap.select(swapped, slack.plus(1))),
            behind: swap.select(behind_if_swapped, progress.behind & (!slack).is_nonzero()),
            top: progress
                .top
                .map(|top| Top { delta: discrepancy.only_if(top.theta), theta: top.theta & !swap }),
            erased: progress.erased.map(|erased| erased + erasing.resize(erased.width())),
            erasures: progress.erasures.clone(),
        };
        m.wires("after", &after)
    }
}

impl Progress {
    pub fn top_delta(&self, gf: Gf) -> Net {
        self.top.map_or(gf.constant(0), |top| top.delta)
    }
}

impl State {
    /// Makes it the outside of a stage's module.
    pub fn explain(&self, m: &mut Builder) {
        let Self { cells, gamma, progress } = self;
        let delta =
            cells.delta.iter().copied().chain(progress.top.map(|top| top.delta)).collect_vec();
        m.numbered_bus("delta", "The array delta after this stage's iterations.", &delta);
        m.numbered_bus("theta", "The array theta.", &cells.theta);
        m.numbered_bus(
            "gamma",
            "The rows of the matrix that multiplies by the last swap's discrepancy.",
            &gamma.rows,
        );
        m.explain(progress.slack, "The iterations done, less twice the locator's length.");
        m.explain(progress.behind, "The slack is negative.");
        progress.erased.map(|erased| m.explain(erased, "How many erasures have been used."));
        progress.top.map(|top| m.explain(top.theta, "There has been no swap yet."));
        progress.erasures.iter().for_each(|erasures| erasures.explain(m));
    }
}

impl Wires for State {
    fn map(&self, name: &str, f: &mut dyn FnMut(&str, Net) -> Net) -> Self {
        Self {
            cells: self.cells.map(name, f),
            gamma: self.gamma.map(&joined(name, "gamma"), f),
            progress: self.progress.map(name, f),
        }
    }
}
