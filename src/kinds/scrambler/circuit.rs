//! The scrambler as a circuit: a shift register that runs a beat ahead of the data.

use itertools::Itertools;

use super::sequence::{INVERTED_SYNC, SYNC, Scrambler};
use crate::field::{Field, Symbol};
use crate::interface::Interface;
use crate::netlist::{Builder, Linear, Net, Radix, bits_for};

/// The beat that passes on an enabled clock.
#[derive(Clone, Copy)]
pub(super) struct OfferedBeat {
    /// Its first symbol is lowest.
    pub data: Net,
    pub ends_frame: Net,
    /// With a frame's last beat, this says that the frame slipped or failed.
    pub is_spoilt: Net,
    /// With that beat too, this says that packets may have been lost before the next.
    pub loses_count: Net,
}

pub(super) struct Key {
    /// The sequence for the beat, with its first symbol lowest.
    pub symbols: Net,
    /// A descrambler that counts its packets says whether this one may have the wrong sequence.
    pub is_out_of_step: Option<Net>,
}

/// Gives the key for that beat, and moves on.
pub(super) fn keystream(
    m: &mut Builder,
    scrambler: &Scrambler,
    interface: &Interface,
    beat: OfferedBeat,
) -> Key {
    let format = &interface.shape.input;
    // A symbol is sent top bit first.
    let turned = |bits: Net| {
        let symbols = bits.split(format.symbol_bits).into_iter();
        Net::concat(symbols.flat_map(|symbol| symbol.split(1).into_iter().rev()))
    };
    let ends = beat.ends_frame;
    let bits = format.data_bits();
    let width = bits.max(scrambler.degree());
    let from = |start| {
        Net::from_bits(
            scrambler.states_after(start).take(width).map(|state| state & 1 == 1).collect(),
        )
    };
    let starts = scrambler.starts().into_iter().map(from).collect_vec();
    let sync_byte = scrambler.is_dvb.then(|| SyncByte::new(m, bits, ends));
    let heard = sync_byte.filter(|_| interface.is_decoder()).map(|sync_byte| {
        m.comment(
            "A sync byte of B8 starts a group, so the count is right from the next packet on.",
        );
        let data = turned(beat.data);
        [INVERTED_SYNC, SYNC].map(|value| sync_byte.is(m, value, data, ends) & !beat.is_spoilt)
    });
    let began_group = heard.map_or(Net::low(), |[is_inverted, _]| is_inverted);
    let (is_first_frame, next_start) = count_frames(m, &starts, ends, began_group);
    let is_out_of_step = heard.map(|[is_inverted, is_plain]| {
        m.comment("After a 47 where B8 is due, the count is lost until a B8 comes.");
        let was_lost = m.declare("count_was_lost", 1);
        let is_lost =
            m.wire("count_is_lost", !is_inverted & (was_lost | (is_plain & is_first_frame)));
        m.when(ends, |m| m.next_from_zero(was_lost, is_lost | beat.loses_count));
        m.wire("is_out_of_step", is_lost | (is_inverted & !is_first_frame))
    });

    m.comment(format!(
        "The next {width} bits of the sequence, the first lowest: {}.",
        scrambler.recurrence()
    ));
    let sequence = m.declare("lfsr", width);
    let mut terms = sequence.split(1).into_iter().map(Linear::from).collect_vec();
    for n in width..width + bits {
        terms.push(scrambler.lags().fold(Linear::zero(1), |sum, lag| sum + terms[n - lag].clone()));
    }
    let stepped = m.xors("stepped", Linear::concat(terms.drain(bits..)));
    m.next_from(sequence, starts[0], ends.select(next_start, stepped));
    m.show(sequence, Radix::Stages);
    m.figure("The sequence", "s", &Field::binary(1), &[sequence]);

    let is_sync = |bit| sync_byte.map_or(Net::low(), |sync_byte| sync_byte.covers(bit));
    let key = (0..bits).map(|bit| is_sync(bit).select(is_first_frame, sequence.bit(bit)));
    Key { symbols: m.wire("key", turned(Net::concat(key))), is_out_of_step }
}

/// Returns whether this frame is the first of its group, and where the sequence starts in the next.
/// With `began_group`, the frame that ends was the first, whatever the count says.
fn count_frames(m: &mut Builder, starts: &[Net], ends: Net, began_group: Net) -> (Net, Net) {
    if let [only] = *starts {
        return (Net::high(), only);
    }
    m.comment(
        "Each packet of a group has its own start, so a slip in one does not spoil the next.",
    );
    let frame = m.declare("packet", bits_for(starts.len() - 1));
    let is_first = m.declare("is_first_packet", 1);
    let ending = m.wire("ending_packet", frame.unless(began_group));
    m.when(ends, |m| {
        m.next_from_zero(frame, ending.plus(1));
        m.next_from(is_first, Net::high(), ending.is(starts.len() - 1));
    });
    m.show(frame, Radix::Number);
    let later = starts[1..].iter().enumerate().rev();
    let start =
        later.fold(starts[0], |others, (before, &start)| ending.is(before).select(start, others));
    (is_first, m.wire("next_start", start))
}

/// Where a packet's first 8 bits are, on a bus of so many bits.
#[derive(Clone, Copy)]
struct SyncByte {
    bits: usize,
    /// Bit b is high until the packet's beat b has passed.
    until_beat: Net,
}

impl SyncByte {
    fn new(m: &mut Builder, bits: usize, ends: Net) -> Self {
        m.comment("The beats that hold a packet's sync byte, which the sequence spares.");
        let beats = 8_usize.div_ceil(bits);
        let (until_beat, ones) = (m.declare("in_sync_byte", beats), !Net::zero(beats));
        let shifted = Net::concat([Net::low(), until_beat]).slice(0..beats);
        m.next_from(until_beat, ones, ends.select(ones, shifted));
        Self { bits, until_beat }
    }

    /// Whether this bit of the beat is one of them.
    fn covers(self, bit: usize) -> Net {
        if bit < 8 { self.until_beat.bit((7 - bit) / self.bits) } else { Net::low() }
    }

    /// Says whether they have this value. `data` has its bits in the order of sending. The answer
    /// comes on the beat after their last.
    fn is(self, m: &mut Builder, value: Symbol, data: Net, ends: Net) -> Net {
        let differs = |place: usize| {
            let beat = place / self.bits;
            let is_later = if beat == 0 { Net::high() } else { !self.until_beat.bit(beat - 1) };
            let is_wrong = !data.bit(place % self.bits).is(usize::from(value >> (7 - place) & 1));
            self.until_beat.bit(beat) & is_later & is_wrong
        };
        let was_other = m.declare(format!("sync_was_not_{value:x}"), 1);
        let is_other =
            m.wire(format!("sync_is_not_{value:x}"), was_other | Net::any((0..8).map(differs)));
        m.next_from_zero(was_other, is_other & !ends);
        !was_other
    }
}
