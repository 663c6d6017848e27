//! Deciding properties. Yosys turns the Verilog into an and-inverter graph, which is decided
//! case by case if few of its inputs matter, and otherwise by ABC.

use std::rc::Rc;
use std::time::{Duration, Instant};

use itertools::Itertools;

use super::adapter::{self, ADAPTER};
use super::cases::{self, Finding};
use super::graph::Graph;
use super::trace::{named_nets, replay};
use super::verilog::flattened_name;
use super::wiring::{self, LIST_LATCHES, LIST_OTHER_CLOCKS};
use crate::error::{Error, Result, bail};
use crate::flow::abc::{Abc, AbcAnswer};
use crate::flow::elaboration::known_cause;
use crate::flow::files::note_in_trace;
use crate::flow::instance::Instance;
use crate::flow::sources::Staged;
use crate::flow::tool::{self, Finished, Workspace};
use crate::flow::yosys::json::{JsonDesign, JsonPort};
use crate::flow::yosys::{SHOW_UNKNOWNS, Yosys};
use crate::flow::{PendingFile, Setting, Sources};
use crate::interface::{Interface, Role};
use crate::interrupt;
use crate::kind::proof::{Cone, FormalChecker, Goal, Property};
use crate::verify::foreign::{Pins, Setup};

/// These steps leave gates and plain flip-flops. No step may assume a value for an X or for a
/// register before reset: those become inputs, for the solver to choose.
const TO_GATES: &str = "proc -norom; setattr -unset init properties %n; flatten; \
    memory_collect; memory_map; opt_clean; async2sync; setundef -undriven -anyseq; \
    opt_expr -keepdc; opt_clean; techmap; dffunmap";
const FREE_UNKNOWNS: &str = "opt_clean; setundef -undriven -anyseq; delete t:$anyseq; setundef -undriven -expose; check -assert";

/// Most of a checker's gates have a constant operand, and folding those makes the later steps three times
/// as fast. It also drops a net that is only read inverted, which a trace must show.
const FOLD: &str = "opt_expr -keepdc;";

const LIST_PATHS: &str = "splitnets; select -write paths.txt \
    i:s_axis_* %co*:-$_DFF_P_ o:m_axis_* %i i:m_axis_* %co*:-$_DFF_P_ o:s_axis_* %i";

pub(crate) enum ProofResult {
    Proved,
    Refuted,
    /// A combinational path reaches these outputs.
    Joined(Vec<String>),
    /// It holds only because what it speaks of never happens.
    Vacuous,
    TimedOut,
}

