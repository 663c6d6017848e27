//! A user's core, built once and then played in any way.

use std::cell::OnceCell;
use std::process::Command;

use itertools::Itertools;

use super::design::{Design, Engine};
use super::player::Player;
use super::verilog;
use super::vhdl::Entity;
use crate::error::{Error, Result};
use crate::flow::PendingFile;
use crate::flow::files::keep_trace;
use crate::flow::sources::Staged;
use crate::flow::tool::{Finished, Workspace};
use crate::verify::monitor::Pins;

const TRACE: &str = "trace.txt";

pub(crate) struct Module {
    pub design: Design,
    pub pins: Pins,
    workspace: Workspace,
    sources: Staged,
    /// Of a core in VHDL.
    entity: Option<Entity>,
    /// That is slow, and so waits until the ports are known to be right.
    built: OnceCell<Result<(), String>>,
}

/// Why a simulator stopped before it was told to.
pub(super) struct EarlyEnd {
    finished: Finished,
    remarks: Vec<String>,
}

impl Module {
    pub fn read(design: Design) -> Result<Self> {
        let mut workspace = Workspace::new()?;
        let sources = match design.engine {
            Engine::Verilog(_) => design.sources.stage(&mut workspace)?,
            Engine::Ghdl => design.sources.stage_vhdl(&workspace)?,
        };
        let read = match design.engine {
            Engine::Verilog(simulator) => {
                verilog::pins(&design, simulator, &workspace, &sources).map(|pins| (pins, None))
            }
            Engine::Ghdl => Entity::read(&design, &workspace, &sources)
                .map(|entity| (entity.pins(), Some(entity))),
        };
        let (pins, entity) = read.map_err(|error| sources.explain(error))?;
        Ok(Self { design, pins, workspace, sources, entity, built: OnceCell::new() })
    }

    pub fn build(&self) -> Result<()> {
        let Self { design, pins, workspace, sources, .. } = self;
        let build = || match (&self.entity, design.engine) {
            (None, Engine::Verilog(simulator)) => {
                verilog::build(design, simulator, pins, workspace, sources)
            }
            (entity, _) => {
                entity.as_ref().expect("VHDL has an entity").build(design, pins, workspace)
            }
        };
        let built =
            self.built.get_or_init(|| build().map_err(|error| sources.explain(error).to_string()));
        built.clone().map_err(Error::new)
    }

    /// The command that runs it, in the user's folder, where a core expects to find its own files.
    fn command(&self, traces: bool) -> Result<Command> {
        let Self { design, workspace, .. } = self;
        self.build()?;
        let ((tool, mut arguments), trace_option) = match (&self.entity, design.engine) {
            (None, Engine::Verilog(simulator)) => (simulator.command(workspace), "+trace="),
            (entity, _) => {
                (entity.as_ref().expect("VHDL has an entity").command(workspace), "--vcd=")
            }
        };
        if traces {
            arguments.push(
                [trace_option.into(), workspace.path(TRACE).into_os_string()].into_iter().collect(),
            );
        }
        let mut command = Command::new(tool);
        command.args(arguments);
        Ok(command)
    }

    /// Starts the simulator for `play`, which returns `None` if that ends too soon.
    pub(super) fn run(
        &self,
        (clocks, watched): (&[usize], &[usize]),
        traces: bool,
        play: impl FnOnce(&mut Player) -> Option<()>,
    ) -> Result<Option<EarlyEnd>> {
        let (remarks, finished) =
            self.workspace.converse(&mut self.command(traces)?, self.design.timeout, |talk| {
                let mut player = Player::new(talk, &self.pins, clocks, watched);
                play(&mut player).is_none().then_some(player.remarks)
            })?;
        Ok(remarks.map(|remarks| EarlyEnd { finished, remarks: remarks.into() }))
    }

    pub(super) fn keep_trace(&self, out: PendingFile, note: &str) -> Result<()> {
        keep_trace(&self.workspace.path(TRACE), out, note)
    }

    pub(super) fn explain(&self, EarlyEnd { finished, remarks }: EarlyEnd, time: u64) -> Error {
        if finished.timed_out {
            return Error::new(format!(
                "simulated time stands still after {time} ns; look for a combinational loop, or a loop with no delay. If the design is just slow, give a longer --timeout"
            ));
        }
        let lines = remarks.iter().map(String::as_str).chain(finished.log.lines());
        let last_lines = lines.tail(6).map(|line| format!("\n  {line}")).join("");
        let causes = match self.design.engine {
            Engine::Verilog(_) => "$finish, $stop, $fatal",
            Engine::Ghdl => "a failed assertion, a value out of range",
        };
        self.sources.explain(Error::new(format!(
            "the simulation ended by itself after {time} ns; look for {causes} or a combinational loop in the design, and leave testbenches out of --rtl{last_lines}"
        )))
    }
}
