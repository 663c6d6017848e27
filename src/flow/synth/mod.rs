//! Synthesis with Yosys, and place and route with nextpnr.

mod cells;
mod placement;
mod routing;
mod target;

use std::path::Path;

use itertools::Itertools;

pub(crate) use cells::CellCounts;
pub(crate) use placement::{Placement, Routed, Strategy};
pub(crate) use routing::Routing;
pub(crate) use target::Target;

use super::remake::typed_command;
use super::template::{context, render};
use super::tool::{self, Workspace};
use super::yosys::json::JsonDesign;
use super::{File, bundle, write_all};
use crate::error::{Result, bail};
use crate::kind::Core;

const SCRIPT: &str = include_str!("synth.ys");

/// With more LUTs than this, the default placer's wires are too long for the router to finish.
const MOST_LUTS_FOR_HEAP: usize = 20_000;

/// The ports that get pins. The others are left open, as the ends of a larger design's wires.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Pinned {
    All,
    /// Only the ports of one bit get pins, since the package has too few for the rest.
    Control,
    Clock,
}

/// A core as cells of a device.
pub(crate) struct Synthesis<'a> {
    core: &'a Core,
    target: Target,
    workspace: Workspace,
    /// The cells of each module, the top one first.
    pub stages: Vec<(String, CellCounts)>,
    pub pins: Pinned,
    /// There is none if the core is not to be placed.
    pub strategy: Option<Strategy>,
    files: Vec<File>,
}

impl<'a> Synthesis<'a> {
    /// With no `strategy`, the size of the core chooses one.
    pub fn run(
        core: &'a Core,
        target: Target,
        will_place: bool,
        pins: Pinned,
        strategy: Option<Strategy>,
    ) -> Result<Self> {
        // Both tools are looked for first, so that a missing one costs no waiting.
        tool::find("yosys")?;
        let (placer, workspace) = (target.placer().filter(|_| will_place), Workspace::new()?);
        if let Some(placer) = &placer {
            tool::find(placer.tool)?;
            if !strategy.unwrap_or(Strategy::Heap).is_in(&workspace, placer)? {
                bail!(
                    "--placer: this {} has no static placer; install a newer one, or leave it out",
                    placer.tool
                );
            }
        }

        let netlist = &core.netlist;
        let port_bits: usize = netlist.ports.iter().map(|&port| netlist.signals[port].width).sum();
        let is_short = target.placer().is_some_and(|placer| port_bits >= placer.pins);
        let pins = if pins == Pinned::All && is_short { Pinned::Control } else { pins };
        let open_ports =
            netlist.ports.iter().map(|&port| &netlist.signals[port]).filter(|port| {
                pins == Pinned::Clock || (pins == Pinned::Control && port.width > 1)
            });
        let unpinned = open_ports.map(|port| port.name.clone()).collect_vec();
        let script = render(
            SCRIPT,
            context! { name => core.name(), synth => target.command(), unpinned, has_boundaries => netlist.has_boundaries() },
        );

        let name = |suffix: &str| format!("{}{suffix}", core.name());
        let files = vec![
            bundle::hdl(core, super::Language::Verilog)?,
            File { name: name(".ys"), text: core.header("# ") + &script },
        ];
        files.iter().try_for_each(|file| workspace.write(file))?;
        let arguments = ["-q", "-l", "yosys.log", "-s", &name(".ys")];
        let finished = workspace.try_run("yosys", &arguments, None)?;
        if finished.log.contains("Re-definition of module") {
            bail!("--name: {} is the name of a cell of {target}; choose another", core.name());
        }
        finished.success()?;
        let design = JsonDesign::read(&workspace, &name(".json"))?;
        let stages = cells::by_stage(core, &files[0], design.module(core.name())?);
        let is_large =
            stages.iter().map(|(_, cells)| *cells).sum::<CellCounts>().luts > MOST_LUTS_FOR_HEAP;
        let strategy = match (&placer, strategy) {
            (None, _) => None,
            (Some(placer), None) if is_large && Strategy::Static.is_in(&workspace, placer)? => {
                Some(Strategy::Static)
            }
            _ => strategy.or(Some(Strategy::Heap)),
        };
        Ok(Self { core, target, workspace, stages, pins, strategy, files })
    }

    /// Returns `None` if the core is not to be placed.
    pub fn place(
        &self,
        seed: u32,
        goes_on: impl FnMut(&Routing) -> bool,
    ) -> Result<Option<Placement>> {
        let place = |(placer, strategy)| {
            placement::place(&self.workspace, &placer, self.core.name(), (strategy, seed), goes_on)
        };
        self.target.placer().zip(self.strategy).map(place).transpose()
    }

    pub fn cells(&self) -> CellCounts {
        self.stages.iter().map(|(_, cells)| *cells).sum()
    }

    /// Copies the Verilog, the script, the netlist and the logs to a folder. nextpnr's is that of `seed`.
    pub fn keep(&mut self, folder: &Path, seed: Option<u32>, force: bool) -> Result<()> {
        let netlist = format!("{}_netlist.v", self.core.name());
        let log = seed.map(placement::log_of);
        let of_yosys =
            [(netlist.as_str(), netlist.as_str(), "// "), ("yosys.log", "yosys.log", "# ")];
        let of_nextpnr = log.as_deref().map(|log| (log, "nextpnr.log", "# "));
        for (source, name, comment) in of_yosys.into_iter().chain(of_nextpnr) {
            if self.workspace.path(source).exists() {
                self.files.push(File {
                    name: name.into(),
                    text: self.core.header(comment) + &self.workspace.read(source)?,
                });
            }
        }
        let command = typed_command();
        let files = self.files.drain(..).map(|file| file.made_by(self.core, &command));
        write_all(folder, &files.collect_vec(), force).map(drop)
    }
}
