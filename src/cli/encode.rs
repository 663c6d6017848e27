//! `fecgen encode`: the reference encoder.

use std::io::Write;

use clap::Args;
use itertools::Itertools;
use serde_json::json;

use super::Outcome;
use super::crc::{CrcCoder, Job, crc_named};
use super::words::{CaptureArgs, CodeName, OutputArgs, WordArgs, interleaved};
use crate::error::{Result, bail};
use crate::reference::Reference;

/// Encode messages with the reference encoder
#[derive(Args)]
#[command(after_help = "Examples:
  fecgen encode bch:15,5 00101
  fecgen encode rs:7,3 \"1 a^1 3\"
  fecgen encode crc-32 313233 --format hex
  fecgen encode dvb-t --format raw --input packets.ts --output coded.bin")]
pub(super) struct Encode {
    /// The code, such as rs:204,188, dvb-t or crc-32 (see `fecgen list`), or @FILE
    #[arg(value_parser = CodeName::parse)]
    code: CodeName,

    #[command(flatten)]
    words: WordArgs,

    #[command(flatten)]
    capture: CaptureArgs,

    /// For a CRC: show the division before each word
    #[arg(long)]
    explain: bool,

    #[command(flatten)]
    output: OutputArgs,
}

impl Encode {
    pub fn run(self) -> Result<Outcome> {
        if let Some(crc) = crc_named(&self.code.text)? {
            self.capture.check_for_crc()?;
            let Self { code: ref name, explain, ref words, ref output, .. } = self;
            return CrcCoder { crc, name, job: Job::Append, explain, words, output }.run();
        }
        if self.explain {
            bail!(
                "--explain shows the division of a CRC; for another code, use `fecgen decode --explain`"
            );
        }
        let code = self.capture.code(&self.code.text)?;
        let reference = self.capture.fitted(Reference::new(&code)?)?;
        let style = self.output.style(&self.words, &self.capture, &code)?;
        let depth = self.capture.interleave;
        let mut messages = self.capture.read(&self.words, &code, code.k())?;
        let mut out = self.output.open(&self.code, &self.words, &messages, &style)?;

        while let Some(message) = messages.next().transpose()? {
            if message.erased.contains(&true) {
                bail!("{}: a message cannot hold an erasure", messages.location());
            }
            let parts = message.deinterleaved(depth);
            let codewords: Vec<_> =
                parts.iter().map(|part| reference.encode(&part.symbols)).try_collect()?;
            let codeword = interleaved(&codewords);
            if self.output.json {
                let object = json!({
                    "message": style.ordered(&interleaved(parts.iter().map(|part| &part.symbols))),
                    "codeword": style.ordered(&codeword),
                });
                writeln!(out, "{object}")?;
            } else {
                style.write(&mut out, &codeword)?;
            }
        }
        out.finish()?;
        Ok(Outcome::Success)
    }
}
