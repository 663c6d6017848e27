//! The symbols that pass a port, with the clock of each beat.

use serde::Serialize;

use super::traces::{Form, Traces, field_of_symbols};
use crate::field::Symbol;
use crate::interface::Role;
use crate::kind::Core;
use crate::sim::Simulator;
use crate::verify::to_symbols;

#[derive(Serialize)]
struct PassingBeat {
    clock: usize,
    /// These are in the order of sending.
    symbols: Vec<Symbol>,
    ends_word: bool,
    status: Option<String>,
}

#[derive(Serialize)]
pub(super) struct PortBeats {
    bits: usize,
    form: Form,
    beats: Vec<PassingBeat>,
    #[serde(skip)]
    is_input: bool,
    /// So many symbols of the present word have passed.
    #[serde(skip)]
    passed: usize,
}

impl PortBeats {
    /// A port that takes or gives no stream of symbols has none.
    pub fn new(core: &Core, is_input: bool, traces: &mut Traces) -> Option<Self> {
        let (interface, shape) = (&core.interface, &core.interface.shape);
        let is_serial = is_input && interface.has(Role::First);
        let format = if is_input { &shape.input } else { &shape.output };
        let form = match core.kind.soft_input().filter(|soft| is_input && soft.width() > 1) {
            Some(soft) => Form::Signed(soft.width()),
            None => traces.elements(field_of_symbols(core), format.symbol_bits),
        };
        let has_symbols = interface.has_streams() && (is_input || interface.error_beat.is_none());
        (has_symbols || is_serial).then(|| Self {
            bits: format.symbol_bits,
            form,
            beats: Vec::new(),
            is_input,
            passed: 0,
        })
    }

    pub fn record(&mut self, core: &Core, clock: usize, simulator: &Simulator<1>) {
        let shape = &core.interface.shape;
        let port = |role| core.pin(role).map(|pin| simulator.instance(pin, 0));
        let (format, length, [valid, ready, data, last, keep]) = match self.is_input {
            true => (
                &shape.input,
                shape.symbols_in,
                [Role::InValid, Role::InReady, Role::InData, Role::InLast, Role::InKeep],
            ),
            false => (
                &shape.output,
                shape.symbols_out,
                [Role::OutValid, Role::OutReady, Role::OutData, Role::OutLast, Role::OutKeep],
            ),
        };
        let passes = [valid, ready, Role::Enable].into_iter().filter_map(port).all(|bits| bits[0]);
        let Some(data) = port(data).filter(|_| passes) else { return };
        let lanes = to_symbols(&data[..format.data_bits()], format.symbol_bits);
        let mut symbols: Vec<_> =
            (0..format.lanes).map(|place| lanes[format.lane(place)]).collect();
        let is_counted = !shape.is_flexible() && core.kind.is_one_for_one();
        let left = if is_counted { length * shape.depth - self.passed } else { usize::MAX };
        let kept = port(keep).map_or(left, |bits| {
            bits.iter().filter(|&&bit| bit).count() * format.lanes / bits.len()
        });
        symbols.truncate(kept);
        let ends_word = port(last).map_or(left == symbols.len(), |bits| bits[0]);
        self.passed = if ends_word { 0 } else { self.passed + symbols.len() };
        let status =
            port(Role::OutStatus).filter(|_| ends_word && !self.is_input && shape.depth == 1);
        let status = status.map(|bits| match bits[..] {
            [true, ..] => "failed".into(),
            [_] => "passed".into(),
            _ => format!("{} corrected", to_symbols(&bits, bits.len())[0] >> 1),
        });
        self.beats.push(PassingBeat { clock, symbols, ends_word, status });
    }
}
