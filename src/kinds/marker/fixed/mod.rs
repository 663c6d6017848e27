//! The synchroniser for frames of one length.

mod buffer;
mod circuit;
mod model;
mod plan;
mod reference;

pub(super) use plan::FixedPlan;
pub(super) use reference::FixedDeframer;
