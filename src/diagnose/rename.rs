//! A setup under a name that a kind has guessed.

use super::score::NameParser;
use crate::interface::SoftFormat;
use crate::kind::diagnosis::CoreName;
use crate::verify::foreign::Setup;

/// Gives the same setup under another name, with the same lanes and interleaving.
pub(super) fn renamed(setup: &Setup, name: &CoreName, parse: NameParser) -> Option<Setup> {
    let (before, mut setup) =
        (setup.interface("").ok()?.shape, Setup { stage: parse(name)?, ..setup.clone() });
    setup.options.interleave = before.depth;
    if let Some(format) = name.soft_format {
        setup.options.soft_format = Some(format).filter(|&format| format != SoftFormat::default());
    }
    // Some families take a word whole unless they are told otherwise.
    if setup.interface("").ok()?.shape.input.lanes != before.input.lanes {
        setup.options.parallel = Some(before.input.lanes);
    }
    Some(setup)
}
