//! What a page shows of each module: its figures, its main signals, its iterations and all its registers.

use itertools::Itertools;
use serde::Serialize;

use super::traces::{Form, Traces, field_of_symbols, whole};
use super::working::{ClockEquations, Equation};
use crate::draw::{GateLogic, Panel, top_stage};
use crate::field::Field;
use crate::kind::Core;
use crate::netlist::{BitRange, Driver, ModuleId, Radix, Shown, TOP};

/// The trace has wider signals, and more of them.
const MOST_BITS: usize = 128;
const MOST_REGISTERS: usize = 200;

#[derive(Serialize)]
pub(super) struct Picture {
    title: String,
    svg: String,
    notes: String,
    /// Each place for a value shows the trace that has its number here.
    traces: Vec<usize>,
}

#[derive(Serialize)]
struct Row {
    name: String,
    meaning: String,
    trace: usize,
    /// The value is a leftover unless this flag is high.
    valid: Option<usize>,
}

#[derive(Serialize)]
struct Iterations {
    when: Vec<(usize, bool)>,
    columns: Vec<(&'static str, usize)>,
}

#[derive(Serialize)]
pub(super) struct Card<'a> {
    name: String,
    summary: &'a str,
    /// This is the number of its box among the stages.
    stage: ModuleId,
    pictures: Vec<Picture>,
    pub workings: Vec<ClockEquations<'a>>,
    products: Vec<Equation>,
    main: Vec<Row>,
    iterations: Vec<Iterations>,
    registers: Vec<Row>,
    left_out: usize,
}

impl Picture {
    pub fn new(logic: &GateLogic, section: &Panel, traces: &mut Traces) -> Self {
        let trace = |&slice: &BitRange| {
            let form = traces.elements(section.figure.map(|figure| &figure.field), slice.width);
            traces.of(logic.netlist, slice, form)
        };
        Self {
            title: section.title.clone(),
            svg: section.canvas.svg(""),
            notes: section.notes.join(" "),
            traces: section.canvas.values.iter().map(trace).collect(),
        }
    }
}

impl<'a> Card<'a> {
    pub fn new(
        core: &'a Core,
        logic: &GateLogic,
        sections: &[Panel],
        module: ModuleId,
        traces: &mut Traces,
    ) -> Option<Self> {
        let netlist = &core.netlist;
        let fields = [field_of_symbols(core), core.kind.field()];
        let row = |traces: &mut Traces, signal, form, valid: Option<_>| Row {
            name: netlist.name_in(signal, module),
            meaning: netlist.signals[signal].meaning.clone(),
            trace: traces.of(netlist, whole(netlist, signal), form),
            valid: valid.map(|flag| traces.flag(netlist, flag)),
        };
        let is_live = |signal: usize| netlist.signals[signal].driver != Driver::Nothing;
        let elements = netlist.elements.iter().map(|&signal| Shown {
            signal,
            radix: Radix::Element,
            valid: None,
        });
        let shown = netlist.shown.iter().copied().chain(elements);
        let shown =
            shown.filter(|own| netlist.signals[own.signal].module == module && is_live(own.signal));
        let shown =
            shown.filter(|own| netlist.signals[own.signal].width <= MOST_BITS).take(MOST_REGISTERS);
        let main = shown.map(|Shown { signal, radix, valid }| {
            let form = traces.form(radix, fields, netlist.signals[signal].width);
            row(traces, signal, form, valid)
        });
        let main = main.collect_vec();
        let all = netlist
            .live_signals()
            .filter(|(_, own)| own.module == module && own.driver.is_clocked());
        let all = all.map(|(id, own)| (id, own.width)).collect_vec();
        let kept = all.iter().filter(|&&(_, width)| width <= MOST_BITS).take(MOST_REGISTERS);
        let registers =
            kept.map(|&(signal, _)| row(traces, signal, Form::Number, None)).collect_vec();

        let logs = netlist
            .logs
            .iter()
            .filter(|log| log.module == module && log.when.iter().all(|&(flag, _)| is_live(flag)));
        let iterations = logs.map(|log| {
            let when =
                log.when.iter().map(|&(flag, level)| (traces.flag(netlist, flag), level)).collect();
            let columns =
                log.columns.iter().filter(|own| own.1.iter().all(|bit| is_live(bit.signal)));
            let column = |(name, slices, radix): &(&'static str, Vec<BitRange>, Radix)| {
                let form = traces.form(*radix, fields, slices.iter().map(|own| own.width).sum());
                (*name, traces.of_joined(netlist, slices, form))
            };
            Iterations { when, columns: columns.map(column).collect() }
        });
        let iterations = iterations.collect();
        let form = traces.elements(fields[1], fields[1].map_or(0, Field::degree));
        let products =
            netlist.products.iter().filter(|own| netlist.signals[own.sum].module == module);
        let products = products
            .filter_map(|own| Equation::of_products(netlist, own, traces, form.clone()))
            .collect();
        let own = sections
            .iter()
            .filter(|section| section.figure.is_some_and(|figure| figure.module == module));
        let figures = netlist.figures.iter().filter(|figure| figure.module == module);
        (!main.is_empty() || !registers.is_empty()).then(|| Self {
            name: if module == TOP { "top level".into() } else { netlist.module_path(module) },
            summary: if module == TOP { "" } else { &netlist.modules[module].summary },
            stage: top_stage(netlist, module),
            pictures: own.map(|section| Picture::new(logic, section, traces)).collect(),
            workings: figures
                .filter_map(|figure| ClockEquations::new(logic, figure, traces))
                .collect(),
            left_out: all.len() - registers.len(),
            products,
            main,
            iterations,
            registers,
        })
    }
}
