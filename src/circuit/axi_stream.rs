//! An AXI4-Stream between the stages of a link. A stage is a function from one to the next.

use itertools::Itertools;

use super::gearbox::{Offer, gearbox};
use super::ports;
use crate::interface::{Interface, Role};
use crate::netlist::{Builder, Cycle, Net, Wires, bits_for, wires};

/// A count of corrections stops at the most that so many bits hold.
pub(crate) const WIDEST_COUNT: usize = 15;

#[derive(Clone, Copy)]
pub(crate) struct FrameBeat {
    /// The bit or value that is sent first is on top.
    pub data: Net,
    pub last: Net,
    /// It counts only on a frame's last beat.
    pub status: FrameStatus,
}
wires!(FrameBeat { data, last, status });

impl FrameBeat {
    /// Makes a beat that no decoder has seen.
    pub fn plain(data: Net, last: Net) -> Self {
        Self { data, last, status: FrameStatus { failed: Net::low(), corrected: Net::low() } }
    }
}

/// What all earlier stages made of a frame.
#[derive(Clone, Copy)]
pub(crate) struct FrameStatus {
    pub failed: Net,
    pub corrected: Net,
}
wires!(FrameStatus { failed, corrected });

impl FrameStatus {
    pub fn plus(self, m: &mut Builder, other: Self) -> Self {
        Self {
            failed: self.failed | other.failed,
            corrected: total(m, self.corrected, other.corrected),
        }
    }

    pub fn only_if(self, condition: Net) -> Self {
        self.map("", &mut |_, net| net.only_if(condition))
    }
}

fn total(m: &mut Builder, a: Net, b: Net) -> Net {
    if a.is_always(false) || b.is_always(false) {
        return if a.is_always(false) { b } else { a };
    }
    let width = a.width().max(b.width());
    let sum = m.wire("total", a.resize(width).widened() + b.resize(width).widened());
    match width < WIDEST_COUNT {
        true => sum,
        false => sum.top_bit().select(!Net::zero(width), sum.slice(0..width)),
    }
}

#[derive(Clone, Copy)]
pub(crate) struct AxiStream {
    pub valid: Net,
    /// Its sink drives this, by [`take_when`](Self::take_when).
    pub ready: Net,
    pub beat: FrameBeat,
}

impl AxiStream {
    pub fn new(m: &mut Builder, valid: Net, beat: FrameBeat) -> Self {
        let (valid, ready) = (m.wire("out_valid", valid), m.declare("in_ready", 1));
        m.explain(valid, "A beat is offered to the next stage.");
        m.explain(ready, "The stage takes a beat that is offered to it.");
        Self { valid, ready, beat }.with_beat(m, beat)
    }

    /// Gives its handshake another beat, which is logic on its own.
    pub fn with_beat(self, m: &mut Builder, beat: FrameBeat) -> Self {
        let beat = m.wires("out", &beat);
        m.explain(beat.data, "The beat, with what is sent first on top.");
        m.explain(beat.last, "It ends a frame.");
        m.explain(beat.status.failed, "With a last beat: a stage has failed the frame.");
        m.explain(
            beat.status.corrected,
            "With a last beat: the symbols that were corrected in the frame.",
        );
        Self { beat, ..self }
    }

    pub fn take_when(self, m: &mut Builder, ready: Net) {
        m.assign(self.ready, ready);
    }

    /// A beat passes on this clock.
    pub fn passes(self) -> Net {
        self.valid & self.ready
    }

    /// Builds a `stage` that moves only with the register that it is given, and puts its beats behind a skid
    /// buffer. It returns whether it has a beat, and the beat.
    pub fn buffered(
        m: &mut Builder,
        stage: impl FnOnce(&mut Builder, Net) -> (Net, FrameBeat),
    ) -> Self {
        let advance = m.declare("advance", 1);
        m.explain(advance, "The stage moves on this clock.");
        let (offers, beat) = m.when(advance, |m| stage(m, advance));
        m.comment("The output register. When it stalls, a skid buffer catches the beat already on its way.");
        let (offers, beat) = (m.wire("offers", offers), m.wires("next", &beat));
        let (valid, backpressure) = (m.declare("out_valid", 1), m.declare("backpressure", 1));
        let skid = m.when(advance, |m| m.registers("skid", &beat));
        let out = m.when(!backpressure, |m| m.registers("out", &beat.or_else(advance, &skid)));
        m.next_from_zero(valid, backpressure | !advance | offers);
        m.next_from(advance, Net::high(), !backpressure | (advance & !offers));
        let stream = Self::new(m, valid, out);
        m.assign(backpressure, valid & !stream.ready);
        stream
    }

