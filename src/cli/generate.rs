//! `fecgen generate`: the Verilog of a core, and the files that go with it.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;
use itertools::Itertools;
use serde_json::json;

use super::Outcome;
use super::hardware::{CoreArgs, WordModes};
use super::progress::remark;
use super::words::{Format, WordArgs};
use crate::error::{Result, bail};
use crate::flow::{self, bundle};

/// The vectors are held in memory, here and in the simulator that runs the testbench.
const MOST_VECTOR_SYMBOLS: usize = 1 << 21;

/// Write a core's Verilog, with a testbench, a data sheet and a FuseSoC file
#[derive(Args)]
#[command(after_help = "Examples:
  fecgen generate bch:15,5 --out bch
  fecgen generate dvb-t --core encoder --name outer_encoder
  fecgen generate gf:16 --core multiplier --by a^3")]
pub(super) struct Generate {
    /// The folder to write into
    #[arg(long, value_name = "DIR", default_value = ".")]
    out: PathBuf,

    /// Give a stream core's testbench the words in this file, in place of random ones
    #[arg(long, value_name = "FILE")]
    vectors: Option<PathBuf>,

    /// How that file is written
    #[arg(long, value_enum, default_value = "text", requires = "vectors")]
    format: Format,

    /// The seed of the testbench's random words
    #[arg(long, default_value_t = 1, conflicts_with = "vectors")]
    seed: u64,

    /// Replace files even if fecgen did not write them
    #[arg(long)]
    force: bool,

    /// Write a JSON object
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    modes: WordModes,

    #[command(flatten)]
    core: CoreArgs,
}

impl Generate {
    pub fn run(self) -> Result<Outcome> {
        let core = self.core.build()?;
        let mut words = Vec::new();
        if self.vectors.is_none() && self.modes.are_given() {
            bail!(
                "--word-mode gives the modes of the words in --vectors; add that, or leave it out"
            );
        }
        if let Some(path) = self.vectors {
            if !core.outline.has_streams() {
                bail!("--vectors is for encoders and decoders with stream ports");
            }
            let most = MOST_VECTOR_SYMBOLS / core.outline.shape.symbols_in;
            let given =
                self.modes.read(&core.outline, &WordArgs::file(path, self.format), false, false)?;
            words = self.modes.core_words(&core.outline, given, 1).take(most + 1).try_collect()?;
            if words.len() > most {
                bail!(
                    "--vectors takes at most {most} words of this code; check more with `fecgen simulate --input`"
                );
            }
        }
        let verilog = self.out.join(format!("{}.v", core.name()));
        let replaces = std::fs::read_to_string(&verilog).is_ok_and(|old| old != core.verilog());
        let paths =
            flow::write_all(&self.out, &bundle::files(&core, words, self.seed)?, self.force)?;
        for standard in core
            .outline
            .modes
            .iter()
            .filter(|_| core.outline.code().is_some_and(|code| code.mode_set().is_none()))
            .flat_map(|code| code.lookalikes())
        {
            remark(format_args!("Another code has these sizes. {standard}"));
        }
        if replaces {
            remark(format_args!("{} held a different core, and was replaced.", verilog.display()));
        }

        let mut out = io::stdout();
        if self.json {
            let files = paths.iter().map(|path| path.to_string_lossy()).collect_vec();
            let deep_loops = core
                .deep_loops()
                .map(|(register, levels)| json!({"register": register, "levels": levels}))
                .collect_vec();
            let report = json!({"top": core.name(), "files": files, "latency": core.latency(), "clocks_per_word": core.clocks_per_word(), "clocks_per_block": core.clocks_per_block(), "fewest_clocks_per_word": core.fewest_clocks_per_word(), "deep_loops": deep_loops});
            writeln!(out, "{report}")?;
        } else {
            writeln!(out, "{}: {}\n{}", core.name(), core.summary(), core.timing())?;
            core.deep_loops_text().iter().try_for_each(|text| writeln!(out, "{text}"))?;
            if let Some(code) = core
                .outline
                .code()
                .filter(|code| !code.is_binary() && core.outline.shape.modes == 1)
            {
                writeln!(
                    out,
                    "The code is {}, with {}-bit symbols.",
                    code.family_name(),
                    code.symbol_bits()
                )?;
            }
            paths.iter().try_for_each(|path| writeln!(out, "  {}", path.display()))?;
        }
        Ok(Outcome::Success)
    }
}
