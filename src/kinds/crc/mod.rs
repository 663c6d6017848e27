//! The cores of a CRC, for packets of any length at any width of bus.

pub(crate) mod check;
mod circuit;
mod core;
#[cfg(feature = "cli")]
mod diagnosis;
mod ports;
#[cfg(feature = "cli")]
mod presented;
#[cfg(feature = "cli")]
mod proof;
mod sheet;
pub(crate) mod stage;

pub(crate) use self::core::CrcCore;
