//! Other ways to read a recording. They need no new run.

use itertools::Itertools;

use super::mutations::{changed, is_encoder, mirrored, shifted, wiring};
use super::names::other_polarity;
use super::score::{Recording, Score, spec_of};
use super::trials::time_for_a_word;
use crate::interface::Role;
use crate::verify::foreign::{Mapping, Setup};
use crate::verify::{Mismatch, Spec};

/// The outputs that a word's data can be judged without. A start strobe is not one, since it may be
/// all that points the output.
const SIDE_PORTS: [Role; 10] = [
    Role::OutLast,
    Role::OutMode,
    Role::OutTag,
    Role::OutStatus,
    Role::Failed,
    Role::Corrected,
    Role::Detected,
    Role::ErrorCount,
    Role::ErasureCount,
    Role::FramingError,
];

const SHIFTS: [i64; 10] = [1, -1, 2, -2, 3, -3, 4, -4, 5, -5];

fn is_side_port(name: &str) -> bool {
    SIDE_PORTS.iter().any(|port| port.name() == name)
}

pub(super) fn without_side_ports(setup: &Setup) -> Setup {
    changed(setup, |setup| {
        setup.mappings.retain(|mapping| !is_side_port(&mapping.port));
        setup.mappings.extend(
            SIDE_PORTS.iter().map(|port| Mapping { port: port.name().into(), signal: None }),
        );
    })
}

/// Finds the reading under which the most data is right.
pub(super) fn data(setup: &Setup, recording: &Recording) -> Option<(Setup, Score)> {
    let mut best = (setup.clone(), recording.score(setup)?);
    let is_silent =
        best.1.words == 0 && best.1.mismatches.is_empty() && setup.protocol.latency.is_none();
    let others = match is_encoder(setup) {
        // Any input is a message, however it is read.
        true => mirrored(setup, recording.pins),
        _ if recording.words.is_none() => [
            mirrored(setup, recording.pins),
            vec![changed(setup, |setup| setup.options.strip_parity ^= true)],
        ]
        .concat(),
        _ => vec![changed(setup, |setup| setup.options.strip_parity ^= true)],
    };
    let data = wiring(setup, recording.pins).and_then(|wiring| wiring.of(Role::OutData).cloned());
    let as_errors = data.map(|data| {
        changed(&setup.with_signal(&data.port, None), |setup| {
            setup.map(Role::OutErrors.name(), data.signal)
        })
    });
    let others = others.into_iter().chain(as_errors);
    for layout in [setup.clone()].into_iter().chain(others).filter(|_| !is_silent) {
        let Some(spec) = spec_of(&layout) else { continue };
        let margin = if layout.options.msb_first == setup.options.msb_first { 0.1 } else { 0.3 };
        for timed in [layout.clone()].into_iter().chain(other_timings(&layout, &spec, recording)) {
            if best.1.is_perfect() {
                return Some(best);
            }
            // Data that is half right by luck does not outweigh what was asked for.
            let score = recording.score_with(&timed, &spec);
            if let Some(score) = score.filter(|score| {
                score.is_perfect() || score.points > best.1.points + margin * score.words as f64
            }) {
                best = (timed, score);
            }
        }
    }
    Some(best)
}

fn other_timings(setup: &Setup, spec: &Spec, recording: &Recording) -> Vec<Setup> {
    let Some(wiring) = wiring(setup, recording.pins).filter(|wiring| wiring.has(Role::Clock))
    else {
        return Vec::new();
    };
    if setup.protocol.latency.is_some() {
        return Vec::from_iter(best_latency(setup, spec, recording));
    }
    let moved: &[&[Role]] = match (wiring.has(Role::OutValid), wiring.has(Role::OutStart)) {
        (true, true) => &[&[Role::OutData, Role::OutErrors], &[Role::OutStart]],
        (true, false) => &[&[Role::OutData, Role::OutErrors]],
        _ => &[&[Role::OutStart]],
    };
    SHIFTS
        .iter()
        .cartesian_product(moved)
        .filter_map(|(&clocks, ports)| shifted(setup, recording.pins, ports, clocks))
        .collect()
}

