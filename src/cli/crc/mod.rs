//! What `info`, `encode` and `decode` do with a CRC.

mod coder;
mod explain;
mod info;

use serde_json::Value;

pub(super) use coder::{CrcCoder, Job};
pub(super) use info::describe;

use super::progress::remark;
use crate::crc::{Crc, is_crc_name};
use crate::error::Result;

/// `None` if the name is not meant as a CRC's.
pub(super) fn crc_named(name: &str) -> Result<Option<Crc>> {
    let crc: Option<Crc> = is_crc_name(name).then(|| name.parse()).transpose()?;
    crc.iter().filter_map(Crc::form_hint).for_each(|hint| remark(format_args!("Note: {hint}.")));
    Ok(crc)
}

/// A number, but for a width at which many readers of JSON would round it.
pub(super) fn to_json(crc: &Crc, value: u128) -> Value {
    if crc.width <= 53 { (value as u64).into() } else { crc.hex(value).into() }
}
