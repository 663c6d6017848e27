//! Time as the builder's business: beats, stages, delays, and the descriptor of a word.

mod backlog;
mod beats;
mod counter;
mod delay;
mod descriptor;
mod elastic;
mod stages;
mod timestamps;
mod turns;

pub(crate) use counter::Cycle;
pub(crate) use delay::{collect, delay, long_line};
pub(crate) use timestamps::Timestamps;
