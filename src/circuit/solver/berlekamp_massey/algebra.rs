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
//!
//! The first swap makes the locator longer than the run of syndromes so far, so any locator serves
//! then. Theta may therefore start as zero, and need not be loaded. Erasures and the double steps
//! of a binary code do need the textbook's start.
//!
//! A mode with fewer roots skips its first iterations: they leave everything as it was.

use itertools::Itertools;

use crate::circuit::gf::Factor;
use crate::circuit::mode::Mode;
use crate::circuit::solver::equation::Task;
use crate::circuit::solver::erasures::{Erased, Erasures};
use crate::code::Code;
use crate::netlist::{Builder, Net, Radix, Wires, bits_for, joined, wires};

#[derive(Clone, Copy)]
pub(super) struct Algebra<'a> {
    pub modes: &'a [Code],
    pub is_binary: bool,
}

/// The algorithm's variables between two iterations.
#[derive(Clone)]
pub(super) struct State {
    pub cells: Cells,
    /// The discrepancy of the last swap.
    pub gamma: Factor,
    pub progress: SolverProgress,
}

#[derive(Clone)]
pub(super) struct Cells {
    pub delta: Vec<Net>,
    pub theta: Vec<Net>,
}
wires!(Cells { delta, theta });

#[derive(Clone)]
pub(super) struct SolverProgress {
    /// Iterations done + erasures - 2 L, or half that for a binary code, without its sign bit.
    pub slack: Net,
    /// The slack's sign bit. While it is set, the locator may not grow.
    pub slack_negative: Net,
    pub top: Option<Top>,
    /// How many erasures have been used.
    pub erased: Option<Net>,
    /// The erasures still to be used, which come before any error is sought.
    pub erasures: Option<Erasures>,
    pub unsent: Option<Unsent>,
    /// The iterations still to be skipped.
    pub skips: Option<Net>,
    /// The family of the word's mode.
    pub family: Option<Net>,
}
wires!(SolverProgress { slack, slack_negative, top, erased, erasures, unsent, skips, family });

/// The run of erasures that a punctured mode ends with.
#[derive(Clone, Copy)]
pub(super) struct Unsent {
    pub left: Net,
    pub next: Erased,
}
wires!(Unsent { left, next });

/// The cell above the array, which needs no multiplier.
#[derive(Clone, Copy)]
pub(super) struct Top {
    /// If the cell has no theta, this starts as 0 or 1, and is 0 after the first iteration.
    pub delta: Net,
    /// It is 1 until the first swap and 0 after it.
    pub theta: Option<Net>,
}
wires!(Top { delta, theta });

/// All that decides what an iteration does.
#[derive(Clone, Copy)]
pub(super) struct Opening {
    pub bottom: Net,
    pub slack_negative: Net,
    pub erasure: Option<Erased>,
    pub skipping: Option<Net>,
    pub family: Option<Net>,
}
wires!(Opening { bottom, slack_negative, erasure, skipping, family });

/// What stays fixed during an iteration.
#[derive(Clone)]
pub(super) struct Decision {
    pub discrepancy: Net,
    pub by_discrepancy: Factor,
    pub swap: Net,
    pub erasing: Net,
    pub skipping: Net,
}
wires!(Decision { discrepancy, by_discrepancy, swap, erasing, skipping });

impl Decision {
    /// Has a page list it on each clock on which the flags have these levels.
    pub fn log(&self, m: &mut Builder, discrepancy: Net, when: &[(Net, bool)]) {
        let columns = [
            ("discrepancy", discrepancy, Radix::Element),
            ("the locator grows", self.swap, Radix::States(&["no", "yes"])),
            ("uses an erasure", self.erasing, Radix::States(&["no", "yes"])),
        ];
        m.log_iterations(when, &columns);
    }
}

impl<'a> Algebra<'a> {
    pub fn of(task: Task<'a>) -> Self {
        Self { modes: task.modes, is_binary: task.is_binary }
    }

