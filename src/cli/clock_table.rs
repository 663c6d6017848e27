//! The clock-by-clock table of a core's main registers.

use std::iter::once;
use std::ops::Range;
use std::{fmt, io};

use itertools::Itertools;
use terminal_size::Width;

use crate::field::{Field, Symbol};
use crate::interface::{Group, Port, Role};
use crate::kind::Core;
use crate::netlist::{ModuleId, Radix, Shown, SignalId, TOP};
use crate::sim::Simulator;
use crate::text::Table;
use crate::verify::{hex, to_symbols};

/// A stage with more registers than this shows its first few, and says so. The trace has the rest.
const MOST_COLUMNS_A_STAGE: usize = 16;
const COLUMNS_OF_A_LARGE_STAGE: usize = 8;
/// Wider values are cut.
const MOST_BITS: usize = 64;

pub(super) struct ClockTable<'a> {
    core: &'a Core,
    notation: Notation,
    /// For each stage that is cut short, how many columns it lacks.
    left_out: Vec<(ModuleId, usize)>,
    columns: Vec<SignalColumn>,
    rows: Vec<Vec<String>>,
    /// The clocks that come before the first row, while a RAM is being cleared.
    skipped: usize,
}

/// How the table writes values, so that they look like the words that come after it.
#[derive(Clone, Copy, Default)]
pub(super) struct Notation {
    /// Field elements are powers of alpha.
    pub powers: bool,
    pub hex: bool,
    pub low_first: bool,
}

struct SignalColumn {
    signal: SignalId,
    radix: Radix,
    /// The column is blank unless all of these are high.
    needs: Vec<SignalId>,
}

impl<'a> ClockTable<'a> {
    pub fn new(core: &'a Core, notation: Notation) -> Self {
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
            Some(SignalColumn { signal, radix, needs })
        };
        let stages = netlist
            .shown
            .chunk_by(|a, b| netlist.signals[a.signal].module == netlist.signals[b.signal].module);
        let (mut columns, mut left_out) = (Vec::new(), Vec::new());
        for stage in stages {
            let mut own = stage.iter().filter_map(column).collect_vec();
            if own.len() > MOST_COLUMNS_A_STAGE {
                let module = netlist.signals[stage[0].signal].module;
                left_out.push((module, own.drain(COLUMNS_OF_A_LARGE_STAGE..).count()));
            }
            columns.extend(own);
        }
        Self { core, notation, left_out, columns, rows: Vec::new(), skipped: 0 }
    }

    pub fn clocks(&self) -> usize {
        self.rows.len()
    }

    /// Adds the clock that a simulator of a traced program has just run.
    pub fn record(&mut self, simulator: &Simulator<1>) {
        let write = self.core.pin(Role::Write).filter(|_| self.rows.is_empty());
        if write.is_some_and(|pin| !simulator.bit(pin).get(0)) {
            self.skipped += 1;
            return;
        }
        let cell = |column: &SignalColumn| match column
            .needs
            .iter()
            .all(|&signal| simulator.bit(signal).get(0))
        {
            true => self.text(column, &simulator.instance(column.signal, 0)),
            false => ".".into(),
        };
        self.rows.push(self.columns.iter().map(cell).collect());
    }

    fn text(&self, column: &SignalColumn, bits: &[bool]) -> String {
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
                bits.chunks(self.core.interface.shape.status_bits).map(status).join(", ")
            }
            _ if let Some(beat) = self.core.interface.error_beat
                && Some(column.signal) == self.core.pin(Role::OutData) =>
            {
                beat.text(&beat.errors(&to_symbols(bits, 1)))
            }
            Radix::Stages => self.symbols(column, bits, 1),
            Radix::Symbols => {
                self.symbols(column, bits, self.core.interface.shape.input.symbol_bits)
            }
            Radix::Signed(width) => {
                let value = |bits: Symbol| (bits << (16 - width)) as i16 >> (16 - width);
                to_symbols(bits, width).into_iter().map(value).join(",")
            }
            Radix::Element => {
                let field =
                    self.core.kind.field().expect("a core that shows elements has their field");
                self.element(field, number())
            }
            Radix::States(names) => names[usize::from(number())].into(),
            Radix::Number if bits.len() <= 16 && self.core.kind.field().is_some() => {
                number().to_string()
            }
            Radix::Number => format!("0x{cut}{}", hex(low_bits)),
        }
    }

    fn element(&self, field: &Field, element: Symbol) -> String {
        match self.notation {
            Notation { powers: true, .. } => field.power_name(element),
            Notation { hex: true, .. } => format!("{element:00$x}", field.degree().div_ceil(4)),
            _ => element.to_string(),
        }
    }

    fn symbols(&self, column: &SignalColumn, bits: &[bool], width: usize) -> String {
        let (interface, mut symbols) = (&self.core.interface, to_symbols(bits, width));
        if self.is_reversed(column) {
            symbols.reverse();
        }
        // A remainder is in the basis of the powers of alpha, whatever the basis of the words.
        let is_as_sent = self.core.netlist.signals[column.signal].name != "remainder";
        let name = |&symbol: &Symbol| match self.core.kind.field() {
            Some(_) if width > 1 && self.notation.powers && is_as_sent => {
                self.element(interface.input_field(), self.core.kind.element(symbol))
            }
            Some(_) if width > 1 => self.element(interface.input_field(), symbol),
            None if width == 8 => format!("{symbol:02x}"),
            _ => symbol.to_string(),
        };
        let cut = if bits.len() > MOST_BITS { ".." } else { "" };
        symbols.iter().take(MOST_BITS / width).map(name).join(if width == 1 { "" } else { "," })
            + cut
    }

    /// Whether it is written from its top end. A port's symbols are in the order of the words.
    fn is_reversed(&self, column: &SignalColumn) -> bool {
        let interface = &self.core.interface;
        match port_of(self.core, column.signal).filter(|_| self.core.kind.field().is_some()) {
            Some(Port { role: Role::OutData, .. }) if !interface.takes_words() => {
                !self.notation.low_first
            }
            Some(_) => interface.shape.input.msb_first != self.notation.low_first,
            None => false,
        }
    }

    /// What a reader must know to compare the table with a calculation by hand.
    fn notes(&self) -> Vec<String> {
        let (netlist, mut notes) = (&self.core.netlist, Vec::new());
        for &(stage, count) in &self.left_out {
            let name = if stage == TOP { "The core".into() } else { netlist.module_path(stage) };
            notes.push(format!("{name} has {count} more columns, which --vcd records."));
        }
        let registers =
            self.columns.iter().map(|column| netlist.signals[column.signal].name.as_str());
        notes
            .extend(self.core.kind.table_notes(&registers.collect_vec(), self.left_out.is_empty()));
        notes
    }
}