/// Gives the setup the latency at which the first word looks best.
fn best_latency(setup: &Setup, spec: &Spec, recording: &Recording) -> Option<Setup> {
    let shape = &spec.interface.shape;
    let longest = time_for_a_word(&spec.interface) as usize;
    // A short word may be right by luck, so enough are taken to make 32 bits.
    let words = 32_usize
        .div_ceil(shape.symbols_out * shape.output.symbol_bits)
        .next_multiple_of(shape.depth);
    let words = Some(words.min(recording.words.unwrap_or(words)));
    let first = Recording { words, clocks: recording.clocks[..].into(), ..*recording };
    let mut tried = Vec::new();
    for latency in 0..=longest.min(recording.clocks.len()) {
        let timed = changed(setup, |setup| setup.protocol.latency = Some(latency as u32));
        let Some(score) = first.score_with(&timed, spec) else { continue };
        tried.push((score.points, timed));
        if score.is_perfect() {
            break;
        }
    }
    // Among equals the shortest wins.
    tried.into_iter().min_by(|a, b| b.0.total_cmp(&a.0)).map(|(_, timed)| timed)
}

/// Puts the side ports of `typed` back, each as it reads best. One that is wrong however it is read
/// stays, so that it fails.
pub(super) fn side_ports(found: &Setup, typed: &Setup, recording: &Recording) -> Setup {
    let restored = |setup: &Setup, port: Role| {
        changed(setup, |setup| {
            setup.mappings.retain(|mapping| mapping.port != port.name());
            setup.mappings.extend(
                typed.mappings.iter().filter(|mapping| mapping.port == port.name()).cloned(),
            );
        })
    };
    let mut whole = found.clone();
    let Some(mut spec) = spec_of(found) else { return whole };
    // What comes out for a word that fails is not the side ports' doing.
    spec.interface.keeps_failed_words = false;
    let beats = spec.interface.shape.beats_out() as i64;
    // Nor is a word whose data is wrong.
    let spoilt = recording
        .score_with(found, &spec)
        .into_iter()
        .flat_map(|score| score.mismatches)
        .map(|fault| fault.word)
        .collect_vec();
    let rate = |setup: &Setup| {
        let mut score = recording.score_with(setup, &spec)?;
        score.mismatches.retain(|fault| !spoilt.contains(&fault.word));
        Some(score)
    };

    for port in SIDE_PORTS {
        let alone = restored(found, port);
        let Some(score) = rate(&alone) else { continue };
        whole = restored(&whole, port);
        let connection = wiring(&alone, recording.pins).and_then(|wiring| wiring.of(port).cloned());
        let Some(connection) = connection.filter(|_| !score.is_perfect()) else { continue };
        // A status may also come with the word's first beat.
        let shifts = SHIFTS
            .into_iter()
            .chain([1 - beats, -beats])
            .filter(|_| spec.interface.has(Role::Clock));
        let signals = shifts
            .map(|clocks| connection.signal.shifted(clocks))
            .chain(other_polarity(port, &connection.signal));
        let is_right_within_t =
            |score: &Score| score.is_framed && score.mismatches.iter().all(Mismatch::is_beyond_t);
        let flags_all =
            |score: &Score| score.is_framed && !score.mismatches.iter().any(Mismatch::is_beyond_t);
        let tried = signals.filter_map(|signal| {
            let other = rate(&alone.with_signal(&connection.port, Some(signal.clone())))?;
            let is_better = !score.is_framed || 2 * other.mismatches.len() < score.mismatches.len();
            // A flag that is never high where it is read is right within t, and hides a real fault there.
            let is_alive = matches!(port, Role::Failed | Role::OutStatus)
                && flags_all(&other)
                && !flags_all(&score)
                && 3 * other.mismatches.len() < other.words;
            (is_better && is_right_within_t(&other) || is_alive)
                .then_some((other.mismatches.len(), signal))
        });
        if let Some((_, signal)) = tried.min_by_key(|&(faults, _)| faults) {
            whole = whole.with_signal(&connection.port, Some(signal));
        }
    }
    whole
}
