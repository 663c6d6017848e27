//! `fecgen synth`: a core's size and speed on a device.

use std::io::{self, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::Args;
use indicatif::{ProgressBar, ProgressStyle};
use itertools::Itertools;
use serde::{Serialize, Serializer};

use super::Exit;
use super::hardware::CoreArgs;
use super::progress::{self, remark};
use crate::error::{Result, bail};
use crate::flow;
use crate::flow::synth::{
    CellCounts, Pinned, Placement, Routed, Routing, Strategy, Synthesis, Target,
};
use crate::interface::Shape;
use crate::kind::Core;
use crate::text::{Table, json_line};

/// Where there is no terminal for a spinner, the router's progress is written this often.
const BETWEEN_LINES: Duration = Duration::from_secs(60);

/// Run Yosys and nextpnr on a core, and report its cells and clock rate
///
/// The exit status is 1 if the core does not fit the device, or is slower than --min-mhz.
#[derive(Args)]
#[command(after_help = "Examples:
  fecgen synth bch:15,5
  fecgen synth dvb-t --low-latency --seed 1,2,3
  fecgen synth kp4 --parallel 16 --target ecp5-85k --no-pins --give-up")]
pub(super) struct Synth {
    /// The device
    #[arg(long, value_enum, default_value_t)]
    target: Target,

    /// nextpnr's seed; of several, the one with the median clock rate is reported [default: 1]
    #[arg(long, value_delimiter = ',', value_name = "N,..", value_parser = clap::value_parser!(u32).range(..1 << 31))]
    seed: Vec<u32>,

    /// Stop after Yosys
    #[arg(long, conflicts_with = "seed")]
    no_place: bool,

    /// Give pins to the clock alone, as for a core inside a larger design
    #[arg(long, conflicts_with = "no_place")]
    no_pins: bool,

    /// nextpnr's placer [default: heap; above 20,000 LUTs static, if nextpnr has it]
    #[arg(long, value_enum, conflicts_with = "no_place")]
    placer: Option<Strategy>,

    /// End nextpnr if its router stops gaining, and report that the core does not fit
    #[arg(long, conflicts_with = "no_place")]
    give_up: bool,

    /// Fail unless the clock rate that is reported is at least this
    #[arg(long, value_name = "MHZ", conflicts_with = "no_place", value_parser = parse_megahertz)]
    min_mhz: Option<f64>,

    /// Keep the Verilog, script, gate-level netlist and logs in this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,

    /// Replace files even if they are not as fecgen wrote them
    #[arg(long, requires = "out")]
    force: bool,

    /// Write a JSON object
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    core: CoreArgs,
}

#[derive(Serialize)]
struct SynthJson<'a> {
    #[serde(flatten)]
    cells: CellCounts,
    fmax_mhz: Option<f64>,
    logic_cells: Option<u64>,
    fits: Option<bool>,
    top: &'a str,
    target: String,
    placer: Option<String>,
    latency: usize,
    clocks_per_word: usize,
    clocks_per_block: usize,
    gbit_per_second: Option<f64>,
    #[serde(serialize_with = "as_object")]
    stages: &'a [(String, CellCounts)],
    critical_path: Vec<PathStep<'a>>,
    meets_min_mhz: Option<bool>,
}

#[derive(Serialize)]
struct PathStep<'a> {
    net: &'a str,
    ns: f64,
}

fn as_object<S: Serializer>(stages: &[(String, CellCounts)], out: S) -> Result<S::Ok, S::Error> {
    out.collect_map(stages.iter().map(|(name, cells)| (name, cells)))
}

