//! The decoder's input: registers each beat and finds where words end.

use crate::circuit::descriptor::Descriptor;
use crate::circuit::mode::Mode;
use crate::circuit::resync::Resync;
use crate::circuit::stream::InputPorts;
use crate::circuit::{lanes, substreams};
use crate::interface::Shape;
use crate::kinds::block::framer::{self, Framer};
use crate::kinds::block::plan::Plan;
use crate::kinds::block::turns;
use crate::netlist::{Attribute, Beat, Builder, Cycle, Net, Timed, wires};

/// Words as they arrive, with their spare lanes zeroed.
#[derive(Clone, Copy)]
pub(super) struct Received {
    pub data: Timed<Net>,
    /// A bit for each lane, which is high if its symbol is erased.
    pub erased: Timed<Net>,
    /// The mode and its family, on every beat.
    mode: [Net; 2],
    /// The word's mode has the erased page's mask.
    inverts: Net,
    pub descriptor: Descriptor,
    /// The spare lanes of the word as it is sent. The decoder inside an extended code sees one
    /// more.
    pub sent_spare_lanes: Attribute,
}

#[derive(Clone, Copy)]
pub(super) struct ReceivedSymbols {
    pub data: Net,
    pub erased: Net,
}
wires!(ReceivedSymbols { data, erased });

/// Returns the words, whether the beat on offer has a wrong `tlast`, and whether the input is held.
pub(super) fn receive(m: &mut Builder, plan: &Plan, source: &InputPorts) -> (Received, Net, Net) {
    let rest = clocks_of_a_list(plan).saturating_sub(plan.shape.beats_in());
    let is_resting = if rest > 0 { m.declare("is_resting", 1) } else { Net::low() };
    let source = &InputPorts { valid: source.valid & !is_resting, ..*source };
    m.comment(
        "Counts the beats of each word. After a slip, it also counts the beats that fill the word up.",
    );
    let (shape, resync) = (&plan.shape, Resync::new(m, plan.interface, source));
    let ports = &resync.ports;
    let at_end = m.when(ports.valid, |m| Cycle::new(m, "beat", shape.beats_in()).last);
    let framing = resync.follow(m, at_end);
    let beat = m.stream(ports.valid, ports.valid & at_end, shape.beats_in());
    if rest > 0 {
        m.comment("A word may have more errors than beats, and the next waits so long.");
        let end = m.paced_stream(beat.last, beat.last, 1, shape.beats_out());
        let resting = m.span("resting", end, rest);
        m.assign(is_resting, resting.valid);
    }
    let descriptor = Descriptor::fixed(m, beat, shape, shape.symbols_in * shape.depth);
    let tag = ports.tag_of_word(m, beat);
    let descriptor = descriptor.with_tag(m, tag).with_framing(m, beat.with(framing.is_misframed));

    m.comment(if plan.spares_registers() {
        "The word that is taken."
    } else {
        "The input register."
    });
    let [data, erased] =
        [ports.data, ports.erased].map(|port| descriptor.clear_spare_lanes(m, beat.with(port)));
    let mut symbols = beat.with(ReceivedSymbols { data, erased });
    if plan.code.has_masks_in_turn() {
        let masked = m.leave_room("masked", symbols, 0);
        let Timed { value: (word, mask), beat } = turns::with_masks(m, plan, "received", masked);
        symbols = beat.with(ReceivedSymbols { data: word.data ^ mask, ..word });
    }
    let received = match plan.spares_registers() {
        true => {
            let symbols = m.leave_room("in", symbols, 0);
            let symbols = symbols.with(m.wires("in", &symbols.value));
            Received::of(m, symbols, descriptor)
        }
        false => Received::registered(m, "in", symbols, descriptor),
    };
    (received, framing.is_wrong_last, resync.is_padding | is_resting)
}

/// The most clocks that a word's errors take to go out, or 0 if they are not listed.
fn clocks_of_a_list(plan: &Plan) -> usize {
    if plan.options.positions { plan.shape.beats_out() } else { 0 }
}

