//! `fecgen prove`: formal proofs of a core's Verilog.

use std::io::{self, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::{Args, value_parser};
use itertools::Itertools;
use serde::Serialize;

use super::Exit;
use super::hardware::{CoreArgs, build_stage};
use super::ports::{ConstantArgs, PortArgs};
use super::progress::remark;
use super::sources::SourceArgs;
use crate::error::{Result, bail};
use crate::flow::PendingFile;
use crate::flow::prove::{ProofResult, Prover, properties};
use crate::interface::Interface;
use crate::kind::proof::{Method, Property, UnderProof};
use crate::kind::{Core, Origin, Timing};
use crate::text::json_line;
use crate::verify::foreign::Setup;

/// Prove a core's Verilog right, with Yosys
///
/// A decoder is proved for every message and every correctable pattern, an encoder for every
/// message, and the handshake rules and the textbook circuits for any pauses. The first two are in reach for short codes only.
#[derive(Args)]
#[command(mut_group("PortArgs", |group| group.requires("rtl")))]
#[command(mut_group("ConstantArgs", |group| group.requires("rtl")))]
#[command(after_help = "Examples:
  fecgen prove bch:15,5
  fecgen prove gf:256 --core multiplier --by a^100
  fecgen prove rs:15,9 --only holds,framing
  fecgen prove bch:15,5 --rtl edited.v --top bch_15_5_decoder")]
pub(super) struct Prove {
    /// Prove only these properties
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    only: Vec<String>,

    /// The time allowed for each property
    #[arg(long, value_name = "SECONDS", default_value_t = 120, value_parser = value_parser!(u32).range(1..))]
    timeout: u32,

    /// Where the first counterexample is written [default: counterexample.vcd]
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,

    /// Write a JSON object
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    core: CoreArgs,

    #[command(flatten)]
    sources: SourceArgs,

    #[command(flatten)]
    ports: PortArgs,

    #[command(flatten)]
    constants: ConstantArgs,

    /// The longest latency that the core may have [default: that of the generated core]
    #[arg(long, value_name = "CLOCKS", requires = "rtl", value_parser = value_parser!(u32).range(..=1_000_000))]
    latency: Option<u32>,
}

#[derive(Serialize)]
struct ProofJson<'a> {
    top: &'a str,
    proved: bool,
    properties: Vec<PropertyJson<'a>>,
}

#[derive(Serialize)]
struct PropertyJson<'a> {
    name: &'a str,
    claim: &'a str,
    result: &'static str,
    method: &'static str,
    clocks: Option<usize>,
    counterexample: Option<String>,
    seconds: f64,
}

