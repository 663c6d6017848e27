//! What is gathered while a word of any length and mode arrives.
//!
//! Horner's rule counts positions from a word's end, and the search counts them from its start.
//! So registers follow the length, and the syndromes are multiplied by them before the solver.
//!
//! ```text
//! beats -+-> Horner's rule --> S(j) ---+--> scaler --> squares --> solver
//!        +-> follow the length: Z^j ---+
//! ```

use itertools::Itertools;

use super::scaler::{Scaler, Unscaled};
use crate::circuit::lanes;
use crate::circuit::mode::{Mode, family_of, power_of};
use crate::circuit::remainder::from_wire;
use crate::circuit::solver::{Erased, Erasures, Problem, Task};
use crate::circuit::syndrome::{beta, has_squares, roots_of};
use crate::code::Code;
use crate::kinds::block::decoder::receive::Received;
use crate::kinds::block::plan::Plan;
use crate::netlist::{Beat, Builder, Linear, Net, Radix, Timed, Wires, wires};

/// What a beat adds to a word's syndromes and erasures.
struct ModeBeatTerms {
    values: Vec<Net>,
    erased: Net,
    has_erasure: Net,
    family: Net,
}
wires!(ModeBeatTerms { values, erased, has_erasure, family });

struct Gatherer<'a> {
    plan: &'a Plan<'a>,
    task: Task<'a>,
    home_lane: i64,
    /// The distance between syndromes that have registers, which is 2 where the even ones are
    /// squares.
    stride: usize,
}

pub(super) fn task<'a>(plan: &'a Plan) -> Task<'a> {
    let modes = plan.modes;
    Task {
        modes,
        syndromes: modes.iter().map(|code| roots_of(code).count).max().unwrap_or(0),
        is_binary: modes.iter().all(has_squares),
        // The symbols that a punctured code does not send are erasures too.
        has_erasures: plan.options.erasures || modes.iter().any(|code| code.layers().punctured > 0),
        varies: true,
        is_textbook: false,
    }
}

/// Returns what the solver is given, and the lane at whose point the Chien registers stand.
pub(super) fn problem<'a>(
    m: &mut Builder,
    plan: &'a Plan,
    received: &Received,
) -> (Problem<'a>, i64) {
    let (task, home_lane) = (task(plan), (plan.shape.input.lanes as i64 - 1) / 2);
    let gatherer = Gatherer { plan, task, home_lane, stride: 1 + usize::from(task.is_binary) };
    let (descriptor, modes) = (received.descriptor, plan.modes);
    let registers = task.syndromes.div_ceil(gatherer.stride);
    let scaler = Scaler::new(m, modes, registers, m.period(received.data.beat));

    let summary = "Evaluates the received word at each root, and follows its length.";
    let (share, unscaled, unsent) = m.module("syndromes", summary, |m| {
        let share = gatherer.share(m, received, registers);
        let unscaled = gatherer.accumulate(m, received, &share, scaler);
        let unsent = gatherer.first_unsent(m, received, &share);
        (share, unscaled, unsent)
    });
    let summary =
        "Multiplies syndrome j by Z^j, which puts the word's first symbol where the search starts.";
    let syndromes = m.module("scaler", summary, |m| {
        let scaled = scaler.scale(m, descriptor, unscaled);
        let mode = descriptor.mode(m, modes, scaled.beat);
        let all = gatherer.with_squares(m, mode, scaled.value);
        let all = m.leave_room("whole", scaled.beat.with(all), 2);
        m.numbered_bus("s", "The syndromes of a whole word, from the first root's.", &all.value);
        all
    });
    let (erasures, unsent) = m.module("erasures", "Notes where the erased symbols are.", |m| {
        let erasures = plan.options.erasures.then(|| {
            let ModeBeatTerms { erased, has_erasure, family, .. } = share.value;
            let mode = Mode { family, ..Mode::first(modes) };
            let list = Erasures::record(
                m,
                mode,
                task.syndromes,
                share.with(erased),
                has_erasure,
                home_lane,
            );
            keep_until(m, "erasures", "A part of the list of erasures.", list, syndromes.beat)
        });
        let meaning = "A part of the place of the first symbol that is not sent.";
        (erasures, unsent.map(|unsent| keep_until(m, "unsent", meaning, unsent, syndromes.beat)))
    });
    (Problem { task, syndromes, erasures, unsent, descriptor }, home_lane)
}

