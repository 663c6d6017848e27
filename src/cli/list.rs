//! `fecgen list`: the presets and the families.

use std::io::{self, Write};

use clap::Args;

use super::Exit;
use crate::error::Result;
use crate::kinds::{crc, names};

/// List the preset codes and the code families
#[derive(Args)]
#[command(after_help = "Examples:
  fecgen list
  fecgen list --json")]
pub(super) struct List {
    /// List the catalogue of CRCs instead
    #[arg(long)]
    crc: bool,

    /// Write a JSON object a line
    #[arg(long)]
    json: bool,
}

impl List {
    pub fn run(self) -> Result<Exit> {
        let sections = if self.crc { vec![crc::stage::catalogue()] } else { names::list()? };
        let mut out = io::stdout().lock();
        for section in sections {
            match section.json.as_array() {
                _ if !self.json => write!(out, "{}", section.text)?,
                objects => objects
                    .into_iter()
                    .flatten()
                    .try_for_each(|object| writeln!(out, "{object}"))?,
            }
        }
        Ok(Exit::Success)
    }
}
