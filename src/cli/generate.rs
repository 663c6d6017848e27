//! `fecgen generate`: the HDL of a core, and the files that go with it.

use std::borrow::Cow;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use itertools::Itertools;
use serde::Serialize;

use super::Exit;
use super::hardware::CoreArgs;
use super::long_run::Watch;
use super::progress::remark;
use super::words::{WordArgs, WordFormat, WordModes};
use crate::error::{Result, bail};
use crate::flow::{self, File, Language, bundle};
use crate::kind::Core;
use crate::shell::shell_word;
use crate::text::json_line;
use crate::verify::{Verification, Word, words_within};

/// The vectors are held in memory, here and in the simulator that runs the testbench.
const MOST_VECTOR_SYMBOLS: usize = 1 << 21;

/// A core is checked on this many words, or on more if its directed words need that.
const CHECKED_WORDS: u64 = 4000;
/// That bounds the work for a long code. A core whose instances each need a testbench of their own is simulated far more slowly.
const MOST_CHECKED_SYMBOLS: u64 = 1 << 24;
const MOST_CHECKED_RECEIVED_SYMBOLS: u64 = 1 << 20;
const MOST_CHECKED_TEXTBOOK_SYMBOLS: u64 = 1 << 18;

/// Write a core's Verilog or VHDL, with a testbench, a data sheet and a FuseSoC file
///
/// The core is first run against the reference, and nothing is written if they differ. A file that
/// would not change keeps its time, and one that has been edited is not replaced.
#[derive(Args)]
#[command(after_help = "Examples:
  fecgen generate bch:15,5 --out bch
  fecgen generate dvb-t --core encoder --name outer_encoder
  fecgen generate rs:255,223 --language vhdl --out rtl
  fecgen generate crc-32 --core remainder --parallel 8 --out - > crc.v
  fecgen generate gf:16 --core multiplier --by a^3")]
pub(super) struct Generate {
    /// The folder to write into, or - to print the core alone
    #[arg(long, value_name = "DIR", default_value = ".")]
    out: PathBuf,

    /// The language of the core and its testbench
    #[arg(long, value_enum, ignore_case = true, default_value_t)]
    language: Language,

    /// Write the core alone, with no testbench or data sheet
    #[arg(long, conflicts_with_all = ["vectors", "seed"])]
    hdl_only: bool,

    /// Give a stream core's testbench the words in this file, in place of random ones
    #[arg(long, value_name = "FILE")]
    vectors: Option<PathBuf>,

    /// How that file is written
    #[arg(long, value_enum, default_value = "text", requires = "vectors")]
    format: WordFormat,

    /// The seed of the testbench's random words [default: 1]
    #[arg(long, conflicts_with = "vectors")]
    seed: Option<u64>,

    /// Do not run the core against the reference first
    #[arg(long)]
    no_verify: bool,

    /// Replace files even if they are not as fecgen wrote them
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

/// What `--json` writes.
#[derive(Serialize)]
struct Generated<'a> {
    top: &'a str,
    files: Vec<Cow<'a, str>>,
    latency: usize,
    clocks_per_word: usize,
    clocks_per_block: usize,
    fewest_clocks_per_word: usize,
    deep_loops: Vec<DeepLoop>,
    verified_words: u64,
}

#[derive(Serialize)]
struct DeepLoop {
    register: String,
    levels: usize,
}

impl Generate {
    pub fn run(self) -> Result<Exit> {
        let for_files = [
            ("--vectors", self.vectors.is_some()),
            ("--seed", self.seed.is_some()),
            ("--force", self.force),
            ("--json", self.json),
        ];
        if let Some((flag, _)) = for_files.iter().find(|(_, given)| *given && self.prints_hdl()) {
            bail!(
                "{flag} does not apply with --out -, which prints the {} alone",
                self.language.name()
            );
        }
        let core = self.core.build()?;
        let verification = (!self.no_verify).then(|| verification(&core)).transpose()?;
        self.check_and_write(&core, verification, &mut io::stderr())
    }

    fn prints_hdl(&self) -> bool {
        self.out == Path::new("-")
    }

    /// A mismatch is told to `log`.
    fn check_and_write(
        &self,
        core: &Core,
        verification: Option<Verification>,
        log: &mut dyn Write,
    ) -> Result<Exit> {
        let (hdl, words) = (bundle::hdl(core, self.language)?, self.vector_words(core)?);
        let mut checked_words = 0;
        if let Some(verification) = verification {
            checked_words = verification.stimulus.words;
            if let Some(first) = verification.run_watched(&Watch::new(checked_words)).first {
                writeln!(
                    log,
                    "FAIL: {} differs from the reference on word {}: {}\n\
                    Nothing was written. This is a fault in fecgen, and other options may avoid it. To see it:\n  \
                    fecgen verify {} --words {checked_words}",
                    core.name(),
                    first.word,
                    first.problem,
                    core.arguments()
                )?;
                return Ok(Exit::Failure);
            }
        }
        for standard in core.kind.lookalikes() {
            remark(format_args!("Another code has these sizes. {standard}"));
        }
        if self.prints_hdl() {
            io::stdout().write_all(&hdl.bytes())?;
            return Ok(Exit::Success);
        }

        let path = self.out.join(&hdl.name);
        let replaces = path.is_file() && std::fs::read(&path).is_ok_and(|old| old != hdl.bytes());
        let files = self.files(core, hdl, words)?;
        let paths = flow::write_all(&self.out, &files, self.force)?;
        if replaces {
            remark(format_args!("{} held a different core, and was replaced.", path.display()));
        }
        self.report(core, &paths, checked_words)?;
        Ok(Exit::Success)
    }