/// Receives words that vary. Their ends are kept at least `period` clocks apart, and far enough for
/// the search of one to be over before that of the next, unless they are to wait for it in a backlog.
/// Also returns whether the beat on offer breaks the framing, and whether the input is held.
pub(super) fn receive_any(
    m: &mut Builder,
    plan: &Plan,
    ports: &InputPorts,
    period: usize,
) -> (Received, Net, Net) {
    let (longest, is_held) = (plan.shape.beats_in(), m.declare("is_held", 1));
    let Framer { beat: framed, valid, index, is_misframed, is_padding } =
        framer::frame(m, plan, ports, is_held);
    m.comment(match plan.options.min_length {
        Some(_) => "A word's last beat waits until the solver will be free for it.",
        None => "A word's last beat waits until the solver and the search will be free for it.",
    });
    let passes = m.wire("accepted_valid", valid & !is_held);
    let ends = m.wire("accepted_last", passes & framed.last);
    let beat = m.paced_stream(passes, ends, longest, period);
    let list = clocks_of_a_list(plan);
    let solving = (period > 1).then(|| m.span("solving", beat, period));
    let searching = (plan.options.min_length.is_none() && (period < longest || list > 1))
        .then(|| m.span_of("searching", beat.end().with(index), longest));
    let is_running = |timer: Beat| timer.valid & !timer.last;
    let mut is_busy = Net::any(solving.into_iter().chain(searching).map(is_running));
    if let Some(searching) = searching.filter(|_| list > 1) {
        m.comment(
            "A short word's search must not end while the errors of the one before are going out.",
        );
        let end = m.paced_stream(searching.last, searching.last, 1, list);
        let listing = m.span("listing", end, list);
        is_busy = is_busy | (index.is_below(list - 1) & (searching.last | is_running(listing)));
    }
    m.assign(is_held, valid & framed.last & is_busy);

    let mut attach = |name, meaning, value| m.attach(name, meaning, beat.with(value));
    let descriptor = Descriptor {
        later_beats: attach("later_beats", "The word's beats after its first.", index),
        mode: attach("mode", "The word's mode.", framed.mode),
        family: attach(
            "family",
            "Which of the modes' fields and roots the word has.",
            framed.family,
        ),
        is_too_short: attach(
            "too_short",
            "The word has no room for a message.",
            framed.is_too_short,
        ),
        spare_lanes: Descriptor::attach_spare_lanes(m, "spare_lanes", beat.with(!framed.used)),
        ..Descriptor::fixed(m, beat, &plan.shape, plan.shape.input.lanes)
    };
    let descriptor = descriptor
        .with_tag(m, framed.tag.map(|tag| beat.with(tag)))
        .with_framing(m, beat.with(framed.must_fail));
    let [data, erased] =
        [framed.data, framed.erased].map(|symbols| lanes::only(symbols, framed.used));
    let inverts = Mode { codes: plan.modes, number: framed.mode, family: framed.family }
        .is(|code| plan.inverts(code));
    let symbols = m.leave_room("used", beat.with((ReceivedSymbols { data, erased }, inverts)), 0);
    let received = Received::registered(m, "in", symbols.with(symbols.value.0), descriptor);
    let inverts = m.wait_for("in_inverts", symbols.with(symbols.value.1), received.data.beat).value;
    let mode = m
        .wait_for("in_mode", beat.with(vec![framed.mode, framed.family]), received.data.beat)
        .value;
    let mode = [
        m.explain(mode[0], "The mode of the received beat."),
        m.explain(mode[1], "Which of the modes' fields and roots the received beat has."),
    ];
    (Received { mode, inverts, ..received }, is_misframed, is_held | is_padding)
}

impl Received {
    pub fn mode<'a>(&self, plan: &'a Plan) -> Mode<'a> {
        Mode { codes: plan.modes, number: self.mode[0], family: self.mode[1] }
    }

    /// Splits the beats into the words that lie side by side in them. The first word has the tag.
    pub fn substreams(self, m: &mut Builder, shape: &Shape) -> Vec<Self> {
        if shape.substreams() == 1 {
            return vec![self];
        }
        let plain = Descriptor::fixed(m, self.data.beat, &shape.of_a_substream(), shape.symbols_in);
        let tags = std::iter::once(self.descriptor.tag).chain(std::iter::repeat(None));
        let data = substreams::apart(shape, self.data.value, shape.input.symbol_bits);
        let substream = |((data, erased), tag)| Self {
            data: self.data.with(data),
            erased: self.erased.with(erased),
            descriptor: Descriptor { tag, is_misframed: self.descriptor.is_misframed, ..plain },
            sent_spare_lanes: plain.spare_lanes,
            ..self
        };
        data.into_iter()
            .zip(substreams::apart(shape, self.erased.value, 1))
            .zip(tags)
            .map(substream)
            .collect()
    }

    /// Replaces the symbols, and keeps all else.
    pub fn with_data(self, m: &mut Builder, name: &str, meaning: &str, data: Net) -> Self {
        let data = m.wire(name, data);
        Self { data: self.data.with(m.explain(data, meaning)), ..self }
    }

    /// What is checked: the word itself, or its inverse in a mode with the erased page's mask.
    pub fn to_check(self, m: &mut Builder) -> Self {
        if self.inverts.is_always(false) {
            return self;
        }
        let inverted = self.data.with(lanes::inverted_if(self.data.value, self.inverts));
        let inverted = self.descriptor.clear_spare_lanes(m, inverted);
        self.with_data(
            m,
            "inverted",
            "A beat of the word, inverted so that an erased page is zero.",
            inverted,
        )
    }

    pub fn registered(
        m: &mut Builder,
        name: &str,
        symbols: Timed<ReceivedSymbols>,
        descriptor: Descriptor,
    ) -> Self {
        let symbols = m.stage(name, symbols);
        Self::of(m, symbols, descriptor)
    }

    fn of(
        m: &mut Builder,
        Timed { value, beat }: Timed<ReceivedSymbols>,
        descriptor: Descriptor,
    ) -> Self {
        Self {
            data: beat.with(m.explain(value.data, "A beat of the received word.")),
            erased: beat
                .with(m.explain(value.erased, "The lanes of the received beat that are erased.")),
            mode: [Net::low(); 2],
            inverts: Net::low(),
            descriptor,
            sent_spare_lanes: descriptor.spare_lanes,
        }
    }
}
