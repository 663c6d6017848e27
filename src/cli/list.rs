//! `fecgen list`: the presets and the families.

use std::io::{self, Write};

use clap::Args;
use serde_json::json;

use super::table::Table;
use super::{Outcome, crc};
use crate::code::{Code, FAMILIES, MODE_SETS, PRESETS, Source};
use crate::crc::{CATALOGUE, Listing};
use crate::error::Result;

const CRC_EXAMPLE: &str = "crc:width=16,poly=0x1021,init=0,refin=false,refout=false,xorout=0";

const SOURCES: &str = "Parameters are from the standard's text, from a public implementation, or \
                       second-hand from what cites the standard.";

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
    pub fn run(self) -> Result<Outcome> {
        if self.crc {
            return self.crcs();
        }
        let mut objects = Vec::new();
        let mut presets = Table::new(["preset", "n", "k", "t", "bits", "source", "use"]);
        let mut around = Table::new(["preset", "around the code"]);
        for preset in PRESETS.iter().chain(MODE_SETS.iter().map(|set| &set.preset)) {
            let code: Code = preset.name.parse()?;
            let [n, k, t, bits] = [code.n(), code.k(), code.t(), code.symbol_bits()];
            let sizes = [n, k, t, bits].map(|size| size.to_string());
            let sizes = sizes.iter().map(String::as_str);
            presets.row(
                [preset.name]
                    .into_iter()
                    .chain(sizes)
                    .chain([preset.source.label(), preset.used_by]),
            );
            for (index, quirk) in preset.quirks.iter().enumerate().filter(|_| !preset.is_rate()) {
                around.row([if index == 0 { preset.name } else { "" }, quirk]);
            }
            objects.push(json!({
                "kind": "preset",
                "name": preset.name,
                "n": n,
                "k": k,
                "t": t,
                "symbol_bits": bits,
                "definition": preset.definition,
                "description": preset.used_by,
                "modes": code.mode_set().map(|set| (set.modes)()),
                "quirks": preset.quirks,
                "source": preset.source.sentence(),
                "second_hand": preset.source == Source::SecondHand,
            }));
        }
        let mut families = Table::new(["family", "example", "keys"]);
        for family in FAMILIES {
            families.row([family.summary, family.example, &family.keys.join(" ")]);
            objects.push(json!({
                "kind": "family",
                "name": family.prefix,
                "example": family.example,
                "keys": family.keys,
                "description": family.summary,
            }));
        }

        let mut out = io::stdout().lock();
        if self.json {
            for object in objects {
                writeln!(out, "{object}")?;
            }
        } else {
            writeln!(out, "{presets}{SOURCES}\n\n{around}\n{families}")?;
            writeln!(
                out,
                "A CRC goes by its name, as crc-32 does (`fecgen list --crc`), or by its parameters:\n  {CRC_EXAMPLE}"
            )?;
            writeln!(out, "`fecgen info CODE` describes a code, or a field such as gf:16.")?;
        }
        Ok(Outcome::Success)
    }

    fn crcs(&self) -> Result<Outcome> {
        let mut out = io::stdout().lock();
        let mut table =
            Table::new(["name", "poly", "init", "refin", "refout", "xorout", "check", "aliases"]);
        for Listing { names, crc, check, residue } in CATALOGUE.iter() {
            if self.json {
                let [check, residue] = [check, residue].map(|&value| crc::to_json(crc, value));
                let object = json!({"kind": "crc", "name": names[0], "aliases": names[1..], "definition": crc.definition(), "check": check, "residue": residue});
                writeln!(out, "{object}")?;
            }
            let [poly, init, xorout, check] =
                [crc.poly, crc.init, crc.xorout, *check].map(|value| crc.hex(value));
            table.row([
                names[0].clone(),
                poly,
                init,
                crc.refin.to_string(),
                crc.refout.to_string(),
                xorout,
                check,
                names[1..].join(" "),
            ]);
        }
        if !self.json {
            writeln!(
                out,
                "{table}From Greg Cook's Catalogue of parametrised CRC algorithms, with a few more aliases that are in common use."
            )?;
        }
        Ok(Outcome::Success)
    }
}
