//! Runs nextpnr and reads its report.

use clap::ValueEnum;
use itertools::Itertools;
use serde_json::Value;

use super::routing::Routing;
use super::target::Placer;
use crate::error::{Error, Result};
use crate::flow::tool::Workspace;

/// No core has this name, so it is never that of the design.
const REPORT: &str = "nextpnr-report.json";

/// How nextpnr places cells.
#[derive(Clone, Copy, PartialEq, ValueEnum, strum::Display)]
#[strum(serialize_all = "lowercase")]
pub(crate) enum Strategy {
    /// nextpnr's default
    Heap,
    /// Slower, with shorter wires in a large core
    Static,
}

impl Strategy {
    /// Older builds of nextpnr have no static placer.
    pub(super) fn is_in(self, workspace: &Workspace, placer: &Placer) -> Result<bool> {
        if self == Self::Heap {
            return Ok(true);
        }
        let help = workspace.try_run(placer.tool, &["--help"], None)?.log;
        let entry = help.split("  --").find(|entry| entry.starts_with("placer "));
        Ok(entry.is_some_and(|entry| entry.contains(&self.to_string())))
    }
}

pub(crate) enum Placement {
    Routed(Routed),
    /// Each resource that the device has too few of: its name, the need and the supply.
    TooLarge(Vec<(String, u64, u64)>),
    /// No resource is short, but nextpnr gave up, with this message.
    Failed(String),
}

pub(crate) struct Routed {
    pub logic_cells: u64,
    pub logic_cells_available: u64,
    /// There is none if no path runs from a register to a register.
    pub fmax_mhz: Option<f64>,
    /// The nets along the slowest such path, each with the nanoseconds at its end.
    pub critical_path: Vec<(String, f64)>,
}

/// Names the log of a seed in the workspace.
pub(super) fn log_of(seed: u32) -> String {
    format!("nextpnr-{seed}.log")
}

/// Places and routes the module `top`, which Yosys has left in the workspace. `goes_on` is shown the router's
/// progress as it runs, and may end it.
pub(super) fn place(
    workspace: &Workspace,
    placer: &Placer,
    top: &str,
    (strategy, seed): (Strategy, u32),
    mut goes_on: impl FnMut(&Routing) -> bool,
) -> Result<Placement> {
    // The low target keeps nextpnr from failing on timing; it still makes the slowest path as fast as it can.
    let options = format!(
        "{} --json {top}.json --freq 12 --timing-allow-fail --seed {seed} --placer {strategy} --report {REPORT} --log {}",
        placer.device,
        log_of(seed)
    );
    let mut routing = Routing::default();
    let finished = workspace.follow(placer.tool, &options.split(' ').collect_vec(), |lines| {
        lines.lines().for_each(|line| routing.read(line));
        goes_on(&routing)
    })?;
    if let Some(reason) = routing.has_stopped_gaining().filter(|_| finished.timed_out) {
        return Ok(Placement::Failed(format!("It was ended, since {reason}.")));
    }
    if !finished.succeeded {
        let short = finished
            .log
            .lines()
            .filter_map(utilisation)
            .filter(|(_, used, available)| used > available)
            .collect_vec();
        let gave_up = finished.log.lines().find(|line| {
            line.starts_with("ERROR") && (line.contains("place") || line.contains("rout"))
        });
        return match gave_up {
            _ if !short.is_empty() => Ok(Placement::TooLarge(short)),
            Some(line) => Ok(Placement::Failed(line.into())),
            None => Err(finished.failure()),
        };
    }

    let report: Value = serde_json::from_str(&workspace.read(REPORT)?)
        .map_err(|error| Error::new(format!("cannot read nextpnr's report: {error}")))?;
    let cells = &report["utilization"][placer.cell];
    let clocks = report["fmax"].as_object().into_iter().flat_map(|clocks| clocks.values());
    Ok(Placement::Routed(Routed {
        logic_cells: cells["used"].as_u64().unwrap_or(0),
        logic_cells_available: cells["available"].as_u64().unwrap_or(0),
        fmax_mhz: clocks.filter_map(|clock| clock["achieved"].as_f64()).reduce(f64::min),
        critical_path: critical_path(&report),
    }))
}

/// Reads a line such as `Info:   ICESTORM_LC:  8923/ 7680   116%`.
fn utilisation(line: &str) -> Option<(String, u64, u64)> {
    let (name, counts) = line.strip_prefix("Info:")?.split_once(':')?;
    let (used, rest) = counts.split_once('/')?;
    Some((
        name.trim().into(),
        used.trim().parse().ok()?,
        rest.split_whitespace().next()?.parse().ok()?,
    ))
}

fn critical_path(report: &Value) -> Vec<(String, f64)> {
    let is_clocked = |end: &Value| end.as_str().is_some_and(|end| end.starts_with("posedge"));
    let mut paths = report["critical_paths"].as_array().into_iter().flatten();
    let path = paths.find(|path| is_clocked(&path["from"]) && is_clocked(&path["to"]));
    let mut nets: Vec<(String, f64)> = Vec::new();
    let mut time = 0.0;
    for segment in path.and_then(|path| path["path"].as_array()).into_iter().flatten() {
        time += segment["delay"].as_f64().unwrap_or(0.0);
        let name = match segment["type"].as_str() {
            Some("routing") => segment["net"].as_str(),
            Some("setup") => segment["to"]["cell"].as_str(),
            _ => None,
        };
        nets.extend(name.map(|name| (readable(name), time)));
    }
    nets
}

/// Yosys names logic after a signal near it, followed by the cells in between.
fn readable(name: &str) -> String {
    let cut = ["_SB_", "_LUT4", "_TRELLIS", "_CCU2", "_PFUMX", "$"]
        .iter()
        .filter_map(|mark| name.find(mark))
        .filter(|&at| at > 0)
        .min();
    match cut {
        Some(at) => format!("near {}", &name[..at]),
        None => name.into(),
    }
}
