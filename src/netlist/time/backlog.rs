//! A place where words wait their turn, so that a short one need not be held off behind a long one.
//!
//! Let each word take L clocks to come in, and as many in the stage that follows. By induction it then
//! waits at most longest - L clocks. So it is never later than the longest word would be, and the times
//! of the stream that leaves are those of a word that does not wait.

use crate::netlist::builder::Builder;
use crate::netlist::expr::{Net, bits_for};
use crate::netlist::timeline::{Attribute, Backlog, Beat, Timed};
use crate::netlist::wires::{Wires, joined};

impl Builder {
    /// Gives the values of each word again, once the word before has had its clocks. Those are
    /// `extra_clocks` + 2, and lie between the stream's period and `longest`. The descriptor follows,
    /// as far as it is known by now.
    pub fn take_turns<T: Wires>(
        &mut self,
        name: &str,
        Timed { value, beat: arrival }: Timed<T>,
        extra_clocks: Attribute,
        longest: usize,
    ) -> Timed<T> {
        let (period, part) = (self.period(arrival), |part| joined(name, part));
        // A word is here for up to longest - period + 2 clocks. A pointer's top bit tells full from empty.
        let address_bits = bits_for(((longest + 1) / period).max(2) - 1);
        self.moving(arrival, |m| {
            let [written, read] =
                ["words_in", "words_out"].map(|what| m.declare(part(what), address_bits + 1));
            let leaves = m.declare(part("leaves"), 1);
            m.when(arrival.last, |m| m.next_from_zero(written, written.plus(1)));
            m.when(leaves, |m| m.next_from_zero(read, read.plus(1)));
            let [write_address, read_address] = [("free_slot", written), ("oldest_slot", read)]
                .map(|(what, pointer)| m.wire(part(what), pointer.slice(0..address_bits)));
            m.explain(write_address, "Where the next word to wait its turn is kept.");
            m.explain(read_address, "Where the word whose turn is next is kept.");
            m.explain(leaves, "The word whose turn is next is read.");

            let last = m.flag(part("done"), leaves);
            let turn =
                Beat { valid: last, last, soon: Some(leaves), time: arrival.time + 2, ..arrival };
            let turn = m.new_stream(turn, period);
            let backlog = Backlog { arrival, write_address, read_address, leaves };
            m.timeline.streams[turn.stream].backlog = Some(backlog);

            m.comment("A word leaves as soon as the one before it will have had its clocks.");
            let extra_clocks = m.fetch(extra_clocks, turn);
            let busy = m.span_of(&part("busy"), turn.with(extra_clocks), longest - 1);
            m.assign(leaves, !written.equals(read) & !last & (!busy.valid | busy.last));

            let mut rest = m.keep_in(backlog, name, Net::concat(value.nets()));
            m.explain(rest, "The values of the word whose turn it is, side by side.");
            turn.with(value.map("", &mut |_, net| {
                let own = rest.slice(0..net.width());
                rest = rest.slice(net.width()..rest.width());
                own
            }))
        })
    }

    /// Gives the attribute that stands for this one at `beat`. It differs after a backlog, where it waits with its word.
    pub(super) fn after_any_backlog(&mut self, attribute: Attribute, beat: Beat) -> Attribute {
        let (carried, stream) =
            (&self.timeline.attributes[attribute.0], &self.timeline.streams[beat.stream]);
        let is_from_before = carried.known_at.stream != beat.stream
            && carried.holdings[0].value.constant_bits().is_none();
        let Some(backlog) = stream.backlog.filter(|_| is_from_before) else { return attribute };
        if let Some(later) = carried.after_backlog {
            return later;
        }
        let (name, meaning, turn) =
            (joined("waited", &carried.name), carried.meaning.clone(), stream.beats[0]);
        let value = self.fetch(attribute, backlog.arrival);
        let value = self.moving(turn, |m| m.keep_in(backlog, &name, value));
        // The memory's output stands until the next word's turn.
        let later = self.carry(&name, &meaning, turn.with(value), self.period(turn));
        *self.timeline.attributes[attribute.0].after_backlog.insert(later)
    }

    fn keep_in(&mut self, backlog: Backlog, name: &str, value: Net) -> Net {
        let slots = self.when(backlog.arrival.last, |m| {
            m.memory(&joined(name, "slots"), backlog.write_address, value)
        });
        self.when(backlog.leaves, |m| m.read(name, slots, backlog.read_address))
    }
}
