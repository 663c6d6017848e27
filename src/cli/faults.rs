//! `fecgen faults`: how many single faults in a core the default `verify` catches.

use std::io::{self, Write};
use std::ops::ControlFlow::{Break, Continue};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use clap::Args;
use itertools::Itertools;
use serde::Serialize;

use super::hardware::CoreArgs;
use super::{Exit, progress};
use crate::error::{Result, bail};
use crate::flow::Abc;
use crate::flow::equivalence::{self, Equivalence};
use crate::kind::Core;
use crate::sim::{Fault, Gates};
use crate::text::json_line;
use crate::verify::Verification;
use crate::{interrupt, parallel};

/// Each fault is a whole run of `verify`, so a core with more would take hours.
const MOST_FAULTS: usize = 20_000;
/// ABC is given a register for each bit that a RAM stores.
const DEEPEST_RAM: usize = 1024;
/// A survivor that ABC cannot decide is tried on this many times the words.
const LONGER_RUN: u64 = 30;

/// Inject single faults into a core, and report the share that `verify` catches
///
/// Every net is stuck at 0 and at 1, and every gate is changed. A fault that survives
/// goes to Yosys's ABC, and counts as missed unless it is proved to change no output.
#[derive(Args)]
#[command(after_help = "Example:\n  fecgen faults bch:15,5")]
pub(super) struct Faults {
    /// The seed of the `verify` runs
    #[arg(long, default_value_t = 1)]
    seed: u64,

    /// Seconds for ABC to spend on each survivor
    #[arg(long, value_name = "SECONDS", default_value_t = 6, value_parser = clap::value_parser!(u32).range(1..))]
    timeout: u32,

    /// Write a JSON object
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    core: CoreArgs,
}

impl Faults {
    pub fn run(self) -> Result<Exit> {
        let core = self.core.build()?;
        if core.options.depth > Some(DEEPEST_RAM) {
            bail!(
                "faults are counted on a RAM of up to {DEEPEST_RAM} words; give a smaller --depth"
            );
        }
        let is_driven = core.interface.has_streams() || core.interface.has_addresses();
        if !is_driven || !core.interface.keeps_failed_words {
            bail!(
                "faults are counted on a RAM, or on a streaming encoder or decoder without --low-latency, where every output is specified"
            );
        }
        Abc::find()?;
        let gates = Gates::new(&core.netlist);
        let faults = gates.faults();
        if faults.len() > MOST_FAULTS {
            bail!(
                "{} has {} faults to try, and the limit is {MOST_FAULTS}; choose a smaller code",
                core.name(),
                faults.len()
            );
        }

        let sound = Verification::new(&core)?.seed(self.seed).threads(1);
        let bar = progress::counting(faults.len() as u64, "faults");
        let mut survivors = Vec::new();
        parallel::in_order(
            parallel::all_threads(),
            faults.iter().take_while(|_| !interrupt::happened()),
            |&fault| self.survivor(&sound, &gates, fault),
            |survivor| {
                bar.inc(1);
                let flow = if survivor.is_ok() { Continue(()) } else { Break(()) };
                survivors.extend(survivor.transpose());
                flow
            },
        );
        let survivors: Vec<_> = survivors.into_iter().try_collect()?;
        bar.finish_and_clear();
        if interrupt::happened() {
            bail!("interrupted");
        }
        self.report(&core, faults.len(), survivors.into_iter().sorted().collect())?;
        Ok(Exit::Success)
    }

    /// Gives what ABC makes of a fault, unless `verify` catches it.
    fn survivor(
        &self,
        sound: &Verification,
        gates: &Gates,
        fault: Fault,
    ) -> Result<Option<(Equivalence, String)>> {
        let (core, words, faulty) = (sound.core, sound.stimulus.words, gates.with_fault(fault));
        let is_caught_by = |words| {
            let caught = AtomicBool::new(false);
            let until_caught = |_, mismatches| {
                caught.fetch_or(mismatches > 0, Ordering::Relaxed);
                if caught.load(Ordering::Relaxed) { Break(()) } else { Continue(()) }
            };
            sound.with_gates(faulty.clone()).words(words).run_watched(&until_caught).mismatches > 0
        };
        if is_caught_by(words) {
            return Ok(None);
        }
        let limit = Duration::from_secs(self.timeout.into());
        let verdict = match equivalence::compare(core, gates, &faulty, limit)? {
            Equivalence::Undecided if is_caught_by(LONGER_RUN * words) => Equivalence::Differs,
            verdict => verdict,
        };
        Ok(Some((verdict, gates.describe(fault, &core.netlist))))
    }

    fn report(
        &self,
        core: &Core,
        faults: usize,
        survivors: Vec<(Equivalence, String)>,
    ) -> Result<()> {
        let with = |wanted| {
            survivors
                .iter()
                .filter(|(verdict, _)| *verdict == wanted)
                .map(|(_, fault)| fault)
                .collect_vec()
        };
        let [missed, undecided, harmless] =
            [Equivalence::Differs, Equivalence::Undecided, Equivalence::Same].map(with);
        let caught = faults - survivors.len();
        let share = caught as f64 / (faults - harmless.len()) as f64;
        let mut out = io::stdout();
        if self.json {
            let report =
                json_line(&FaultsJson { faults, caught, share, missed, undecided, harmless });
            return Ok(writeln!(out, "{report}")?);
        }
        writeln!(out, "{}: {faults} faults, of which verify caught {caught}", core.name())?;
        let groups = [
            ("Missed, and can change an output", missed),
            ("Undecided: not proved harmless, and not caught by a far longer run", undecided),
            ("Proved to change no output", harmless),
        ];
        for (heading, group) in groups.iter().filter(|(_, group)| !group.is_empty()) {
            writeln!(out, "{heading}: {}\n  {}", group.len(), group.iter().format("\n  "))?;
        }
        Ok(writeln!(
            out,
            "Caught {:.2}% of the faults that are not proved harmless.",
            100.0 * share
        )?)
    }
}

#[derive(Serialize)]
struct FaultsJson<'a> {
    faults: usize,
    caught: usize,
    share: f64,
    missed: Vec<&'a String>,
    undecided: Vec<&'a String>,
    harmless: Vec<&'a String>,
}
