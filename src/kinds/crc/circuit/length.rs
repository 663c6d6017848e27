//! How far a beat is into its packet.

use crate::netlist::{Beat, Builder, Net, bits_for, wires};

/// Says how the beats before this one compare with a fixed number of symbols.
#[derive(Clone, Copy)]
pub(super) struct Length {
    /// There were at least as many beats as those symbols fill whole.
    pub is_near: Net,
    /// There were enough to hold all of them.
    pub is_past: Net,
}
wires!(Length { is_near, is_past });

impl Length {
    /// Compares the beats of each packet with `symbols` symbols. `name` starts the names of its signals.
    pub fn count(m: &mut Builder, name: &str, beat: Beat, symbols: usize, lanes: usize) -> Self {
        let whole_beats = symbols / lanes;
        m.when(beat.valid, |m| {
            let count = m.declare(format!("{name}beats_so_far"), bits_for(whole_beats));
            m.next_from_zero(count, count.plus(1).unless(beat.last));
            let mut has_had = |beats: usize| {
                let Some(before) = beats.checked_sub(1) else { return Net::high() };
                let flag = m.declare(format!("{name}has_had_{beats}"), 1);
                m.next_from_zero(
                    flag,
                    !beat.last & (flag | if before == 0 { Net::high() } else { count.is(before) }),
                );
                flag
            };
            let is_near = has_had(whole_beats);
            let is_past =
                if symbols.is_multiple_of(lanes) { is_near } else { has_had(whole_beats + 1) };
            Self { is_near, is_past }
        })
    }

    /// Whether the packet, with the lanes that this beat uses, is longer than those `symbols`.
    pub fn exceeds(self, symbols: usize, used: Net) -> Net {
        match symbols % used.width() {
            0 => self.is_past,
            lane => self.is_past | (self.is_near & used.bit(lane)),
        }
    }

    /// Marks each lane of this beat that comes after those `symbols`.
    pub fn lanes_after(self, symbols: usize, lanes: usize) -> Net {
        let flag = |lane| if lane < symbols % lanes { self.is_past } else { self.is_near };
        Net::concat((0..lanes).map(flag))
    }
}
