//! The device under test: a user's core, built once and then played in any way.

use std::fs;
use std::sync::{Arc, OnceLock};

use itertools::Itertools;

use super::builtin::{self, Flat, GateModel};
use super::design::{Design, Engine};
use super::hdl_simulator::HdlSimulator;
use super::player::Player;
use super::stream::{FILLINGS, PowerUp};
use super::verilog;
use super::vhdl::Entity;
use crate::error::{Error, ErrorKind, Result};
use crate::flow::remake::typed_command_with;
use crate::flow::sources::Staged;
use crate::flow::tool::{self, Workspace};
use crate::sim::Program;
use crate::verify::Stimulus;
use crate::verify::foreign::{Harness, Pins, Tie};

const TRACE: &str = "trace.txt";

/// Verilator plays a stream once for each filling, and this many beats take it some seconds.
const BEATS_FOR_FILLINGS: u64 = 1 << 20;
/// All ones and all zeros are always among them, so each unknown bit takes both values.
const FEWEST_FILLINGS: usize = 3;

pub(crate) struct Dut {
    pub design: Design,
    pub pins: Pins,
    workspace: Workspace,
    sources: Staged,
    prepared: Prepared,
    /// The build is slow, and so waits until the ports are known to be right.
    built: OnceLock<Result<(), String>>,
}

/// What has been made of the sources.
enum Prepared {
    Verilog(HdlSimulator),
    Vhdl(Entity),
    Gates(GateModel),
}

impl Dut {
    /// If the simulator does not take the source, the error has the command for one that does.
    pub fn read(design: Design) -> Result<Self> {
        let (engine, tool) = (design.engine, design.engine.tool());
        Self::elaborate(design.clone()).map_err(|error| {
            let is_refused = error.kind() == ErrorKind::Tool && tool::find(tool).is_ok();
            if is_refused && engine != Engine::Ghdl {
                error.followed_by(other_simulator(design))
            } else {
                error
            }
        })
    }

    fn elaborate(design: Design) -> Result<Self> {
        let mut workspace = Workspace::new()?;
        let mut sources = match design.engine {
            Engine::Verilog(_) => design.sources.stage(&mut workspace)?,
            Engine::Ghdl => design.sources.stage_vhdl(&workspace)?,
            Engine::Builtin(_) => design.sources.stage_for_yosys(&mut workspace)?,
        };
        let read = match design.engine {
            Engine::Verilog(simulator) => verilog::pins(&design, simulator, &workspace, &sources)
                .map(|pins| (pins, Prepared::Verilog(simulator))),
            Engine::Ghdl => Entity::read(&design, &workspace, &sources)
                .map(|entity| (entity.pins(), Prepared::Vhdl(entity))),
            Engine::Builtin(simd) => {
                sources.files.push(verilog::write_probe(&design, &workspace)?);
                Flat::read(&design, &workspace, &sources)
                    .map(|flat| (flat.pins.clone(), Prepared::Gates(GateModel::new(flat, simd))))
            }
        };
        let (pins, prepared) = read.map_err(|error| sources.explain(error))?;
        Ok(Self { design, pins, workspace, sources, prepared, built: OnceLock::new() })
    }

    /// If the core is in our own simulator, this reads it into Icarus too.
    pub(super) fn in_icarus(&self) -> Option<Result<Self>> {
        let engine = Engine::Verilog(HdlSimulator::Icarus);
        self.gates().map(|_| Self::elaborate(Design { engine, ..self.design.clone() }))
    }

    /// Refuses a value that a port's type does not have.
    pub fn check_ties(&self, ties: &[Tie]) -> Result<()> {
        let Prepared::Vhdl(entity) = &self.prepared else { return Ok(()) };
        entity.check_ties(ties)
    }

    pub fn build(&self) -> Result<()> {
        let Self { design, pins, workspace, sources, .. } = self;
        let build = || match &self.prepared {
            &Prepared::Verilog(simulator) => {
                verilog::build(design, simulator, pins, workspace, sources)
            }
            Prepared::Vhdl(entity) => entity.build(design, pins, workspace),
            Prepared::Gates(_) => Ok(()),
        };
        let built =
            self.built.get_or_init(|| build().map_err(|error| sources.explain(error).to_string()));
        built.clone().map_err(Error::new)
    }

