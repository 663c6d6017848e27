//! Forney's formula for a wide search. A word has few roots, so one unit serves all the lanes.
//!
//! ```text
//! roots -+-> queue --> x --> evaluator(x) / odd(x) --> [ row of lanes ] --> [ RAM, by beat ] -+
//!        +--------------------------------- delay --------------------------------------->(and)--> errors
//! ```

use itertools::Itertools;

use super::root_queue::{self, Found, Root};
use crate::circuit::gf::Gf;
use crate::circuit::solver::{Solution, Task};
use crate::circuit::syndrome::{beta, roots_of};
use crate::circuit::{lanes, puncture};
use crate::kinds::block::plan::Plan;
use crate::netlist::{Attribute, Beat, Builder, Net, Radix, Timed, Timestamps, wires};

/// The LUTs of the queue, and of all else that does not grow with the field.
const FIXED_COST: usize = 400;
/// The LUTs that a block RAM counts as.
const COST_OF_A_RAM: usize = 64;

/// A point of the search, or the part of it that a beat or a lane gives.
#[derive(Clone, Copy)]
struct SearchPoint {
    x: Net,
    /// The power of x that Forney's formula has, if any.
    weight: Option<Net>,
}
wires!(SearchPoint { x, weight });

struct OfBeat {
    point: SearchPoint,
    timestamp: Net,
}
wires!(OfBeat { point, timestamp });

pub(super) struct SharedForney<'a> {
    plan: &'a Plan<'a>,
    gf: Gf<'a>,
    home_lane: i64,
    /// The exponent of [`SearchPoint::weight`].
    weight: Option<i64>,
    evaluator: Vec<Attribute>,
    /// The locator's coefficients of x, x^3 and so on.
    odd: Vec<Attribute>,
}

impl<'a> SharedForney<'a> {
    /// Takes the evaluator over from the search, if one unit keeps up and is clearly the smaller:
    /// it adds to the latency.
    pub fn instead_of_lanes(
        m: &mut Builder,
        plan: &'a Plan<'a>,
        task: Task,
        home_lane: i64,
        solution: &mut Solution,
    ) -> Option<Self> {
        let (gf, lanes, most) =
            (Gf(plan.code.field()), plan.shape.input.lanes, solution.evaluator.len());
        let multiplier = gf.bits().pow(2) * 2 / 3;
        let inverse = if gf.has_inverse_table() {
            COST_OF_A_RAM.min(gf.0.size() * gf.bits() / 12)
        } else {
            5 * multiplier
        };
        let for_each_lane = lanes * ((most + 13) * multiplier / 10 + inverse);
        let shared = (3 * most / 2 + 4) * multiplier + inverse + FIXED_COST + 6 * lanes;
        let keeps_up = !plan.shape.is_flexible() && (1..=m.period(solution.done)).contains(&most);
        if plan.code.is_binary() || !keeps_up || 5 * shared > 4 * for_each_lane {
            return None;
        }
        let mut keep = |name: &str, (degree, value): (usize, Net)| {
            let meaning = format!("The {name}'s coefficient of x^{degree}.");
            m.uncut(|m| m.attach(&format!("{name}{degree}"), &meaning, solution.done.with(value)))
        };
        let odd = solution.locator.iter().copied().enumerate().skip(1).step_by(2);
        let odd = odd.map(|term| keep("locator", term)).collect();
        let evaluator = std::mem::take(&mut solution.evaluator).into_iter().enumerate();
        let evaluator = evaluator.map(|term| keep("evaluator", term)).collect();
        let weight = Some(task.evaluator_power(plan.code) - 1).filter(|&exponent| exponent != 0);
        Some(Self { plan, gf, home_lane, weight, evaluator, odd })
    }

