//! Depth as a budget: measuring logic in levels of LUTs, and cutting it with registers to fit.

mod cut;
mod levels;

pub(super) use cut::Cutter;
