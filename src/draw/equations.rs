//! The equations of a figure, read off the gates.
//!
//! The figure's cells and all that carries data are unknowns. Every other input or flip-flop is a
//! control, which is given a level. The logic that is left must be linear.

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::affine::{Affine, Evaluation};
use crate::field::{Field, Symbol};
use crate::interface::Role;
use crate::kind::Core;
use crate::netlist::{BitRange, Driver, Figure, Netlist};
use crate::sim::{FlipFlop, Gate, GateId, Gates};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Gain {
    Times(Symbol),
    /// The source is raised to this power of two.
    Power(usize),
}

/// An element that is a sum of cells, inputs and a constant.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct LinearSum {
    pub terms: BTreeMap<BitRange, Gain>,
    pub constant: Symbol,
}

impl LinearSum {
    pub(super) fn of(source: BitRange) -> Self {
        Self { terms: [(source, Gain::Times(1))].into(), constant: 0 }
    }
}

/// A core's gates, with what it takes to name them.
pub(crate) struct GateLogic<'a> {
    pub netlist: &'a Netlist,
    pub(super) gates: Gates,
    pub(super) carries_data: Vec<bool>,
    /// The bit that each input or flip-flop is.
    places: FxHashMap<GateId, BitRange>,
    flip_flops: FxHashMap<GateId, FlipFlop>,
}

impl<'a> GateLogic<'a> {
    pub fn new(core: &'a Core) -> Self {
        let (netlist, gates) = (&core.netlist, Gates::new(&core.netlist));
        let inputs = [Role::InData, Role::InErased, Role::InState].map(|role| core.pin(role));
        let sources =
            netlist.live_signals().filter(|(_, own)| !matches!(own.driver, Driver::Wire(_)));
        let places = sources.flat_map(|(signal, _)| {
            let bits = gates.signals[signal].iter().enumerate();
            bits.map(move |(low, &gate)| (gate, BitRange { signal, low, width: 1 }))
        });
        Self {
            netlist,
            carries_data: netlist.made_of(inputs.into_iter().flatten(), false),
            places: places.collect(),
            flip_flops: gates.flip_flops.iter().map(|&own| (own.output, own)).collect(),
            gates,
        }
    }

    pub fn is_live(&self, slice: BitRange) -> bool {
        !self.gates.signals[slice.signal].is_empty()
    }

    pub(super) fn gates_of(&self, slice: BitRange) -> &[GateId] {
        &self.gates.signals[slice.signal][slice.bits()]
    }

    /// Gives the gates behind a wire, or those of a register's next value.
    fn logic_of(&self, slice: BitRange) -> Vec<GateId> {
        let next = |gate: &GateId| self.flip_flops.get(gate).map_or(*gate, |own| own.next);
        match self.netlist.signals[slice.signal].driver {
            Driver::Wire(_) => self.gates_of(slice).to_vec(),
            _ => self.gates_of(slice).iter().map(next).collect(),
        }
    }

    pub(super) fn enable_of(&self, cell: BitRange) -> GateId {
        self.flip_flops[&self.gates_of(cell)[0]].enable
    }

    /// Whether a cell takes its next value, when the inputs and the flip-flops have these levels.
    pub fn is_enabled(&self, cell: BitRange, level: &dyn Fn(BitRange) -> bool) -> bool {
        let given = |gate| self.places.get(&gate).map(|&bit| Affine::level(level(bit)));
        Evaluation::new(&self.gates, given).level(self.enable_of(cell)) == Some(true)
    }

    /// Gives the cell, the detector's flag or the bit of data that a gate is, with the gate's place in it.
    fn unknown(&self, figure: &Figure, gate: GateId) -> Option<(BitRange, usize)> {
        let flag = figure.detector.map(|(flag, _)| flag).filter(|&flag| self.is_live(flag));
        let Some(&bit) = self.places.get(&gate) else {
            return flag.filter(|&flag| self.gates_of(flag) == [gate]).map(|flag| (flag, 0));
        };
        let holds = |cell: &&BitRange| cell.signal == bit.signal && cell.bits().contains(&bit.low);
        let symbol = || {
            let bits = figure.field.degree();
            let width =
                if self.netlist.signals[bit.signal].width.is_multiple_of(bits) { bits } else { 1 };
            BitRange { low: bit.low / width * width, width, ..bit }
        };
        let source = figure.cells.iter().find(holds).copied();
        let source = source.or_else(|| self.carries_data[bit.signal].then(symbol))?;
        Some((source, bit.low - source.low))
    }

