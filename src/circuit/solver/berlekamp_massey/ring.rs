//! A stage that does some iterations on a folded array.
//!
//! Delta and theta are rings that turn by a row on each clock. The bottom row feeds the units,
//! and their results enter at the top. A word is loaded a few rows above the bottom, so that its
//! first row reaches the units together with the decision that is made from it.
//!
//! ```text
//!        +------------------------------------------------------+
//!        v                                                      |
//!  [ delay line ] -> [ rows that are loaded ] -> [ wait ] --> units
//!                                          |                    ^
//!                                          +----> decision -----+
//! ```

use itertools::Itertools;

use super::algebra::{Algebra, Cells, Decision, Opening, State};
use super::folding::{Folding, Waits};
use crate::circuit::gf::Factor;
use crate::netlist::{Beat, Builder, Net, Radix, Timed, Wires, long_line};

/// The levels that an opening has behind it: the ring's own logic, and the choice of a new word.
const LEVELS_BEFORE_DECISION: usize = 2;

pub(super) struct Ring<'a> {
    pub algebra: Algebra<'a>,
    pub folding: Folding,
    pub waits: Waits,
    /// This opening serves only for its widths.
    pub blank: Opening,
    /// No other stage follows, so nothing reads theta.
    pub is_last: bool,
}

/// The pulses of one time round the loop.
struct Lap {
    begin: Beat,
    end: Beat,
    /// The row before the last is at the units.
    top_is_next: Beat,
    /// The last clocks on which delta and theta have nothing of this word to bring round.
    filled: [Beat; 2],
}

