//! The numbers that DVB's synchroniser goes by.

use super::super::pattern::Pattern;

/// Every eighth packet has its inverse, B8.
pub(super) const SYNC: Pattern = Pattern { bits: 0x47, length: 8 };
pub(super) const PACKET_BYTES: usize = 204;
pub(super) const PACKET_BITS: usize = 8 * PACKET_BYTES;

/// The circuit starts at the third sync byte, and is locked after so many more.
pub(super) const CONFIRMATIONS: usize = 2;

/// A lock lasts through so many missing sync bytes in a row.
pub(super) const MOST_MISSES: usize = 4;
