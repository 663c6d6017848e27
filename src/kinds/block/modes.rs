//! The codes that one core serves, and what words of varying length and mode ask of the other options.

use super::limits::fewest_solver_clocks;
use super::options::BlockOptions;
use crate::code::{Code, Family};
use crate::error::{Result, bail};
use crate::interface::Shape;

const MOST_MODES: usize = 64;

/// The code of each mode. A plain core has one.
pub(super) fn modes_of(code: &Code, options: &BlockOptions) -> Result<Vec<Code>> {
    let modes: Vec<_> = std::iter::once(code).chain(&options.modes).flat_map(Code::modes).collect();
    if modes.len() > MOST_MODES {
        bail!("--mode: that makes {} modes, and the limit is {MOST_MODES}", modes.len());
    }
    let cause = match () {
        () if options.variable_length => "--variable-length".into(),
        () if !options.modes.is_empty() => "--mode".into(),
        () if modes.len() > 1 => format!("{code}, which has modes,"),
        () => return Ok(modes),
    };
    let clashes = [
        // A combinational core has refused the two options, but a preset may bring modes of its own.
        (options.combinational, "--combinational"),
        (options.interleave > 1, "--interleave"),
        (options.no_backpressure, "--no-backpressure, since the input must sometimes wait"),
    ];
    if let Some((_, other)) = clashes.iter().find(|(is_given, _)| *is_given) {
        bail!("{cause} does not go with {other}; leave one of them out");
    }
    for mode in &modes {
        check_mode(&modes[0], mode, &cause)?;
    }
    Ok(modes)
}

/// Whether `s_axis_tlast` ends a word.
pub(super) fn has_any_length(code: &Code, options: &BlockOptions) -> bool {
    let mut sets = std::iter::once(code).chain(&options.modes).filter_map(Code::mode_set);
    options.variable_length || sets.any(|set| set.has_any_length)
}

/// Refuses a `--min-length` that no decoder of these words can keep to.
pub(super) fn check_min_length(
    modes: &[Code],
    options: &BlockOptions,
    shape: &Shape,
) -> Result<()> {
    let Some(length) = options.min_length else { return Ok(()) };
    if !shape.is_variable {
        bail!(
            "--min-length is for words of varying length; add --variable-length, or leave it out"
        );
    }
    if options.positions {
        bail!(
            "--min-length does not go with --positions, whose lists may hold the input off; leave one of them out"
        );
    }
    // A word has a message, and it takes a clock to know that one has ended.
    let with_a_message = modes.iter().map(|mode| mode.parity() + 1).min().unwrap_or(1);
    let beats = modes.iter().map(fewest_solver_clocks).fold(2, usize::max).min(shape.beats_in());
    let shortest = with_a_message.max((beats - 1) * shape.input.lanes + 1);
    if !(shortest..=shape.symbols_in).contains(&length) {
        bail!(
            "--min-length {length} is out of range: the shortest that is possible is {shortest}, and the longest word has {}",
            shape.symbols_in
        );
    }
    Ok(())
}

fn check_mode(first: &Code, mode: &Code, cause: &str) -> Result<()> {
    if mode.has_masks_in_turn() {
        bail!(
            "{cause} cannot take {mode}, since it has masks in turn; give a --mode for each mask"
        );
    }
    let obstacle = match mode.family() {
        _ if mode.burst().is_some() => Some("it corrects bursts"),
        Family::ReedSolomon => mode.obstacle_to_shortening(),
        Family::Bch if mode.is_binary() => mode.obstacle_to_shortening(),
        _ => Some("it is neither Reed-Solomon nor binary BCH"),
    };
    if let Some(obstacle) = obstacle {
        bail!("{cause} cannot take {mode}, since {obstacle}");
    }
    if mode.symbol_bits() != first.symbol_bits() {
        let fix = if mode.is_binary() || first.is_binary() {
            "build a core for each"
        } else {
            "give both the same m"
        };
        bail!(
            "--mode: modes have symbols of one width, but {first} has {} bits and {mode} has {}; {fix}",
            first.symbol_bits(),
            mode.symbol_bits()
        );
    }
    if mode.alphabet() != first.alphabet() || mode.has_dual_basis() != first.has_dual_basis() {
        bail!(
            "--mode: Reed-Solomon modes share one field and basis, and {first} and {mode} do not; give both the same poly and basis"
        );
    }
    Ok(())
}

/// Refuses a layout in bytes, that the core's symbols do not allow.
pub(super) fn check_ports(modes: &[Code], options: &BlockOptions, shape: &Shape) -> Result<()> {
    if options.whole_bytes && options.msb_first {
        bail!(
            "--whole-bytes puts the first byte lowest, and --msb-first highest; give only one of the two"
        );
    }
    if options.lsb_first && options.msb_first {
        bail!("--lsb-first and --msb-first are opposite orders; give only one of the two");
    }
    if options.lsb_first && !shape.input.is_bus_of_bytes() {
        bail!("--lsb-first is for a binary code with --parallel a multiple of 8; leave it out");
    }
    if !options.whole_bytes || !shape.is_variable || shape.input.symbol_bits == 8 {
        return Ok(());
    }
    let cause = "with --whole-bytes, a word of varying length is counted in bytes";
    if !shape.input.has_bytes_of_bits() {
        let fix = if shape.input.symbol_bits == 1 {
            "give --parallel a multiple of 8"
        } else {
            "use a code with m=8"
        };
        bail!("{cause}; {fix}");
    }
    match modes.iter().find(|mode| !mode.k().is_multiple_of(8)) {
        Some(mode) => {
            bail!("{cause}, and {mode} has a message of {} bits; make k a multiple of 8", mode.k())
        }
        None => Ok(()),
    }
}
