//! The stack on cores that no kind of ours resembles.
//!
//! The sieve's handshake depends on its data, it has state, and it gives any number of packets for one.

/// Gives a test's core the least answers to what verification does not ask.
macro_rules! undocumented {
    ($core:ident) => {
        impl crate::kind::diagnosis::Diagnosable for $core {}

        impl crate::kind::words::Presented for $core {}

        impl crate::kind::proof::Provable for $core {
            fn properties(
                &self,
                _: &crate::kind::proof::UnderProof,
            ) -> Result<Vec<crate::kind::proof::Property>> {
                Ok(Vec::new())
            }
        }

        impl crate::kind::sheet::Documented for $core {
            fn subject(&self) -> String {
                self.interface.name.clone()
            }

            fn summary(&self) -> String {
                "It serves a test.".into()
            }

            fn facts(&self) -> (&'static str, Vec<String>) {
                ("Test", Vec::new())
            }

            fn bit_order(&self) -> Vec<String> {
                Vec::new()
            }

            fn timing(&self, _: &Timing) -> Vec<String> {
                Vec::new()
            }
        }
    };
}

mod window;

use std::ops::ControlFlow;
use std::sync::Arc;

use super::split::Split;
use super::{Answer, Report, Simulation, Symptom, Verification, Word};
use crate::error::Result;
use crate::field::{Field, Symbol};
use crate::interface::{Coding, Format, Interface, Options, Role, Shape, StreamPorts};
use crate::kind::check::{Checked, Model};
use crate::kind::{Core, Kind, Timing};
use crate::netlist::{Builder, Net};
use crate::simd::Simd;

/// It takes symbols of 4 bits, and holds each odd one for an extra clock. It gives each with a
/// fifth bit, which is set in every other packet since reset.
///
/// If it `filters`, a 15 also ends a packet, and a multiple of 4 is dropped unless it must carry `tlast`.
struct Sieve {
    interface: Interface,
    filters: bool,
    fault: Option<SieveFault>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum SieveFault {
    DropsSevens,
    KeepsEights,
    HangsOnNine,
    ForgetsReset,
    WithdrawsSix,
    ClaimsFixedTiming,
    ClaimsFullRate,
}

fn sieve(filters: bool, fault: Option<SieveFault>) -> Core {
    let shape = Shape { output: Format::plain(1, 5), ..Shape::endless(Format::plain(1, 4), 0, 0) };
    let mut ports = StreamPorts::new("Symbols.", "Some of them.").table(&shape);
    ports.retain(|port| port.role != Role::FramingError);
    let fields = [4, 5].map(Field::binary);
    let plain = Interface::new("sieve".into(), shape, ports, &fields[0]);
    let interface = Interface { coding: Coding::Encodes, fields, ..plain };
    Core::of(Arc::new(Sieve { interface, filters, fault }), &Options::default()).unwrap()
}

impl Kind for Sieve {
    fn interface(&self) -> &Interface {
        &self.interface
    }

    fn build(&self, m: &mut Builder) -> Timing {
        use SieveFault::*;
        let has = |fault| if self.fault == Some(fault) { Net::high() } else { Net::low() };
        let filters = if self.filters { Net::high() } else { Net::low() };
        let [data, valid, last, out_ready] =
            [Role::InData, Role::InValid, Role::InLast, Role::OutReady]
                .map(|port| self.interface[port].declare(m));
        let [is_full, is_held, is_open, is_odd_packet] =
            ["is_full", "is_held", "is_open", "is_odd_packet"].map(|name| m.declare(name, 1));
        let ready = !is_full & !m.reset();
        let takes = valid & ready;

        let is_multiple = data.slice(0..2).is_zero() & !(has(KeepsEights) & data.is(8));
        let is_dropped =
            filters & (is_multiple | has(DropsSevens) & data.is(7)) & !(last & is_open);
        let (keeps, ends) = (takes & !is_dropped, last | filters & data.is(15));
        let (symbol, symbol_ends) = m.when(keeps, |m| {
            m.next_from_zero(is_open, !ends);
            (m.register("symbol", Net::concat([data, is_odd_packet])), m.register("ends", ends))
        });
        m.when(takes & last, |m| match self.fault {
            Some(ForgetsReset) => m.next(is_odd_packet, !is_odd_packet),
            _ => m.next_from_zero(is_odd_packet, !is_odd_packet),
        });

        let (offers, value) = (is_full & !is_held, symbol.slice(0..4));
        let is_stuck = has(HangsOnNine) & is_held & value.is(9);
        let withdraws = has(WithdrawsSix) & offers & !out_ready & value.is(6);
        m.next_from_zero(is_full, keeps | is_full & !(offers & out_ready));
        m.next_from_zero(is_held, keeps & data.bit(0) | is_stuck | withdraws);
        let outputs = [
            (Role::InReady, ready),
            (Role::OutValid, offers),
            (Role::OutData, symbol),
            (Role::OutLast, symbol_ends),
        ];
        for (port, value) in outputs {
            self.interface[port].drive(m, value);
        }
        // The latency is only a bound.
        Timing::of(2)
    }
}

#[derive(Clone)]
struct SieveModel {
    filters: bool,
    packets: Symbol,
}

impl Model for SieveModel {
    fn push(&mut self, word: &Word, answers: &mut Vec<Answer>) {
        answers.clear();
        let mut symbols = Vec::new();
        for (&symbol, count) in word.symbols.iter().zip(1..) {
            let is_last = count == word.symbols.len();
            if self.filters && symbol % 4 == 0 && (!is_last || symbols.is_empty()) {
                continue;
            }
            symbols.push(symbol + 16 * (self.packets % 2));
            if is_last || (self.filters && symbol == 15) {
                answers.push(Answer { symbols: std::mem::take(&mut symbols), ..Answer::default() });
            }
        }
        self.packets += 1;
    }

