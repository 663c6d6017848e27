//! The reformulated inversionless Berlekamp-Massey algorithm (Sarwate and
//! Shanbhag's RiBM), and its simplified form for binary BCH codes.
//!
//! `algebra` has what an iteration does, `layout` where things lie in the array, and `folding`
//! how much hardware the word's time calls for. `serial`, `ring` and `unrolled` are the schedules,
//! from the slowest to the fastest.
//!
//! ```text
//! syndromes --> stage --> stage --> .. --> locator, evaluator, L
//! ```

mod algebra;
mod folding;
mod layout;
mod ring;
mod serial;
mod unrolled;

use super::equation::{Problem, Solution, Task};
use crate::netlist::{Builder, numbered};
use crate::text::plural;
use algebra::Algebra;
use folding::{Folding, Waits};
use layout::Layout;
use ring::Ring;
use serial::Serial;

/// A ring is cut to this few levels whatever the budget, if it has the clocks and the rows to
/// spare.
const LEVELS_FOR_FREE: usize = 2;

/// A solver is hurried for a short mode only if that leaves it at most this many times as large.
const MOST_GROWTH: usize = 2;

/// The sizes and the loop of a solver, from which its schedule is chosen.
struct Sizing<'a> {
    layout: Layout<'a>,
    wanted: Waits,
    best: Waits,
    /// The serial solver, if one multiplier can do the task.
    serial: Option<Serial<'a>>,
}

#[derive(Clone, Copy)]
enum Schedule<'a> {
    Serial(Serial<'a>),
    Folded(Folding),
}

impl<'a> Sizing<'a> {
    /// `lanes` is the width of an entry in the list of erasures.
    fn new(m: &Builder, task: Task<'a>, lanes: usize) -> Self {
        let (algebra, layout) = (Algebra::of(task), Layout::new(task));
        let waits = |levels| ring::waits(m, algebra, levels, || layout.blank_opening(lanes));
        let wanted = waits(m.budget().levels);
        let best = if wanted.levels > LEVELS_FOR_FREE { waits(LEVELS_FOR_FREE) } else { wanted };
        Self { layout, wanted, best, serial: Serial::new(m, task, best.levels) }
    }

    fn fold(&self, clocks: usize) -> Folding {
        self.layout.work().fold(clocks, self.wanted, self.best)
    }

    fn cost(&self, folding: &Folding) -> usize {
        self.layout.work().cost(folding, self.wanted)
    }

    /// Picks the serial solver if that is fast enough and smaller than any ring.
    fn schedule(&self, clocks: usize) -> Schedule<'a> {
        let folding = self.fold(clocks);
        let suits =
            |serial: &Serial| serial.clocks() <= clocks && serial.cost() < self.cost(&folding);
        self.serial.filter(suits).map_or(Schedule::Folded(folding), Schedule::Serial)
    }

    /// The branches of the generator that a schedule takes.
    fn describe(&self, schedule: &Schedule) -> String {
        let branches = match schedule {
            Schedule::Serial(_) => vec!["serial"],
            Schedule::Folded(folding) => self.layout.work().branches(folding),
        };
        format!("{}: {}", self.layout.describe(), branches.join(", "))
    }
}

/// The layout of a solver that has 1, 2, .. clocks for each word, until its schedule stops
/// changing.
#[cfg(feature = "cli")]
pub(crate) fn layouts(m: &Builder, task: Task, lanes: usize) -> Vec<String> {
    let sizing = Sizing::new(m, task, lanes);
    let slowest = sizing.layout.work().slowest(sizing.best);
    let serial = sizing.serial.map(|serial| serial.clocks());
    let serial = serial.filter(|&clocks| matches!(sizing.schedule(clocks), Schedule::Serial(_)));
    // Where words vary, they are paced by what the solver needs, which may be less than it was
    // given.
    let period =
        |beats| if task.varies { sizing.fold(beats).clocks().max(beats.min(2)) } else { beats };
    let beats = 1..=slowest.max(serial.unwrap_or(0));
    let mut schedules: Vec<_> = beats.map(|beats| sizing.schedule(period(beats))).collect();
    while let [.., Schedule::Folded(before), Schedule::Folded(last)] = schedules[..]
        && before == last
    {
        schedules.pop();
    }
    schedules.iter().map(|schedule| sizing.describe(schedule)).collect()
}

/// The clocks that a solver needs for each word. It keeps up with the shortest of these numbers of
/// beats, unless that would make it much larger than the longest calls for.
pub(crate) fn clocks(
    m: &Builder,
    task: &Task,
    lanes: usize,
    beats: impl Iterator<Item = usize>,
) -> usize {
    let sizing = Sizing::new(m, *task, lanes);
    let foldings: Vec<_> = itertools::sorted(beats).map(|clocks| sizing.fold(clocks)).collect();
    let least = foldings.iter().map(|folding| sizing.cost(folding)).min().unwrap_or(0);
    let chosen = foldings.iter().find(|folding| sizing.cost(folding) <= MOST_GROWTH * least);
    chosen.map_or(1, Folding::clocks)
}

/// The logic cells of a solver that has `clocks` clocks for each word.
pub(super) fn cost(m: &Builder, problem: &Problem, clocks: usize) -> usize {
    let sizing = Sizing::new(m, problem.task, erasure_lanes(problem));
    match sizing.schedule(clocks) {
        Schedule::Serial(serial) => serial.cost(),
        Schedule::Folded(folding) => sizing.cost(&folding),
    }
}

fn erasure_lanes(problem: &Problem) -> usize {
    let listed = problem.erasures.as_ref().map(|list| list.lanes());
    listed.or(problem.unsent.map(|unsent| unsent.lanes.width())).unwrap_or(0)
}

pub(super) fn solve(m: &mut Builder, problem: &Problem) -> Solution {
    let (algebra, lanes) = (Algebra::of(problem.task), erasure_lanes(problem));
    let sizing = Sizing::new(m, problem.task, lanes);
    let schedule = sizing.schedule(m.period(problem.syndromes.beat));
    m.note_layout(sizing.describe(&schedule));
    let folding = match schedule {
        Schedule::Folded(folding) => folding,
        Schedule::Serial(serial) => {
            return m.module("solver", &serial.summary(), |m| {
                let state = serial.solve(m, problem);
                sizing.layout.solution(m, problem, &state)
            });
        }
    };
    let layout = sizing.layout.padded_to(folding.cells());

    let mut state = None;
    let mut solution = None;
    let stages = layout.iterations.div_ceil(folding.iterations);
    for index in 0..stages {
        let (first, is_last) = (index * folding.iterations, index + 1 == stages);
        let folding =
            Folding { iterations: folding.iterations.min(layout.iterations - first), ..folding };
        let summary = format!(
            "Berlekamp-Massey with no division, iterations {} to {} of {}. Each takes {}, on {} multipliers.",
            first + 1,
            first + folding.iterations,
            layout.iterations,
            plural(folding.lap, "clock"),
            2 * folding.units,
        );
        m.module(&numbered("solver", index, stages), &summary, |m| {
            let before = state.take().unwrap_or_else(|| layout.initial_state(m, problem));
            let blank = layout.blank_opening(lanes);
            let after = match folding.waits {
                Some(waits) => Ring { algebra, folding, waits, blank, is_last }.iterate(m, &before),
                None => unrolled::iterate(m, algebra, &before),
            };
            match is_last {
                true => solution = Some(layout.solution(m, problem, &after)),
                false => after.value.explain(m),
            }
            state = Some(after);
        });
    }
    solution.expect("there is a last stage")
}