    /// Returns the words of `--vectors`, or none.
    fn vector_words(&self, core: &Core) -> Result<Vec<Word>> {
        let Some(path) = self.vectors.clone() else {
            if self.modes.are_given() {
                bail!(
                    "--word-mode gives the modes of the words in --vectors; add that, or leave it out"
                );
            }
            return Ok(Vec::new());
        };
        if !core.interface.has_streams() {
            bail!("--vectors is for encoders and decoders with stream ports");
        }
        let most = MOST_VECTOR_SYMBOLS / core.interface.shape.symbols_in;
        let (file, lsb_first) = (WordArgs::file(path, self.format), core.options.lsb_first);
        let given = self.modes.read(&*core.kind, &file, false, lsb_first)?;
        let words: Vec<_> =
            self.modes.core_words(&*core.kind, given, 1).take(most + 1).try_collect()?;
        if words.len() > most {
            bail!(
                "--vectors takes at most {most} words of this code; check more with `fecgen simulate --input`"
            );
        }
        Ok(words)
    }

    fn files(&self, core: &Core, hdl: File, words: Vec<Word>) -> Result<Vec<File>> {
        if self.hdl_only {
            return Ok(vec![hdl]);
        }
        let seed = self.seed.unwrap_or(1);
        bundle::files(
            core,
            hdl,
            self.language,
            words,
            seed,
            &(bundle::seed_option(seed) + &self.testbench_options()),
        )
    }

    /// Returns the options that give the testbench its words, each after a space.
    fn testbench_options(&self) -> String {
        let format = Some(self.format).filter(|&format| format != WordFormat::Text);
        let options = [
            // With `=`, a name may start with a dash.
            self.vectors.as_ref().map(|path| {
                let path = path.to_string_lossy();
                let space = if path.starts_with('-') { '=' } else { ' ' };
                format!("--vectors{space}{}", shell_word(&path))
            }),
            format.map(|format| format!("--format {format}")),
            self.modes
                .are_given()
                .then(|| format!("--word-mode {}", self.modes.word_mode.iter().format(","))),
        ];
        options.into_iter().flatten().map(|option| format!(" {option}")).collect()
    }

    fn report(&self, core: &Core, paths: &[PathBuf], checked_words: u64) -> Result<()> {
        let mut out = io::stdout();
        if self.json {
            let report = Generated {
                top: core.name(),
                files: paths.iter().map(|path| path.to_string_lossy()).collect(),
                latency: core.latency(),
                clocks_per_word: core.clocks_per_word(),
                clocks_per_block: core.clocks_per_block(),
                fewest_clocks_per_word: core.fewest_clocks_per_word(),
                deep_loops: core
                    .deep_loops()
                    .map(|(register, levels)| DeepLoop { register, levels })
                    .collect(),
                verified_words: checked_words,
            };
            writeln!(out, "{}", json_line(&report))?;
        } else {
            writeln!(out, "{}: {}\n{}", core.name(), core.summary(), core.timing())?;
            core.deep_loops_text().iter().try_for_each(|text| writeln!(out, "{text}"))?;
            core.kind.definition().iter().try_for_each(|text| writeln!(out, "{text}"))?;
            paths.iter().try_for_each(|path| writeln!(out, "  {}", path.display()))?;
        }
        Ok(())
    }
}

/// Returns the check before a core is written. It is `fecgen verify` with fewer words.
fn verification(core: &Core) -> Result<Verification<'_>> {
    let symbols = match core.interface.takes_words() {
        true if core.kind.has_data_dependent_handshake() => MOST_CHECKED_RECEIVED_SYMBOLS,
        true => MOST_CHECKED_SYMBOLS,
        false => MOST_CHECKED_TEXTBOOK_SYMBOLS,
    };
    Ok(Verification::new(core)?.words(words_within(&*core.kind, CHECKED_WORDS, symbols)))
}

#[cfg(test)]
mod tests {
    use clap::{Args, Command, FromArgMatches};

    use super::{Exit, Generate, verification};
    use crate::sim::Gates;

    #[test]
    fn a_core_that_differs_from_the_reference_is_not_written() {
        for arguments in [
            "rs:7,3",
            "rs:7,3 --core encoder --hdl-only",
            "secded:13,8 --combinational",
            "crc-8 --core remainder --parallel 8",
        ] {
            let folder = tempfile::tempdir().unwrap();
            let out = folder.path().join("rtl");
            let line = ["generate", "--out", out.to_str().unwrap()];
            let matches = Generate::augment_args(Command::new("generate"))
                .get_matches_from(line.into_iter().chain(arguments.split(' ')));
            let generate = Generate::from_arg_matches(&matches).unwrap();
            let core = generate.core.build().unwrap();
            let (gates, sound) = (Gates::new(&core.netlist), verification(&core).unwrap());

            // A sample of the faults that a far longer run catches.
            let faults = gates.faults();
            let spoilt = faults.iter().step_by(faults.len() / 12 + 1);
            let spoilt = spoilt.map(|&fault| gates.with_fault(fault)).filter(|gates| {
                sound.with_gates(gates.clone()).words(20_000).seed(2).run().mismatches > 0
            });
            let spoilt: Vec<_> = spoilt.collect();
            assert!(spoilt.len() > 6, "{arguments}");
            for gates in spoilt {
                let mut log = Vec::new();
                let outcome =
                    generate.check_and_write(&core, Some(sound.with_gates(gates)), &mut log);
                assert!(outcome.unwrap() == Exit::Failure && !out.exists(), "{arguments}");
                assert!(String::from_utf8(log).unwrap().contains("\n  fecgen verify "));
            }
        }
    }
}
