//! The solver of a long binary word: one multiplier, with both arrays in a RAM.
//!
//! Address 2i + 1 has delta(i) and address 2i + 2 has theta(i), so at the start address j has S(j).
//! A lap reads delta(i + 1) and theta(i) on two clocks, while gamma and the discrepancy take turns
//! as the other factor. The odd syndromes come in, and the locator leaves, through one shift
//! register.
//!
//! ```text
//! syndromes --> [ shift register ] --> [ RAM ] --> operand --> times factor --> sum
//!   locator <--        ^                 ^ ^          |                          |
//!                      |                 | +- theta --+                          |
//!                      +-----------------+--- delta -----------------------------+
//! ```

use itertools::Itertools;

use super::algebra::{Algebra, Cells, Decision, SolverProgress, State};
use super::layout::Layout;
use crate::circuit::gf::{Factor, Gf};
use crate::circuit::solver::equation::{Problem, Task};
use crate::netlist::{Builder, Net, Radix, Timed, Wires, bits_for};

/// The laps that fill the RAM. The first has the odd syndromes, and the second squares them.
/// S2 is not back in time to be squared in that lap, so S4 and its squares take a third.
const FILLING_LAPS: usize = 3;

/// The clocks from a step to the word that it reads, and to that word as the operand.
const TO_FETCHED: usize = 2;
const TO_OPERAND: usize = 3;

/// The steps are decoded in this many levels, which cannot be cut.
const LEVELS_OF_CONTROL: usize = 2;

/// What the counters and the RAM are worth, in logic cells.
const COST_OF_CONTROL: usize = 200;

#[derive(Clone, Copy)]
pub(super) struct Serial<'a> {
    task: Task<'a>,
    layout: Layout<'a>,
    levels: usize,
    /// The ranks of registers inside the multiplier.
    wait: usize,
}

/// How far the solver has come with a word.
struct Steps {
    /// The step within a lap. On even steps a sum is whole, and on odd steps the operand is a
    /// delta.
    step: Net,
    is_odd: Net,
    lap_ends: Net,
    is_first_lap: Net,
    is_filling: Net,
}

impl<'a> Serial<'a> {
    /// Returns `None` if one multiplier cannot do the task.
    pub fn new(m: &Builder, task: Task<'a>, levels: usize) -> Option<Self> {
        let layout = Layout::new(task);
        if !task.is_binary
            || task.modes.len() > 1
            || layout.iterations < 2
            || levels < LEVELS_OF_CONTROL
        {
            return None;
        }
        let wait = m.trial(|m| {
            let (bits, beat) = (layout.work().bits, m.stream(Net::high(), Net::high(), 1));
            let factor = Factor { rows: (0..bits).map(|_| m.declare("row", bits)).collect() };
            let operand = m.declare("operand", bits);
            multiply(m, levels, &factor, beat.with(operand)).beat.after(beat)
        });
        Some(Self { task, layout, levels, wait })
    }

    /// The logic cells of the shift register, nine more words of registers, and the multiplier.
    pub fn cost(&self) -> usize {
        let bits = self.gf().bits();
        (self.layout.iterations + 9) * bits + bits * bits * 2 / 3 + COST_OF_CONTROL
    }

    pub fn summary(&self) -> String {
        format!(
            "Berlekamp-Massey with no division, on one multiplier. {FILLING_LAPS} laps of {} clocks \
             fill a RAM with the syndromes, and each of the {} iterations takes one more.",
            self.lap(),
            self.layout.iterations,
        )
    }

