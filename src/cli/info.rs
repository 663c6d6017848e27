//! `fecgen info`: everything about a code or a field that is short enough to read.

use std::io::{self, Write};

use clap::Args;

use super::Exit;
use super::words::{name_or_file, stage_named};
use crate::error::Result;
use crate::kind::stage::Detail;

/// Describe a code or a field: parameters, polynomials, cosets, matrices and bounds
#[derive(Args)]
#[command(after_help = "Examples:
  fecgen info bch:15,5
  fecgen info ccsds-223 --json
  fecgen info gf:9")]
pub(super) struct InfoCommand {
    /// The code, such as rs:204,188, dvb-t or crc-32 (see `fecgen list`), a field such as gf:16, or @FILE
    #[arg(value_parser = name_or_file)]
    code: String,

    /// Also show the tables that run to many pages
    #[arg(long)]
    full: bool,

    /// Write polynomials, words and matrices lowest degree first, as textbooks do
    #[arg(long)]
    low_first: bool,

    /// Write a JSON object
    #[arg(long)]
    json: bool,
}

impl InfoCommand {
    pub fn run(self) -> Result<Exit> {
        let detail = Detail { full: self.full, low_first: self.low_first };
        let facts = stage_named(&self.code)?.facts(detail)?;
        match self.json {
            true => writeln!(io::stdout(), "{}", facts.json)?,
            false => write!(io::stdout(), "{}", facts.text)?,
        }
        Ok(Exit::Success)
    }
}
