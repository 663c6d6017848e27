//! `fecgen encode`: the reference encoder.

use clap::Args;

use super::Exit;
use super::pipeline::{Direction, Pipeline, PipelineArgs};
use super::words::stage_named;
use crate::error::Result;
use crate::kind::stage::CodecOptions;

/// Encode messages with the reference encoder
#[derive(Args)]
#[command(after_help = "Examples:
  fecgen encode bch:15,5 00101 --explain
  fecgen encode rs:7,3 \"1 a^1 3\"
  fecgen encode crc-32 313233 --format hex
  fecgen encode \"crc-8 then rs:8,4,m=8\" 313233 --format hex
  fecgen encode dvb-t --format raw --input packets.ts --output coded.bin")]
pub(super) struct Encode {
    #[command(flatten)]
    args: PipelineArgs,

    /// Show the division before each word
    #[arg(long)]
    explain: bool,

    /// Show that working in numbers instead of powers of alpha
    #[arg(long, requires = "explain")]
    decimal: bool,
}

impl Encode {
    pub fn run(self) -> Result<Exit> {
        let options = CodecOptions {
            explain: self.explain,
            decimal: self.decimal,
            ..CodecOptions::default()
        };
        let stage = stage_named(&self.args.code.text)?;
        let mut pipeline = Pipeline::new(&*stage, Direction::Encode, options, &self.args)?;
        pipeline.run(&self.args, |_, _, _| Ok(()))?;
        Ok(Exit::Success)
    }
}
