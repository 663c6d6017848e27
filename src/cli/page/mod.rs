//! The page that steps through a simulation. It is one file, with its drawings, its values and its script.

mod beats;
mod cards;
mod traces;
mod working;

use std::io::Write;
use std::path::Path;

use serde::Serialize;

use self::beats::PortBeats;
use self::cards::{Card, Picture};
use self::traces::Traces;
use crate::draw::{GateLogic, STYLE, escaped, sections};
use crate::error::Result;
use crate::flow::remake::typed_command;
use crate::flow::template::{context, render};
use crate::flow::{File, MARK, PendingFile};
use crate::interface::Coding;
use crate::kind::Core;
use crate::netlist::TOP;
use crate::sim::Simulator;
use crate::text::json_line;

/// A page ends at whichever of these comes first, which keeps it to about ten megabytes.
const MOST_CLOCKS: usize = 5000;
const MOST_CHANGES: usize = 1_000_000;

/// This is all that the script knows.
#[derive(Serialize)]
struct RecordedRun<'a> {
    clocks: usize,
    is_cut: bool,
    /// A symbol that comes out has the place in its word that it had going in.
    corrects_in_place: bool,
    stages: Option<Picture>,
    cards: Vec<Card<'a>>,
    input: Option<PortBeats>,
    output: Option<PortBeats>,
    #[serde(flatten)]
    traces: Traces,
}

pub(super) struct SteppingPage<'a> {
    core: &'a Core,
    logic: GateLogic<'a>,
    run: RecordedRun<'a>,
    out: PendingFile,
}

impl<'a> SteppingPage<'a> {
    pub fn create(core: &'a Core, path: &Path, force: bool) -> Result<Self> {
        let out = PendingFile::ending_in("html", path, force)?;
        let (logic, mut traces) = (GateLogic::new(core), Traces::default());
        let sections = sections(&logic, core.name(), true);
        let stages = sections.iter().find(|section| section.figure.is_none());
        let modules = core.netlist.stages().chain([TOP]);
        let is_decoder = matches!(core.interface.coding, Coding::Decodes { .. });
        let run = RecordedRun {
            clocks: 0,
            is_cut: false,
            corrects_in_place: is_decoder && core.kind.field().is_some(),
            stages: stages.map(|section| Picture::new(&logic, section, &mut traces)),
            cards: modules
                .filter_map(|module| Card::new(core, &logic, &sections, module, &mut traces))
                .collect(),
            input: PortBeats::new(core, true, &mut traces),
            output: PortBeats::new(core, false, &mut traces),
            traces,
        };
        drop(sections);
        Ok(Self { core, logic, run, out })
    }

    /// Adds the clock that a simulator of a traced program has just run.
    pub fn record(&mut self, simulator: &Simulator<1>) {
        let run = &mut self.run;
        run.is_cut = run.clocks == MOST_CLOCKS || run.traces.changes >= MOST_CHANGES;
        if run.is_cut {
            return;
        }
        run.traces.record(run.clocks, simulator);
        for working in run.cards.iter_mut().flat_map(|card| &mut card.workings) {
            working.record(&self.logic, &mut run.traces, simulator);
        }
        run.input
            .iter_mut()
            .chain(&mut run.output)
            .for_each(|port| port.record(self.core, run.clocks, simulator));
        run.clocks += 1;
    }

    /// Writes the file. Returns the last clock that it has, if the run went on after that.
    pub fn finish(mut self) -> Result<Option<usize>> {
        let values = context! {
            mark => MARK,
            version => env!("CARGO_PKG_VERSION"),
            name => escaped(self.core.name()),
            summary => escaped(&format!("{} {}", self.core.summary(), self.core.timing())),
            command => escaped(&typed_command()),
            style => format!("{STYLE}\n{}", include_str!("page.css")),
            // No text in the data can then end the script's element.
            run => json_line(&self.run).replace('<', "\\u003c"),
            script => include_str!("page.js"),
        };
        self.out.write_all(
            &File { name: String::new(), text: render(include_str!("page.html"), values) }.bytes(),
        )?;
        self.out.finish()?;
        Ok(self.run.is_cut.then(|| self.run.clocks - 1))
    }
}
