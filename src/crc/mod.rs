//! Cyclic redundancy checks: their names, and the reference that computes them.

mod catalogue;
mod constants;
mod digest;
mod distances;
mod name;
mod parameters;
mod ring;
mod symbols;
#[cfg(all(test, feature = "cli"))]
mod tests;

pub(crate) use catalogue::CATALOGUE;
#[cfg(feature = "cli")]
pub(crate) use catalogue::CatalogueEntry;
pub(crate) use digest::Digest;
pub(crate) use distances::CrcReach;
pub(crate) use name::{MAX_CRC_WIDTH, is_crc_name};
pub use parameters::Crc;
pub(crate) use parameters::CrcLayout;
pub(crate) use ring::{BitSpan, CrcRing};
pub(crate) use symbols::CrcSymbols;
