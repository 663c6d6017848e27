//! A user's core as Yosys flattens it: single gates, registers and memories.

use std::collections::BTreeMap;
use std::time::Instant;

use itertools::Itertools;

use crate::error::{Error, Result};
use crate::flow::elaboration::known_cause;
use crate::flow::rtl::design::{Design, PROBE};
use crate::flow::sources::Staged;
use crate::flow::tool::Workspace;
use crate::flow::yosys::json::{Cell, JsonBit, JsonDesign, JsonModule, JsonPort, NetName, digit};
use crate::flow::yosys::{self, ONLY_THE_CIRCUIT, SHOW_UNKNOWNS, Yosys};
use crate::verify::foreign::Pins;

/// Yosys may take this many times `--timeout` to read a design.
const TIMEOUTS_TO_READ: u32 = 60;

/// A refusal gives the source line of a cell that has state. Other cells' lines would only swell the netlist.
const FORGET_PLACES: &str = "setattr -unset src t:$*dff* t:$dlatch t:$mem_v2 %% %n";

#[derive(Clone, Copy)]
pub(in crate::flow::rtl) enum NetDriver {
    Undriven,
    /// It is this bit of the pins.
    Input(usize),
    /// It is this cell, and this bit of its output.
    Cell(usize, usize),
}

pub(in crate::flow::rtl) struct Flat {
    pub pins: Pins,
    /// These are the bits of all the pins, the inputs first.
    pub pin_bits: Vec<JsonBit>,
    pub cells: Vec<Cell>,
    /// These two have an entry for each net.
    pub drivers: Vec<NetDriver>,
    pub initial: Vec<Option<bool>>,
    /// The names of nets that the user wrote, with dots between the levels of the hierarchy.
    pub names: BTreeMap<String, NetName>,
}

/// Refuses a design that the builtin simulator could only get wrong.
pub(super) fn refusal(problem: impl std::fmt::Display) -> Error {
    Error::new(format!(
        "{problem}, which the builtin simulator cannot run faithfully; use --simulator icarus"
    ))
}

/// These steps keep only the logic that reaches an output. Each `assign` needs a buffer first,
/// or a net with two drivers would join them.
const PRUNE: &str = "delete o:* t:$memwr* t:$meminit* %% %ci* %n t:* %i";

/// The script must not optimise, since that would choose a value for each X, and for a register before its reset.
fn script(prunes: bool) -> String {
    let (buffer, prune) = if prunes { ("insbuf", PRUNE) } else { ("", "") };
    let drivers = yosys::check_drivers(&format!("insbuf; {prune}"));
    format!(
        "delete {PROBE}; hierarchy -auto-top; {drivers}; {buffer}; proc; {ONLY_THE_CIRCUIT}; \
         {buffer}; flatten; {buffer}; {prune}; opt_expr -keepdc; opt_clean; memory_collect; \
         {SHOW_UNKNOWNS}; setundef -anyseq; pmuxtree; {FORGET_PLACES}; techmap; opt_clean; write_json flat.json"
    )
}

impl Flat {
    /// `sources` has the probe, with the core in it.
    pub fn read(design: &Design, workspace: &Workspace, sources: &Staged) -> Result<Self> {
        let yosys =
            Yosys { workspace, deadline: Instant::now() + design.timeout * TIMEOUTS_TO_READ };
        let (mut finished, top) = (yosys.read(sources, PROBE, &script(false))?, &design.top);
        let conflict =
            || yosys::complaint(&workspace.read("drivers.txt").ok()?, "conflicting drivers");
        // Only the logic that reaches an output counts. That is slow to find, so it waits for a complaint.
        if conflict().is_some() {
            finished = yosys.read(sources, PROBE, &script(true))?;
        }
        known_cause(&finished, &design.instance())?;
        if let Some((net, _)) = conflict() {
            return Err(refusal(format!("{net} has more than one driver")));
        }
        let advice = match &finished.log {
            log if log.contains("$readmem") => "Its path starts from the working folder.",
            _ if !sources.has_system_verilog => {
                "If this is SystemVerilog, end the file's name in .sv. What Yosys cannot synthesise needs --simulator icarus or verilator."
            }
            _ => "What Yosys cannot synthesise needs --simulator icarus or verilator.",
        };
        finished.success().map_err(|error| error.followed_by(format_args!("\n{advice}")))?;
        design.instance().check_widths(&yosys.parameter_widths(PROBE)?)?;
        let mut modules = JsonDesign::read(workspace, "flat.json")?.modules.into_values();
        let module = modules.find(|module| module.attributes.contains_key("top"));
        Self::new(module.ok_or_else(|| refusal(format!("{top} is an empty module")))?)
    }

    fn new(module: JsonModule) -> Result<Self> {
        let mut ports = module.ports()?;
        if let Some(port) = ports.iter().find(|port| port.direction == "inout") {
            return Err(refusal(format!("the port {} is an inout", port.name)));
        }
        ports.sort_by_key(|port| port.direction != "input");
        let pins = Pins::new(ports.iter().map(JsonPort::pin).collect());
        let pin_bits = ports.into_iter().flat_map(|port| port.bits).collect_vec();
        let cells = module.cells.into_values().collect_vec();

        let numbers = module.netnames.values().flat_map(|name| &name.bits);
        let nets = numbers.filter_map(JsonBit::net).max().map_or(0, |last| last + 1);
        let (mut drivers, mut initial) = (vec![NetDriver::Undriven; nets], vec![None; nets]);
        let inputs = pin_bits[..pins.input_bits()].iter().zip((0..).map(NetDriver::Input));
        let outputs = cells.iter().enumerate().flat_map(|(number, cell)| {
            cell.bits(false).zip((0..).map(move |bit| NetDriver::Cell(number, bit)))
        });
        for (wire, driver) in inputs.chain(outputs) {
            if let JsonBit::Net(net) = *wire {
                drivers[net] = driver;
            }
        }
        for name in module.netnames.values() {
            for (bit, wire) in name.bits.iter().enumerate() {
                if let (JsonBit::Net(net), Some(init)) = (*wire, &name.attributes.init) {
                    initial[net] = initial[net].or(digit(init, bit).level());
                }
            }
        }
        let names = module
            .netnames
            .into_iter()
            .filter(|(name, net)| net.hide_name == 0 && !name.contains('$'));
        Ok(Self { pins, pin_bits, cells, drivers, initial, names: names.collect() })
    }

    /// Finds the name nearest to the top that any of the wires has.
    pub fn name_of(&self, wires: &[JsonBit]) -> String {
        let has_one = |name: &NetName| name.bits.iter().any(|wire| wires.contains(wire));
        let names = self.names.iter().filter(|(_, net)| has_one(net));
        let best = names.min_by_key(|(name, net)| {
            (name.matches('.').count(), net.bits.len().abs_diff(wires.len()))
        });
        best.map_or("a net with no name".into(), |(name, _)| name.clone())
    }
}
