//! The standards that change their code from word to word.

use super::preset::{Preset, Source};
use super::presets::{BASEBAND, PRESETS};

/// Several codes under one name. As a [`Code`](super::Code), that name is mode 0.
pub(crate) struct ModeSet {
    pub preset: Preset,
    /// The name of each mode's code.
    pub modes: fn() -> Vec<String>,
    /// Whether its words have any length up to their mode's.
    pub has_any_length: bool,
}

/// Lists every preset, with or without modes.
pub(crate) fn all_presets() -> impl Iterator<Item = &'static Preset> {
    PRESETS.iter().chain(MODE_SETS.iter().map(|set| &set.preset))
}

pub(crate) const MODE_SETS: &[ModeSet] = &[
    ModeSet {
        preset: Preset {
            name: "dvb-s2",
            definition: "bch:16200,16008,poly=0x1002D",
            used_by: "DVB-S2, both frames at every rate (EN 302 307-1)",
            quirks: &[
                "Modes 0 to 10 are the normal frames, and 11 to 20 the short ones, by rising rate.",
                BASEBAND,
            ],
            source: Source::Public("gnuradio/gnuradio"),
        },
        modes: || {
            let rates =
                ["1/4", "1/3", "2/5", "1/2", "3/5", "2/3", "3/4", "4/5", "5/6", "8/9", "9/10"];
            let frames = itertools::iproduct!(["normal", "short"], rates);
            frames.take(21).map(|(frame, rate)| format!("dvb-s2-{frame},rate={rate}")).collect()
        },
        has_any_length: false,
    },
    ModeSet {
        preset: Preset {
            name: "docsis",
            definition: "rs:255,253,first-root=0",
            used_by: "DOCSIS upstream, t = 1 to 16",
            quirks: &[
                "Mode i has t = i + 1. The standard's words have 18 to 255 bytes.",
                "The words may also be interleaved and scrambled, which is left to you.",
            ],
            source: Source::SecondHand,
        },
        modes: || (1..=16).map(|t| format!("rs:255,{},first-root=0", 255 - 2 * t)).collect(),
        has_any_length: true,
    },
    ModeSet {
        preset: Preset {
            name: "wimax",
            definition: "rs:241,239,first-root=0,puncture=14",
            used_by: "IEEE 802.16, t = 1 to 8",
            quirks: &[
                "Mode i has t = i + 1, and sends the first 2t parity bytes of RS(255,239).",
                "The OFDM physical layer sends the parity ahead of the message; here it follows.",
                "The data is randomised before it is encoded, and a convolutional code follows.",
            ],
            source: Source::SecondHand,
        },
        modes: || {
            let mode = |t| format!("rs:{},239,first-root=0,puncture={}", 239 + 2 * t, 16 - 2 * t);
            (1..=8).map(mode).collect()
        },
        has_any_length: true,
    },
];
