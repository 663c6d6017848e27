//! A stage that does some iterations on a folded array.
//!
//! The array is a ring of rows that turns by a row on each clock. The bottom row
//! feeds the units, and their results enter at the top.
//!
//! ```text
//!        +-------------------------------------------------+
//!        v                                                 |
//!  [ top row ] -> .. -> [ row 1 ] -> [ row 0 ] -------> units
//!                                        |                 ^
//!                                        +--> decision ----+
//! ```

use super::algebra::{Algebra, Cells, Decision, Opening, State};
use super::folding::{Folding, Waits};
use crate::circuit::gf::Factor;
use crate::netlist::{Beat, Builder, Net, Radix, Timed, Wires};

/// The levels that an opening has behind it: the ring's own logic, and the choice of a new word.
const LEVELS_BEFORE_DECISION: usize = 2;

/// One time round the loop.
struct Lap {
    /// The pulse that begins it.
    begin: Beat,
    /// The wires that its decision is made from, which are yet to be driven.
    opening: Opening,
    decision: Timed<Decision>,
    /// When the rows go into the units, and what comes out.
    rows: Beat,
    results: Timed<Cells>,
}

pub(super) fn iterate(
    m: &mut Builder,
    algebra: Algebra,
    folding: Folding,
    waits: Waits,
    blank: Opening,
    input: &Timed<State>,
) -> Timed<State> {
    let (ring, load) = (m.declare_like("", &input.value), input.beat.valid);
    let top = ring.progress.top_delta(algebra.bits());
    // Registers in the units leave a gap in the ring, which can carry the top cell down to them.
    // That takes a multiplexer off their input.
    let carries_top = folding.rows > 1 && waits.for_products > 0;
    let (job, lap) = m.repeat("job", input.beat, folding.iterations, |m, begin| {
        let (opening, decision) = decide(m, algebra, blank, begin, waits.for_decision > 0);
        m.comment("The ring takes a clock for each row.");
        let rows = m.starting_with("row", decision.beat, folding.rows);
        let mut above = ring.cells.delta[1..folding.units].to_vec();
        let next_row = ring.cells.delta.get(folding.units);
        above.push(
            next_row
                .map_or(top, |&next| if carries_top { next } else { rows.last.select(top, next) }),
        );
        let results = algebra.update(m, &decision.value, &ring.gamma, &above, &ring.cells);
        let results = match waits.for_products {
            0 => rows.with(results),
            _ => m.leave_room("result", rows.with(results), 1),
        };
        m.comment("The whole job is so many times round the loop.");
        (results.beat, Lap { begin, opening, decision, rows, results })
    });
    let decision = &lap.decision.value;
    m.show(job.valid, Radix::States(&["idle", "solving"]));
    m.show_while(decision.discrepancy, Radix::Element, job.valid);

    let turn = |ring: &[Net], results: &[Net]| [&ring[folding.units..], results].concat();
    let results = &lap.results.value;
    let output = State {
        cells: Cells {
            delta: turn(&ring.cells.delta, &results.delta),
            theta: turn(&ring.cells.theta, &results.theta),
        },
        progress: algebra.close(m, decision, &ring.progress),
        gamma: m.wires("after_gamma", &decision.by_discrepancy.or_else(decision.swap, &ring.gamma)),
    };

    m.comment("The ring takes a new word, or turns by a row.");
    let mut next = input.value.cells.or_else(load, &output.cells);
    if carries_top {
        let gap = folding.cells() - folding.units;
        let other = load.select(input.value.cells.delta[gap], top);
        next.delta[gap] = (load | lap.decision.beat.valid).select(other, output.cells.delta[gap]);
    }
    let turning = m.wire("turning", load | lap.rows.valid | lap.results.beat.valid);
    m.when(turning, |m| m.next_each(&ring.cells, &next));

    m.comment("What the next iteration starts from: a new word, or the end of this one.");
    let (opening, progress) =
        algebra.open(m, next.delta[0], &input.value.progress.or_else(load, &output.progress));
    m.assign_each(&lap.opening, &opening);
    m.when(lap.begin.valid, |m| {
        m.next_each(&ring.progress, &progress);
        m.comment("Gamma takes the discrepancy on a swap.");
        let gamma = input.value.gamma.or_else(load, &decision.by_discrepancy);
        let is_new = m.wire("new_gamma", load | decision.swap);
        m.when(is_new, |m| m.next_each(&ring.gamma, &gamma));
    });
    job.end().with(output)
}

/// The decision for a lap, and the wires that it is made from. With `takes_its_time`,
/// those go into registers first, and the budget says how long the rest takes.
fn decide(
    m: &mut Builder,
    algebra: Algebra,
    blank: Opening,
    begin: Beat,
    takes_its_time: bool,
) -> (Opening, Timed<Decision>) {
    let opening = m.declare_like("next", &blank);
    if !takes_its_time {
        let decision = algebra.decide(m, opening);
        return (opening, m.uncut(|m| m.capture("", begin.with(decision))));
    }
    m.comment("The start of an iteration, kept while its decision is made.");
    let opened = m.capture("opened", begin.with(opening));
    let decision = algebra.decide(m, opened.value);
    (opening, m.stage("", opened.with(decision)))
}

/// The waits that the budget calls for, found by building one unit and its decision on trial.
pub(super) fn waits(m: &Builder, algebra: Algebra, blank: impl FnOnce() -> Opening) -> Waits {
    m.trial(|m| {
        let blank = blank();
        let begin = m.stream(Net::high(), Net::high(), 1);
        let (_, at_once) = decide(m, algebra, blank, begin, false);
        let opening = m.declare_like("", &blank);
        let logic = algebra.decide(m, opening).nets();
        let fits = logic.into_iter().all(|net| m.has_room(net, LEVELS_BEFORE_DECISION));
        let (_, decision) = decide(m, algebra, blank, begin, !fits);

        let gamma: Factor = m.declare_like("", &decision.value.by_discrepancy);
        let [above, delta, theta] =
            ["above", "delta", "theta"].map(|name| m.declare(name, algebra.bits()));
        let results = algebra.update(
            m,
            &decision.value,
            &gamma,
            &[above],
            &Cells { delta: vec![delta], theta: vec![theta] },
        );
        let results = m.leave_room("", decision.with(results), 1);
        Waits {
            for_decision: decision.beat.after(at_once.beat),
            for_products: results.beat.after(decision.beat),
        }
    })
}