    /// Cuts its frames into beats of so many bits, and fills up a last beat with zeros. With
    /// `frame_bits`, its own last beat may be partial.
    pub fn regrouped(self, m: &mut Builder, bits: usize, frame_bits: Option<usize>) -> Self {
        let from = self.beat.data.width();
        if from == bits {
            return self;
        }
        let in_last_beat = frame_bits.map_or(from, |frame| (frame - 1) % from + 1);
        let divides_all =
            |unit: &usize| [from, bits, in_last_beat].iter().all(|own| own % unit == 0);
        let unit = (1..=from).rfind(divides_all).unwrap_or(1);
        m.module(
            "regroup",
            &format!("Makes beats of width {bits} from beats of width {from}."),
            |m| {
                let is_used =
                    |lane| if lane * unit < in_last_beat { Net::high() } else { !self.beat.last };
                let offer = Offer {
                    valid: self.valid,
                    last: self.beat.last,
                    symbols: self.beat.data.split(unit).into_iter().rev().collect(),
                    used: (0..from / unit).map(is_used).collect(),
                    tag: None,
                };
                let [taken, given] = [from, bits].map(|width| [(0..width / unit).collect_vec()]);
                let has_room = m.declare("has_room", 1);
                let (takes, out) = gearbox(m, &offer, (&taken, &given), bits / unit, has_room);
                self.take_when(m, takes);

                let (status, is_held) = (self.beat.status, m.declare("holds_status", 1));
                let status =
                    m.when(!is_held, |m| m.registers("held", &status)).or_else(is_held, &status);
                let data = Net::concat(out.symbols.into_iter().rev());
                let stream = Self::new(m, out.valid, FrameBeat { data, last: out.last, status });
                m.assign(has_room, stream.ready);
                m.comment("A frame's status waits from its last beat in to its last beat out.");
                let has_ended = is_held | (self.passes() & self.beat.last);
                m.next_from_zero(is_held, has_ended & !(stream.passes() & stream.beat.last));
                stream
            },
        )
    }

    /// Passes it through a core, which `generator` builds in a module of its own. The core's ports must
    /// have their first symbol on top. What comes out has the core's status alone.
    pub fn through<R>(
        self,
        m: &mut Builder,
        (name, summary): (&str, &str),
        interface: &Interface,
        generator: impl FnOnce(&mut Builder) -> R,
    ) -> (Self, R) {
        let (result, pins) =
            m.instance(name, summary, |m| ports::with_ports(m, interface, generator));
        // A table shows the ports of the whole link in their place.
        pins.values().for_each(|&pin| m.hide(pin));
        let pin = |role: Role| pins[role.name()];
        m.assign(pin(Role::InValid), self.valid);
        m.assign(pin(Role::InData), self.beat.data);
        m.assign(pin(Role::InLast), self.beat.last);
        if let Some(keep) = interface.port(Role::InKeep) {
            m.assign(pin(Role::InKeep), !Net::zero(keep.width));
        }
        self.take_when(m, pin(Role::InReady));

        let mut beat = FrameBeat::plain(pin(Role::OutData), pin(Role::OutLast));
        let (valid, ready, depth) =
            (pin(Role::OutValid), pin(Role::OutReady), interface.shape.depth);
        if let Some(&status) = pins.get(Role::OutStatus.name()) {
            let count = status.slice(1..status.width());
            let own = FrameStatus {
                failed: status.bit(0),
                corrected: count.resize(count.width().max(1)),
            };
            beat.status = match depth {
                1 => own,
                _ => m.when(valid & ready, |m| status_of_a_block(m, own, beat.last, depth)),
            };
        }
        let stream = Self::new(m, valid, beat);
        m.assign(ready, stream.ready);
        (stream, result)
    }

    /// Passes it to `inner`, which gives a frame for each that it takes. Returns beside each last
    /// beat out what `flags` were on that frame's last beat in. Up to `frames` can be inside.
    pub fn around<T: Wires + Clone>(
        self,
        m: &mut Builder,
        flags: T,
        frames: usize,
        inner: impl FnOnce(&mut Builder, Self) -> Self,
    ) -> (Self, T) {
        if flags.nets().iter().all(|flag| flag.constant_bits().is_some()) {
            return (inner(m, self), flags);
        }
        m.comment("What is known of each frame waits in a queue, and moves up whenever the next place is free.");
        let full =
            (0..frames).map(|place| m.declare(format!("queue{place}_full"), 1)).collect_vec();
        let may_enter = m.wire("may_enter", !(self.beat.last & full[0]));
        let entering = Self::new(m, self.valid & may_enter, self.beat);
        self.take_when(m, entering.ready & may_enter);
        let leaving = inner(m, entering);
        let may_leave = m.wire("may_leave", !leaving.beat.last | full[frames - 1]);
        let stream = Self::new(m, leaving.valid & may_leave, leaving.beat);
        leaving.take_when(m, stream.ready & may_leave);

        let (mut flags, mut comes) = (flags, entering.passes() & self.beat.last);
        for (place, &is_full) in full.iter().enumerate() {
            let goes =
                full.get(place + 1).map_or(stream.passes() & stream.beat.last, |&next| !next);
            m.next_from_zero(is_full, is_full.select(!goes, comes));
            flags = m.when(!is_full, |m| m.registers(&format!("queue{place}"), &flags));
            comes = is_full;
        }
        (stream, flags)
    }
}

/// Each beat of an interleaved block has the status of its own codeword, so the first few have them all.
fn status_of_a_block(m: &mut Builder, own: FrameStatus, last: Net, depth: usize) -> FrameStatus {
    let FrameStatus { failed, corrected: count } = own;
    m.comment(format!("The statuses of a block's first {depth} beats add up to its own."));
    let (has_all, any_failed) = (m.declare("has_every_status", 1), m.declare("any_failed", 1));
    let sum =
        m.declare("block_count", bits_for(depth * ((1 << count.width()) - 1)).min(WIDEST_COUNT));
    let ends_turn = Cycle::new(m, "codeword", depth).last;
    let failed = m.wire("block_failed", any_failed | failed);
    let corrected = m.wire("block_corrected", sum + count.unless(has_all).resize(sum.width()));
    m.next_from_zero(has_all, (has_all | ends_turn) & !last);
    m.next_from_zero(any_failed, failed & !last);
    m.next_from_zero(sum, corrected.unless(last));
    FrameStatus { failed, corrected }
}
