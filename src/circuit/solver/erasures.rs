//! The list of a word's erasures. The solver spends one iteration on each,
//! multiplying the locator by (1 + X x), before it looks for errors.

use crate::circuit::gf::Gf;
use crate::circuit::syndrome::beta;
use crate::code::Roots;
use crate::field::Symbol;
use crate::netlist::{Builder, Linear, Net};

/// A stack with an entry for each beat that had an erasure.
#[derive(Clone)]
pub(crate) struct Erasures {
    entries: Vec<Entry>,
    /// Each lane's locator X, relative to the beat's.
    lane_offsets: Vec<Symbol>,
}

#[derive(Clone, Copy)]
struct Entry {
    /// The erased lanes; none in an empty entry.
    lanes: Net,
    locator: Net,
}

impl Erasures {
    /// Records a word's erasures as its beats pass. The first symbol's locator is
    /// `beta^first_position`. One entry more than the code can fill shows an overflow.
    pub fn record(
        m: &mut Builder,
        roots: &Roots,
        erased: Net,
        (first, last): (Net, Net),
        first_position: i64,
        beats: usize,
    ) -> Self {
        let (gf, lanes) = (Gf(&roots.field), erased.width() as i64);
        m.comment("The locator of the beat's first symbol.");
        let locator = m.declare("locator", gf.bits());
        let start = beta(roots, first_position);
        let stepped = m.xors("locator", gf.times(locator, beta(roots, -lanes)));
        let meaning = format!("The locator of a word's first symbol: {}.", gf.0.power_name(start));
        let start = m.constant("first_locator", gf.bits(), start.into(), &meaning);
        m.next_from(locator, start, last.select(start, stepped));

        m.comment("A beat with an erasure is pushed. A word's first beat empties the stack.");
        let beat = Entry { lanes: erased, locator };
        let lane_offsets = (0..lanes).map(|lane| beta(roots, -lane)).collect();
        let stack =
            Self { entries: vec![beat; beats.min(roots.count + 1)], lane_offsets }.declare_like(m);
        m.when(m.enable() & (first | erased.is_nonzero()), |m| {
            let older = stack
                .entries
                .iter()
                .map(|entry| Entry { lanes: entry.lanes.unless(first), ..*entry });
            for (entry, pushed) in stack.entries.iter().zip(std::iter::once(beat).chain(older)) {
                m.next(entry.lanes, pushed.lanes);
                m.next(entry.locator, pushed.locator);
            }
        });
        stack.explain(m);
        stack
    }

    pub(super) fn explain(&self, m: &mut Builder) {
        let (lanes, locators): (Vec<_>, Vec<_>) =
            self.entries.iter().map(|entry| (entry.lanes, entry.locator)).unzip();
        m.numbered_bus("lanes", "The erased lanes of each beat on the stack of erasures.", &lanes);
        m.numbered_bus("locators", "The locator of each such beat's first symbol.", &locators);
    }

    pub(super) fn declare_like(&self, m: &mut Builder) -> Self {
        let declare = |(index, entry): (usize, &Entry)| Entry {
            lanes: m.declare(format!("erasure{index}_lanes"), entry.lanes.width()),
            locator: m.declare(format!("erasure{index}_locator"), entry.locator.width()),
        };
        Self { entries: self.entries.iter().enumerate().map(declare).collect(), ..self.clone() }
    }

    pub(super) fn any(&self) -> Net {
        self.entries[0].lanes.is_nonzero()
    }

    /// This list if `condition` holds, and the other one if not.
    pub(super) fn or_else(&self, condition: Net, other: &Self) -> Self {
        let entries = self
            .entries
            .iter()
            .zip(&other.entries)
            .map(|(a, b)| a.or_else(condition, *b))
            .collect();
        Self { entries, ..self.clone() }
    }

    /// Drives these registers with `list` less its first erasure.
    /// Returns whether there was one, and its locator.
    pub(super) fn take_one(&self, m: &mut Builder, gf: Gf, list: &Self) -> (Net, Net) {
        m.comment("The erasure in the lowest lane of the top entry is used next.");
        let lanes = m.wire("head_lanes", list.entries[0].lanes);
        let head = m.wire("head_locator", list.entries[0].locator);
        let lower = |lane| lanes.slice(0..lane).is_nonzero();
        let rest = m.wire(
            "head_rest",
            Net::concat((0..lanes.width()).map(|lane| lanes.bit(lane) & lower(lane))),
        );

        let kept = std::iter::once(Entry { lanes: rest, locator: head })
            .chain(list.entries[1..].iter().copied());
        let empty = Entry { lanes: Net::zero(lanes.width()), locator: gf.constant(0) };
        let popped = list.entries[1..].iter().copied().chain([empty]);
        let more = m.wire("head_has_more", rest.is_nonzero());
        for ((entry, kept), popped) in self.entries.iter().zip(kept).zip(popped) {
            let next = kept.or_else(more, popped);
            m.next(entry.lanes, next.lanes);
            m.next(entry.locator, next.locator);
        }

        let locator = if lanes.width() == 1 {
            head
        } else {
            let chosen = m.wire("head_lane", lanes ^ rest);
            let offset = Linear::from(chosen)
                .transform(gf.bits(), |bit, lane| self.lane_offsets[lane] >> bit & 1 == 1);
            let offset = m.xors("lane_offset", offset);
            let offset = m.wire("lane_offset", offset);
            gf.multiply(m, "erasure_locator", head, offset)
        };
        (m.wire("erasing_next", lanes.is_nonzero()), locator)
    }
}

impl Entry {
    fn or_else(self, condition: Net, other: Self) -> Self {
        Self {
            lanes: condition.select(self.lanes, other.lanes),
            locator: condition.select(self.locator, other.locator),
        }
    }
}
