//! Judging any core by what is seen on its ports, whoever wrote it and whatever simulated it.

mod bare;
mod block;
mod map;
mod watch;

pub(crate) use map::{Bit, Connection, Mapping, PortMap, Sample};
pub(crate) use watch::{Monitor, default_patience};
