//! One stage of the Berlekamp-Massey solver: some iterations on a folded array.
//!
//! The array is a ring of rows that turns by a row on each clock. The bottom row
//! feeds the multipliers and their results enter at the top. The new discrepancy
//! is computed first, so it has the rest of the iteration to come round.

use itertools::{Itertools, izip};

use super::erasures::Erasures;
use super::folding::Folding;
use crate::circuit::control::{Flow, Span};
use crate::circuit::gf::{Factor, Gf};
use crate::netlist::{Builder, Net, Radix};
use crate::text::plural;

/// The algorithm's variables between two iterations.
#[derive(Clone)]
pub(super) struct State {
    pub delta: Vec<Net>,
    pub theta: Vec<Net>,
    pub top: Option<Top>,
    /// The discrepancy of the last swap.
    pub gamma: Net,
    /// Iterations done + erasures - 2 L in two's complement; half that for a binary code.
    pub slack: Net,
    /// The slack is negative, so the locator may not grow.
    pub behind: Net,
    /// How many erasures have been used.
    pub erased: Net,
    /// Those still to be used, which come before any error is sought.
    pub erasures: Option<Erasures>,
}

/// The cell above the array. Its theta is 1 until the first swap and 0 after it.
#[derive(Clone, Copy)]
pub(super) struct Top {
    pub delta: Net,
    pub theta: Net,
}

impl State {
    pub fn top_delta(&self, gf: Gf) -> Net {
        self.top.map_or(gf.constant(0), |top| top.delta)
    }

    /// Makes it the outside of a stage's module.
    pub fn explain(&self, m: &mut Builder) {
        let delta = self.delta.iter().copied().chain(self.top.map(|top| top.delta)).collect_vec();
        m.numbered_bus("delta", "The array delta after this stage's iterations.", &delta);
        m.numbered_bus("theta", "The array theta.", &self.theta);
        m.explain(self.gamma, "The discrepancy of the last swap.");
        m.explain(self.slack, "The iterations done, less twice the locator's length.");
        m.explain(self.behind, "The slack is negative.");
        m.explain(self.erased, "How many erasures have been used.");
        self.top.iter().for_each(|top| _ = m.explain(top.theta, "There has been no swap yet."));
        self.erasures.iter().for_each(|erasures| erasures.explain(m));
    }
}

pub(super) struct Stage<'a> {
    pub gf: Gf<'a>,
    pub flow: Flow,
    pub binary: bool,
    pub folding: Folding,
}

struct Timing {
    /// Take the state of the stage before.
    load: Net,
    /// The last unit takes the top cell in place of the ring's, for the array's last row.
    reads_top: Net,
    /// Or the ring takes it, a clock before.
    fetches_top: Net,
    busy: Net,
    done: Net,
    /// The clock enables of the ring, and of what changes once an iteration.
    enable: Net,
    beginning: Net,
}

/// What stays fixed during an iteration.
struct Step {
    discrepancy: Net,
    by_discrepancy: Factor,
    by_gamma: Factor,
    swap: Net,
    erasing: Net,
}