    /// Lists the controls that the next values of the cells depend on.
    pub fn controls(&self, figure: &Figure) -> Vec<BitRange> {
        self.leaves(figure).1
    }

    /// Lists the cells and the symbols of data that they depend on.
    #[cfg(feature = "cli")]
    pub fn sources(&self, figure: &Figure) -> Vec<BitRange> {
        self.leaves(figure).0
    }

    fn leaves(&self, figure: &Figure) -> (Vec<BitRange>, Vec<BitRange>) {
        let all = figure.cells.iter().chain(&figure.outputs).filter(|&&slice| self.is_live(slice));
        let mut pending = all.flat_map(|&slice| self.logic_of(slice)).collect_vec();
        let (mut seen, mut sources, mut controls) = (FxHashSet::default(), Vec::new(), Vec::new());
        while let Some(gate) = pending.pop() {
            match self.unknown(figure, gate) {
                _ if !seen.insert(gate) => {}
                Some((source, _)) => sources.push(source),
                None => {
                    controls.extend(self.places.get(&gate));
                    pending.extend(self.gates.gates[gate].operands());
                }
            }
        }
        (sources.into_iter().sorted().dedup().collect(), controls.into_iter().sorted().collect())
    }

    /// Gives the next value of each cell or the value of each output, if it is linear while the controls have these levels.
    pub fn sums(
        &self,
        figure: &Figure,
        of: &[BitRange],
        level: &dyn Fn(BitRange) -> bool,
    ) -> Vec<Option<LinearSum>> {
        let given = |gate: GateId| match (self.unknown(figure, gate), self.gates.gates[gate]) {
            (Some(_), _) => Some(Affine::unknown(gate)),
            (None, Gate::Source) => Some(Affine::level(level(self.places[&gate]))),
            _ => None,
        };
        let mut evaluation = Evaluation::new(&self.gates, given);
        let sum = |&slice: &BitRange| {
            let (mut matrices, mut sum) = (BTreeMap::new(), LinearSum::default());
            for (row, gate) in self.logic_of(slice).into_iter().enumerate() {
                let bit = evaluation.value(gate)?;
                sum.constant |= Symbol::from(bit.constant) << row;
                for gate in bit.unknowns {
                    let (source, column) = self.unknown(figure, gate)?;
                    matrices.entry(source).or_insert_with(|| vec![0; source.width])[column] |=
                        1 << row;
                }
            }
            for (source, columns) in matrices {
                sum.terms.extend(terms(&figure.field, source, &columns));
            }
            Some(sum)
        };
        of.iter().map(sum).collect()
    }
}

/// Names the map that sends bit j of a source to `columns[j]`. One with no name is a term for each bit.
fn terms(field: &Field, source: BitRange, columns: &[Symbol]) -> Vec<(BitRange, Gain)> {
    let is =
        |map: &dyn Fn(Symbol) -> Symbol| (0..).zip(columns).all(|(j, &own)| map(1 << j) == own);
    if is(&|element| field.mul(element, columns[0])) {
        return vec![(source, Gain::Times(columns[0]))];
    }
    let mut powers = (1..field.degree()).map(|squarings| 1 << squarings);
    if let Some(power) = powers.find(|&power| is(&|element| field.pow(element, power))) {
        return vec![(source, Gain::Power(power))];
    }
    let bits = source.bits().zip(columns).filter(|&(_, &column)| column != 0);
    bits.map(|(low, &column)| (BitRange { low, width: 1, ..source }, Gain::Times(column))).collect()
}
