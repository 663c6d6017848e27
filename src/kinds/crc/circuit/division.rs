//! Division by g(x), a beat of P bits at a time: remainder <= remainder x^P + the beat's share.
//!
//! Only the first term must be inside the loop. Where even that is too deep for the budget, the
//! register holds the remainder in the basis 1, y, y^2, .. with y = x^P. Times y is then a plain
//! shift with feedback, whatever P is (Derby, 2001).

use super::plan::CrcPlan;
use crate::crc::BitSpan;
use crate::field::Field;
use crate::netlist::{Builder, Linear, Net, Radix, Timed};

pub(super) struct Division<'a> {
    plan: &'a CrcPlan<'a>,
    /// The beat's last bit counts as this power of x: 0, or the width to give the CRC itself.
    shift: usize,
    form: LoopForm,
}

enum LoopForm {
    /// The beat is added to the top of the register, and they are reduced together. That takes this
    /// many levels of LUTs.
    Merged(usize),
    /// The register and the beat are each reduced, and then added.
    Apart,
    /// The register holds the remainder in this basis, in which a beat is a plain shift.
    Transformed(BitSpan),
}

impl<'a> Division<'a> {
    /// The remainder of a message is its CRC, but for `refout` and `xorout`.
    pub fn premultiplied(m: &Builder, plan: &'a CrcPlan<'a>) -> Self {
        let merged = Self::merged(plan);
        let (levels, fits) = m.trial(|m| {
            let [register, first] = trial_inputs(m, plan);
            let data = m.declare("data", plan.shape.input.data_bits());
            let next = merged.merged_step(m, register, first, data);
            (m.levels(next), m.has_room(next, 0))
        });
        if fits {
            Self { form: LoopForm::Merged(levels), ..merged }
        } else {
            Self::apart(m, plan, plan.crc.width)
        }
    }

    /// Premultiplies as [`premultiplied`](Self::premultiplied) does, however deep the loop is.
    pub fn merged(plan: &'a CrcPlan<'a>) -> Self {
        Self { plan, shift: plan.crc.width, form: LoopForm::Merged(0) }
    }

    /// The remainder of a codeword is a constant. The first bits of a beat need no gates to get
    /// into it.
    pub fn plain(m: &Builder, plan: &'a CrcPlan<'a>) -> Self {
        Self::apart(m, plan, 0)
    }

    fn apart(m: &Builder, plan: &'a CrcPlan<'a>, shift: usize) -> Self {
        let apart = Self { plan, shift, form: LoopForm::Apart };
        let fits = m.trial(|m| {
            let [register, first] = trial_inputs(m, plan);
            let share = m.declare("share", plan.crc.width);
            let next = apart.step(m, register, first, share);
            m.has_room(next, 0)
        });
        if fits {
            apart
        } else {
            Self { form: LoopForm::Transformed(powers_of_the_step(plan)), ..apart }
        }
    }

    /// The levels that a beat must leave free.
    pub fn room(&self) -> usize {
        if let LoopForm::Merged(levels) = self.form { levels } else { 0 }
    }

    /// A polynomial as the register holds it.
    pub fn held(&self, value: u128) -> u128 {
        match &self.form {
            LoopForm::Transformed(basis) => basis.express(value).expect("a basis spans everything"),
            _ => value,
        }
    }

    /// What each bit of the register stands for.
    fn basis(&self) -> Vec<u128> {
        match &self.form {
            LoopForm::Transformed(basis) => basis.vectors.clone(),
            _ => (0..self.plan.crc.width).map(|bit| 1 << bit).collect(),
        }
    }

    /// The register as a polynomial.
    pub fn unheld(&self, m: &mut Builder, register: Net) -> Net {
        let value = m.xors("polynomial", self.plan.sum_of(register, self.basis()));
        m.wire("polynomial", value)
    }

    /// The register, on the clock after each beat. `more` is added to the beat's share.
    pub fn divide(&self, m: &mut Builder, data: Timed<Net>, more: Option<Linear>) -> Timed<Net> {
        let plan = self.plan;
        let input = match self.form {
            LoopForm::Merged(_) => data,
            _ => {
                m.comment("The beat's share: the beat as a polynomial, modulo g(x).");
                let columns = plan.ring.powers(self.shift as i64).map(|power| self.held(power));
                let share = plan.sum_of(plan.polynomial(data.value), columns);
                let share = m.xors("share", more.into_iter().fold(share, |sum, more| sum + more));
                m.leave_room("share", data.with(share), 1)
            }
        };
        let first = m.first("first", input.beat);
        let register = m.when(input.beat.valid, |m| self.register(m, first, input.value));
        m.comment("The beat that has just been divided.");
        m.later("divided", input.beat).with(register)
    }

