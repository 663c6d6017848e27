//! Delay lines and the word buffer: flip-flops when tiny, block RAM otherwise.

use super::counter::Sequence;
use crate::netlist::builder::Builder;
use crate::netlist::expr::Net;
use crate::netlist::timeline::{Beat, Timed};

/// Two address counters and a block RAM are worth more than this many flip-flops.
const MOST_BITS_IN_LOGIC: usize = 128;
/// A block RAM is narrow, so a wide line this short would take many and leave them empty.
const LONGEST_WIDE_LINE_IN_LOGIC: usize = 6;

/// The widest port of the smallest block RAMs.
const BITS_OF_A_RAM: usize = 16;
/// Each flip-flop of a line with no logic in it takes a whole logic cell.
const FEWEST_BITS_FOR_A_LOOP_RAM: usize = 80;

fn stays_in_logic(words: usize, width: usize) -> bool {
    words <= LONGEST_WIDE_LINE_IN_LOGIC || words * width <= MOST_BITS_IN_LOGIC
}

/// Builds a shift register with the last `count` values of `value`, the oldest lowest.
pub(crate) fn collect(m: &mut Builder, name: &str, value: Net, count: usize) -> Net {
    let line = m.declare(name, count * value.width());
    m.next(line, Net::concat([line.slice(value.width()..line.width()), value]));
    line
}

/// Returns `value` as it was `clocks` enabled clocks ago.
pub(crate) fn delay(m: &mut Builder, name: &str, value: Net, clocks: usize) -> Net {
    if clocks == 0 || value.constant_bits().is_some() {
        return value;
    }
    let line = if stays_in_logic(clocks, value.width()) { in_registers } else { in_memory };
    line(m, name, value, clocks)
}

/// Builds a [`delay`] inside a loop. It may have any width, but takes at most one block RAM.
/// LUTs of six inputs are shift registers too, so with those it takes none.
pub(crate) fn long_line(m: &mut Builder, name: &str, value: Net, clocks: usize) -> Net {
    if clocks == 0 {
        return value;
    }
    let (bits, value) = (value.width().min(BITS_OF_A_RAM), m.wire(format!("{name}_in"), value));
    // A block RAM's output takes a level, and the loop needs one of its own.
    let suits_a_ram = m.budget().lut_inputs == 4 && m.budget().levels > 1;
    if !suits_a_ram || clocks < 3 || bits * clocks < FEWEST_BITS_FOR_A_LOOP_RAM {
        return in_registers(m, name, value, clocks);
    }
    let rest = value.slice(bits..value.width());
    let rest = (rest.width() > 0).then(|| in_registers(m, &format!("{name}_rest"), rest, clocks));
    Net::concat([in_memory(m, name, value.slice(0..bits), clocks)].into_iter().chain(rest))
}

fn in_registers(m: &mut Builder, name: &str, value: Net, clocks: usize) -> Net {
    let line =
        if clocks == 1 { value } else { collect(m, &format!("{name}_delay"), value, clocks - 1) };
    m.register(name, line.slice(0..value.width()))
}

fn in_memory(m: &mut Builder, name: &str, value: Net, clocks: usize) -> Net {
    let addresses = Sequence::new(clocks);
    let write_address = addresses.free_running(m, &format!("{name}_write"), clocks - 1);
    let read_address = addresses.free_running(m, &format!("{name}_read"), 0);
    let memory = m.memory(&format!("{name}_delay"), write_address, value);
    m.read(name, memory, read_address)
}

impl Builder {
    /// Keeps words that arrive with pauses, and gives each again, with none, during `beat`.
    pub fn replay(&mut self, words: Timed<Net>, beat: Beat) -> Net {
        [words.beat, beat].into_iter().for_each(|own| self.note_work(own));
        self.moving(beat, |m| word_buffer(m, words, beat))
    }
}

fn word_buffer(
    m: &mut Builder,
    Timed { value: data, beat: arrival }: Timed<Net>,
    replay: Beat,
) -> Net {
    let (width, beats, take) = (data.width(), arrival.clocks, arrival.valid);
    if arrival.is_pulse() {
        return delay(m, "data", data, replay.time - arrival.time);
    }
    let whole = m.later("word", arrival.end());
    let (done, wait) = (whole.last, replay.time - whole.time);
    if m.timeline.streams[replay.stream].elastic.is_none()
        && stays_in_logic(2 * beats + wait - 1, width)
    {
        m.comment("A word gathers here, then joins the tail of a line that never pauses.");
        let word = m.when(take, |m| collect(m, "word", data, beats));
        let oldest = m.declare("data", width);
        let tail = m.declare("line", (beats + wait - 2) * width);
        let moved = Net::concat([tail, Net::zero(width)]);
        let waiting = (wait - 1) * width;
        let next = Net::concat([
            moved.slice(0..waiting),
            done.select(word, moved.slice(waiting..moved.width())),
        ]);
        m.next(oldest, next.slice(0..width));
        m.next(tail, next.slice(width..next.width()));
        return oldest;
    }
    let addresses = Sequence::new(beats + wait + 1);
    let memory = m.when(take, |m| {
        let address = addresses.free_running(m, "write", 0);
        m.memory("words", address, data)
    });
    let address = m.when(replay.soon.expect("a span knows when it comes"), |m| {
        addresses.free_running(m, "read", 0)
    });
    m.read("data", memory, address)
}