impl Stage<'_> {
    /// Takes `input` when `start` is high. The result is valid on the clock
    /// when the returned pulse is high, which may be that of the next `start`.
    pub fn build(&self, m: &mut Builder, input: &State, start: Net) -> (State, Net) {
        let timing = self.timing(m, start);
        let state = self.declare_state(m, input);
        let step = self.declare_step(m, input);
        m.show_while(step.discrepancy, Radix::Element, timing.busy);
        m.show_while(state.gamma, Radix::Element, timing.busy);
        let output = m.when(timing.enable, |m| {
            let (delta, theta) = self.turn_ring(m, &state, &step, timing.reads_top);
            let output = State { delta, theta, ..self.end_iteration(m, &state, &step) };

            m.comment("The ring, loaded from the stage before.");
            let cells = |state: &State| [&state.delta[1..], &state.theta[..]].concat();
            let mut turned = cells(&output);
            if !timing.fetches_top.is_always(false) {
                let fetched = &mut turned[self.folding.units - 1];
                *fetched = timing.fetches_top.select(state.top_delta(self.gf), *fetched);
            }
            for (register, loaded, turned) in izip!(cells(&state), cells(input), turned) {
                m.next(register, timing.load.select(loaded, turned));
            }
            m.when(timing.beginning, |m| {
                self.begin_iteration(m, &state, &step, timing.load, input, &output)
            });
            output
        });
        (output, timing.done)
    }

    fn timing(&self, m: &mut Builder, start: Net) -> Timing {
        let Folding { iterations, rows, pipelined, .. } = self.folding;
        let clocks = iterations * self.folding.clocks_per_iteration();
        m.comment(format!("A word takes {} here.", plural(clocks, "clock")));
        let job = Span::after(m, "job", start, clocks);
        m.show(job.valid, Radix::States(&["idle", "solving"]));
        let enable = self.flow.enable(m, "working", &[start, job.valid]);
        let load = if clocks == 1 { Net::high() } else { start };
        let mut timing = Timing {
            load,
            reads_top: Net::high(),
            fetches_top: Net::low(),
            busy: job.valid,
            done: job.last,
            enable,
            beginning: enable,
        };
        if rows == 1 && !pipelined {
            return timing;
        }

        let iterate = m.declare("iterate", 1);
        let ending = if !pipelined {
            timing.reads_top = Span::after(m, "row", iterate, rows).last;
            timing.reads_top
        } else if rows == 1 {
            Span::after(m, "row", iterate, 2).last
        } else {
            // The multipliers' register leaves a gap in the ring, which can carry the top
            // cell to them. That takes a multiplexer off their input.
            (timing.reads_top, timing.fetches_top) =
                (Net::low(), Span::after(m, "row", iterate, rows - 1).last);
            let last_row = m.flag("last_row", timing.fetches_top);
            m.flag("ending", last_row)
        };
        m.assign(iterate, start | (ending & !job.last));
        Timing { beginning: self.flow.enable(m, "beginning", &[start, ending]), ..timing }
    }

    fn declare_state(&self, m: &mut Builder, like: &State) -> State {
        let bits = self.gf.bits();
        let mut array = |name: &str| {
            (0..like.delta.len()).map(|i| m.declare(format!("{name}{i}"), bits)).collect_vec()
        };
        let (delta, theta) = (array("delta"), array("theta"));
        let slack = m.declare("slack", like.slack.width());
        State {
            top: like.top.map(|_| Top {
                delta: m.declare(format!("delta{}", delta.len()), bits),
                theta: m.declare("no_swap_yet", 1),
            }),
            delta,
            theta,
            gamma: m.declare("gamma", bits),
            slack,
            behind: slack.top_bit(),
            erased: if like.erasures.is_some() {
                m.declare("erased", slack.width())
            } else {
                like.erased
            },
            erasures: like.erasures.as_ref().map(|erasures| erasures.declare_like(m)),
        }
    }

    fn declare_step(&self, m: &mut Builder, like: &State) -> Step {
        let bits = self.gf.bits();
        let mut factor = |name: &str| Factor {
            rows: (0..bits).map(|i| m.declare(format!("{name}_row{i}"), bits)).collect(),
        };
        let (by_discrepancy, by_gamma) = (factor("discrepancy"), factor("gamma"));
        let discrepancy = m.declare("discrepancy", bits);
        let erasing = if like.erasures.is_some() { m.declare("erasing", 1) } else { Net::low() };
        Step { discrepancy, by_discrepancy, by_gamma, swap: m.declare("swap", 1), erasing }
    }

    /// Delta and theta as they will be after this clock.
    fn turn_ring(
        &self,
        m: &mut Builder,
        state: &State,
        step: &Step,
        reads_top: Net,
    ) -> (Vec<Net>, Vec<Net>) {
        let Folding { units, pipelined, .. } = self.folding;
        let (mut delta, mut theta) = (state.delta[units..].to_vec(), state.theta[units..].to_vec());
        for unit in 0..units {
            m.comment(format!(
                "Unit {unit}: gamma * delta{} + discrepancy * theta{unit}.",
                unit + 1
            ));
            let name = |part: &str| format!("unit{unit}_{part}");
            let top = state.top_delta(self.gf);
            let above = state.delta.get(unit + 1).copied().unwrap_or(top);
            let above = m.wire(
                name("above"),
                if unit + 1 == units { reads_top.select(top, above) } else { above },
            );
            let products = [(&step.by_gamma, above), (&step.by_discrepancy, state.theta[unit])];
            let kept = step.swap.select(above, state.theta[unit]);
            let (sum, kept) = if pipelined {
                let scaled = m.register(name("scaled"), Factor::sum_of_products(&products[..1]));
                let correction =
                    m.register(name("correction"), Factor::sum_of_products(&products[1..]));
                (scaled ^ correction, m.register(name("kept"), kept))
            } else {
                (Factor::sum_of_products(&products), kept)
            };
            let sum = m.wire(name("delta"), sum);
            delta.push(sum);
            theta.push(m.wire(name("theta"), step.erasing.select(sum, kept)));
        }
        (delta, theta)
    }

    /// The variables outside the ring, as they will be after this iteration.
    fn end_iteration(&self, m: &mut Builder, state: &State, step: &Step) -> State {
        m.comment("A swap makes the locator longer, and turns the slack negative.");
        let slack = state.slack;
        let (swapped, behind_if_swapped) = if self.binary {
            ((!slack).plus(1), slack.is_nonzero())
        } else {
            (!slack, Net::high())
        };
        let still_behind = state.behind & (!slack).is_nonzero();
        let counted = state.erased + step.erasing.resize(slack.width());
        State {
            delta: Vec::new(),
            theta: Vec::new(),
            top: state.top.map(|top| Top {
                delta: m.wire("top_after", step.discrepancy.only_if(top.theta)),
                theta: m.wire("no_swap_after", top.theta & !step.swap),
            }),
            gamma: m.wire("gamma_after", step.swap.select(step.discrepancy, state.gamma)),
            slack: m.wire(
                "slack_after",
                step.erasing.select(slack, step.swap.select(swapped, slack.plus(1))),
            ),
            behind: m.wire("behind_after", step.swap.select(behind_if_swapped, still_behind)),
            erased: m.wire("erased_after", counted),
            erasures: state.erasures.clone(),
        }
    }

    /// Sets up the next iteration: this stage's own, or the first on a new word.
    fn begin_iteration(
        &self,
        m: &mut Builder,
        state: &State,
        step: &Step,
        load: Net,
        input: &State,
        output: &State,
    ) {
        let next = |field: fn(&State) -> Net| load.select(field(input), field(output));
        m.comment("What the next iteration starts from.");
        m.next(state.slack, next(|state| state.slack));
        if let (Some(top), Some(loaded), Some(after)) = (state.top, input.top, output.top) {
            m.next(top.delta, load.select(loaded.delta, after.delta));
            m.next(top.theta, load.select(loaded.theta, after.theta));
        }
        let bottom = m.wire("bottom_next", next(|state| state.delta[0]));
        let mut swap = bottom.is_nonzero() & !m.wire("behind_next", next(|state| state.behind));
        let mut discrepancy = bottom;
        if let (Some(list), Some(loaded), Some(after)) =
            (&state.erasures, &input.erasures, &output.erasures)
        {
            m.next(state.erased, next(|state| state.erased));
            let (erasing, locator) = list.take_one(m, self.gf, &loaded.or_else(load, after));
            m.next(step.erasing, erasing);
            discrepancy = m.wire("discrepancy_next", erasing.select(locator, bottom));
            swap = swap & !erasing;
        }
        m.next(step.swap, swap);
        m.next(step.discrepancy, discrepancy);
        let matrix = self.gf.factor(m, "discrepancy", discrepancy);
        for (&row, value) in step.by_discrepancy.rows.iter().zip(matrix.rows) {
            m.next(row, value);
        }

        m.comment("Gamma takes the discrepancy on a swap.");
        let matrix = self.gf.factor(m, "gamma", input.gamma);
        m.when(m.enable() & (load | step.swap), |m| {
            m.next(state.gamma, load.select(input.gamma, step.discrepancy));
            for ((&row, loaded), &swapped) in
                step.by_gamma.rows.iter().zip(matrix.rows).zip(&step.by_discrepancy.rows)
            {
                m.next(row, load.select(loaded, swapped));
            }
        });
    }
}
