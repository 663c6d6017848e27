//! The list of a word's erasures. The solver spends one iteration on each,
//! multiplying the locator by (1 + X x), before it looks for errors.

use itertools::Itertools;

use crate::circuit::gf::Gf;
use crate::circuit::lanes;
use crate::circuit::mode::{Mode, power_of};
use crate::code::Code;
use crate::netlist::{Builder, Linear, Net, Timed, Wires, wires};

/// A stack with an entry for each beat that had an erasure.
#[derive(Clone)]
pub(crate) struct Erasures {
    beat: Vec<Erased>,
}
wires!(Erasures { beat });

/// Some lanes of one beat.
#[derive(Clone, Copy)]
pub(crate) struct Erased {
    /// A bit for each lane; all zero in an empty entry.
    pub lanes: Net,
    /// The locator of the beat's first symbol.
    pub locator: Net,
}
wires!(Erased { lanes, locator });

impl Erasures {
    /// Records a word's erasures as its beats pass. The first symbol's locator is
    /// `beta^first_position`. One entry more than the `most` that can be filled shows an overflow.
    pub fn record(
        m: &mut Builder,
        mode: Mode,
        most: usize,
        erased: Timed<Net>,
        has_erasure: Net,
        first_position: i64,
    ) -> Timed<Self> {
        let (field, Timed { value: lanes, beat }) = (mode.codes[0].field(), erased);
        m.comment("The locator of the beat's first symbol.");
        let register = m.declare("locator", field.degree());
        let start = |code: &Code| power_of(code, first_position).1;
        let step = |m: &mut Builder, locator| {
            mode.times(m, "locator", locator, |_| -(lanes.width() as i64))
        };
        let locator = if let Ok(start) = mode.codes.iter().map(start).all_equal_value() {
            let meaning =
                format!("The locator of a word's first symbol: {}.", field.power_name(start));
            let start = m.constant("first_locator", field.degree(), start.into(), &meaning);
            let stepped = step(m, register);
            m.when(beat.valid, |m| m.next_from(register, start, beat.last.select(start, stepped)));
            register
        } else {
            // The start depends on the mode, which is not known before the first beat.
            let (first, start) =
                (m.first("first", beat), mode.constant(field.degree(), |code| start(code).into()));
            let locator = m.wire("beat_locator", first.select(start, register));
            let stepped = step(m, locator);
            m.when(beat.valid, |m| m.next(register, stepped));
            locator
        };

        m.comment("A beat with an erasure is pushed. A word's first beat empties the stack.");
        let (newest, first) = (Erased { lanes, locator }, m.first("first", beat));
        let stack = m.declare_like("", &Self { beat: vec![newest; beat.clocks().min(most + 1)] });
        let older =
            stack.beat.iter().map(|entry| Erased { lanes: entry.lanes.unless(first), ..*entry });
        let pushed =
            Self { beat: std::iter::once(newest).chain(older).take(stack.beat.len()).collect() };
        m.when(beat.valid, |m| m.when(first | has_erasure, |m| m.next_each(&stack, &pushed)));
        m.later("", beat.end()).with(stack)
    }

    pub fn explain(&self, m: &mut Builder) {
        let (lanes, locators): (Vec<_>, Vec<_>) =
            self.beat.iter().map(|entry| (entry.lanes, entry.locator)).unzip();
        m.numbered_bus("lanes", "The erased lanes of each beat on the stack of erasures.", &lanes);
        m.numbered_bus(
            "locators",
            "The locator of the first symbol of each beat on the stack of erasures.",
            &locators,
        );
    }

    /// The number of lanes in a beat.
    pub(super) fn lanes(&self) -> usize {
        self.beat[0].lanes.width()
    }

    pub fn any(&self) -> Net {
        self.beat[0].lanes.is_nonzero()
    }

    /// The first erasure, if there is one, and the list without it.
    pub(super) fn take_one(&self, m: &mut Builder) -> (Erased, Self) {
        m.comment("The erasure in the lowest lane of the top entry is used next.");
        let head = m.wires("head", &self.beat[0]);
        let rest = m.wire("head_rest", head.lanes & lanes::after_any(head.lanes));
        let more = m.wire("head_has_more", rest.is_nonzero());

        let below = self.beat[1..].iter().copied();
        let kept = std::iter::once(Erased { lanes: rest, ..head }).chain(below.clone());
        let popped = below.chain([head.map("", &mut |_, net| Net::zero(net.width()))]);
        let beat = kept.zip(popped).map(|(kept, popped)| kept.or_else(more, &popped)).collect();
        (Erased { lanes: head.lanes ^ rest, ..head }, Self { beat })
    }
}

impl Erased {
    /// The locator X of its one lane.
    pub(super) fn lane_locator(self, m: &mut Builder, mode: Mode) -> Net {
        let gf = Gf(mode.codes[0].field());
        if self.lanes.width() == 1 {
            return self.locator;
        }
        let offset = mode.pick(
            m,
            "lane_offset",
            |code| power_of(code, 1),
            |m, code| {
                let has_bit =
                    |bit: usize, lane: usize| power_of(code, -(lane as i64)).1 >> bit & 1 == 1;
                m.xors("lane_offset", Linear::from(self.lanes).transform(gf.bits(), has_bit))
            },
        );
        let offset = m.wire("lane_offset", offset);
        gf.multiply(m, "erasure_locator", self.locator, offset)
    }
}