/// Why a step gave no answer.
enum Stop {
    TimedOut,
    Failed(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

impl Stop {
    /// `if_late` is the message where time ran out.
    fn into_error(self, if_late: &str) -> Error {
        if let Self::Failed(error) = self { error } else { Error::new(if_late) }
    }
}

fn in_time(finished: Finished) -> Result<Finished, Stop> {
    if finished.timed_out { Err(Stop::TimedOut) } else { Ok(finished) }
}

fn unreadable() -> Error {
    Error::new("cannot read the graph that yosys wrote")
}

pub(crate) struct Prover {
    workspace: Workspace,
    sources: Staged,
    instance: Instance,
    /// The module that has our ports: the top, or an adapter around it.
    root: String,
    abc: Abc,
    /// Each property may take this long.
    limit: Duration,
    deadline: Instant,
    /// The core has been checked, and is in the workspace as `core.il`.
    has_core: bool,
    /// The checker whose graph is in the workspace.
    loaded: Option<Rc<str>>,
    proved_lemmas: Vec<(Rc<str>, &'static str)>,
}

impl Prover {
    pub fn of_files(sources: &Sources, top: &str, limit: Duration) -> Result<Self> {
        tool::find("yosys")?;
        let mut workspace = Workspace::new()?;
        Ok(Self {
            sources: sources.stage_for_yosys(&mut workspace)?,
            workspace,
            root: top.into(),
            instance: Instance { top: top.into(), parameters: Vec::new() },
            abc: Abc::find()?,
            limit,
            deadline: Instant::now(),
            has_core: false,
            loaded: None,
            proved_lemmas: Vec::new(),
        })
    }

    pub fn of_text(verilog: String, top: &str, limit: Duration) -> Result<Self> {
        let mut prover = Self::of_files(&Sources::default(), top, limit)?;
        prover.workspace.put("core.v", verilog)?;
        prover.sources.files.push("core.v".into());
        Ok(prover)
    }

    /// Puts the core behind our ports. Returns its interface with just the ports that it has, and
    /// which elements of its `partial_port` it has.
    pub fn adapt(
        &mut self,
        parameters: &[Setting],
        interface: &Interface,
        partial_port: Option<Role>,
        setup: &Setup,
    ) -> Result<(Interface, Vec<bool>)> {
        self.instance.parameters = parameters.into();
        let module = &self.instance.to_string();
        self.workspace
            .put("adapter.v", format!("module {ADAPTER};\n    {module} core ();\nendmodule\n"))?;
        self.sources.files.push("adapter.v".into());
        (self.root, self.deadline) = (ADAPTER.into(), Instant::now() + self.limit);
        let if_late = "yosys did not finish reading the design; give a longer --timeout";
        let read = self
            .read_sources("proc; write_json pins.json")
            .map_err(|stop| stop.into_error(if_late));
        read.and_then(Finished::success).map_err(|error| self.sources.explain(error))?;
        self.instance.check_widths(&self.reader().parameter_widths(ADAPTER)?)?;
        let design = JsonDesign::read(&self.workspace, "pins.json")?;
        let core = design.module(ADAPTER)?.cells.get("core").ok_or_else(unreadable)?;
        let pins =
            Pins::new(design.module(&core.kind)?.ports()?.iter().map(JsonPort::pin).collect());
        let wiring = setup
            .wiring(interface, &pins)
            .map_err(|error| Error::new(format!("{error}\n{}", pins.listing())))?;
        let interface = adapter::narrowed(interface, &wiring, partial_port.is_some())?;
        self.workspace
            .put("adapter.v", adapter::verilog(module, &interface, setup, &wiring, &pins))?;
        let bits = interface.output_field().degree();
        Ok((interface, partial_port.map_or(Vec::new(), |port| wiring.wired_elements(port, bits))))
    }

    pub fn decide(&mut self, property: &Property) -> Result<ProofResult> {
        self.deadline = Instant::now() + self.limit;
        let verdict = self.read_core().and_then(|()| match &property.checker {
            Some(checker) => self.decide_behaviour(checker),
            None => self.decide_structure(),
        });
        match verdict {
            Ok(verdict) => Ok(verdict),
            Err(Stop::TimedOut) => Ok(ProofResult::TimedOut),
            Err(Stop::Failed(error)) => Err(self.sources.explain(error)),
        }
    }

    /// Writes a counterexample to a property that was refuted.
    pub fn write_trace(&mut self, property: &Property, mut out: PendingFile) -> Result<()> {
        self.deadline = Instant::now() + self.limit;
        let checker = property.checker.as_ref().expect("only a checker refutes");
        let found = self
            .build(&checker.verilog, true)
            .and_then(|()| self.is_violated(checker.violation, true));
        found.map_err(|stop| stop.into_error("it took longer than --timeout"))?;
        let (design, read) =
            (JsonDesign::read(&self.workspace, "model.json")?, |name| self.workspace.read(name));
        let nets = named_nets(&read("model.wires")?, design.module("properties")?);
        note_in_trace(&mut out, &format!("A counterexample to: {}", property.claim))?;
        replay(&self.graph()?, &nets, &read("found.txt")?, &mut out)?;
        out.finish()
    }

    fn graph(&self) -> Result<Graph> {
        Graph::read(&self.workspace.read("model.aag")?).ok_or_else(unreadable)
    }

    fn decide_behaviour(&mut self, checker: &FormalChecker) -> Result<ProofResult, Stop> {
        let mut may_fail = checker.lemmas.is_empty();
        for (verilog, goal) in &checker.lemmas {
            may_fail = may_fail || !self.lemma_holds(verilog, *goal)?;
        }
        self.load(&checker.verilog)?;
        Ok(if may_fail && self.is_violated(checker.violation, false)? {
            ProofResult::Refuted
        } else if self.can_rise(checker.cover, false)? {
            ProofResult::Proved
        } else {
            ProofResult::Vacuous
        })
    }

    /// Several properties may rest on one lemma.
    fn lemma_holds(
        &mut self,
        verilog: &Rc<str>,
        goal @ (output, cone): Goal,
    ) -> Result<bool, Stop> {
        let lemma = (verilog.clone(), output);
        if self.proved_lemmas.contains(&lemma) {
            return Ok(true);
        }
        self.load(verilog)?;
        let holds = match cone.base() {
            None => !self.is_violated(goal, false)?,
            // An induction that fails shows nothing, so that is no error.
            Some(base) => {
                self.stays_low(output, &base)?
                    && self.stays_low(output, &cone.attempts(false)[0])?
            }
        };
        self.proved_lemmas.extend(holds.then_some(lemma));
        Ok(holds)
    }

    fn stays_low(&self, output: &str, solve: &str) -> Result<bool, Stop> {
        let (_, read) = self.only_output(output)?;
        match self.abc.solve(&self.workspace, [&read, solve, ""], self.time_left())? {
            AbcAnswer::TimedOut => Err(Stop::TimedOut),
            answer => Ok(answer == AbcAnswer::StaysLow),
        }
    }

    fn decide_structure(&self) -> Result<ProofResult, Stop> {
        self.on_gates("", &flattened_name(&self.instance.top), [FOLD, LIST_PATHS])?;
        let name = |line: &str| line.rsplit('/').next().unwrap_or(line).to_owned();
        let outputs = self.workspace.read("paths.txt")?.lines().map(name).collect_vec();
        Ok(match outputs.is_empty() {
            true => ProofResult::Proved,
            false => ProofResult::Joined(outputs),
        })
    }

    fn read_core(&mut self) -> Result<(), Stop> {
        if self.has_core {
            return Ok(());
        }
        let flatten = wiring::flatten_and_check();
        self.workspace.put("address_guard.v", include_str!("address_guard.v"))?;
        let finished = self.read_sources(&format!(
            "{flatten}; {LIST_LATCHES}; opt_expr -keepdc; memory_collect; techmap -max_iter 1 -map address_guard.v; \
            {SHOW_UNKNOWNS}; memory_map; rename -top {}; write_rtlil core.il",
            flattened_name(&self.instance.top)
        ))?;
        wiring::judge(&self.workspace)?;
        wiring::judge_registers(&self.workspace)?;
        finished.success()?;
        self.has_core = true;
        Ok(())
    }

    /// Reads the design, and then takes `steps`.
    fn read_sources(&self, steps: &str) -> Result<Finished, Stop> {
        let finished = in_time(self.reader().read(&self.sources, &self.root, steps)?)?;
        known_cause(&finished, &self.instance)?;
        Ok(finished)
    }

    fn load(&mut self, verilog: &Rc<str>) -> Result<(), Stop> {
        if self.loaded.as_ref() == Some(verilog) { Ok(()) } else { self.build(verilog, false) }
    }

    /// Makes the graph of a checker. One for a trace keeps every net, and has their names beside it.
    fn build(&mut self, verilog: &Rc<str>, is_for_trace: bool) -> Result<(), Stop> {
        let (fold, last_steps) =
            if is_for_trace { ("", "opt_clean; write_json model.json;") } else { (FOLD, "") };
        self.loaded = None;
        self.workspace.put("properties.v", &**verilog)?;
        let steps = format!(
            "{LIST_OTHER_CLOCKS}; aigmap; {last_steps} write_aiger -zinit -map model.aim model.aig; \
            write_aiger -zinit -ascii -vmap model.wires model.aag"
        );
        let built = self.on_gates("read_verilog properties.v; ", "properties", [fold, &steps]);
        wiring::judge_registers(&self.workspace)?;
        built?;
        self.loaded = Some(verilog.clone());
        Ok(())
    }

    /// A counterexample is left in `found.txt`, for certain with `keeps_inputs`.
    fn is_violated(&self, goal: Goal, keeps_inputs: bool) -> Result<bool, Stop> {
        let (name, Cone::Unrolled(clocks)) = goal else {
            return self.can_rise(goal, keeps_inputs);
        };
        let graph = self.graph()?;
        match cases::try_all(&graph, self.only_output(name)?.0, clocks, self.deadline) {
            Finding::StaysLow => Ok(false),
            Finding::TooManyCases => self.can_rise(goal, keeps_inputs),
            Finding::TimedOut if interrupt::happened() => Err(Error::new("interrupted").into()),
            Finding::TimedOut => Err(Stop::TimedOut),
            Finding::Rises(set) => {
                let digit = |input| if set.contains(&input) { '1' } else { '0' };
                let text: String = (0..clocks * graph.inputs.len()).map(digit).collect();
                self.workspace.put("found.txt", text)?;
                Ok(true)
            }
        }
    }

    fn can_rise(&self, (output, problem): Goal, keeps_inputs: bool) -> Result<bool, Stop> {
        let (_, read) = self.only_output(output)?;
        let afterwards = if keeps_inputs { problem.write_inputs() } else { "" };
        for attempt in problem.attempts(keeps_inputs) {
            let script = [read.as_str(), &attempt, afterwards];
            match self.abc.solve(&self.workspace, script, self.time_left())? {
                AbcAnswer::GaveUp => {}
                AbcAnswer::TimedOut => return Err(Stop::TimedOut),
                answer => return Ok(answer == AbcAnswer::CanRise),
            }
        }
        Err(Error::new(format!(
            "none of ABC's solvers could decide {output}; it may have run out of memory"
        ))
        .into())
    }

    /// Returns an output's number, and the ABC commands that read the graph and tie all the others low.
    fn only_output(&self, name: &str) -> Result<(usize, String)> {
        let map = self.workspace.read("model.aim")?;
        let outputs = map.lines().filter_map(|line| {
            let (kind, number, _, signal) = line.split(' ').collect_tuple()?;
            (kind == "output").then_some((number, signal))
        });
        let (own, others): (Vec<_>, Vec<_>) = outputs.partition(|&(_, signal)| signal == name);
        let Some(&(kept, _)) = own.first() else {
            bail!("yosys left out the property {name}");
        };
        let others = others.iter().filter(|&&(number, _)| number != kept);
        let ties = others.map(|(number, _)| format!("; zeropo -N {number}"));
        let number = kept.parse().map_err(|_| unreadable())?;
        Ok((number, format!("read model.aig{}; scleanup", ties.format(""))))
    }

    /// Turns the core, and the checker that `read` adds, into gates, and then takes `steps`.
    fn on_gates(&self, read: &str, top: &str, [fold, steps]: [&str; 2]) -> Result<String, Stop> {
        let script = format!(
            "{read}read_rtlil core.il; hierarchy -check -top {top}; {TO_GATES}; {fold} {FREE_UNKNOWNS}; {steps}"
        );
        // With a port of the wrong width, the proof would be one of another circuit.
        let finished =
            in_time(self.reader().run(&["-e", "Resizing cell port properties"], &script)?)?;
        wiring::judge_ports(&finished.log)?;
        Ok(finished.success()?)
    }

    fn reader(&self) -> Yosys<'_> {
        Yosys { workspace: &self.workspace, deadline: self.deadline }
    }

    fn time_left(&self) -> Duration {
        self.deadline.saturating_duration_since(Instant::now())
    }
}
