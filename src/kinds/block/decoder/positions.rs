//! The end of a decoder that lists the errors of each word, and keeps no word.
//!
//! ```text
//! errors ---> beats with an error ---> [ entries ] --> a lane a clock --+--> m_axis
//! verdict ---------------------------> status, count -------------------+
//! is_clean --------------------------> [ words ] ----> whose turn it is -+
//! ```
//!
//! Errors wait in the list for their word's verdict, and a word that fails has them dropped. Verdicts
//! come no closer than a list takes to go out, so there is just one at a time.

use super::findings::Findings;
use super::receive::Received;
use crate::circuit::descriptor::Descriptor;
use crate::circuit::fifo::Fifo;
use crate::circuit::lanes;
use crate::circuit::outgoing::Outgoing;
use crate::interface::ErrorBeat;
use crate::kinds::block::plan::Plan;
use crate::netlist::{Beat, Builder, Net, Radix, Timed, Wires, bits_for, wires};

/// A beat of the search that has an error.
#[derive(Clone, Copy)]
struct ListEntry {
    /// The position of its first lane.
    position: Net,
    /// A bit for each lane that is in error, and whether there are several. One lane needs neither.
    lanes: Option<Net>,
    has_more: Option<Net>,
    values: Option<Net>,
}
wires!(ListEntry { position, lanes, has_more, values });

/// A beat of the search. The verdict is there on a word's last.
#[derive(Clone, Copy)]
struct SearchedBeat {
    entry: ListEntry,
    has_errors: Net,
    is_clean: Net,
    failed: Net,
    count: Net,
}
wires!(SearchedBeat { entry, has_errors, is_clean, failed, count });

/// A word that has come in, and has not been answered.
#[derive(Clone, Copy)]
struct PendingWord {
    is_clean: Net,
    mode: Option<Net>,
    tag: Option<Net>,
}
wires!(PendingWord { is_clean, mode, tag });

/// One lane of an entry, on its way out. The position is still that of the entry's first lane.
#[derive(Clone, Copy)]
struct ChosenError {
    position: Net,
    lane: Option<Net>,
    value: Option<Net>,
    status: Net,
    mode: Option<Net>,
    tag: Option<Net>,
}
wires!(ChosenError { position, lane, value, status, mode, tag });

/// Gives the beats that go out, and the pulse of the verdict that they follow.
pub(super) fn list(
    m: &mut Builder,
    plan: &Plan,
    received: &Received,
    findings: &Findings,
) -> (Timed<Outgoing>, Beat) {
    let layout = plan.interface.error_beat.expect("the decoder lists errors");
    let (is_clean, descriptor) = (findings.is_clean.expect("it is algebraic"), received.descriptor);
    let summary = "Gives each beat of the search its position, and the last one the verdict.";
    let (word, searched) = m.module("positions", summary, |m| {
        let word = PendingWord {
            is_clean: is_clean.value,
            mode: (plan.shape.modes > 1).then(|| m.fetch(descriptor.mode, is_clean.beat)),
            tag: descriptor.tag.map(|tag| m.fetch(tag, is_clean.beat)),
        };
        (is_clean.with(word), number(m, plan, layout, descriptor, findings, is_clean))
    });
    let summary =
        "Keeps the errors until their word's verdict, and sends them in the order of the words.";
    (m.module("list", summary, |m| send(m, plan, layout, word, searched)), searched.beat.end())
}

