//! Running a [`Core`](crate::Core) in fecgen's simulator, beside the software reference.
//!
//! A [`Simulation`] takes your own words, and can write a VCD. A [`Verification`] makes many of
//! its own, with pauses and resets, and reports any mismatch. A [`TraceCheck`] judges a VCD of
//! anyone's core, and [`ber`] measures error rates.

// Every core is checked by one stack, whoever wrote it and whatever simulates it:
//
//     stimulus -> driver -> device -> monitor -> scoreboard <- model
//
// `testbench.rs` joins them, and is the place to start reading.

mod batch;
mod beats;
pub mod ber;
mod block;
mod cases;
mod checker;
mod contract;
mod device;
mod driver;
pub(crate) mod foreign;
mod framing;
mod monitor;
mod planes;
mod protocol;
mod report;
mod run;
mod scoreboard;
mod simulation;
mod spec;
mod speed;
mod split;
mod stimulus;
mod testbench;
pub(crate) mod trace;
mod value;
mod vectors;
mod verification;

pub(crate) use beats::{Transcript, Transfer};
pub use cases::{Case, Cases};
pub use report::Report;
pub(crate) use simulation::Event;
pub use simulation::{Outcome, Simulation};
pub(crate) use spec::Spec;
#[doc(hidden)]
pub use speed::simulator_speed;
pub(crate) use stimulus::Stimulus;
pub use trace::{TraceCheck, TraceReport};
pub(crate) use vectors::{Vector, record_vectors};
pub use verification::Verification;

pub use crate::kind::check::{Answer, Mismatch, Status, Word};
pub(crate) use crate::kind::check::{Bit, hex, random_for};

#[cfg(feature = "cli")]
pub(crate) use {
    crate::kind::check::{FramingError, Observed, Symptom, WordKind, to_symbols},
    batch::Batch,
    block::{Numbering, WordSource},
    device::{Apart, Device, clock_in_lockstep},
    driver::{LastPattern, Pacing, Pauses, Wait, missed_waits},
    protocol::{DriverConstraints, Protocol},
    report::NOTHING_JUDGED,
    run::Progress,
    split::WORDS_FOR_LONG_WAITS,
    stimulus::words_within,
    testbench::Testbench,
    value::{PinValue, WIDE},
};

#[cfg(all(test, feature = "cli"))]
mod tests;
