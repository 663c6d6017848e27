//! A stage of one iteration with a unit for each cell. It has no loop, so it takes a word on every
//! clock.

use super::algebra::{Algebra, Cells, Decision, SolverProgress, State};
use crate::circuit::gf::Factor;
use crate::netlist::{Builder, Timed, Wires, wires};

struct Iteration {
    cells: Cells,
    gamma: Factor,
    progress: SolverProgress,
    decision: Decision,
}
wires!(Iteration { cells, gamma, progress, decision });

pub(super) fn iterate(m: &mut Builder, algebra: Algebra, input: &Timed<State>) -> Timed<State> {
    let State { cells, gamma, progress } = input.value.clone();
    let (opening, progress) = algebra.open(m, cells.delta[0], &progress);
    let opening = m.wires("next", &opening);
    let decision = algebra.decide(m, opening);
    let Timed { value: Iteration { cells, gamma, progress, decision }, beat } =
        m.stage("", input.with(Iteration { cells, gamma, progress, decision }));
    decision.log(m, decision.by_discrepancy.element(), &[(beat.valid, true)]);
    m.note_elements(&cells.nets());

    let above = [&cells.delta[1..], &[progress.top_delta(algebra.bits())]].concat();
    let state = State {
        cells: algebra.update(m, &decision, &gamma, &above, &cells),
        progress: algebra.close(m, &decision, &progress),
        gamma: m.wires("updated_gamma", &decision.by_discrepancy.or_else(decision.swap, &gamma)),
    };
    m.leave_room("result", beat.with(state), 1)
}
