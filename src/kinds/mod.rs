//! The kinds of core, a folder for each. A folder answers the questions of [`Kind`](crate::kind::Kind).

pub(crate) mod block;
mod blocks;
pub(crate) mod coder;
mod constructors;
pub(crate) mod convolutional;
pub(crate) mod crc;
mod forney;
pub(crate) mod link;
mod marker;
pub(crate) mod names;
mod ram;
#[cfg(feature = "cli")]
pub(crate) mod samples;
mod scrambler;
pub(crate) mod textbook;