fn number(
    m: &mut Builder,
    plan: &Plan,
    layout: ErrorBeat,
    descriptor: Descriptor,
    findings: &Findings,
    is_clean: Timed<Net>,
) -> Timed<SearchedBeat> {
    let (format, verdict) = (&plan.shape.input, findings.verdict);
    let is_clean = m.attach("clean", "The word has no error, and has been answered.", is_clean);
    let errors =
        m.end_after("late_errors", findings.errors, &[verdict.failed, verdict.corrected, is_clean]);
    let Timed { value: values, beat } = m.leave_room("errors", errors, 0);
    let values = m.wire("errors", values);

    m.comment("Positions count down to 0 at a word's last symbol.");
    let (first, next) = (m.first("first", beat), m.declare("next_position", layout.position_bits));
    let start = first_position(m, plan, descriptor, beat, layout.position_bits);
    let position = if beat.is_pulse() { start } else { first.select(start, next) };
    // In words of one length, the bits below the step never change, and synthesis drops their registers.
    let fixed = if plan.shape.is_flexible() { 0 } else { format.lanes.trailing_zeros() as usize };
    let fixed = fixed.min(layout.position_bits);
    let position =
        Net::concat([start.slice(0..fixed), position.slice(fixed..layout.position_bits)]);
    let position = m.wire("position", position);
    m.when(beat.valid, |m| {
        m.next(next, position.minus(format.lanes % (1 << layout.position_bits)))
    });

    let wrong = m.wire(
        "is_in_error",
        Net::concat(values.split(format.symbol_bits).into_iter().map(Net::is_nonzero)),
    );
    let is_wide = format.lanes > 1;
    let entry = ListEntry {
        position,
        lanes: is_wide.then_some(wrong),
        has_more: is_wide.then(|| has_several(wrong)),
        values: (layout.value_bits > 0).then_some(values),
    };
    let [is_clean, failed, count] =
        [is_clean, verdict.failed, verdict.corrected].map(|part| m.fetch(part, beat.end()));
    let count = count.resize(plan.shape.status_bits - 1).unless(failed);
    let searched = m.stage(
        "",
        beat.with(SearchedBeat { entry, has_errors: wrong.is_nonzero(), is_clean, failed, count }),
    );
    let SearchedBeat { entry, has_errors, is_clean, failed, count } = searched.value;
    let meanings = [
        (Some(entry.position), "The position of the beat's first lane."),
        (entry.lanes, "The lanes that are in error."),
        (entry.has_more, "More than one lane is."),
        (entry.values, "The error value of each lane, or 0."),
        (Some(has_errors), "The beat has an error."),
        (Some(is_clean), "With a word's last beat: it was clean, and has been answered."),
        (Some(failed), "With a word's last beat: it cannot be corrected."),
        (Some(count), "With a word's last beat: how many errors are to be sent."),
    ];
    meanings.into_iter().for_each(|(net, meaning)| _ = net.map(|net| m.explain(net, meaning)));
    searched
}

/// The word's length less 1.
fn first_position(
    m: &mut Builder,
    plan: &Plan,
    descriptor: Descriptor,
    beat: Beat,
    width: usize,
) -> Net {
    if !plan.shape.is_flexible() {
        return Net::constant(width, plan.code.n() - 1);
    }
    let lanes = plan.shape.input.lanes;
    let [later_beats, spare] =
        [descriptor.later_beats, descriptor.spare_lanes].map(|part| m.fetch(part, beat));
    let shifted = |shift| Net::concat([Net::zero(shift), later_beats]).resize(width);
    let terms = (0..bits_for(lanes)).filter(|shift| lanes >> shift & 1 == 1).map(shifted);
    let length =
        terms.fold(lane_number(lanes::last_of(!spare)).resize(width), |sum, term| sum + term);
    m.wire("first_position", length)
}

fn has_several(marks: Net) -> Net {
    (marks & lanes::after_any(marks)).is_nonzero()
}

/// The number of the one lane that is marked.
fn lane_number(marks: Net) -> Net {
    let with_bit = |bit: usize| (0..marks.width()).filter(move |lane| lane >> bit & 1 == 1);
    Net::concat(
        (0..bits_for(marks.width() - 1))
            .map(|bit| Net::any(with_bit(bit).map(|lane| marks.bit(lane)))),
    )
}

