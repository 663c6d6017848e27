//! The timing diagram of one word, from a simulation of the core.

use std::cell::Cell;

use itertools::Itertools;

use super::canvas::{Anchor, Canvas, text_width};
use super::document::{file, paragraph};
use crate::error::Result;
use crate::interface::{Port, Role};
use crate::kind::Core;
use crate::kind::check::FramingError;
use crate::text::plural;
use crate::verify::{Event, Simulation, Stimulus, Verification, Word, hex};

/// A longer run is cut down to the clocks around its events.
const MOST_CLOCKS: usize = 44;
const AROUND_AN_EVENT: usize = 3;

/// A wider value shows its lowest digits.
const MOST_DIGITS: usize = 8;

const ROW_PITCH: i32 = 28;
const SWING: i32 = 8;

/// Picks a block of words that shows the core at work: one with an error to correct, if there is one.
fn words(stimulus: &Stimulus) -> impl Iterator<Item = Word> {
    let (spec, shape) = (&stimulus.spec, &stimulus.spec.interface.shape);
    let worth = |word: &Word| {
        let status = spec.model.corrector().map(|_| spec.answer(word).status).unwrap_or_default();
        let length = if shape.is_endless {
            word.symbols.len().abs_diff(8 * shape.input.lanes)
        } else {
            shape.symbols_in - word.symbols.len()
        };
        (length, status.failed, status.corrected == 0, word.symbols.iter().all_equal())
    };
    let has_one_answer = spec.kind.is_one_for_one() || spec.interface.error_beat.is_some();
    let is_one_word = has_one_answer && spec.transmitter.is_none();
    let tried = if spec.interface.longest() > 1 << 12 { 4 } else { 32 };
    let best =
        is_one_word.then(|| stimulus.words_as_sent().take(tried).min_by_key(worth)).flatten();
    let block = best.into_iter().flat_map(|word| vec![word; shape.depth]);
    let stream = (!is_one_word).then(|| stimulus.words_as_sent()).into_iter().flatten();
    block.chain(stream).map(|word| Word { framing_error: FramingError::None, ..word })
}

