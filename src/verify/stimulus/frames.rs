//! The lengths, modes and tags that a core is tried on, in the orders that are hardest for it.

use rand::Rng;

use crate::interface::{Interface, Role};
use crate::kind::check::{Frame, FramingError};

/// Draws frame number `number` of a run. The first is the longest there is, and is framed soundly.
pub(super) fn frame(interface: &Interface, number: u64, rng: &mut impl Rng) -> Frame {
    let (shape, tag_bits) = (&interface.shape, interface.width(Role::InTag));
    let tag = if tag_bits > 0 { rng.random::<u64>() >> (64 - tag_bits) } else { 0 };
    let first_by =
        |size: &dyn Fn(usize) -> i64| (0..shape.modes).min_by_key(|&mode| size(mode)).unwrap_or(0);
    let parity = |mode| interface.parity(mode) as i64;
    let length = |mode| {
        let symbols = interface.longest_in(mode).unwrap_or(shape.symbols_in);
        symbols.max(interface.symbols_out(mode, symbols)) as i64
    };
    // The shortest word follows the longest, and the weakest mode the strongest.
    let mode = match number % 16 {
        _ if shape.modes == 1 => 0,
        0 => first_by(&|mode| -length(mode)),
        1 => first_by(&length),
        8 => first_by(&|mode| -parity(mode)),
        9 => first_by(&parity),
        5 | 14 => 0,
        _ => rng.random_range(0..shape.modes),
    };
    // A word of no more symbols than this has no message.
    let overhead = if interface.is_decoder() { interface.parity(mode) } else { 0 };
    let symbols = match interface.longest_in(mode) {
        None => any_length(interface, overhead, number, rng),
        Some(longest) if shape.is_variable => shortened(interface, longest, overhead, number, rng),
        Some(longest) => longest,
    };
    let has_spare_number = mode == 0 && !shape.modes.is_power_of_two();
    let has_keep = interface.has(Role::InKeep);
    let framing_error = match number % 16 {
        5 | 14 if has_spare_number => {
            FramingError::NoMode(rng.random_range(shape.modes..1 << shape.mode_bits()))
        }
        12 if has_keep && !shape.is_endless => FramingError::Overrun,
        3 | 10 | 15 if has_keep => FramingError::BrokenKeep(rng.random()),
        2 | 6 | 7 | 11 => FramingError::Restless(rng.random()),
        _ => FramingError::None,
    };
    Frame { symbols, mode, tag, framing_error }
}

fn shortened(
    interface: &Interface,
    longest: usize,
    overhead: usize,
    number: u64,
    rng: &mut impl Rng,
) -> usize {
    // Lengths go down from the longest in steps of what `tkeep` counts.
    let format = &interface.shape.input;
    let step = if format.has_bytes_of_bits() { 8 } else { 1 };
    let (shortest, any) = ((longest - overhead - 1) / step, (longest - 1) / step);
    let steps = match number % 8 {
        0 | 4 => 0,
        1 => shortest,
        2 if any > shortest && rng.random() => shortest + 1,
        2 => rng.random_range(shortest..=any),
        // The lanes matter most within a beat or two of either end.
        3 => rng.random_range(0..=shortest.min(2 * format.lanes)),
        5 => shortest - rng.random_range(0..=shortest.min(2 * format.lanes)),
        _ => rng.random_range(0..=shortest),
    };
    longest - steps * step
}

/// Draws the length of a packet that has no longest. Most take the lanes of the last beat in turn.
fn any_length(interface: &Interface, overhead: usize, number: u64, rng: &mut impl Rng) -> usize {
    let (lanes, longest) = (interface.shape.input.lanes, interface.shape.symbols_in);
    let length = match number % 8 {
        0 => longest,
        1 => overhead + 1,
        2 if overhead > 0 && rng.random() => overhead,
        2 => rng.random_range(1..=overhead.max(lanes)),
        place => {
            let last_lanes = (number / 8 * 5 + place - 3) as usize % lanes + 1;
            let fewest = (overhead + 1).saturating_sub(last_lanes).div_ceil(lanes);
            let most = if place % 2 == 0 { fewest + 2 } else { longest / lanes - 1 };
            rng.random_range(fewest..=most) * lanes + last_lanes
        }
    };
    interface.packet_length(length)
}