fn send(
    m: &mut Builder,
    plan: &Plan,
    layout: ErrorBeat,
    word: Timed<PendingWord>,
    searched: Timed<SearchedBeat>,
) -> Timed<Outgoing> {
    let (most, Timed { value: found, beat }) = (plan.shape.beats_out(), searched);
    let waiting = (beat.end().after(word.beat) + most).div_ceil(m.period(word.beat)) + 1;
    let words = Fifo::declare(m, "word", waiting, &word.value);
    let entries = Fifo::declare(m, "entry", most.min(2 * plan.shape.beats_in()), &found.entry);
    let [is_listed, has_failed, is_last] =
        ["has_verdict", "has_failed", "is_last_error"].map(|name| m.declare(name, 1));
    let [count, left] = ["count", "errors_left"].map(|name| m.declare(name, found.count.width()));
    let has_errors = m.declare("has_errors", 1);

    m.comment("The word at the head is answered at once if it is clean, and otherwise once it has its verdict.");
    let PendingWord { is_clean, mode, tag } = *words.head();
    let sends_listed = m.wire("sends_listed", is_listed & !is_clean);
    let sends_clean = m.wire("sends_clean", words.has_head() & is_clean);
    let sends_error = m.wire("sends_error", sends_listed & has_errors);
    let list_ends = m.wire("list_ends", sends_listed & is_last);
    let sends_last = m.wire("sends_last", sends_clean | list_ends);
    words.drive(m, &word.value, [word.beat.last, sends_last, Net::low()]);

    m.comment("The verdict of the word whose errors are in the list.");
    let has_verdict = m.wire("verdict_comes", beat.last & !found.is_clean);
    m.next_from_zero(is_listed, has_verdict | (is_listed & !list_ends));
    m.when(has_verdict, |m| {
        m.next(has_failed, found.failed);
        m.next(count, found.count);
        m.next(has_errors, found.count.is_nonzero());
    });
    m.when(has_verdict | sends_listed, |m| {
        m.next(left, has_verdict.select(found.count, left.minus(1)));
        let has_two_left = if left.width() > 1 { left.is(2) } else { Net::low() };
        m.next(
            is_last,
            has_verdict.select(found.count.slice(1..left.width()).is_zero(), has_two_left),
        );
    });
    m.show_while(left, Radix::Number, is_listed);

    let head = *entries.head();
    let (lane, has_more) = next_lane(m, head, sends_error);
    m.comment("A failed word's entries are dropped. It may have had more than there is room for.");
    let [pushes, pops, empties] = [
        ("pushes_entry", beat.valid & found.has_errors),
        ("pops_entry", sends_error & !has_more),
        ("drops_entries", beat.last & found.failed),
    ]
    .map(|(name, value)| m.wire(name, value));
    entries.drive(m, &found.entry, [pushes, pops, empties]);

    m.comment("The error that goes out.");
    let value =
        head.values.map(|values| Net::any(lanes::only(values, lane).split(layout.value_bits)));
    let chosen = ChosenError {
        position: head.position.only_if(sends_error),
        lane: head.lanes.map(|_| lane_number(lane).only_if(sends_error)),
        value: value.map(|value| value.only_if(sends_error)),
        status: Net::concat([has_failed, count]).only_if(sends_listed),
        mode,
        tag,
    };
    let sends = m.wire("sends", sends_clean | sends_listed);
    let chosen = m.paced_stream(sends, sends_last, most, 1).with(chosen);
    // The choice of a lane is as slow as a loop, so the subtraction gets a clock of its own.
    let chosen = if head.lanes.is_some() { m.stage("chosen", chosen) } else { chosen };
    let ChosenError { position, lane, value, status, mode, tag } = chosen.value;
    let position = lane.map_or(position, |lane| position - lane.resize(layout.position_bits));
    let data = Net::concat([m.wire("position", position)].into_iter().chain(value));
    let out = Outgoing { status: Some(status), mode, tag, ..Outgoing::of(data) };
    let out = m.leave_room("error", chosen.with(out), 1);
    let value = m.wires("error", &out.value);
    let value = value
        .map("", &mut |name, net| m.explain(net, format!("The {name} of the beat that goes out.")));
    m.explain(out.beat.valid, "A beat goes out.");
    m.explain(out.beat.last, "It is its word's last.");
    out.with(Outgoing { data: value.data.resize(layout.format().lanes), ..value })
}

/// Gives the lowest lane of the entry that has not gone out, and whether another follows it.
fn next_lane(m: &mut Builder, head: ListEntry, sends_error: Net) -> (Net, Net) {
    let Some((all, has_more)) = head.lanes.zip(head.has_more) else {
        return (Net::high(), Net::low());
    };
    m.comment("The entry at the head loses its lowest lane with each beat.");
    let [has_begun, rest_has_more] =
        ["entry_has_begun", "later_lanes_have_more"].map(|name| m.declare(name, 1));
    let rest = m.declare("later_lanes", all.width());
    let unsent = m.wire("unsent_lanes", has_begun.select(rest, all));
    let has_more = m.wire("has_more_lanes", has_begun.select(rest_has_more, has_more));
    let later = m.wire("other_lanes", unsent & lanes::after_any(unsent));
    m.when(sends_error, |m| {
        m.next_from_zero(has_begun, has_more);
        m.next(rest, later);
        m.next(rest_has_more, has_several(later));
    });
    (m.wire("lane", unsent & !later), has_more)
}