impl Prove {
    pub fn run(self) -> Result<Exit> {
        let setup = Setup { ties: self.constants.ties()?, ..self.ports.setup(&self.core)? };
        let core = build_stage(&*setup.stage, &setup.options)?;
        if self.latency.is_some()
            && !core.interface.has_streams()
            && !core.interface.has_addresses()
        {
            bail!("--latency does not apply to a core with no handshake; leave it out");
        }
        if let Some(path) = &self.vcd {
            PendingFile::for_trace(path, None)?;
        }
        setup.check_resync(&core.interface)?;
        let foreign = |name| {
            let origin = Origin::Foreign { name, resyncs: setup.resync };
            setup.stage.core(&setup.options.of_the_ports(), origin)
        };
        let kind = self.sources.top().map_or_else(|| Ok(core.kind.clone()), foreign)?;
        let (interface, is_generated) = (kind.interface(), self.sources.top().is_none());
        let is_link = !kind.is_one_for_one() && interface.error_beat.is_none();
        if !is_generated && is_link && self.only.is_empty() {
            bail!(
                "only the handshake of someone else's link can be proved, and not its data; give --only holds,registered, and use `fecgen verify --rtl`"
            );
        }
        let latency = self.latency.map_or(core.latency(), |clocks| clocks as usize);
        let (top, timing) = (&interface.name, Timing { latency, ..core.timing });
        let claims = |interface: &Interface, wired: &[bool]| {
            properties(&*kind, &UnderProof { interface, timing, wired }, is_generated)
        };
        let (mut properties, limit) =
            (claims(interface, &[])?, Duration::from_secs(self.timeout.into()));
        let mut prover = match self.sources.top() {
            Some(_) => Prover::of_files(&self.sources.sources(), top, limit)?,
            None => Prover::of_text(core.verilog(), top, limit)?,
        };
        let parameters = &self.constants.parameter;
        // Some kinds may lack ports, or have a reset, with no --map to say so.
        let is_described = setup.mappings.len() + setup.ties.len() + parameters.len() > 0;
        if !is_generated && (is_described || kind.partial_port().is_some()) {
            let (interface, wired) =
                prover.adapt(parameters, interface, kind.partial_port(), &setup)?;
            properties = claims(&interface, &wired)?;
        }

        let mut subjects = Vec::new();
        for (kind, options) in kind.members().into_iter().filter(|_| is_generated) {
            let member = Core::of(kind, &options)?;
            let mut own = member.kind.properties(&UnderProof {
                interface: &member.interface,
                timing: member.timing,
                wired: &[],
            })?;
            own.iter_mut().for_each(|own| {
                own.claim += &format!(" This is of the stage {}, alone.", member.name())
            });
            subjects.push((Prover::of_text(member.verilog(), member.name(), limit)?, own));
        }
        subjects.push((prover, properties));
        let (mut provers, properties): (Vec<_>, Vec<_>) = subjects.into_iter().unzip();
        let properties = self.chosen(
            properties
                .into_iter()
                .enumerate()
                .flat_map(|(subject, own)| own.into_iter().map(move |own| (subject, own)))
                .collect(),
        )?;

        let (mut results, mut proved, mut traced) = (Vec::new(), 0, false);
        for (subject, property) in &properties {
            let prover = &mut provers[*subject];
            let started = Instant::now();
            let verdict = prover.decide(property)?;
            let seconds = started.elapsed().as_secs_f64();
            let wants_trace = !traced && matches!(verdict, ProofResult::Refuted);
            let trace = wants_trace.then(|| self.save_trace(prover, property)).flatten();
            traced |= trace.is_some();
            proved += usize::from(matches!(verdict, ProofResult::Proved));
            let (result, detail) = self.describe(property, &verdict);
            if !self.json {
                let mut out = io::stdout();
                writeln!(out, "{}: {}", property.name, property.claim)?;
                writeln!(out, "  {detail}")?;
                if let Some(path) = &trace {
                    writeln!(out, "  The trace is in {path}.")?;
                }
            }
            results.push(PropertyJson {
                name: &property.name,
                claim: &property.claim,
                result,
                method: property.method.into(),
                clocks: property.method.try_as_bounded(),
                counterexample: trace,
                seconds,
            });
        }

        let all = proved == properties.len();
        let summary = match self.json {
            true => json_line(&ProofJson { top, proved: all, properties: results }),
            false => format!(
                "{}: {proved} of {} proved for {top}",
                if all { "PASS" } else { "FAIL" },
                properties.len()
            ),
        };
        writeln!(io::stdout(), "{summary}")?;
        Ok(if all { Exit::Success } else { Exit::Failure })
    }

    /// Each property has the number of its prover beside it.
    fn chosen(&self, mut properties: Vec<(usize, Property)>) -> Result<Vec<(usize, Property)>> {
        let names = properties.iter().map(|(_, property)| &property.name).unique().collect_vec();
        if let Some(unknown) = self.only.iter().find(|name| !names.contains(name)) {
            bail!(
                "--only: this core has no property {unknown:?}; it has {}",
                names.iter().join(", ")
            );
        }
        properties
            .retain(|(_, property)| self.only.is_empty() || self.only.contains(&property.name));
        Ok(properties)
    }

    /// Returns the file's name. A trace that cannot be written does not hide the verdict.
    fn save_trace(&self, prover: &mut Prover, property: &Property) -> Option<String> {
        let path = self.vcd.clone().unwrap_or("counterexample.vcd".into());
        PendingFile::for_trace(&path, None)
            .and_then(|out| prover.write_trace(property, out))
            .inspect_err(|error| remark(format_args!("The trace was not saved: {error}")))
            .ok()?;
        Some(path.display().to_string())
    }

    /// Gives the verdict as one word, and as a sentence.
    fn describe(&self, property: &Property, verdict: &ProofResult) -> (&'static str, String) {
        let proved =
            |how: &str| ("proved", format!("Proved{how}. Its assumptions are satisfiable."));
        match (verdict, property.method) {
            (ProofResult::Proved, Method::Combinational) => proved(" for all inputs"),
            (ProofResult::Proved, Method::Bounded(clocks)) => {
                proved(&format!(", bounded: {clocks} clocks, from any state before reset"))
            }
            (ProofResult::Proved, Method::Induction) => proved(" by induction, for all time"),
            (ProofResult::Proved, Method::Structural) => {
                ("proved", "Proved from the wiring.".into())
            }
            (ProofResult::Refuted, _) => ("refuted", "FALSE: there is a counterexample.".into()),
            (ProofResult::Joined(outputs), _) => {
                ("refuted", format!("FALSE: a path reaches {}.", outputs.join(", ")))
            }
            (ProofResult::Vacuous, _) => {
                ("vacuous", "NOT PROVED: the case that it speaks of can never arise.".into())
            }
            (ProofResult::TimedOut, _) => (
                "timeout",
                format!(
                    "NOT PROVED: no answer in {} s. Give a longer --timeout, or use `fecgen verify`.",
                    self.timeout
                ),
            ),
        }
    }
}