impl Synth {
    pub fn run(mut self) -> Result<Exit> {
        let options = &mut self.core.options;
        options.lut_inputs = options.lut_inputs.or(self.target.wider_luts());
        let of_placing = [
            ("--no-pins", self.no_pins),
            ("--placer", self.placer.is_some()),
            ("--give-up", self.give_up),
            ("--min-mhz", self.min_mhz.is_some()),
            ("--seed", !self.seed.is_empty()),
        ];
        if let Some((flag, _)) =
            of_placing.iter().find(|(_, given)| *given && !self.target.can_place())
        {
            bail!("{flag} does not apply to {}, which is not placed; leave it out", self.target);
        }
        self.out.iter().try_for_each(|folder| flow::refuse_dash(folder, "folder"))?;
        let core = self.core.build()?;
        if self.min_mhz.is_some() && !core.netlist.is_clocked() {
            bail!("--min-mhz does not apply to a core with no clock; leave it out");
        }
        let style =
            ProgressStyle::with_template("{spinner} {msg} ({elapsed})").expect("it is valid");
        let spinner = progress::waiting("Yosys: synthesising").with_style(style);
        let pins = if self.no_pins { Pinned::Clock } else { Pinned::All };
        let mut synthesis = Synthesis::run(&core, self.target, !self.no_place, pins, self.placer)?;

        let mut placements = Vec::new();
        for &seed in if self.seed.is_empty() { &[1][..] } else { &self.seed } {
            spinner.set_message(format!(
                "nextpnr: placing {} LUTs, seed {seed}",
                synthesis.cells().luts
            ));
            let watch = self.watcher(&spinner, seed);
            placements.extend(synthesis.place(seed, watch)?.map(|placement| (seed, placement)));
        }
        spinner.finish_and_clear();
        let fmax = |placement: &Placement| {
            routed(Some(placement)).and_then(|routed| routed.fmax_mhz).unwrap_or(0.0)
        };
        placements.sort_by(|(_, a), (_, b)| fmax(a).total_cmp(&fmax(b)));
        let median = placements.get(placements.len().saturating_sub(1) / 2);
        let (seed, placement) = median.map(|(seed, placement)| (*seed, placement)).unzip();
        // The figures may have taken hours, so a file that cannot be kept does not hide them.
        let kept =
            self.out.as_ref().map_or(Ok(()), |folder| synthesis.keep(folder, seed, self.force));

        let fits = placement.is_none() || routed(placement).is_some();
        let fmax_mhz = routed(placement).and_then(|routed| routed.fmax_mhz);
        let is_fast_enough = self.min_mhz.map(|least| fmax_mhz.is_some_and(|mhz| mhz >= least));
        let report = if self.json {
            let routed = routed(placement);
            let path = routed.iter().flat_map(|routed| &routed.critical_path);
            json_line(&SynthJson {
                cells: synthesis.cells(),
                fmax_mhz,
                logic_cells: routed.map(|routed| routed.logic_cells),
                fits: placement.map(|_| fits),
                top: core.name(),
                target: self.target.to_string(),
                placer: synthesis.strategy.map(|strategy| strategy.to_string()),
                latency: core.latency(),
                clocks_per_word: core.clocks_per_word(),
                clocks_per_block: core.clocks_per_block(),
                gbit_per_second: fmax_mhz.map(|mhz| gigabits(&core, mhz)),
                stages: &synthesis.stages,
                critical_path: path.map(|(net, ns)| PathStep { net, ns: *ns }).collect(),
                meets_min_mhz: is_fast_enough,
            })
        } else {
            let verdict = self.min_mhz.filter(|_| fits).map(|least| match fmax_mhz {
                Some(mhz) if mhz >= least => format!("\nPASS: it reaches {least} MHz"),
                Some(mhz) => format!("\nFAIL: {mhz:.2} MHz is below --min-mhz {least}"),
                None => format!("\nFAIL: there is no clock rate to hold to --min-mhz {least}"),
            });
            self.to_text(&core, &synthesis, placement) + &verdict.unwrap_or_default()
        };
        writeln!(io::stdout(), "{report}")?;
        kept?;
        Ok(if fits && is_fast_enough != Some(false) { Exit::Success } else { Exit::Failure })
    }

    /// Shows the router's progress, and says whether it is to go on.
    fn watcher(&self, spinner: &ProgressBar, seed: u32) -> impl FnMut(&Routing) -> bool {
        let (mut last_line, mut has_warned) = (Instant::now(), false);
        move |routing| {
            if routing.has_begun() {
                let progress = format!("nextpnr, seed {seed}: {routing}");
                if spinner.is_hidden() && last_line.elapsed() >= BETWEEN_LINES {
                    remark(&progress);
                    last_line = Instant::now();
                }
                spinner.set_message(progress);
            }
            let Some(reason) = routing.has_stopped_gaining() else { return true };
            if !self.give_up && !std::mem::replace(&mut has_warned, true) {
                spinner.suspend(|| remark(format_args!(
                    "warning: {reason}. It is unlikely to finish; try a larger --target or a smaller --parallel. --give-up ends such a run."
                )));
            }
            !self.give_up
        }
    }