fn port_of(core: &Core, signal: SignalId) -> Option<&Port> {
    core.pins().find(|&(_, pin)| pin == signal).map(|(port, _)| port)
}

impl ClockTable<'_> {
    /// Sets out some of the columns. With others left out, so are the clocks at either end on which these are idle.
    fn part(&self, columns: Range<usize>) -> String {
        let netlist = &self.core.netlist;
        let modules = || self.columns[columns.clone()].iter().map(|column| self.module_of(column));
        let mut table = Table::default().right_aligned();
        if modules().any(|module| module != TOP) {
            let headings = once(TOP).chain(modules()).tuple_windows().map(|(before, stage)| {
                if before == stage { String::new() } else { netlist.module_path(stage) }
            });
            table.row(once(String::new()).chain(headings));
        }
        let label = |&SignalColumn { signal, .. }: &SignalColumn| match netlist.signals[signal]
            .name
            .as_str()
        {
            "in_parity" => "phase",
            name if name.ends_with("_valid") => "state",
            name => port_of(self.core, signal).map_or(name, |port| port.label),
        };
        table.row(once("clock").chain(self.columns[columns.clone()].iter().map(label)));
        let is_busy = |row: &Vec<String>| {
            columns.len() == row.len()
                || row[columns.clone()].iter().any(|cell| cell != "." && cell != "idle")
        };
        let busy = self
            .rows
            .iter()
            .positions(is_busy)
            .minmax()
            .into_option()
            .map_or(0..0, |(first, last)| first..last + 1);
        // A streaming core's clock 0 is its reset.
        for clock in busy.filter(|&clock| clock > 0 || !self.core.interface.has_streams()) {
            table.row(
                once(&(self.skipped + clock).to_string()).chain(&self.rows[clock][columns.clone()]),
            );
        }
        table.to_string()
    }

    fn module_of(&self, column: &SignalColumn) -> ModuleId {
        self.core.netlist.signals[column.signal].module
    }

    /// Splits the columns into tables of at most this width, between two stages wherever that will do.
    fn parts(&self, width: usize) -> Vec<String> {
        let (mut parts, mut start, count) = (Vec::new(), 0, self.columns.len());
        while start < count {
            let fits = |&end: &usize| self.part(start..end).lines().all(|line| line.len() <= width);
            let ends = (start + 2..=count).take_while(fits).collect_vec();
            let ends_a_stage = |&&end: &&usize| {
                end == count
                    || self.module_of(&self.columns[end - 1]) != self.module_of(&self.columns[end])
            };
            let end = *[start + 1]
                .iter()
                .chain(&ends)
                .rfind(ends_a_stage)
                .or(ends.last())
                .unwrap_or(&(start + 1));
            parts.push(self.part(start..end));
            start = end;
        }
        parts
    }
}

impl fmt::Display for ClockTable<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let netlist = &self.core.netlist;
        let signals = || self.columns.iter().map(|column| &netlist.signals[column.signal]);
        match terminal_size::terminal_size_of(io::stdout()) {
            Some((Width(width), _)) => f.write_str(&self.parts(width.into()).join("\n"))?,
            None => f.write_str(&self.part(0..self.columns.len()))?,
        }
        for stage in signals().map(|signal| signal.module).filter(|&stage| stage != TOP).unique() {
            writeln!(f, "{}: {}", netlist.module_path(stage), netlist.modules[stage].summary)?;
        }
        self.notes().iter().try_for_each(|note| writeln!(f, "{note}"))
    }
}