    /// Builds the register, which takes a beat, or a beat's share, on every enabled clock.
    pub fn register(&self, m: &mut Builder, first: Net, input: Net) -> Net {
        let (register, bits) =
            (m.declare("state", self.plan.crc.width), self.plan.shape.input.data_bits());
        m.comment(match self.form {
            LoopForm::Transformed(_) => format!("The remainder, in the basis 1, y, y^2, .. with y = x^{bits}, so that a beat shifts it by one place."),
            _ => format!("The remainder, with its constant term in bit 0. A beat multiplies it by x^{bits}."),
        });
        let next = match self.form {
            LoopForm::Merged(_) => self.merged_step(m, register, first, input),
            _ => self.step(m, register, first, input),
        };
        m.next(register, next);
        m.show(register, Radix::Number);
        m.figure("Division by g(x)", "r", &Field::binary(1), &[register]);
        m.explain(register, "The remainder of the packet so far.")
    }

    fn step(&self, m: &mut Builder, register: Net, first: Net, share: Net) -> Net {
        let (plan, bits) = (self.plan, self.plan.shape.input.data_bits());
        let columns =
            self.basis().into_iter().map(|value| self.held(plan.ring.shifted(value, bits as i64)));
        let stepped = m.xors("stepped", plan.sum_of(register, columns));
        let (stepped, share) = (m.wire("stepped", stepped), m.wire("share", share));
        let start =
            plan.ring.shifted(plan.start, (bits + self.shift) as i64 - plan.crc.width as i64);
        first.select(share ^ plan.constant(self.held(start)), share ^ stepped)
    }

    fn merged_step(&self, m: &mut Builder, register: Net, first: Net, data: Net) -> Net {
        let earlier =
            m.wire("previous", first.select(self.plan.constant(self.plan.start), register));
        wide_step(m, self.plan, earlier, data)
    }
}

fn trial_inputs(m: &mut Builder, plan: &CrcPlan) -> [Net; 2] {
    [m.declare("register", plan.crc.width), m.declare("first", 1)]
}

/// The textbook's shift register, after a whole beat.
pub(super) fn wide_step(m: &mut Builder, plan: &CrcPlan, register: Net, data: Net) -> Net {
    let (width, bits) = (plan.crc.width, data.width());
    let moved = Linear::concat([Linear::zero(bits), register.into()]);
    let leaving = m.xors("leaving", moved.slice(width..width + bits) + plan.polynomial(data));
    let leaving = m.wire("leaving", leaving);
    m.xors("stepped", moved.slice(0..width) + plan.sum_of(leaving, plan.ring.powers(width as i64)))
}

/// 1, y, y^2 and so on while they are independent. If that is not all, another such run follows.
fn powers_of_the_step(plan: &CrcPlan) -> BitSpan {
    let (step, mut basis) =
        (plan.ring.shifted(1, plan.shape.input.data_bits() as i64), BitSpan::default());
    for bit in 0..plan.crc.width {
        let mut power = 1 << bit;
        while basis.express(power).is_none() {
            basis.add(power);
            power = plan.ring.times(power, step);
        }
    }
    basis
}

/// The spare lanes of a last beat were divided as zeros. This takes `spare` of them back.
pub(super) fn undo(m: &mut Builder, plan: &CrcPlan, remainder: Net, spare: Net) -> Net {
    let steps =
        spare.split(1).into_iter().enumerate().filter(|(_, is_due)| !is_due.is_always(false));
    steps.fold(remainder, |value, (place, is_due)| {
        let bits = plan.shape.input.symbol_bits << place;
        m.comment(format!("Multiplies by x^-{bits}, if the count of spare lanes has bit {place}."));
        let name = format!("unpadded{bits}");
        let back = m.xors(&name, plan.sum_of(value, plan.ring.powers(-(bits as i64))));
        let back = m.wire(format!("shifted_back{bits}"), back);
        m.wire(name, is_due.select(back, value))
    })
}
