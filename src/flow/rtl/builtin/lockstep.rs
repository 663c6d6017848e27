//! Many streams for the price of one driver and one monitor.
//!
//! The first stream leads, and is played as any stream is. The others get the same cues with their
//! own words. That is just what their own drivers would do for as long as their cores answer as the
//! leader's does, which most cores always do. A stream that strays, or has a wrong word, is left
//! for a run of its own. That run alone decides, and may pass: a late output can be spoilt by cues
//! that were not the stream's before its straying is seen.

use std::sync::Arc;

use super::copies::powered_up;
use super::unroll::{INPUTS, OUTPUTS};
use crate::flow::rtl::playback::Playback;
use crate::flow::rtl::rig::Rig;
use crate::flow::rtl::stream::StreamGroup;
use crate::interrupt;
use crate::sim::{Lanes, Program};
use crate::verify::monitor::Convoy;
use crate::verify::{PackedBlocks, Report, Word};

/// The report of each stream that needs no other run. None has one if the leader fails or most stray.
#[inline(always)]
pub(super) fn play<const W: usize>(
    program: &Arc<Program>,
    rig: &Rig,
    group: &StreamGroup,
) -> Vec<Option<Report>> {
    let (outline, lanes) = (rig.oracle.outline, group.lanes);
    let fill = |lane: usize, index: usize, word: &mut Word| {
        group.fill(lane, index, word);
        rig.fit(word);
    };
    let blocks = PackedBlocks::<W>::new(outline, lanes, group.blocks, fill);
    let mut simulator =
        powered_up::<W>(program, &Vec::from_iter((0..lanes).map(|lane| group.power_up(lane))));
    let mut leader = Playback::new(rig, &group.stream(0), None);
    let mut convoy = Convoy::<W>::new(rig.oracle, &rig.wiring, &rig.setup.habits, lanes);
    let (mut frame, mut own_frame) = (Vec::new(), Vec::new());
    while let Some(levels) = leader.next_inputs(1) {
        frame.clear();
        frame.extend(levels.iter().map(|&level| Lanes::splat(level)));
        leader.for_each_data_pin(|pin, (block, beat), role, bit| {
            if let Some(plane) = blocks.plane(block % group.blocks, beat, role, bit) {
                // The leader's level says whether the pin is inverted now.
                frame[pin] = plane ^ Lanes::splat(plane.get(0) != levels[pin]);
            }
        });
        simulator.set_from(INPUTS, 0, &frame);
        simulator.clock();
        frame.extend(simulator.get(OUTPUTS));
        own_frame.clear();
        own_frame.extend(frame.iter().map(|pin| Some(pin.get(0))));
        leader.observe(&own_frame);
        leader.commit(1);
        convoy.clock(&frame, leader.monitor(), fill);
        if leader.monitor().report.mismatches > 0
            || 2 * convoy.strays() > lanes
            || interrupt::happened()
        {
            return vec![None; lanes];
        }
    }
    let report = leader.finish();
    if report.mismatches > 0 { vec![None; lanes] } else { convoy.reports(report) }
}
