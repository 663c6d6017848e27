//! The synchroniser for frames of any length, which a tail ends.

mod circuit;
mod model;
mod plan;
mod reference;

pub(super) use plan::TailPlan;
pub(super) use reference::{TailDeframer, TailGuard};