/// The values as they are at `pulse`, carried there in the word's descriptor.
fn keep_until<T: Wires>(
    m: &mut Builder,
    name: &str,
    meaning: &str,
    timed: Timed<T>,
    pulse: Beat,
) -> T {
    timed.value.map(name, &mut |name, net| {
        let attribute = m.attach(name, meaning, timed.with(net));
        m.fetch(attribute, pulse)
    })
}

impl Gatherer<'_> {
    /// The exponent of beta in the root of a register.
    fn root(&self, code: &Code, register: usize) -> i64 {
        (roots_of(code).first + register * self.stride) as i64
    }

    /// What the last lane of the latest beat counts as, so that the first beat needs no scaling.
    fn last_lane(&self) -> i64 {
        self.home_lane + 1 - self.plan.shape.input.lanes as i64
    }

    fn share(
        &self,
        m: &mut Builder,
        received: &Received,
        registers: usize,
    ) -> Timed<ModeBeatTerms> {
        let (data, erased, mode) = (received.data, received.erased.value, received.mode(self.plan));
        m.comment("Evaluates the beat, as a polynomial, at each root.");
        let values = mode.pick(m, "beat", family_of, |m, code| {
            let value = |register| {
                let lanes =
                    data.value.split(code.symbol_bits()).into_iter().rev().zip(self.last_lane()..);
                lanes.fold(Linear::zero(mode.bits()), |sum, (lane, degree)| {
                    sum + mode.scaled(
                        code,
                        from_wire(code, lane),
                        self.root(code, register) * degree,
                    )
                })
            };
            m.shared_xors("beat", (0..registers).map(value).collect())
        });
        let share =
            ModeBeatTerms { values, erased, has_erasure: erased.is_nonzero(), family: mode.family };
        let share = m.leave_room("beat", data.with(share), 2);
        m.explain(share.value.erased, "The lanes of a beat that are erased.");
        m.explain(share.value.has_erasure, "At least one lane of the beat is erased.");
        m.explain(share.value.family, "Which of the modes' fields and roots the beat has.");
        share
    }

    fn accumulate(
        &self,
        m: &mut Builder,
        received: &Received,
        share: &Timed<ModeBeatTerms>,
        scaler: Scaler,
    ) -> Timed<Unscaled> {
        let (beat, lanes) = (share.beat, self.plan.shape.input.lanes as i64);
        let (first, whole) = (m.first("first", beat), m.later("", beat.end()));
        let mode = Mode { family: share.value.family, ..Mode::first(self.plan.modes) };
        let horner = |(register, &value): (usize, &Net)| {
            let name = format!("r{register}");
            m.comment(format!(
                "{name} is multiplied by its root for each symbol, and takes the beat's value."
            ));
            let (sum, value) =
                (m.declare(&name, mode.bits()), m.wire(format!("{name}_input"), value));
            let scaled = mode.times(m, &name, sum, |code| self.root(code, register) * lanes);
            let scaled = m.wire(format!("{name}_scaled"), scaled);
            m.when(beat.valid, |m| m.next(sum, first.select(value, scaled ^ value)));
            m.show(sum, Radix::Element);
            sum
        };
        let sums = share.value.values.iter().enumerate().map(horner).collect_vec();
        let power = |unit| {
            self.follow_length(m, &format!("power{unit}"), share, |code| self.root(code, unit))
        };
        let powers = (0..scaler.units).map(power).collect_vec();
        let step =
            self.follow_length(m, "power_step", share, |_| (scaler.units * self.stride) as i64);

        let values = self.unmasked(m, received, whole, sums);
        let unscaled = m.leave_room("whole", whole.with(Unscaled { values, powers, step }), 1);
        m.numbered_bus(
            "r",
            "The syndromes of a whole word, with its last symbol at position 0.",
            &unscaled.value.values,
        );
        m.numbered_bus(
            "powers",
            "The powers of Z that the first row of syndromes is multiplied by.",
            &unscaled.value.powers,
        );
        m.explain(unscaled.value.step, "The factor from one row's powers of Z to the next row's.");
        unscaled
    }

    /// Z^exponent on the clock after a word's last beat, where Z = beta^(-P) for each beat but the
    /// first.
    fn follow_length(
        &self,
        m: &mut Builder,
        name: &str,
        share: &Timed<ModeBeatTerms>,
        exponent: impl Fn(&Code) -> i64,
    ) -> Net {
        let mode = Mode { family: share.value.family, ..Mode::first(self.plan.modes) };
        let step = |code: &Code| -exponent(code) * self.plan.shape.input.lanes as i64;
        let one = Net::constant(mode.bits(), 1);
        if share.beat.is_pulse() || mode.codes.iter().all(|code| power_of(code, step(code)).1 == 1)
        {
            return one;
        }
        m.comment(format!(
            "{name} starts at 1, and is multiplied by a constant for each further beat."
        ));
        let (power, first) = (m.declare(name, mode.bits()), m.first("first", share.beat));
        let stepped = mode.times(m, name, power, step);
        m.when(share.beat.valid, |m| m.next(power, first.select(one, stepped)));
        power
    }

    /// Returns a bit for each lane, which is high where the word's last symbol is.
    fn last_symbol(&self, m: &mut Builder, received: &Received, whole: Beat) -> Net {
        let used = !m.fetch(received.sent_spare_lanes, whole);
        m.wire("last_symbol", lanes::last_of(used))
    }

    fn unmasked(
        &self,
        m: &mut Builder,
        received: &Received,
        whole: Beat,
        sums: Vec<Net>,
    ) -> Vec<Net> {
        let plan = self.plan;
        if plan.modes.iter().all(|code| plan.mask_of(code).is_empty()) {
            return sums;
        }
        m.comment("The mask's own syndromes, for the lane in which the word ends, are taken out.");
        let (mode, ends) =
            (received.descriptor.mode(m, plan.modes, whole), self.last_symbol(m, received, whole));
        let key =
            |code: &Code| (family_of(code), plan.mask_of(code).to_vec(), code.layers().is_extended);
        let of_mask = mode.pick(m, "mask", key, |_, code| {
            let in_lane = |register: usize, lane: usize| {
                let from_end = plan.mask_of(code).iter().rev().zip(self.home_lane - lane as i64..);
                from_end.skip(code.layers().is_extended.into()).fold(0, |sum, (&symbol, degree)| {
                    sum ^ code.field().mul(
                        code.from_wire(symbol),
                        beta(roots_of(code), self.root(code, register) * degree),
                    )
                })
            };
            let syndrome = |register| {
                let lane = |lane| {
                    Net::constant(mode.bits(), in_lane(register, lane).into())
                        .only_if(ends.bit(lane))
                };
                Net::any((0..plan.shape.input.lanes).map(lane))
            };
            (0..sums.len()).map(syndrome).collect_vec()
        });
        (0..sums.len())
            .map(|index| m.wire(format!("r{index}_unmasked"), sums[index] ^ of_mask[index]))
            .collect()
    }

    /// Where the first symbol that is not sent would be, if a mode is punctured.
    fn first_unsent(
        &self,
        m: &mut Builder,
        received: &Received,
        share: &Timed<ModeBeatTerms>,
    ) -> Option<Timed<Erased>> {
        self.plan.modes.iter().find(|code| code.layers().punctured > 0)?;
        let (length, whole) =
            (self.follow_length(m, "length", share, |_| 1), m.later("", share.beat.end()));
        let mode = received.descriptor.mode(m, self.plan.modes, whole);
        let locator = mode.times(m, "unsent", length, |_| self.home_lane - 1);
        let unsent = Erased { lanes: self.last_symbol(m, received, whole), locator };
        let Timed { value, beat } = m.leave_room("unsent", whole.with(unsent), 0);
        let meaning = "A part of the place of the first symbol that is not sent.";
        let unsent = m.wires("unsent", &value);
        Some(beat.with(unsent.map("", &mut |_, part| m.explain(part, meaning))))
    }

    fn with_squares(&self, m: &mut Builder, mode: Mode, odd: Vec<Net>) -> Vec<Net> {
        if !self.task.is_binary {
            return odd;
        }
        m.comment("In a binary code S(2j) = S(j)^2.");
        let syndrome = |j: usize| {
            let (name, squarings) = (format!("s{j}"), j.trailing_zeros() as usize);
            let root = odd[(j >> squarings) / 2];
            if squarings == 0 {
                return root;
            }
            let square = |m: &mut Builder, code: &Code| {
                m.xors(&name, mode.within(code, root, |gf, x| gf.squared(x, squarings)))
            };
            let square = mode.pick(m, &name, |code| code.field().polynomial(), square);
            m.wire(name, square)
        };
        (1..=self.task.syndromes).map(syndrome).collect()
    }
}