impl Ring<'_> {
    pub fn iterate(&self, m: &mut Builder, input: &Timed<State>) -> Timed<State> {
        let Self { algebra, folding: Folding { units, rows, lap: clocks, .. }, waits, .. } = *self;
        let (Timed { value: start, beat: load }, bottom) = (input, waits.for_decision * units);
        let loaded = self.loaded_rows(&start.cells);
        let (job, lap) = m.repeat("solve", *load, self.folding.iterations, |m, begin| {
            m.comment("An iteration takes a clock for each row of the ring.");
            self.time_lap(m, begin, loaded)
        });
        m.show(job.valid, Radix::States(&["idle", "solving"]));

        let theta_rows = if self.is_last { loaded[1] } else { rows };
        let mut cells = |name: &str, rows: usize| {
            m.declare_like(name, &vec![start.cells.delta[0]; rows * units])
        };
        let ring = Cells {
            delta: cells("delta", clocks - waits.for_products),
            theta: cells("theta", waits.for_decision + theta_rows),
        };
        let (gamma, progress) =
            (m.declare_like("gamma", &start.gamma), m.declare_like("", &start.progress));
        let opening = m.declare_like("next", &self.blank);
        let held = (ring.delta[bottom], progress.slack_negative);
        let decision = decide(m, algebra, waits, lap.begin.with(opening), held);
        m.show_while(decision.value.discrepancy, Radix::Element, job.valid);
        let ends = if clocks > 1 { lap.end.valid } else { Net::high() };
        let discrepancy = decision.value.by_discrepancy.element();
        decision.value.log(m, discrepancy, &[(job.valid, true), (ends, true)]);
        m.note_elements(&ring.nets());

        let top = progress.top_delta(algebra.bits());
        let last_above = if rows == 1 { top } else { m.declare("last_above", algebra.bits()) };
        let above = [&ring.delta[1..units], &[last_above]].concat();
        let results = algebra.update(m, &decision.value, &gamma, &above, &ring);
        let sums = products(m, waits, decision.with(results.delta)).value;
        m.comment("The rows of theta that are neither loaded nor read are a plain delay line.");
        let idle_rows = clocks - ring.theta.len() / units;
        let thetas = long_line(m, "theta_top", Net::concat(results.theta), idle_rows);
        let thetas = m.wires("theta_returning", &thetas.split(algebra.bits()));
        let turned = Cells {
            delta: [&ring.delta[units..], &sums].concat(),
            theta: [&ring.theta[units..], &thetas].concat(),
        };

        let decision = decision.value;
        let of_word =
            |turned: &[Net]| turned[bottom..].iter().copied().take(rows * units).collect();
        let output = State {
            cells: Cells { delta: of_word(&turned.delta), theta: of_word(&turned.theta) },
            progress: algebra.close(m, &decision, &progress),
            gamma: m
                .wires("updated_gamma", &decision.by_discrepancy.or_else(decision.swap, &gamma)),
        };

        m.comment("The ring takes a new word, or turns by a row.");
        let [delta_filled, theta_filled] = lap.filled;
        let next = Cells {
            delta: self.load(
                m,
                "delta",
                load.with(&start.cells.delta[..loaded[0] * units]),
                &turned.delta,
                delta_filled,
            ),
            theta: self.load(
                m,
                "theta",
                load.with(&start.cells.theta[..loaded[1] * units]),
                &turned.theta,
                theta_filled,
            ),
        };
        m.next_each(&ring, &next);
        if rows > 1 {
            m.comment("The last unit reads the next row's first cell, or the one above the array.");
            m.next(last_above, lap.top_is_next.valid.select(top, next.delta[units]));
        }

        m.comment("What the next iteration starts from: a new word, or the end of this one.");
        let either = start.progress.or_else(load.valid, &output.progress);
        let (opened, next_progress) = algebra.open(m, next.delta[bottom], &either);
        m.assign_each(&opening, &opened);
        m.when(lap.begin.valid, |m| m.next_each(&progress, &next_progress));
        self.renew_gamma(m, &gamma, load.with(start.gamma.clone()), lap.begin, &decision);
        job.end().with(output)
    }

    /// The rows of delta and of theta that a new word sets: all up to the last that is not zero.
    /// The last unit reads delta's second row too, so that must hold nothing of the word before.
    fn loaded_rows(&self, start: &Cells) -> [usize; 2] {
        let Folding { units, rows, .. } = self.folding;
        let in_use = |cells: &[Net]| {
            cells.iter().rposition(|cell| !cell.is_always(false)).unwrap_or(0) / units + 1
        };
        let read_at_once = rows.min(2).saturating_sub(self.waits.for_decision);
        [in_use(&start.delta).max(read_at_once), in_use(&start.theta)]
    }

    /// Makes the pulses of one lap, and also returns the pulse that ends it.
    fn time_lap(&self, m: &mut Builder, begin: Beat, loaded: [usize; 2]) -> (Beat, Lap) {
        let (Folding { rows, lap, .. }, wait) = (self.folding, self.waits.for_decision);
        let filled = loaded.map(|loaded| if loaded < rows { lap - loaded } else { 0 });
        let times = [
            ("started", wait),
            ("iteration", lap),
            ("before_last_row", if rows > 1 { wait + rows - 1 } else { 0 }),
            ("delta_filled", filled[0]),
            ("theta_filled", filled[1]),
        ];
        // Each is counted from the one before.
        for (name, time) in times.into_iter().sorted_by_key(|&(_, time)| time) {
            m.after(name, begin, time);
        }
        let [_, end, top_is_next, delta, theta] =
            times.map(|(name, time)| m.after(name, begin, time));
        // With a lap on every clock, what the idle ones do is of no account, and an enable is
        // saved.
        let begin = if lap == 1 { begin.on_every_clock() } else { begin };
        (end, Lap { begin, end, top_is_next, filled: [delta, theta] })
    }

    /// The next values of a ring. The zeros at the top of a new word need no multiplexers: they
    /// are let in above the loaded rows, until the word's own results come round.
    fn load(
        &self,
        m: &mut Builder,
        name: &str,
        start: Timed<&[Net]>,
        turned: &[Net],
        filled: Beat,
    ) -> Vec<Net> {
        let (Folding { units, rows, .. }, load) = (self.folding, start.beat.valid);
        let (loaded, mut next) = (start.value.len() / units, turned.to_vec());
        let cells = &mut next[self.waits.for_decision * units..][..loaded * units];
        if loaded < rows {
            let is_filling = m.declare(format!("{name}_is_filling"), 1);
            m.next(is_filling, load | (is_filling & !filled.valid));
            cells.iter_mut().rev().take(units).for_each(|cell| *cell = cell.unless(is_filling));
        }
        cells.iter_mut().zip(start.value).for_each(|(cell, &new)| *cell = load.select(new, *cell));
        next
    }

    fn renew_gamma(
        &self,
        m: &mut Builder,
        gamma: &Factor,
        start: Timed<Factor>,
        begin: Beat,
        decision: &Decision,
    ) {
        m.comment(
            "Gamma takes the discrepancy on a swap, once the last row has used the old gamma.",
        );
        let Folding { rows, lap, .. } = self.folding;
        let overlap = usize::from(self.waits.for_decision + rows > lap);
        let is_new = begin.valid & (start.beat.valid | decision.swap);
        let is_new =
            if overlap > 0 { m.flag("new_gamma", is_new) } else { m.wire("new_gamma", is_new) };
        let load = m.after("loaded", start.beat, overlap);
        let next = m
            .wait_for("first_gamma", start, load)
            .value
            .or_else(load.valid, &decision.by_discrepancy);
        m.when(is_new, |m| m.next_each(gamma, &next));
    }
}

