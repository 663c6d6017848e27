//! The clock-by-clock table of a core's main registers.

use std::fmt;

use itertools::Itertools;

use super::table::Table;
use crate::circuit::Core;
use crate::netlist::{Radix, Shown, SignalId, TOP};
use crate::outline::{Group, Port, Role};
use crate::sim::Simulator;
use crate::verify::{hex, to_symbols};

/// A stage with more registers shows its first few, and the trace has the rest.
const MOST_COLUMNS_A_STAGE: usize = 8;
/// Wider values are cut to their low end.
const MOST_BITS: usize = 64;

pub(super) struct ClockTable<'a> {
    core: &'a Core,
    powers: bool,
    columns: Vec<Column>,
    rows: Vec<Vec<String>>,
}

struct Column {
    signal: SignalId,
    radix: Radix,
    /// The column is blank unless all of these are high.
    needs: Vec<SignalId>,
}

impl<'a> ClockTable<'a> {
    /// With `powers`, field elements are shown as powers of alpha.
    pub fn new(core: &'a Core, powers: bool) -> Self {
        let netlist = &core.netlist;
        let column = |&Shown { signal, radix, valid }: &Shown| {
            let needs = match port_of(core, signal) {
                Some(Port { role: Role::InValid | Role::OutValid | Role::OutLast, .. }) => {
                    return None;
                }
                Some(port) if port.is_payload() => {
                    let taken = (port.group == Group::InputStream).then_some(&Role::InReady);
                    port.matters_with
                        .iter()
                        .chain(taken)
                        .filter_map(|&role| core.pin(role))
                        .collect()
                }
                _ => valid.into_iter().collect(),
            };
            Some(Column { signal, radix, needs })
        };
        let stages = netlist
            .shown
            .chunk_by(|a, b| netlist.signals[a.signal].module == netlist.signals[b.signal].module);
        let columns = stages
            .flat_map(|stage| stage.iter().filter_map(column).take(MOST_COLUMNS_A_STAGE))
            .collect();
        Self { core, powers, columns, rows: Vec::new() }
    }

    pub fn clocks(&self) -> usize {
        self.rows.len()
    }

    /// Adds the clock that a simulator of a traced program has just run.
    pub fn record(&mut self, simulator: &Simulator<1>) {
        let cell =
            |column: &Column| match column.needs.iter().all(|&signal| simulator.bit(signal).get(0))
            {
                true => self.text(column, &simulator.lane(column.signal, 0)),
                false => ".".into(),
            };
        self.rows.push(self.columns.iter().map(cell).collect());
    }

    fn text(&self, column: &Column, bits: &[bool]) -> String {
        let number = || to_symbols(bits, bits.len())[0];
        let cut = if bits.len() > MOST_BITS { ".." } else { "" };
        let low_bits = &bits[..bits.len().min(MOST_BITS)];
        match column.radix {
            _ if Some(column.signal) == self.core.pin(Role::OutStatus) => {
                let status = |bits: &[bool]| match bits {
                    [true, ..] => "failed".into(),
                    [_] => "passed".into(),
                    _ => format!("{} fixed", to_symbols(bits, bits.len())[0] >> 1),
                };
                bits.chunks(self.core.outline.shape.status_bits).map(status).join(", ")
            }
            Radix::Stages => low_bits.iter().map(|&bit| u8::from(bit)).join("") + cut,
            Radix::Symbols => {
                let (outline, width) = (&self.core.outline, self.core.outline.shape.symbol_bits);
                let name = |symbol: u16| match outline.code() {
                    Some(code) if self.powers && width > 1 => {
                        code.alphabet().power_name(code.from_wire(symbol))
                    }
                    None if width == 8 => format!("{symbol:02x}"),
                    _ => symbol.to_string(),
                };
                let symbols = to_symbols(bits, width).into_iter().take(MOST_BITS / width);
                symbols.map(name).join(if width == 1 { "" } else { "," }) + cut
            }
            Radix::Element if self.powers => self.core.outline.field().power_name(number()),
            Radix::States(names) => names[usize::from(number())].into(),
            Radix::Number | Radix::Element
                if bits.len() <= 16 && self.core.outline.crc().is_none() =>
            {
                number().to_string()
            }
            Radix::Number | Radix::Element => format!("0x{cut}{}", hex(low_bits)),
        }
    }
}

fn port_of(core: &Core, signal: SignalId) -> Option<&Port> {
    core.pins().find(|&(_, pin)| pin == signal).map(|(port, _)| port)
}

impl fmt::Display for ClockTable<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let netlist = &self.core.netlist;
        let signals = || self.columns.iter().map(|column| &netlist.signals[column.signal]);
        let mut table = Table::default().right_aligned();
        if signals().any(|signal| signal.module != TOP) {
            let stages =
                std::iter::once(TOP).chain(signals().map(|signal| signal.module)).tuple_windows();
            let headings =
                stages.map(
                    |(before, stage)| {
                        if before == stage { "" } else { &netlist.modules[stage].name }
                    },
                );
            table.row(std::iter::once("").chain(headings));
        }
        let label = |&Column { signal, .. }: &Column| match netlist.signals[signal].name.as_str() {
            "in_parity" => "phase",
            name if name.ends_with("_valid") => "state",
            name => port_of(self.core, signal).map_or(name, |port| port.label),
        };
        table.row(std::iter::once("clock").chain(self.columns.iter().map(label)));
        // A streaming core's clock 0 is its reset.
        for (clock, row) in
            self.rows.iter().enumerate().skip(self.core.outline.has_streams().into())
        {
            table.row(std::iter::once(&clock.to_string()).chain(row));
        }
        table.fmt(f)?;
        let stages = signals()
            .map(|signal| &netlist.modules[signal.module])
            .filter(|stage| !stage.name.is_empty());
        stages
            .unique_by(|stage| &stage.name)
            .try_for_each(|stage| writeln!(f, "{}: {}", stage.name, stage.summary))
    }
}
