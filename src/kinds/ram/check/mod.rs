//! How a RAM is checked: traffic that favours the hard orders, against a plain array.

mod checker;
mod contents;
mod reports;
mod request;
mod schedule;
mod traffic;

use self::checker::RamChecker;
use self::traffic::RamTraffic;
use super::Ram;
use crate::error::Result;
use crate::interface::Role;
use crate::kind::check::{
    Answer, BareCircuit, BareInputs, BareWiring, Checked, CircuitChecker, Model, Sample, Status,
    Traffic, TrafficPlan, Word, WordMaker, number, to_symbols,
};
use crate::simd::Simd;

/// A word is one that the RAM is to hold, and its answer is what a read of it gives.
impl Checked for Ram {
    fn model(&self, simd: Simd) -> Result<Box<dyn Model>> {
        self.decoder.model(simd)
    }

    fn word_maker(&self, simd: Simd) -> Result<Option<Box<dyn WordMaker>>> {
        self.decoder.word_maker(simd)
    }

    fn directed_rounds(&self) -> Vec<(u64, &'static str)> {
        self.decoder.directed_rounds()
    }

    fn can_correct(&self) -> bool {
        self.decoder.can_correct()
    }

    fn check_bits(&self) -> usize {
        self.decoder.check_bits()
    }

    fn bare(&self) -> Option<&dyn BareCircuit> {
        Some(self)
    }
}

impl BareCircuit for Ram {
    fn inputs(&self, word: &Word, _: bool) -> BareInputs {
        let [data, inject] = self.codec.split(&word.symbols);
        BareInputs { beats: 1, ports: vec![(Role::InData, data), (Role::Inject, inject)] }
    }

    fn traffic(
        &self,
        wiring: BareWiring,
        ports: Sample,
        plan: TrafficPlan,
    ) -> Option<Box<dyn Traffic + '_>> {
        Some(Box::new(RamTraffic::new(self, wiring, ports, plan)))
    }

    fn start_up_clocks(&self) -> usize {
        self.depth
    }

    fn answer(&self, readings: &[Sample]) -> Answer {
        let (reading, bits) = (&readings[0], self.interface.shape.input.symbol_bits);
        let symbols = |port| to_symbols(&request::levels(&reading[port]).unwrap_or_default(), bits);
        let corrected = number(&reading[Role::Corrected]).unwrap_or(0) as usize;
        Answer {
            symbols: symbols(Role::OutData),
            status: Status { failed: reading.is_high(Role::Failed), corrected },
            syndrome: symbols(Role::ErrorSyndrome),
            ..Answer::default()
        }
    }

    fn checker(&self, wiring: BareWiring) -> Box<dyn CircuitChecker + '_> {
        Box::new(RamChecker::new(self, wiring))
    }
}
