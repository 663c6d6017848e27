//! Finding a marker that repeats in a string of bits.

use std::cmp::Reverse;

use itertools::Itertools;

/// A pattern is looked for by so many of its bits. The shorter also turns up in the data of long frames.
const WINDOWS: [usize; 2] = [24, 16];

const FEWEST_FRAMES: usize = 4;
const SHORTEST_PERIOD: usize = 48;
pub(crate) const LONGEST_MARKER: usize = 64;

/// Bits that come again and again at one spacing.
pub(crate) struct Repeat {
    pub period: usize,
    /// The places where they start, each a period from another.
    pub places: Vec<usize>,
    /// They may be a marker and the start of a header.
    pub bits: Vec<u8>,
}

/// Gives the commonest spacing of some places, and those of them that have it.
pub(crate) fn on_a_grid(places: &[usize]) -> Option<(usize, Vec<usize>)> {
    let gaps = || places.iter().tuple_windows().map(|(a, b)| (b - a, [*a, *b]));
    let (period, _) =
        gaps().map(|(gap, _)| gap).counts().into_iter().max_by_key(|&(gap, count)| (count, gap))?;
    Some((
        period,
        gaps().filter(|&(gap, _)| gap == period).flat_map(|(_, both)| both).dedup().collect(),
    ))
}

/// Lists the latest `length` bits before each place, with the place where they start.
fn windows(bits: &[u8], length: usize) -> impl Iterator<Item = (u64, usize)> {
    let windows = bits.iter().scan(0_u64, move |window, &bit| {
        *window = (*window << 1 | u64::from(bit)) & u64::MAX >> (64 - length);
        Some(*window)
    });
    windows.skip(length - 1).zip(0..)
}

/// Lists the places of a known marker, each with whether it is inverted.
pub(crate) fn places_of(bits: &[u8], marker: u64, length: usize) -> Vec<(usize, bool)> {
    let is_it = |window: u64| window == marker || window == marker ^ u64::MAX >> (64 - length);
    let found = windows(bits, length).filter(|&(window, _)| is_it(window));
    found.map(|(window, place)| (place, window != marker)).collect()
}

/// Lists what repeats through at least half of the bits, the best first.
pub(crate) fn repeats(bits: &[u8]) -> impl Iterator<Item = Repeat> {
    let of_length = |length| {
        let groups = windows(bits, length).sorted_unstable().chunk_by(|&(window, _)| window);
        let places =
            groups.into_iter().map(|(_, group)| group.map(|(_, place)| place).collect_vec());
        let grids = places
            .filter(|places| places.len() >= FEWEST_FRAMES)
            .filter_map(|places| on_a_grid(&places));
        let covers = |(period, places): &(usize, Vec<usize>)| {
            *period >= SHORTEST_PERIOD
                && places.len() >= FEWEST_FRAMES
                && 2 * period * places.len() >= bits.len()
        };
        grids
            .filter(covers)
            .sorted_by_key(|(period, places)| (Reverse(period * places.len()), places[0]))
            .take(256)
    };
    let all = WINDOWS
        .into_iter()
        .flat_map(of_length)
        .filter_map(|(period, places)| widened(bits, period, places));
    all.unique_by(|repeat| (repeat.period, repeat.places[repeat.places.len() / 2] % repeat.period))
}

/// Takes in the bits on both sides that nearly all the frames agree on. If all their bits do, there is no marker to tell.
fn widened(bits: &[u8], period: usize, places: Vec<usize>) -> Option<Repeat> {
    let common = |offset: isize| {
        let column =
            places.iter().take(64).filter_map(|place| bits.get(place.checked_add_signed(offset)?));
        let (ones, all) =
            column.fold((0, 0), |(ones, all), &bit| (ones + usize::from(bit), all + 1));
        (10 * ones.min(all - ones) < all).then_some(u8::from(2 * ones > all))
    };
    let before = (1..period as isize).position(|back| common(-back).is_none())?;
    let bits =
        (0..LONGEST_MARKER).map_while(|index| common(index as isize - before as isize)).collect();
    Some(Repeat {
        period,
        places: places.iter().filter_map(|place| place.checked_sub(before)).collect(),
        bits,
    })
}
