//! Driving cores and comparing them with the reference.

mod batch;
mod beats;
pub(crate) mod ber;
mod bits;
mod coverage;
mod driver;
pub(crate) mod monitor;
mod oracle;
mod pace;
mod planes;
mod replay;
mod report;
mod run;
mod script;
mod single;
mod speed;
mod split;
mod stimulus;
pub(crate) mod trace;

pub(crate) use beats::{Beat, PortValue, input_beats, output_beats};
pub(crate) use bits::{hex, to_bits, to_symbols};
pub(crate) use coverage::Coverage;
pub(crate) use oracle::{Answer, Oracle, Status, Word};
pub(crate) use pace::{Pace, Scene};
pub(crate) use replay::{Vector, for_each_stream};
pub(crate) use report::{Mismatch, Report};
pub(crate) use run::{Progress, Run};
pub(crate) use single::{Event, Outcome, simulate};
pub use speed::simulator_speed;
pub(crate) use stimulus::{Kind, Stimulus, random_for};

#[cfg(test)]
pub(crate) mod tests;