    /// `roots` has a bit for each lane, and `count` how many of them are high.
    pub fn error_values(
        &self,
        m: &mut Builder,
        roots: Timed<Net>,
        count: Timed<Net>,
    ) -> Timed<Net> {
        let most = self.evaluator.len();
        let (roots, timestamps, root) = m.module("queue", "Gives the roots out one a clock.", |m| {
            let roots = m.wait_for("roots", roots, count.beat);
            m.explain(roots.value, "The lanes whose position is a root of the locator.");
            m.comment("Each beat gets an address in the memory of error values.");
            let timestamps = Timestamps::new(m, "place", roots.beat, 2 * most);
            let facts = OfBeat { point: self.of_beat(m, roots.beat), timestamp: timestamps.now.value };
            let found = roots.with(Found { roots: roots.value, count: count.value, facts });
            let root = root_queue::one_a_clock(m, found, most);
            let (Root { is_there, lane }, OfBeat { point, timestamp }) = m.wires("root", &root.value);
            m.explain(is_there, "There is a root on this clock.");
            m.explain(lane, "The root's lane.");
            m.explain(point.x, "The factor of the root's point x that its beat gives.");
            point.weight.map(|weight| {
                m.explain(weight, "The factor that the root's beat gives to the power of x in Forney's formula.")
            });
            m.explain(timestamp, "The address of the root's beat in the memory of error values.");
            (roots, timestamps, root.with((Root { is_there, lane }, OfBeat { point, timestamp })))
        });
        let summary =
            "Forney's formula, for one root a clock: evaluator / odd part of the locator.";
        m.module("forney", summary, |m| {
            let (Root { is_there, lane }, OfBeat { point, timestamp }) = root.value;
            let point = self.of_root(m, root.beat.with(lane), point);
            let value = self.formula(m, point);
            let place = root.beat.with((Root { is_there, lane }, timestamp));
            self.spread(m, value, place, &timestamps, roots)
        })
    }

    fn power(&self, exponent: i64) -> u16 {
        beta(roots_of(self.plan.code), exponent)
    }

    fn of_beat(&self, m: &mut Builder, beat: Beat) -> SearchPoint {
        m.comment(
            "The factors that the beat gives to x, and to the power of x in Forney's formula.",
        );
        let (one, lanes) = (self.gf.constant(1), self.plan.shape.input.lanes as i64);
        let mut follow = |name: &str, exponent: i64| {
            let power = m.declare(name, self.gf.bits());
            let stepped = m.xors(name, self.gf.times(power, self.power(exponent * lanes)));
            m.next(power, (beat.valid & !beat.last).select(stepped, one));
            power
        };
        SearchPoint {
            x: follow("beat_x", 1),
            weight: self.weight.map(|weight| follow("beat_weight", weight)),
        }
    }

    fn of_root(
        &self,
        m: &mut Builder,
        lane: Timed<Net>,
        of_beat: SearchPoint,
    ) -> Timed<SearchPoint> {
        m.comment("x and its power are each the lane's factor, from a table, times the beat's.");
        let mut share = |name: &str, exponent: i64, of_beat: Net| {
            let offsets = (0..1 << lane.value.width()).map(|lane| lane - self.home_lane);
            let entries = offsets.map(|offset| self.power(exponent * offset)).collect();
            let summary = format!("x^{exponent} at each lane of a word's first beat.");
            let table = m.table(&format!("lane_{name}s"), &summary, self.gf.bits(), entries);
            let of_lane = m.look_up(&format!("lane_{name}"), table, lane);
            let by_beat = self.gf.factor(m, &format!("beat_{name}"), of_beat);
            let by_beat = m.stage(&format!("by_beat_{name}"), lane.with(by_beat));
            let both = m.align(("late_beat", by_beat), ("late_lane", of_lane));
            m.stage(name, both.with(both.value.0.times(both.value.1)))
        };
        let x = share("x", 1, of_beat.x);
        let weight = self
            .weight
            .zip(of_beat.weight)
            .map(|(weight, of_beat)| share("weight", weight, of_beat));
        let weight = weight.map_or(x.with(None), |weight| weight.with(Some(weight.value)));
        let both = m.align(("late_x", x), ("late_weight", weight));
        both.with(SearchPoint { x: both.value.0, weight: both.value.1 })
    }

