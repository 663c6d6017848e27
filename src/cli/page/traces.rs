//! The values that a page shows, each as the clocks on which it changes.

use rustc_hash::FxHashMap;
use serde::Serialize;

use crate::field::Field;
use crate::kind::Core;
use crate::netlist::{BitRange, Netlist, Radix, SignalId};
use crate::sim::Simulator;
use crate::verify::hex;

/// How the page writes a value.
#[derive(Clone, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Form {
    /// Bit 0 comes first, as a shift register is drawn.
    Stages,
    Number,
    Signed(usize),
    /// It holds elements side by side, of the field with this number.
    Elements(usize),
    States(&'static [&'static str]),
}

#[derive(Serialize)]
struct SignalHistory {
    /// This is the path in the VCD of its lowest bit's signal.
    signal: String,
    low: usize,
    bits: usize,
    form: Form,
    clocks: Vec<usize>,
    /// These are in hex.
    values: Vec<String>,
    #[serde(skip)]
    slices: Vec<BitRange>,
}

#[derive(Serialize)]
struct FieldTable {
    bits: usize,
    /// Each element but 0 has its logarithm here.
    logs: Vec<usize>,
    #[serde(skip)]
    field: Field,
}

#[derive(Default, Serialize)]
pub(super) struct Traces {
    traces: Vec<SignalHistory>,
    fields: Vec<FieldTable>,
    #[serde(skip)]
    numbers: FxHashMap<(Vec<BitRange>, Form), usize>,
    #[serde(skip)]
    pub changes: usize,
}

pub(super) fn whole(netlist: &Netlist, signal: SignalId) -> BitRange {
    BitRange { signal, low: 0, width: netlist.signals[signal].width }
}

/// Gives the field of a core's symbols, unless they are plain numbers or are in the dual basis.
pub(super) fn field_of_symbols(core: &Core) -> Option<&Field> {
    let field = core.kind.field().map(|_| core.interface.input_field())?;
    (0..field.degree()).all(|bit| core.kind.element(1 << bit) == 1 << bit).then_some(field)
}

impl Traces {
    /// Gives the number of a slice's trace.
    pub fn of(&mut self, netlist: &Netlist, slice: BitRange, form: Form) -> usize {
        self.of_joined(netlist, &[slice], form)
    }

    /// Gives that of some slices side by side, the first lowest.
    pub fn of_joined(&mut self, netlist: &Netlist, slices: &[BitRange], form: Form) -> usize {
        *self.numbers.entry((slices.into(), form.clone())).or_insert_with(|| {
            self.traces.push(SignalHistory {
                signal: netlist.path(slices[0].signal),
                low: slices[0].low,
                bits: slices.iter().map(|slice| slice.width).sum(),
                form,
                clocks: Vec::new(),
                values: Vec::new(),
                slices: slices.into(),
            });
            self.traces.len() - 1
        })
    }

    pub fn flag(&mut self, netlist: &Netlist, signal: SignalId) -> usize {
        self.of(netlist, whole(netlist, signal), Form::Number)
    }

    /// Gives the form of so many bits that may be elements of a field.
    pub fn elements(&mut self, field: Option<&Field>, bits: usize) -> Form {
        let Some(field) = field.filter(|field| bits.is_multiple_of(field.degree())) else {
            return Form::Number;
        };
        if field.degree() == 1 {
            return Form::Stages;
        }
        Form::Elements(self.fields.iter().position(|own| own.field == *field).unwrap_or_else(
            || {
                let logs =
                    (0..field.size()).map(|element| field.log(element as _).unwrap_or(0)).collect();
                self.fields.push(FieldTable { bits: field.degree(), logs, field: field.clone() });
                self.fields.len() - 1
            },
        ))
    }

    /// `fields` are that of the words' symbols, and that which the circuit computes in.
    pub fn form(
        &mut self,
        radix: Radix,
        [symbols, elements]: [Option<&Field>; 2],
        bits: usize,
    ) -> Form {
        match radix {
            Radix::Stages => Form::Stages,
            Radix::Number => Form::Number,
            Radix::Signed(bits) => Form::Signed(bits),
            Radix::States(names) => Form::States(names),
            Radix::Symbols => self.elements(symbols, bits),
            Radix::Element => self.elements(elements, bits),
        }
    }

    pub fn record(&mut self, clock: usize, simulator: &Simulator<1>) {
        for trace in &mut self.traces {
            let bits = trace
                .slices
                .iter()
                .flat_map(|own| simulator.get(own.signal).skip(own.low).take(own.width));
            let value = hex(&bits.map(|bit| bit.get(0)).collect::<Vec<_>>());
            if trace.values.last() != Some(&value) {
                trace.clocks.push(clock);
                trace.values.push(value);
                self.changes += 1;
            }
        }
    }
}
