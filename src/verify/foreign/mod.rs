//! Someone else's core, whose pins have their own names, polarities and timing.
//!
//! ```text
//! a sample of our ports -> PinAdapter -> the core's pins -> Aligner -> a sample of our ports
//! ```

mod adapter;
mod align;
mod harness;
mod map;
mod pins;
mod recorded;
mod setup;
mod signal;
mod wiring;

pub(super) use adapter::PinAdapter;
pub(crate) use harness::Harness;
pub(crate) use map::PortMap;
pub(crate) use pins::{Pin, Pins};
pub(crate) use recorded::TraceChecker;
pub(crate) use setup::Setup;
pub(crate) use signal::Mappings;
pub(crate) use wiring::{Tap, Wiring};

#[cfg(feature = "cli")]
pub(crate) use {
    setup::Tie,
    signal::{Mapping, PinExpression},
    wiring::Connection,
};