    fn formula(&self, m: &mut Builder, point: Timed<SearchPoint>) -> Timed<Net> {
        let (gf, x) = (self.gf, point.with(point.value.x));
        let kept = |attributes: &[Attribute]| {
            let attributes = attributes.to_vec();
            move |m: &mut Builder, beat| {
                attributes.iter().map(|&part| m.fetch(part, beat)).collect()
            }
        };
        m.comment("The evaluator at x.");
        let numerator = gf.evaluate(m, "evaluator", x, 0, kept(&self.evaluator));
        m.comment("The locator's odd part over x, which is a polynomial in x^2.");
        let mut divisor = gf.evaluate(m, "odd", x, 1, kept(&self.odd));
        let unsent = puncture::unsent_locator(self.plan.code, self.home_lane);
        if unsent.degree() > 0 {
            m.comment("The divisor is multiplied by the locator of the symbols that are not sent.");
            let terms = unsent.coefficients().iter().map(|&term| gf.constant(term)).collect_vec();
            let unsent = gf.evaluate(m, "unsent", x, 0, |_, _| terms);
            divisor = gf.product(m, "divisor", unsent, divisor, |product| product);
        }
        m.comment("The error value is the evaluator times its power of x, over the divisor.");
        let inverse = gf.invert(m, divisor.with(vec![divisor.value]));
        let inverse = m.leave_room("reciprocal", inverse.with(inverse.value[0]), 2);
        let numerator = point.value.weight.map_or(numerator, |weight| {
            gf.product(m, "numerator", point.with(weight), numerator, |product| product)
        });
        let value =
            gf.product(m, "value", inverse, numerator, |error| self.plan.code.to_wire(error));
        m.show(value.value, Radix::Symbols);
        value
    }

    /// Puts each value in its lane of its beat.
    fn spread(
        &self,
        m: &mut Builder,
        value: Timed<Net>,
        place: Timed<(Root, Net)>,
        timestamps: &Timestamps,
        roots: Timed<Net>,
    ) -> Timed<Net> {
        m.comment("The row gathers a beat's values. Its other lanes keep those of earlier beats.");
        let place = m.one_stage_before("late", place, value.beat);
        let (Root { is_there, lane }, timestamp) = place.value;
        let chosen = Net::concat((0..self.plan.shape.input.lanes).map(|index| lane.is(index)));
        let place = m.stage("chosen", place.with((chosen, (is_there, timestamp))));
        let Timed { value: ((chosen, place), value), beat } =
            m.align(("late_place", place), ("late_value", value));
        let in_lane =
            |(lane, is_chosen)| m.when(is_chosen, |m| m.register(format!("row{lane}"), value));
        let row = Net::concat(chosen.split(1).into_iter().enumerate().map(in_lane).collect_vec());
        let Timed { value: (is_there, timestamp), beat } = m.stage("row", beat.with(place));
        let rows = m.when(is_there, |m| m.memory("rows", timestamp, row));
        m.prefer_block_ram(rows);

        m.comment(
            "A beat is read when its last root is sure to be in. Only its roots' lanes count.",
        );
        let whole = m.after("whole", beat, self.evaluator.len());
        let timestamps = timestamps.at(m, "read_place", whole);
        let values = m.look_up("values", rows, timestamps);
        // A block RAM's output is slow, and each of these bits has a whole symbol to clear.
        let at_root = m.one_stage_before("late_roots", roots, values.beat);
        let at_root = m.stage("at_root", at_root).value;
        let errors = m.stage("errors", values.with(lanes::only(values.value, at_root)));
        m.show_while(errors.value, Radix::Symbols, errors.beat.valid);
        errors.with(m.explain(errors.value, "The error value of each lane, or 0."))
    }
}
