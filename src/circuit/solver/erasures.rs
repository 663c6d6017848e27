//! The list of a word's erasures. The solver spends one iteration on each,
//! multiplying the locator by (1 + X x), before it looks for errors.

use crate::circuit::gf::Gf;
use crate::circuit::syndrome::beta;
use crate::code::Roots;
use crate::netlist::{Builder, Linear, Net, Timed, Wires, wires};

/// A stack with an entry for each beat that had an erasure.
#[derive(Clone)]
pub(crate) struct Erasures {
    beat: Vec<Erased>,
}
wires!(Erasures { beat });

/// Some lanes of one beat.
#[derive(Clone, Copy)]
pub(super) struct Erased {
    /// None in an empty entry.
    pub lanes: Net,
    /// Of the beat's first symbol.
    pub locator: Net,
}
wires!(Erased { lanes, locator });

impl Erasures {
    /// Records a word's erasures as its beats pass. The first symbol's locator is
    /// `beta^first_position`. One entry more than the code can fill shows an overflow.
    pub fn record(
        m: &mut Builder,
        roots: &Roots,
        erased: Timed<Net>,
        has_erasure: Net,
        first_position: i64,
    ) -> Timed<Self> {
        let (gf, Timed { value: lanes, beat }) = (Gf(&roots.field), erased);
        m.comment("The locator of the beat's first symbol.");
        let locator = m.declare("locator", gf.bits());
        let start = beta(roots, first_position);
        let meaning = format!("The locator of a word's first symbol: {}.", gf.0.power_name(start));
        let start = m.constant("first_locator", gf.bits(), start.into(), &meaning);
        let stepped = m.xors("locator", gf.times(locator, beta(roots, -(lanes.width() as i64))));
        m.when(beat.valid, |m| m.next_from(locator, start, beat.last.select(start, stepped)));

        m.comment("A beat with an erasure is pushed. A word's first beat empties the stack.");
        let (newest, first) = (Erased { lanes, locator }, m.first("first", beat));
        let stack =
            m.declare_like("", &Self { beat: vec![newest; beat.clocks().min(roots.count + 1)] });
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
        m.numbered_bus("locators", "The locator of each such beat's first symbol.", &locators);
    }

    /// Of a beat.
    pub(super) fn lanes(&self) -> usize {
        self.beat[0].lanes.width()
    }

    pub(super) fn any(&self) -> Net {
        self.beat[0].lanes.is_nonzero()
    }

    /// The first erasure, if there is one, and the list without it.
    pub(super) fn take_one(&self, m: &mut Builder) -> (Erased, Self) {
        m.comment("The erasure in the lowest lane of the top entry is used next.");
        let head = m.wires("head", &self.beat[0]);
        let lower = |lane| head.lanes.slice(0..lane).is_nonzero();
        let rest =
            Net::concat((0..head.lanes.width()).map(|lane| head.lanes.bit(lane) & lower(lane)));
        let rest = m.wire("head_rest", rest);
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
    pub fn lane_locator(self, m: &mut Builder, roots: &Roots) -> Net {
        let gf = Gf(&roots.field);
        if self.lanes.width() == 1 {
            return self.locator;
        }
        let has_bit = |bit: usize, lane: usize| beta(roots, -(lane as i64)) >> bit & 1 == 1;
        let offset = m.xors("lane_offset", Linear::from(self.lanes).transform(gf.bits(), has_bit));
        let offset = m.wire("lane_offset", offset);
        gf.multiply(m, "erasure_locator", self.locator, offset)
    }
}
