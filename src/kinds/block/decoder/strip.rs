//! `--strip-parity`: only the message of each corrected word goes out.

use super::at_once;
use crate::circuit::descriptor::Descriptor;
use crate::circuit::mode::Mode;
use crate::circuit::{lanes, mask, tail};
use crate::code::Code;
use crate::kinds::block::plan::Plan;
use crate::netlist::{Beat, Builder, Cycle, Net, Timed, Wires, wires};

#[derive(Clone, Copy)]
pub(super) struct Corrected {
    pub data: Net,
    /// The error values that are in it, where a port wants them.
    pub added: Option<Net>,
}
wires!(Corrected { data, added });

/// A message whose length varies.
#[derive(Clone, Copy)]
pub(super) struct Message {
    /// The whole word, on the same clocks.
    pub word: Beat,
    pub spare_lanes: Net,
}

pub(super) fn parity(
    m: &mut Builder,
    plan: &Plan,
    descriptor: Descriptor,
    word: Timed<Corrected>,
    verdict_comes_first: bool,
) -> (Timed<Corrected>, Option<Message>) {
    if plan.shape.is_flexible() {
        let (symbols, message) = of_any_length(m, plan, descriptor, word, verdict_comes_first);
        return (symbols, Some(message));
    }
    let shape = &plan.shape;
    let word = unmask_message(m, plan, word);
    let word = m.leave_room("corrected", word, 0);
    m.comment("Only the message goes out.");
    let beats = shape.input.beats(shape.symbols_out);
    let message = if word.beat.is_pulse() {
        let Corrected { data, added } = word.value;
        let data = at_once::message(m, plan.code, data).resize(shape.input.data_bits());
        let added = added
            .map(|added| at_once::information(m, plan.code, added).resize(shape.input.data_bits()));
        word.with(Corrected { data, added })
    } else if beats == word.beat.clocks() {
        word
    } else {
        let message = m.starting_with("message", word.beat, beats);
        if verdict_comes_first {
            message.with(word.value)
        } else if message.is_pulse() {
            word.beat.end().with(keep_last_beat(m, word, message.last))
        } else {
            let valid = m.wire("message_out", (message.valid & !message.last) | word.beat.last);
            word.beat
                .thinned(valid)
                .with(keep_last_beat(m, word, message.last).or_else(word.beat.last, &word.value))
        }
    };
    let descriptor = Descriptor::fixed(m, message.beat, shape, shape.symbols_out);
    let cleared = message
        .value
        .map("", &mut |_, symbols| descriptor.clear_spare_lanes(m, message.with(symbols)));
    (message.with(cleared), None)
}

/// A word of one beat is left to [`at_once::message`].
fn unmask_message(m: &mut Builder, plan: &Plan, word: Timed<Corrected>) -> Timed<Corrected> {
    let mut over_message = plan.code.whole_mask();
    over_message[plan.code.k()..].fill(0);
    if word.beat.is_pulse() || over_message.iter().all(|&symbol| symbol == 0) {
        return word;
    }
    let word = m.leave_room("masked", word, 0);
    let rows = mask::rows(&over_message, &plan.shape, 1);
    let mask =
        tail::by_beat(m, "mask", word.beat, &rows, |m| Cycle::new(m, "masked_beat", rows.len()));
    let Timed { value: (word, mask), beat } = m.align(("masked", word), ("late_mask", mask));
    beat.with(Corrected { data: m.wire("unmasked", word.data ^ mask), ..word })
}

/// The message's last beat carries the status, so it waits until the parity has been searched.
fn keep_last_beat(m: &mut Builder, word: Timed<Corrected>, message_ends: Net) -> Corrected {
    m.when(message_ends, |m| m.registers("message_tail", &word.value))
}

/// A beat of the word, and where the word's message ends.
struct Marked {
    symbols: Corrected,
    later_beats: Net,
    spare_lanes: Net,
}
wires!(Marked { symbols, later_beats, spare_lanes });

fn of_any_length(
    m: &mut Builder,
    plan: &Plan,
    descriptor: Descriptor,
    word: Timed<Corrected>,
    verdict_comes_first: bool,
) -> (Timed<Corrected>, Message) {
    let (later_beats, spare_lanes) = end_of_message(m, plan, descriptor, word.beat);
    let Timed { value: Marked { symbols, later_beats, spare_lanes }, beat } =
        m.stage("corrected", word.with(Marked { symbols: word.value, later_beats, spare_lanes }));
    let cleared = |symbols: Corrected, last: Net| {
        symbols.map("", &mut |_, symbols| lanes::only(symbols, !spare_lanes.only_if(last)))
    };
    let message = Message { word: beat, spare_lanes };
    if beat.is_pulse() {
        return (beat.with(cleared(symbols, beat.last)), message);
    }

    m.comment("Only the message goes out.");
    let [index, in_parity] = [("corrected_index", later_beats.width()), ("in_parity", 1)]
        .map(|(name, bits)| m.declare(name, bits));
    let ends = m.wire("message_ends", beat.valid & index.equals(later_beats));
    m.when(beat.valid, |m| {
        m.next_from_zero(index, index.plus(1).unless(beat.last));
        m.next_from_zero(in_parity, (in_parity | ends) & !beat.last);
    });
    let longest = plan.shape.beats_out();
    if verdict_comes_first {
        let valid = m.wire("message_out", beat.valid & !in_parity);
        return (m.cut_short(beat, valid, ends, longest).with(cleared(symbols, ends)), message);
    }
    let valid = m.wire("message_out", (beat.valid & !in_parity & !ends) | beat.last);
    let symbols = keep_last_beat(m, beat.with(symbols), ends).or_else(in_parity, &symbols);
    let longest_mode = plan.modes.iter().rev().max_by_key(|code| code.n());
    let starts_late = longest_mode.is_some_and(|code| code.k() <= plan.shape.input.lanes);
    let out =
        m.cut_short(if starts_late { beat.end() } else { beat }, valid, beat.last, beat.clocks());
    (out.with(cleared(symbols, beat.last)), message)
}

/// The message's beats after its first, and the spare lanes of its last. A word that is too short is all message.
fn end_of_message(m: &mut Builder, plan: &Plan, descriptor: Descriptor, beat: Beat) -> (Net, Net) {
    m.comment("The message ends as many symbols before the word as its mode has parity.");
    let [beats, spare, too_short, number] =
        [descriptor.later_beats, descriptor.spare_lanes, descriptor.is_too_short, descriptor.mode]
            .map(|part| m.fetch(part, beat));
    let (mode, lanes) = (Mode::numbered(plan.modes, number), plan.shape.input.lanes);
    // It goes back by whole beats, and then forward by what that is too much.
    let forward = |code: &Code| code.parity().next_multiple_of(lanes) - code.parity();
    let (used, overflows) =
        mode.pick(m, "message_lanes", forward, |_, code| lanes::plus(!spare, forward(code)));
    let back = |more: usize| {
        mode.constant(beats.width(), |code| more.wrapping_sub(code.parity().div_ceil(lanes)))
    };
    let back = m.wire("beats_back", overflows.select(back(1), back(0)).unless(too_short));
    (
        m.wire("message_later_beats", beats + back),
        m.wire("message_spare_lanes", too_short.select(spare, !used)),
    )
}
