//! What `--positions` asks of a code and of the other options.

use super::options::BlockOptions;
use super::plan::only_detects;
use crate::code::Code;
use crate::error::{Result, bail};
use crate::interface::ErrorBeat;
use crate::netlist::bits_for;

/// Gives the layout of an error on the output, if the decoder is to list them.
pub(super) fn error_beat(modes: &[Code], options: &BlockOptions) -> Result<Option<ErrorBeat>> {
    if !options.positions {
        return Ok(None);
    }
    if let Some(code) = modes.iter().find(|code| code.roots().is_none() || code.burst().is_some()) {
        bail!("--positions is for bch and rs codes, which have a locator; leave it out for {code}");
    }
    if only_detects(modes, options) {
        bail!("--positions: {} corrects nothing, so there would be none; leave it out", modes[0]);
    }
    let clashes = [
        (options.strip_parity, "--strip-parity"),
        (options.error_mask, "--error-mask"),
        (options.low_latency, "--low-latency"),
        (options.syndrome, "--syndrome"),
        (options.interleave > 1, "--interleave"),
    ];
    if let Some((_, other)) = clashes.iter().find(|(is_given, _)| *is_given) {
        bail!("--positions keeps no word, so it does not go with {other}; leave one of them out");
    }
    Ok(Some(ErrorBeat {
        position_bits: bits_for(modes.iter().map(|code| code.n() - 1).max().unwrap_or(0)),
        value_bits: if modes[0].is_binary() { 0 } else { modes[0].symbol_bits() },
        whole_bytes: options.whole_bytes,
    }))
}