/// Draws the ports as an SVG file, from a word's first input to its last output.
pub(crate) fn timing_diagram(core: &Core, header: &str) -> Result<String> {
    let is_shown = |port: &Port| ![Role::Reset, Role::FramingError].contains(&port.role);
    let pins = core.pins().filter(|(port, _)| is_shown(port)).collect_vec();
    let is_high = |clock: &[Vec<bool>], role| {
        pins.iter().position(|(port, _)| port.role == role).map(|index| clock[index][0])
    };
    let ends_a_word = |clock: &[Vec<bool>]| {
        is_high(clock, Role::OutValid) == Some(true) && is_high(clock, Role::OutLast) != Some(false)
    };
    let (stimulus, is_over) = (Verification::new(core)?.stimulus, Cell::new(false));
    let (mut clocks, depth) = (Vec::<Vec<Vec<bool>>>::new(), core.interface.shape.depth);
    let words =
        words(&stimulus).enumerate().take_while(|(index, _)| index % depth > 0 || !is_over.get());
    Simulation::new(core).watch(words.map(|(_, word)| Ok(word)), |event| {
        if let Event::Clock(simulator) = event
            && !is_over.get()
        {
            is_over.set(clocks.last().is_some_and(|clock| ends_a_word(clock)));
            let clock = pins.iter().map(|&(_, pin)| simulator.instance(pin, 0)).collect_vec();
            // A RAM is shown from its first write, which comes once it is cleared.
            if !clocks.is_empty() || is_high(&clock, Role::Write) != Some(false) {
                clocks.push(clock);
            }
        }
        Ok(())
    })?;

    // Clock 0 is a stream core's reset.
    let reset = usize::from(core.interface.has_streams());
    let first = |roles: &[Role]| {
        let are_high =
            |clock: &&Vec<Vec<bool>>| roles.iter().all(|&role| is_high(clock, role) == Some(true));
        clocks.iter().skip(reset).find_position(are_high).map(|(index, _)| index + reset)
    };
    let (start, answer) = (first(&[Role::InValid]).unwrap_or(0), first(&[Role::OutValid]));
    let events = [
        Some(start),
        first(&[Role::InValid, Role::InLast]),
        answer,
        Some(clocks.len() - 2.min(clocks.len())),
    ];
    let is_kept = |&clock: &usize| {
        clocks.len() <= MOST_CLOCKS
            || events.iter().flatten().any(|event| event.abs_diff(clock) <= AROUND_AN_EVENT)
    };
    let kept = (start..clocks.len()).filter(is_kept).collect_vec();

    let value = |clock: usize, row: usize| {
        let matters = pins[row]
            .0
            .matters_with
            .iter()
            .all(|&role| is_high(&clocks[clock], role) != Some(false));
        matters.then_some(&clocks[clock][row])
    };
    let digits = |bits: &[bool]| match hex(bits) {
        text if text.len() > MOST_DIGITS => format!("..{}", &text[text.len() + 2 - MOST_DIGITS..]),
        text => text,
    };
    let widest = pins.iter().map(|(port, _)| port.width.div_ceil(4).min(MOST_DIGITS)).max();
    let pitch =
        text_width(&"0".repeat(widest.unwrap_or(1).max(clocks.len().to_string().len()))) + 10;
    let (mut canvas, bottom) = (Canvas::default(), ROW_PITCH * pins.len() as i32 + 2 * SWING);
    canvas.text("name", (-10, 0), Anchor::End, "clk");
    for ((port, _), row) in pins.iter().zip(1..) {
        canvas.text("name", (-10, ROW_PITCH * row), Anchor::End, port.name);
    }
    let mut left = 0;
    for run in kept.chunk_by(|a, b| a + 1 == *b) {
        let x = |place: usize| left + pitch * place as i32;
        for (place, &clock) in run.iter().enumerate() {
            let (start, middle, end) = (x(place), x(place) + pitch / 2, x(place + 1));
            canvas.path("faint", &[(start, -2 * SWING), (start, bottom)]);
            canvas.wire(&[
                (start, SWING),
                (start, -SWING),
                (middle, -SWING),
                (middle, SWING),
                (end, SWING),
            ]);
            canvas.text("note", (middle, -3 * SWING), Anchor::Middle, &clock.to_string());
        }
        for (row, (port, _)) in pins.iter().enumerate() {
            let y = ROW_PITCH * (row as i32 + 1);
            if port.width == 1 {
                let level = |clock| {
                    if value(clock, row).is_some_and(|bits| bits[0]) {
                        y - SWING
                    } else {
                        y + SWING
                    }
                };
                let steps = run.iter().enumerate().flat_map(|(place, &clock)| {
                    [place, place + 1].map(|own| (x(own), level(clock)))
                });
                canvas.wire(&steps.collect_vec());
                continue;
            }
            for (place, &clock) in run.iter().enumerate() {
                let (start, end) = (x(place), x(place + 1));
                let Some(bits) = value(clock, row) else {
                    canvas.wire(&[(start, y), (end, y)]);
                    continue;
                };
                let (high, low) = (y - SWING, y + SWING);
                canvas.path(
                    "cell",
                    &[
                        (start, y),
                        (start + 3, high),
                        (end - 3, high),
                        (end, y),
                        (end - 3, low),
                        (start + 3, low),
                        (start, y),
                    ],
                );
                canvas.text("name", ((start + end) / 2, y), Anchor::Middle, &digits(bits));
            }
        }
        left = x(run.len()) + 30;
        if run.last() != kept.last() {
            canvas.text("note", (left - 15, -3 * SWING), Anchor::Middle, "...");
        }
    }

    let (mut sheet, title) = (Canvas::default(), format!("One word through {}", core.name()));
    sheet.widen(canvas.size().0);
    paragraph(&mut sheet, 0, "title", &title);
    sheet.place((0, sheet.size().1 + 12), &canvas);
    let latency = answer.map(|clock| match first(&[Role::Read]) {
        Some(read) => {
            format!(" The answer comes {} after the read.", plural(clock - read, "clock"))
        }
        None => format!(
            " The first beat comes out {} after the first goes in.",
            plural(clock - start, "clock")
        ),
    });
    let note = format!(
        "Values are in hex, and are left out where they do not matter.{}",
        latency.unwrap_or_default()
    );
    paragraph(&mut sheet, 12, "note", &note);
    Ok(file(&sheet, &title, header))
}