    pub fn mode(self, family: Option<Net>) -> Mode<'a> {
        Mode { family: family.unwrap_or(Net::low()), ..Mode::first(self.modes) }
    }

    pub fn bits(self) -> usize {
        self.mode(None).bits()
    }

    /// Takes the next skip, or else the next erasure, if there is one.
    pub fn open(
        self,
        m: &mut Builder,
        bottom: Net,
        progress: &SolverProgress,
    ) -> (Opening, SolverProgress) {
        let &SolverProgress { slack_negative, family, .. } = progress;
        let count_down = |m: &mut Builder, name: &str, left: Net, may: Net| {
            let left = m.wire(format!("{name}_left"), left);
            let takes = m.wire(format!("takes_{name}"), left.is_nonzero() & may);
            (takes, takes.select(left.minus(1), left))
        };
        let (skipping, skips) =
            progress.skips.map(|left| count_down(m, "skip", left, Net::high())).unzip();
        let mut is_free = !skipping.unwrap_or(Net::low());
        let mut erasure = None;
        let unsent = progress.unsent.map(|Unsent { left, next }| {
            let ((takes, left), next) =
                (count_down(m, "unsent", left, is_free), m.wires("unsent", &next));
            (erasure, is_free) = (
                Some((takes, Erased { lanes: next.lanes.only_if(takes), ..next })),
                is_free & !takes,
            );
            let following = self.mode(family).times(m, "unsent", next.locator, |_| -1);
            Unsent { left, next: Erased { locator: takes.select(following, next.locator), ..next } }
        });
        let (listed, erasures) = progress
            .erasures
            .as_ref()
            .map(|list| {
                let (first, rest) = list.take_one(m);
                (
                    Erased { lanes: first.lanes.only_if(is_free), ..first },
                    rest.or_else(is_free, list),
                )
            })
            .unzip();
        let erasure = match (erasure, listed) {
            (Some((takes, unsent)), Some(listed)) => Some(unsent.or_else(takes, &listed)),
            (unsent, listed) => unsent.map(|(_, unsent)| unsent).or(listed),
        };
        (
            Opening { bottom, slack_negative, erasure, skipping, family },
            SolverProgress { erasures, unsent, skips, ..progress.clone() },
        )
    }

    /// Decides what an iteration does. `opening` must be signals.
    pub fn decide(self, m: &mut Builder, opening: Opening) -> Decision {
        let Opening { bottom, slack_negative, erasure, skipping, family } = opening;
        let (mode, skipping) = (self.mode(family), skipping.unwrap_or(Net::low()));
        m.comment("The discrepancy is the bottom of the array, or an erasure's locator. One that is not zero swaps, unless the slack is negative.");
        let erasing = erasure.map_or(Net::low(), |erasure| erasure.lanes.is_nonzero());
        let locator = erasure.map_or(bottom, |erasure| erasure.lane_locator(m, mode));
        let discrepancy =
            m.wire("discrepancy_next", erasing.select(locator, bottom.unless(skipping)));
        let by_discrepancy = mode.factor(m, "discrepancy", discrepancy);
        let swap = bottom.is_nonzero() & !slack_negative & !erasing & !skipping;
        Decision { discrepancy, by_discrepancy, swap, erasing, skipping }
    }

    /// The next values of some cells, from their own and from the delta above each.
    pub fn update(
        self,
        m: &mut Builder,
        decision: &Decision,
        gamma: &Factor,
        above: &[Net],
        own: &Cells,
    ) -> Cells {
        let unit = |(unit, &above): (usize, &Net)| {
            let (above, theta) =
                (decision.skipping.select(own.delta[unit], above), own.theta[unit]);
            m.comment(format!(
                "Unit {unit}: gamma * delta{} + discrepancy * theta{unit}.",
                unit + 1
            ));
            let above = m.wire(format!("unit{unit}_above"), above);
            let sum = Factor::sum_of_products(&[(gamma, above), (&decision.by_discrepancy, theta)]);
            let sum = m.wire(format!("unit{unit}_delta"), sum);
            let discrepancy = decision.by_discrepancy.element();
            m.note_products(
                sum,
                &[("gamma", gamma.element(), above), ("discrepancy", discrepancy, theta)],
            );
            let kept = decision.erasing.select(sum, decision.swap.select(above, theta));
            (sum, m.wire(format!("unit{unit}_theta"), kept))
        };
        let (delta, theta) = above.iter().enumerate().map(unit).unzip();
        Cells { delta, theta }
    }

    /// The variables outside the array, as they are after the iteration.
    pub fn close(
        self,
        m: &mut Builder,
        decision: &Decision,
        progress: &SolverProgress,
    ) -> SolverProgress {
        m.comment("The slack is the iterations done, less twice the locator's length. A swap makes the locator longer, and so turns the slack negative.");
        let (&Decision { discrepancy, swap, erasing, skipping, .. }, slack) =
            (decision, progress.slack);
        let (swapped, negative_if_swapped) = match self.is_binary {
            true => (Net::zero(slack.width()) - slack, slack.is_nonzero()),
            false => (!slack, Net::high()),
        };
        let after = SolverProgress {
            slack: (erasing | skipping).select(slack, swap.select(swapped, slack.plus(1))),
            slack_negative: swap
                .select(negative_if_swapped, progress.slack_negative & (!slack).is_nonzero()),
            top: progress.top.map(|top| Top {
                delta: top.theta.map_or(Net::low(), |theta| discrepancy.only_if(theta)),
                theta: top.theta.map(|theta| theta & !swap),
            }),
            erased: progress.erased.map(|erased| erased + erasing.resize(erased.width())),
            ..progress.clone()
        };
        m.wires("updated", &after)
    }
}

impl SolverProgress {
    /// The progress before the first iteration, with none of the optional parts.
    pub fn at_start(iterations: usize) -> Self {
        Self {
            slack: Net::zero(bits_for(iterations)),
            slack_negative: Net::low(),
            top: None,
            erased: None,
            erasures: None,
            unsent: None,
            skips: None,
            family: None,
        }
    }

    pub fn top_delta(&self, bits: usize) -> Net {
        self.top.map_or(Net::zero(bits), |top| top.delta.resize(bits))
    }
}

impl State {
    /// Groups and explains its signals, as the ports of a stage's module.
    pub fn explain(&self, m: &mut Builder) {
        let Self { cells, gamma, progress } = self;
        let delta =
            cells.delta.iter().copied().chain(progress.top.map(|top| top.delta)).collect_vec();
        m.numbered_bus("delta", "The array delta after this stage's iterations.", &delta);
        m.numbered_bus("theta", "The array theta after this stage's iterations.", &cells.theta);
        m.numbered_bus(
            "gamma",
            "The rows of the matrix that multiplies by the last swap's discrepancy.",
            &gamma.rows,
        );
        m.explain(progress.slack, "The iterations done, less twice the locator's length.");
        m.explain(progress.slack_negative, "The slack is negative, so the locator may not grow.");
        progress.erased.map(|erased| m.explain(erased, "How many erasures have been used."));
        progress
            .top
            .and_then(|top| top.theta)
            .map(|theta| m.explain(theta, "There has been no swap yet."));
        progress.skips.map(|skips| m.explain(skips, "The iterations still to be skipped."));
        progress
            .family
            .map(|family| m.explain(family, "Which of the modes' fields and roots the word has."));
        for part in progress.unsent.nets() {
            m.explain(part, "A part of the run of symbols that were not sent.");
        }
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
