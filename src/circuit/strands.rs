//! An interleaved block at several symbols a clock. Where one of the lanes and the depth divides the
//! other, each codeword keeps to the same lanes of every beat. The lanes that a codeword uses are a
//! strand, and the strands are plain streams side by side: strand s has lanes s, s + count and so on.

use itertools::Itertools;

use crate::netlist::Net;
use crate::outline::Shape;

/// Each strand's share of a beat's symbols, or of anything else that there is one of for each lane.
pub(super) fn apart(shape: &Shape, beat: Net, bits: usize) -> Vec<Net> {
    let (count, lanes) = (shape.strands(), beat.split(bits));
    let strand = |first| Net::concat(lanes.iter().copied().skip(first).step_by(count));
    if count == 1 { vec![beat] } else { (0..count).map(strand).collect() }
}

pub(super) fn together(strands: impl IntoIterator<Item = Net>, bits: usize) -> Net {
    let strands = strands.into_iter().collect_vec();
    let lane = |lane: usize| {
        strands.iter().map(move |strand| strand.slice(lane * bits..(lane + 1) * bits))
    };
    match strands[..] {
        [only] => only,
        _ => Net::concat((0..strands[0].width() / bits).flat_map(lane)),
    }
}
