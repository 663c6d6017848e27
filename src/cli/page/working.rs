//! The equation that each cell of a figure follows on each clock, with the controls as they then are.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::traces::{Form, Traces, whole};
use crate::draw::{Gain, GateLogic, LinearSum, label};
use crate::field::Symbol;
use crate::netlist::{BitRange, Driver, Figure, Netlist, SumOfProducts};
use crate::sim::Simulator;

/// The equations of a larger figure would fill the page.
const MOST_CELLS: usize = 64;
const MOST_TERMS: usize = 16;

#[derive(Serialize)]
struct Quantity {
    name: String,
    trace: usize,
}

#[derive(Serialize)]
struct Product {
    #[serde(flatten)]
    source: Quantity,
    times: Symbol,
    /// It is multiplied by this too.
    by: Option<Quantity>,
    power: usize,
}

#[derive(Serialize)]
pub(super) struct Equation {
    #[serde(flatten)]
    result: Quantity,
    /// A register shows its result on the next clock.
    is_register: bool,
    terms: Vec<Product>,
    constant: Symbol,
}

#[derive(Serialize)]
pub(super) struct ClockEquations<'a> {
    /// The equations that can hold together. A cell that stands still has none.
    cases: Vec<Vec<Equation>>,
    case_of_clock: Vec<usize>,
    #[serde(skip)]
    figure: &'a Figure,
    #[serde(skip)]
    results: Vec<BitRange>,
    #[serde(skip)]
    sources: Vec<BitRange>,
    #[serde(skip)]
    controls: Vec<BitRange>,
    /// The case for the levels of the controls, followed by those of the enables.
    #[serde(skip)]
    known: FxHashMap<Vec<bool>, usize>,
}

impl Equation {
    /// Writes a sum of products, unless some part of it has been dropped or cut into stages.
    pub fn of_products(
        netlist: &Netlist,
        own: &SumOfProducts,
        traces: &mut Traces,
        form: Form,
    ) -> Option<Self> {
        let module = netlist.signals[own.sum].module;
        let mut operand = |name: Option<&str>, slices: &[BitRange]| {
            let is_live =
                slices.iter().all(|slice| netlist.signals[slice.signal].driver != Driver::Nothing);
            let name = name.map_or_else(|| netlist.name_in(slices[0].signal, module), String::from);
            is_live
                .then(|| Quantity { name, trace: traces.of_joined(netlist, slices, form.clone()) })
        };
        let result = operand(None, &[whole(netlist, own.sum)])?;
        let term = |(name, factor, other): &(&str, Vec<BitRange>, _)| {
            let (source, by) =
                (operand(Some(name), factor)?, operand(None, &[whole(netlist, *other)])?);
            Some(Product { source, times: 1, by: Some(by), power: 1 })
        };
        Some(Self {
            result,
            is_register: false,
            terms: own.products.iter().map(term).collect::<Option<_>>()?,
            constant: 0,
        })
    }
}

impl<'a> ClockEquations<'a> {
    pub fn new(logic: &GateLogic, figure: &'a Figure, traces: &mut Traces) -> Option<Self> {
        let results = figure
            .cells
            .iter()
            .chain(&figure.outputs)
            .copied()
            .filter(|&own| logic.is_live(own))
            .collect_vec();
        if results.len() > MOST_CELLS {
            return None;
        }
        let (controls, known) = (logic.controls(figure), FxHashMap::default());
        let working = Self {
            cases: Vec::new(),
            case_of_clock: Vec::new(),
            figure,
            results,
            sources: logic.sources(figure),
            controls,
            known,
        };
        // A trace must run from the first clock, though an equation may need it only later.
        for &slice in working.results.iter().chain(&working.sources) {
            working.operand(logic, traces, slice);
        }
        Some(working)
    }

    fn operand(&self, logic: &GateLogic, traces: &mut Traces, slice: BitRange) -> Quantity {
        let form = traces.elements(Some(&self.figure.field), slice.width);
        Quantity {
            name: label(logic.netlist, self.figure, slice),
            trace: traces.of(logic.netlist, slice, form),
        }
    }

    pub fn record(&mut self, logic: &GateLogic, traces: &mut Traces, simulator: &Simulator<1>) {
        let level =
            |bit: BitRange| simulator.get(bit.signal).nth(bit.low).is_some_and(|bit| bit.get(0));
        let is_register = |slice: BitRange| {
            !matches!(logic.netlist.signals[slice.signal].driver, Driver::Wire(_))
        };
        let moves = self
            .results
            .iter()
            .map(|&own| !is_register(own) || logic.is_enabled(own, &level))
            .collect_vec();
        let key = self
            .controls
            .iter()
            .map(|&control| level(control))
            .chain(moves.iter().copied())
            .collect_vec();
        if !self.known.contains_key(&key) {
            let sums =
                self.results.iter().zip(logic.sums(self.figure, &self.results, &level)).zip(moves);
            let is_plain = |result: &BitRange, sum: &LinearSum| {
                let reads_a_cell =
                    sum.terms.keys().any(|source| self.figure.cells.contains(source));
                let is_own = self.figure.cells.is_empty()
                    || self.figure.cells.contains(result)
                    || reads_a_cell;
                is_own
                    && sum.terms.len() <= MOST_TERMS
                    && sum.terms.keys().all(|own| self.sources.contains(own))
            };
            let equation = |((&result, sum), moves): ((&BitRange, Option<LinearSum>), bool)| {
                let sum = sum.filter(|sum| moves && is_plain(&result, sum))?;
                // The cells come first, as in Horner's rule.
                let terms = sum
                    .terms
                    .into_iter()
                    .sorted_by_key(|(source, _)| !self.figure.cells.contains(source));
                let term = |(source, gain)| {
                    let (times, power) = match gain {
                        Gain::Times(times) => (times, 1),
                        Gain::Power(power) => (1, power),
                    };
                    Product { source: self.operand(logic, traces, source), times, by: None, power }
                };
                let terms = terms.map(term).collect();
                Some(Equation {
                    result: self.operand(logic, traces, result),
                    is_register: is_register(result),
                    terms,
                    constant: sum.constant,
                })
            };
            let case = sums.filter_map(equation).collect();
            self.cases.push(case);
            self.known.insert(key.clone(), self.cases.len() - 1);
        }
        self.case_of_clock.push(self.known[&key]);
    }
}