/// The decision for a lap. If it has no wait, it is made from what the ring is about to hold.
/// Otherwise it is made from the registers, a clock later, and the budget says how long it takes.
fn decide(
    m: &mut Builder,
    algebra: Algebra,
    waits: Waits,
    opening: Timed<Opening>,
    (bottom, slack_negative): (Net, Net),
) -> Timed<Decision> {
    if waits.for_decision == 0 {
        let decision = algebra.decide(m, opening.value);
        return m.uncut(|m| m.capture("", opening.with(decision)));
    }
    m.comment("The start of an iteration.");
    let opened = m.later("started", opening.beat);
    let opening = Opening { bottom, slack_negative, ..m.registers("started", &opening.value) };
    let decision = algebra.decide(m, opening);
    m.within_levels(waits.levels, |m| m.capture("", opened.with(decision)))
}

fn products(m: &mut Builder, waits: Waits, sums: Timed<Vec<Net>>) -> Timed<Vec<Net>> {
    match waits.for_products {
        0 => sums,
        _ => m.within_levels(waits.levels, |m| m.leave_room("result", sums, 1)),
    }
}

/// The waits that a budget of `levels` calls for, found by building one unit and its decision on
/// trial.
pub(super) fn waits(
    m: &Builder,
    algebra: Algebra,
    levels: usize,
    blank: impl FnOnce() -> Opening,
) -> Waits {
    let longest = Waits { for_decision: 1, for_products: 1, levels };
    m.trial(|m| {
        let (opening, begin) =
            (m.declare_like("", &blank()), m.stream(Net::high(), Net::high(), 1));
        let logic = algebra.decide(m, opening).nets();
        let fits = m.within_levels(levels, |m| {
            logic.into_iter().all(|net| m.has_room(net, LEVELS_BEFORE_DECISION))
        });
        let decision = decide(
            m,
            algebra,
            longest,
            begin.with(opening),
            (opening.bottom, opening.slack_negative),
        );

        let gamma: Factor = m.declare_like("", &decision.value.by_discrepancy);
        let [above, delta, theta] =
            ["above", "delta", "theta"].map(|name| m.declare(name, algebra.bits()));
        let own = Cells { delta: vec![delta], theta: vec![theta] };
        let sums = algebra.update(m, &decision.value, &gamma, &[above], &own).delta;
        Waits {
            for_decision: if fits { 0 } else { decision.beat.after(begin) - 1 },
            for_products: products(m, longest, decision.with(sums)).beat.after(decision.beat),
            levels,
        }
    })
}