    fn after_reset(&self) -> Box<dyn Model> {
        Box::new(Self { packets: 0, ..*self })
    }

    fn has_state(&self) -> bool {
        true
    }
}

impl Checked for Sieve {
    fn model(&self, _: Simd) -> Result<Box<dyn Model>> {
        Ok(Box::new(SieveModel { filters: self.filters, packets: 0 }))
    }

    fn has_data_dependent_handshake(&self) -> bool {
        self.fault != Some(SieveFault::ClaimsFixedTiming)
    }

    fn limits_backpressure(&self) -> bool {
        self.fault == Some(SieveFault::ClaimsFullRate)
    }

    fn is_one_for_one(&self) -> bool {
        !self.filters
    }
}

undocumented!(Sieve);

fn verified(core: &Core, words: u64) -> Report {
    let until_fault = |_, mismatches| {
        if mismatches > 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    Verification::new(core).unwrap().words(words).threads(1).run_watched(&until_fault)
}

#[test]
fn a_handshake_that_depends_on_the_data_runs_512_streams_at_once() {
    const WORDS: u64 = 22_000;
    for filters in [false, true] {
        let core = sieve(filters, None);
        let split = Split::with_opening(&core, WORDS);
        assert_eq!(split.batch_with(WORDS - 1).busy_instances(), 512);
        let report = verified(&core, WORDS);
        assert_eq!((&report.first, report.words), (&None, WORDS));
        assert_eq!(report.not_exercised(&core), [""; 0]);
        // Each instance has resets of its own.
        assert!(report.coverage.resets > 512, "{report:?}");
    }
}

#[test]
fn each_fault_of_such_a_core_is_found() {
    use SieveFault::*;
    for (filters, fault, symptom, problem) in [
        (true, DropsSevens, Symptom::Handshake, "m_axis_tlast is high on beat"),
        (true, KeepsEights, Symptom::Handshake, "m_axis_tlast is high on beat"),
        (true, HangsOnNine, Symptom::Hang, "s_axis_tready has stayed low"),
        (true, WithdrawsSix, Symptom::Handshake, "m_axis_tvalid fell"),
        (true, ForgetsReset, Symptom::WrongWord, "the data is wrong"),
        (false, HangsOnNine, Symptom::Hang, "s_axis_tready has stayed low"),
        (false, WithdrawsSix, Symptom::Handshake, "m_axis_tvalid fell"),
        (false, ForgetsReset, Symptom::WrongWord, "the data is wrong"),
        (false, ClaimsFullRate, Symptom::Handshake, "low for longer than it must be"),
        (false, ClaimsFixedTiming, Symptom::Handshake, "depends on the data"),
    ] {
        let found = verified(&sieve(filters, Some(fault)), 400)
            .first
            .unwrap_or_else(|| panic!("{fault:?} passes"));
        assert!(
            found.symptom == symptom && found.problem.contains(problem),
            "{fault:?}: {found:?}"
        );
    }
}

#[test]
fn a_simulation_gives_each_packet_that_comes_out() {
    let outcomes = Simulation::new(&sieve(true, None))
        .run([vec![1, 4, 15, 2, 8], vec![0, 12], vec![3]])
        .unwrap();
    assert!(outcomes.iter().all(|outcome| outcome.matches));
    let packets: Vec<_> = outcomes.into_iter().map(|outcome| outcome.got.symbols).collect();
    assert_eq!(packets, [vec![1, 15], vec![2, 8], vec![3]]);
}

#[test]
fn a_replay_of_a_model_with_state_starts_from_its_stream() {
    let core = sieve(true, Some(SieveFault::ForgetsReset));
    let run = Verification::new(&core).unwrap().words(400);
    let mismatch = run.run().first.unwrap();
    assert_eq!(run.replay(mismatch.word, Vec::new()).unwrap().first, Some(mismatch));
}
