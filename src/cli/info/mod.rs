//! `fecgen info`: everything about a code or a field that is short enough to read.

mod facts;
mod field;
mod matrices;
mod parameters;
mod weights;

use std::io::{self, Write};

use clap::Args;
use serde_json::json;

use self::facts::Facts;
use super::explain::Page;
use super::words::name_or_file;
use super::{Outcome, crc};
use crate::code::Code;
use crate::error::{Result, bail};
use crate::field::{Embedding, Field};

/// Describe a code or a field: parameters, polynomials, cosets, matrices and bounds
#[derive(Args)]
#[command(after_help = "Examples:
  fecgen info bch:15,5
  fecgen info ccsds-223 --json
  fecgen info gf:9")]
pub(super) struct Info {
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

impl Info {
    pub fn run(self) -> Result<Outcome> {
        let mut facts = Facts {
            page: Page::default(),
            json: json!({}),
            full: self.full,
            low_first: self.low_first,
            left_out: Vec::new(),
        };
        if let Some(crc) = crc::crc_named(&self.code)? {
            if self.low_first {
                bail!(
                    "--low-first does not apply to a CRC, whose reversed form is shown anyway; leave it out"
                );
            }
            (facts.page, facts.json) = crc::describe(&crc);
        } else if self.code.trim().to_lowercase().starts_with("gf") {
            facts.field_alone(&self.code.parse()?)?;
        } else {
            facts.code(&self.code.parse()?);
        }
        if !facts.left_out.is_empty() {
            let parts = facts.left_out.join(", ");
            facts.page.section(format!("--full adds: {parts}"));
        }
        match self.json {
            true => writeln!(io::stdout(), "{}", facts.json)?,
            false => write!(io::stdout(), "{}", String::from(facts.page))?,
        }
        Ok(Outcome::Success)
    }
}

impl Facts {
    fn code(&mut self, code: &Code) {
        self.parameters(code);
        self.cautions(code);
        if code.field().size() > 2 {
            self.field_table(code.field());
        }
        self.generator_factors(code);
        self.matrices(code);
        self.syndrome_table(code);
        self.weights_and_bounds(code);
    }

    fn field_alone(&mut self, field: &Field) -> Result<()> {
        self.field_parameters(field);
        self.field_table(field);
        if field.degree() > 1 {
            let prime_field = Field::new(field.characteristic(), 1, None)?;
            self.cosets(&Embedding::new(&prime_field, field), None);
        }
        Ok(())
    }
}