    fn gf(&self) -> Gf<'a> {
        Gf(self.task.modes[0].field())
    }

    /// The step on which the new delta(cell) is whole: the two products of the next pair are
    /// summed.
    fn step_of_sum(&self, cell: usize) -> usize {
        2 * (cell + 1) + TO_OPERAND + self.wait + 2
    }

    fn lap(&self) -> usize {
        self.step_of_sum(self.layout.cells) + 2
    }

    /// The cell that ends with the last of the locator's coefficients.
    fn last_cell(&self) -> usize {
        self.layout.cells - self.layout.iterations / 2
    }

    pub fn clocks(&self) -> usize {
        let whole_laps = FILLING_LAPS + self.layout.iterations - 1;
        whole_laps * self.lap() + self.step_of_sum(self.last_cell()) + 1
    }

    /// Returns the last state, with only those cells that hold the locator.
    pub fn solve(&self, m: &mut Builder, problem: &Problem) -> Timed<State> {
        let (Timed { value: syndromes, beat: load }, bits) = (&problem.syndromes, self.gf().bits());
        let job = m.span("solve", *load, self.clocks());
        m.show(job.valid, Radix::States(&["idle", "solving"]));
        let steps = self.count_steps(m, load.valid, job.valid & !job.last);
        let [operand, sum] = ["operand", "sum"].map(|name| m.declare(name, bits));
        let swap = m.declare("swap", 1);

        m.comment("The odd syndromes leave at the bottom, and each new delta enters at the top.");
        let held = m.declare_like("held", &vec![sum; self.layout.iterations]);
        let shifts = m.register("shifts", steps.is_odd & steps.next_is_from(self.step_of_sum(0)));
        let odd = syndromes.iter().step_by(2);
        let next = odd.zip(held[1..].iter().chain([&sum]));
        let next = next.map(|(&new, &above)| load.valid.select(new, above)).collect_vec();
        let moves = m.wire("moves", load.valid | shifts);
        m.when(moves, |m| m.next_each(&held, &next));

        let fetched = self.store(m, &steps, job.valid, swap, [held[0], sum, operand]);
        m.comment("While the RAM fills, S(2j) = S(j)^2. Above the array there are zeros.");
        let above_syndromes = steps.next_is_from(2 * self.layout.iterations + TO_FETCHED);
        let above_array = steps.next_is(2 * (self.layout.cells + 1) + TO_FETCHED);
        let is_blank = steps.is_filling.select(above_syndromes, above_array);
        let is_blank = m.register("is_blank", is_blank);
        let square = m.xors("square", self.gf().squared(fetched, 1));
        m.next(operand, steps.is_filling.select(square, fetched).unless(is_blank));

        let factor = self.take_turns(m, &steps, swap, fetched);
        m.comment("delta(i) <= gamma * delta(i + 1) + discrepancy * theta(i), a product a clock.");
        let product = multiply(m, self.levels, &factor, job.with(operand)).value;
        let first = m.wire("first_product", sum.only_if(steps.is_odd));
        m.next(sum, (product ^ first).unless(steps.is_filling));

        let progress = self.decide(m, &steps, swap, operand, &factor);
        let below = self.last_cell() - held.len();
        let delta = [vec![Net::zero(bits); below], held, vec![sum]].concat();
        job.end().with(State { cells: Cells { delta, theta: Vec::new() }, gamma: factor, progress })
    }

    fn count_steps(&self, m: &mut Builder, load: Net, goes_on: Net) -> Steps {
        m.comment("A lap is one pass over the array. It takes two clocks for each cell, and a few more for the last sum.");
        let step = m.declare("step", bits_for(self.lap() - 1));
        let lap_ends = m.register("lap_ends", step.is(self.lap() - 2));
        m.next(step, step.plus(1).only_if(goes_on & !lap_ends));
        m.comment("This has a bit for each lap that is still needed to fill the RAM.");
        let left = m.declare("filling_laps", FILLING_LAPS);
        let fewer = left.slice(1..FILLING_LAPS).resize(FILLING_LAPS);
        m.next(left, load.select(!Net::zero(FILLING_LAPS), lap_ends.select(fewer, left)));
        Steps {
            step,
            is_odd: m.wire("is_odd_step", step.bit(0)),
            lap_ends,
            is_first_lap: m.wire("is_first_lap", left.top_bit()),
            is_filling: m.wire("is_filling", left.bit(0)),
        }
    }

    /// Writes delta on even steps and theta on odd ones. Returns the word that is read.
    fn store(
        &self,
        m: &mut Builder,
        steps: &Steps,
        is_busy: Net,
        swap: Net,
        [syndrome, sum, operand]: [Net; 3],
    ) -> Net {
        let &Steps { step, is_odd, is_first_lap, is_filling, .. } = steps;
        let (width, bits) = (step.width(), sum.width());
        m.comment("Theta takes the delta above it on a swap. Each array starts with a single 1.");
        let top_theta = 2 * (self.layout.cells + 1) + TO_OPERAND;
        let ones = [self.step_of_sum(self.layout.place_of_one), top_theta];
        let is_one = m.register("is_one", is_filling & Net::any(ones.map(|at| steps.next_is(at))));
        let cell = m.wire("new_cell", is_odd.select(operand, is_filling.select(syndrome, sum)));
        let data =
            m.register("write_data", Net::concat([cell.bit(0) | is_one, cell.slice(1..bits)]));
        let [for_theta, for_delta] = [TO_OPERAND, self.step_of_sum(0) - 1]
            .map(|behind| Net::constant(width, (1 << width) - behind));
        let offset = m.wire("step_to_address", is_odd.select(for_theta, for_delta));
        let address = m.register("write_address", step + offset);
        let is_new = is_odd.select(swap | is_filling, is_first_lap | !is_filling);
        let is_new = m.wire("cell_is_new", is_new);
        let writes = m.register("write_enable", is_busy & is_new);
        let memory = m.when(writes, |m| m.memory("arrays", address, data));

        m.comment(
            "A step reads its neighbour's address. While the RAM fills, it reads S(step / 2).",
        );
        let pair = step.slice(1..width);
        let address = is_filling.select(pair.resize(width), Net::concat([!is_odd, pair]));
        let address = m.register("read_address", address);
        m.read("fetched", memory, address)
    }

    /// The multiplier's matrix, which is gamma on odd steps and the discrepancy on even ones.
    fn take_turns(&self, m: &mut Builder, steps: &Steps, swap: Net, fetched: Net) -> Factor {
        m.comment("The two factors change places on each clock. After a swap, the discrepancy stays a clock longer and so becomes gamma.");
        let (gf, bits) = (self.gf(), fetched.width());
        let waiting = m.declare("next_factor", bits);
        let factor = gf.factor(m, "factor", waiting);
        let factor = m.registers("factor", &factor);
        let in_use = factor.element();
        let is_new = m.register("has_discrepancy", steps.next_is(TO_FETCHED));
        let next = steps.is_filling.select(gf.constant(1), is_new.select(fetched, in_use));
        let changes = m.wire("factors_change", !(steps.lap_ends & swap));
        m.when(changes, |m| m.next(waiting, next));
        factor
    }

    /// Drives `swap` from the first operand of a lap.
    fn decide(
        &self,
        m: &mut Builder,
        steps: &Steps,
        swap: Net,
        discrepancy: Net,
        factor: &Factor,
    ) -> SolverProgress {
        m.comment("A discrepancy that is not zero swaps, unless the slack is negative.");
        let blank = SolverProgress::at_start(self.layout.iterations);
        let progress = m.declare_like("", &blank);
        let decides = m.register("decides", steps.next_is(TO_OPERAND));
        let swaps = m.wire("swaps", discrepancy.is_nonzero() & !progress.slack_negative);
        m.next(swap, steps.is_filling.select(Net::low(), decides.select(swaps, swap)));
        let (erasing, skipping) = (Net::low(), Net::low());
        let decision =
            Decision { discrepancy, by_discrepancy: factor.clone(), swap, erasing, skipping };
        let when = [(decides, true), (steps.is_filling, false)];
        Decision { swap: swaps, ..decision.clone() }.log(m, discrepancy, &when);
        let after = Algebra::of(self.task).close(m, &decision, &progress);
        let decided = m.register("decided", decides);
        m.when(decided, |m| m.next_each(&progress, &blank.or_else(steps.is_filling, &after)));
        progress
    }
}

impl Steps {
    fn next_is(&self, step: usize) -> Net {
        self.step.is(step - 1)
    }

    fn next_is_from(&self, step: usize) -> Net {
        !self.step.is_below(step - 1)
    }
}

/// Multiplies, and leaves room for the sum. That takes an odd number of clocks, so that sums and
/// thetas are written in turn.
fn multiply(m: &mut Builder, levels: usize, factor: &Factor, operand: Timed<Net>) -> Timed<Net> {
    let product = operand.with(factor.times(operand.value));
    let product = m.within_levels(levels, |m| m.leave_room("product", product, 1));
    match product.beat.after(operand.beat) % 2 {
        0 => m.stage("whole_product", product),
        _ => product,
    }
}
