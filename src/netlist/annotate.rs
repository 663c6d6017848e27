//! How a generator points out its figures, its iterations and its clocks.

use super::builder::Builder;
use super::expr::{Expr, Net};
use super::figure::{BitRange, Figure, IterationLog, Radix, SumOfProducts};
use super::timeline::Beat;
use crate::field::Field;

fn slice_of(net: Net) -> Option<BitRange> {
    match net.expr() {
        Expr::Signal { id, low } => Some(BitRange { signal: id, low, width: net.width() }),
        _ => None,
    }
}

/// Gives the runs of bits that a net joins, the lowest first, unless it has any logic or constant.
fn slices_of(net: Net) -> Option<Vec<BitRange>> {
    match net.expr() {
        Expr::Concat(parts) => parts.into_iter().map(slice_of).collect(),
        _ => Some(vec![slice_of(net)?]),
    }
}

impl Builder {
    /// Points out a register whose next value is linear over `field`. It may have no cells, and only outputs.
    pub fn figure(&mut self, title: &str, letter: &str, field: &Field, registers: &[Net]) {
        if !self.is_first_copy() {
            return;
        }
        let cells = registers.iter().flat_map(|register| register.split(field.degree()));
        self.netlist.figures.push(Figure {
            module: self.module,
            title: title.into(),
            letter: letter.into(),
            variable: 'x',
            field: field.clone(),
            cells: cells.filter_map(slice_of).collect(),
            outputs: Vec::new(),
            detector: None,
        });
    }

    fn own_figures(&mut self) -> impl Iterator<Item = &mut Figure> {
        let (module, is_shown) = (self.module, self.is_first_copy());
        self.netlist.figures.iter_mut().filter(move |figure| is_shown && figure.module == module)
    }

    /// Labels the taps of this module's figures with the powers of another letter than x.
    pub fn figure_variable(&mut self, variable: char) {
        self.own_figures().for_each(|figure| figure.variable = variable);
    }

    /// Adds a signal to whichever of this module's figures it is a sum of.
    pub fn figure_output(&mut self, output: Net) {
        for figure in self.own_figures() {
            let symbols = output.split(figure.field.degree().min(output.width()));
            figure.outputs.extend(symbols.into_iter().filter_map(slice_of));
        }
    }

    /// Says that a flag of this module's figure depends on one signal alone.
    pub fn figure_detector(&mut self, flag: Net, of: Net) {
        let detector = slice_of(flag).zip(slice_of(of)).filter(|_| flag.width() == 1);
        self.own_figures().for_each(|figure| figure.detector = detector);
    }

    /// Lists what a page shows of each iteration of a loop. Constants are left out.
    pub fn log_iterations(&mut self, when: &[(Net, bool)], columns: &[(&'static str, Net, Radix)]) {
        let flag = |&(flag, level): &(Net, bool)| Some((self.whole_signal(flag)?, level));
        let column = |&(name, net, radix): &(_, Net, _)| Some((name, slices_of(net)?, radix));
        let log = IterationLog {
            module: self.module,
            when: when.iter().filter_map(flag).collect(),
            columns: columns.iter().filter_map(column).collect(),
        };
        self.netlist.logs.extend(self.is_first_copy().then_some(log));
    }

    /// Has a page show how a wire is made of some named factors, each times a signal.
    pub fn note_products(&mut self, sum: Net, products: &[(&'static str, Net, Net)]) {
        let product = |&(name, factor, other): &(_, Net, Net)| {
            Some((name, slices_of(factor)?, self.whole_signal(other)?))
        };
        let both = self.whole_signal(sum).zip(products.iter().map(product).collect::<Option<_>>());
        let own = both.filter(|_| self.is_first_copy());
        self.netlist.products.extend(own.map(|(sum, products)| SumOfProducts { sum, products }));
    }

    /// Has a page show these registers as elements of the field.
    pub fn note_elements(&mut self, registers: &[Net]) {
        let signals: Vec<_> = registers.iter().filter_map(|&net| self.whole_signal(net)).collect();
        self.netlist.elements.extend(signals);
    }

    /// Says how long this module takes, where no beat shows it.
    pub fn note_pace(&mut self, sentence: impl Into<String>) {
        self.netlist.modules[self.module].pace = sentence.into();
    }

    /// Counts a beat's clocks among those that this module spends on a word.
    pub(super) fn note_work(&mut self, beat: Beat) {
        let own = beat.time..beat.time + beat.clocks;
        let clocks = &mut self.netlist.modules[self.module].clocks;
        let all = clocks.take().unwrap_or(own.clone());
        *clocks = Some(all.start.min(own.start)..all.end.max(own.end));
    }
}