    fn to_text(&self, core: &Core, synthesis: &Synthesis, placement: Option<&Placement>) -> String {
        let mut table = Table::new(["stage", "LUTs", "flip-flops", "block RAMs", "other cells"])
            .right_aligned()
            .indented();
        let total = ("total".to_string(), synthesis.cells());
        for (name, cells) in
            synthesis.stages.iter().filter(|_| synthesis.stages.len() > 1).chain([&total])
        {
            table.row(
                std::iter::once(name.clone()).chain(
                    [cells.luts, cells.flip_flops, cells.block_rams, cells.other_cells]
                        .map(|count| count.to_string()),
                ),
            );
        }
        let verdict = match placement {
            None => "Not placed, so there is no clock rate.".into(),
            Some(Placement::Routed(routed)) => timing_text(core, routed, synthesis.pins),
            Some(Placement::Failed(message)) => format!(
                "DOES NOT FIT {}: nextpnr could not place and route it.\n  {message}",
                self.target
            ),
            Some(Placement::TooLarge(short)) => {
                let needs = short
                    .iter()
                    .map(|(name, used, available)| {
                        format!("{used} {name} and the device has {available}")
                    })
                    .join("; ");
                format!(
                    "DOES NOT FIT {}: it needs {needs}.\nTry a larger --target, a smaller --parallel, or --low-latency.",
                    self.target
                )
            }
        };
        format!("{} on {}\n\n{table}\n{verdict}", core.name(), self.target)
    }
}

fn parse_megahertz(text: &str) -> Result<f64, String> {
    let mhz = text.parse().ok().filter(|mhz: &f64| mhz.is_finite() && *mhz > 0.0);
    mhz.ok_or_else(|| "give a clock rate above 0, in MHz, such as 100 or 161.2".into())
}

fn routed(placement: Option<&Placement>) -> Option<&Routed> {
    match placement {
        Some(Placement::Routed(routed)) => Some(routed),
        _ => None,
    }
}

/// Works out the rate of coded bits, for the longest words.
fn gigabits(core: &Core, fmax_mhz: f64) -> f64 {
    let Shape { input, output, symbols_in, symbols_out, is_endless, .. } = core.interface.shape;
    if let Some(bits) = core.kind.coded_bits_a_clock() {
        return fmax_mhz * bits / 1000.0;
    }
    if let Some(rate) = &core.interface.rate {
        let sent = rate.sent_for(symbols_in.min(symbols_out)) - rate.sent_for(0);
        return fmax_mhz * sent as f64 / core.output_clocks() as f64 / 1000.0;
    }
    let bits = match is_endless {
        true => input.data_bits(),
        false => (symbols_in * input.symbol_bits).max(symbols_out * output.symbol_bits),
    };
    fmax_mhz * (bits * core.interface.shape.depth) as f64 / core.clocks_per_block() as f64 / 1000.0
}

fn timing_text(core: &Core, routed: &Routed, pins: Pinned) -> String {
    let mut text =
        format!("Logic cells: {} of {}\n", routed.logic_cells, routed.logic_cells_available);
    text += match pins {
        Pinned::All => "",
        Pinned::Control => {
            "The data ports are wider than the package, so they were given no pins.\n"
        }
        Pinned::Clock => "No port but the clock was given a pin.\n",
    };
    let Some(fmax) = routed.fmax_mhz else {
        return text + "No path runs between registers, so there is no clock rate.";
    };
    text += &format!(
        "Clock: {fmax:.1} MHz, which is {:.3} Gbit/s of codewords\nCritical path:",
        gigabits(core, fmax)
    );
    routed
        .critical_path
        .iter()
        .fold(text, |text, (net, time)| text + &format!("\n  {time:5.2} ns  {net}"))
}
