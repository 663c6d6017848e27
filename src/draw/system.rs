//! A figure as it runs from one symbol to the next, when nothing loads, clears or stalls it.

use itertools::Itertools;

use super::equations::{Gain, GateLogic, LinearSum};
use crate::field::Symbol;
use crate::netlist::{BitRange, Figure, Netlist};

/// A clock enable that has been folded into the logic has no more conditions than this.
const MOST_RAISED_CONTROLS: usize = 2;

pub(super) struct System<'a> {
    pub logic: &'a GateLogic<'a>,
    pub figure: &'a Figure,
    pub cells: Vec<BitRange>,
    /// The next value of each cell.
    pub next: Vec<LinearSum>,
    pub outputs: Vec<(BitRange, LinearSum)>,
    /// The controls that are high. All the others are low.
    pub raised: Vec<BitRange>,
}

impl<'a> System<'a> {
    pub fn new(logic: &'a GateLogic<'a>, figure: &'a Figure) -> Option<Self> {
        let live =
            |all: &[BitRange]| all.iter().copied().filter(|&own| logic.is_live(own)).collect_vec();
        let (cells, outputs, controls) =
            (live(&figure.cells), live(&figure.outputs), logic.controls(figure));
        let choices = (0..=MOST_RAISED_CONTROLS)
            .flat_map(|count| controls.iter().copied().combinations(count));
        let mut systems = choices.filter_map(|raised| {
            let level = |control| raised.contains(&control);
            let sums = outputs.iter().copied().zip(logic.sums(figure, &outputs, &level));
            let is_own = |(_, sum): &(BitRange, LinearSum)| {
                cells.is_empty() || sum.terms.keys().any(|source| cells.contains(source))
            };
            let outputs =
                sums.filter_map(|(output, sum)| Some((output, sum?))).filter(is_own).collect();
            let next = next_values(logic, figure, &cells, &level)?;
            Some(Self { logic, figure, cells: cells.clone(), next, outputs, raised })
        });
        systems.find(Self::is_running)
    }

    fn is_running(&self) -> bool {
        if self.cells.is_empty() {
            return !self.outputs.is_empty();
        }
        let holds =
            self.cells.iter().zip(&self.next).all(|(&cell, next)| *next == LinearSum::of(cell));
        let sums = self.next.iter().chain(self.outputs.iter().map(|(_, sum)| sum));
        !holds && sums.flat_map(|sum| sum.terms.keys()).any(|source| self.cells.contains(source))
    }

    /// Lists what the cells take in, other than each other.
    pub fn inputs(&self) -> Vec<BitRange> {
        let sources = self.next.iter().flat_map(|sum| sum.terms.keys().copied());
        sources.filter(|source| !self.cells.contains(source)).sorted().dedup().collect()
    }

    /// Gives the constant by which a source counts in each cell's next value.
    pub fn taps(&self, source: BitRange) -> Option<Vec<Symbol>> {
        let tap = |sum: &LinearSum| match sum.terms.get(&source) {
            None => Some(0),
            Some(&Gain::Times(constant)) => Some(constant),
            Some(Gain::Power(_)) => None,
        };
        self.next.iter().map(tap).collect()
    }

    pub fn label(&self, slice: BitRange) -> String {
        label(self.logic.netlist, self.figure, slice)
    }

    pub fn constant(&self, element: Symbol) -> String {
        self.figure.field.power_name(element)
    }

    pub fn power(&self, exponent: usize) -> String {
        match exponent {
            0 => "1".into(),
            1 => self.figure.variable.into(),
            _ => format!("{}^{exponent}", self.figure.variable),
        }
    }
}

/// The cells are taken to move. One with an enable of its own holds its value unless these levels enable it.
pub(super) fn next_values(
    logic: &GateLogic,
    figure: &Figure,
    cells: &[BitRange],
    level: &dyn Fn(BitRange) -> bool,
) -> Option<Vec<LinearSum>> {
    let usual = cells.iter().map(|&cell| logic.enable_of(cell)).counts();
    let usual = cells.iter().map(|&cell| logic.enable_of(cell)).max_by_key(|enable| usual[enable]);
    let next = |(&cell, sum): (&BitRange, Option<LinearSum>)| {
        let moves = Some(logic.enable_of(cell)) == usual || logic.is_enabled(cell, level);
        if moves { sum } else { Some(LinearSum::of(cell)) }
    };
    cells.iter().zip(logic.sums(figure, cells, level)).map(next).collect()
}

/// Names a cell by the figure's letter, and anything else as the Verilog does.
pub(crate) fn label(netlist: &Netlist, figure: &Figure, slice: BitRange) -> String {
    let (name, width) =
        (netlist.name_in(slice.signal, figure.module), netlist.signals[slice.signal].width);
    let stem = name.trim_end_matches(|letter: char| letter.is_ascii_digit());
    let is_own = figure.cells.contains(&slice) || stem.eq_ignore_ascii_case(&figure.letter);
    match (slice.width == width, is_own) {
        (true, true) if stem != name => format!("{}{}", figure.letter, &name[stem.len()..]),
        (true, _) => name,
        (false, true) => format!("{}{}", figure.letter, slice.low / slice.width),
        (false, false) if slice.width == 1 => format!("{name}[{}]", slice.low),
        (false, false) => format!("{name}[{}:{}]", slice.bits().end - 1, slice.low),
    }
}