    /// Returns how many instances the simulator runs at once, and how many fillings of the unknown
    /// bits a word needs that comes only once.
    pub(super) fn capacity(
        &self,
        harness: &Harness,
        stimulus: &Stimulus,
    ) -> Result<(usize, usize)> {
        if self.design.engine != Engine::Verilog(HdlSimulator::Verilator) {
            return Ok(self.program(harness)?.map_or((1, 1), builtin::capacity));
        }
        let shape = &stimulus.spec.interface.shape;
        let beats =
            stimulus.unrepeated_words().div_ceil(shape.depth as u64) * shape.beats_in() as u64;
        Ok((1, ((BEATS_FOR_FILLINGS / beats.max(1)) as usize).clamp(FEWEST_FILLINGS, FILLINGS)))
    }

    /// Lists the further runs of a stream. Verilator has one filling a run, and ours has all at once.
    pub(super) fn other_fillings(&self, own: PowerUp) -> impl Iterator<Item = PowerUp> + use<> {
        let runs = if self.gates().is_some() { 1 } else { own.fillings };
        // Modulo 4, the numbers 1 and 2 stand for all ones and all zeros, and the others are random.
        let constant = [1, 2].into_iter().filter(move |&number| number != own.group % 4);
        let random = (1..).map(move |run| 4 * (own.group * FILLINGS as u64 + run));
        constant
            .chain(random)
            .take(runs.saturating_sub(1))
            .map(move |group| PowerUp { group, ..own })
    }

    /// Only a core in our own simulator has gates.
    pub(super) fn gates(&self) -> Option<&GateModel> {
        if let Prepared::Gates(gates) = &self.prepared { Some(gates) } else { None }
    }

    /// Compiles its gates, if it has any, for the clocks of a harness.
    pub(super) fn program(&self, harness: &Harness) -> Result<Option<Arc<Program>>> {
        let program = self.gates().map(|gates| gates.program(&harness.clocks()));
        program.transpose().map_err(|error| self.sources.explain(error))
    }

    /// Starts an outside simulator for `play`, which fails with the time in ns if that ends too soon.
    /// The inner error then says why.
    pub(super) fn run_stream(
        &self,
        stream: u64,
        (clocks, watched): (&[usize], &[usize]),
        traces: bool,
        play: impl FnOnce(&mut Player) -> Result<(), u64>,
    ) -> Result<Result<()>> {
        self.build()?;
        // The command runs in the user's folder, where a core expects to find its own files.
        let (mut command, trace_option) = match &self.prepared {
            Prepared::Verilog(simulator) => (simulator.command(&self.workspace, stream), "+trace="),
            Prepared::Vhdl(entity) => (entity.command(&self.workspace), "--vcd="),
            Prepared::Gates(_) => unreachable!("our own simulator is no command"),
        };
        command.args(traces.then(|| self.workspace.option(trace_option, TRACE)));
        let (played, finished) =
            self.workspace.converse(&mut command, self.design.timeout, |talk| {
                let mut player = Player::new(talk, &self.pins, clocks, watched);
                play(&mut player).map_err(|time| (time, player.remarks))
            })?;
        Ok(played.map_err(|(time, remarks)| {
            if finished.timed_out {
                return Error::new(format!(
                    "simulated time stands still after {time} ns; look for a combinational loop, or a loop with no delay. If the design is just slow, give a longer --timeout"
                ));
            }
            let lines = remarks.iter().map(String::as_str).chain(finished.log.lines());
            let last_lines = lines.tail(6).map(|line| format!("\n  {line}")).join("");
            let causes = match self.design.engine {
                Engine::Ghdl => "a failed assertion, a value out of range",
                _ => "$finish, $stop, $fatal",
            };
            self.sources.explain(Error::new(format!(
                "the simulation ended by itself after {time} ns; look for {causes} or a combinational loop in the design, and leave testbenches out of --rtl{last_lines}"
            )))
        }))
    }

    /// Opens the trace that the latest such run has left.
    pub(super) fn open_trace(&self) -> Result<fs::File> {
        Ok(fs::File::open(self.workspace.path(TRACE))?)
    }
}

/// Suggests a simulator that reads the design, or may. It is not taken unasked, since
/// Verilator has no X, and so passes some cores that Icarus would fail.
fn other_simulator(design: Design) -> String {
    let others = [(HdlSimulator::Icarus, "Icarus"), (HdlSimulator::Verilator, "Verilator")];
    for (simulator, name) in others {
        let engine = Engine::Verilog(simulator);
        if engine != design.engine && Dut::elaborate(Design { engine, ..design.clone() }).is_ok() {
            let command = typed_command_with("--simulator", &name.to_lowercase());
            return format!("\n{name} reads these files:\n  {command}");
        }
    }
    match tool::find("verilator") {
        Ok(_) => String::new(),
        Err(missing) => {
            format!("\n--simulator verilator takes more of SystemVerilog, but {missing}")
        }
    }
}
