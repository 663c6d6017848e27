//! A core with the streams of a Viterbi decoder. It takes several soft values a beat, and gives a
//! bit a beat. An answer is shorter than its packet, starts before that ends, and ends after it.

use std::sync::Arc;

use itertools::Itertools;

use super::verified;
use crate::error::Result;
use crate::field::{Field, Symbol};
use crate::interface::{Coding, Format, Interface, Options, Role, Shape, StreamPorts};
use crate::kind::check::{Answer, Checked, Model, Word};
use crate::kind::{Core, Kind, Timing};
use crate::netlist::{Builder, Net};
use crate::simd::Simd;
use crate::verify::Simulation;

const SOFT_BITS: usize = 3;
const WINDOW: usize = 3;

/// For each beat but a packet's last, it gives the parity of that beat and the next two.
/// So a packet of one beat has no answer. Its error values are wider than its data: the parities
/// of the first two of those beats.
#[derive(Clone)]
struct Window {
    interface: Interface,
    fault: Option<WindowFault>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum WindowFault {
    IgnoresKeep,
    InvertsAnErrorBit,
    EndsEarly,
    NeverEnds,
}

const FAULTS: [(WindowFault, &str); 4] = [
    (WindowFault::InvertsAnErrorBit, "m_axis_errors is not"),
    (WindowFault::IgnoresKeep, "the data is wrong"),
    (WindowFault::EndsEarly, "m_axis_tlast is high on beat"),
    (WindowFault::NeverEnds, "m_axis_tlast has not come"),
];

fn window(lanes: usize, fault: Option<WindowFault>) -> Core {
    let soft = Shape::endless(Format::plain(lanes, SOFT_BITS), 0, 0);
    let shape = Shape { output: Format::plain(1, 1), symbols_out: soft.beats_in() - 1, ..soft };
    let streams = StreamPorts { has_error_mask: true, ..StreamPorts::new("Soft values.", "Bits.") };
    let mut ports = streams.table(&shape);
    for port in &mut ports {
        port.width = match port.role {
            Role::FramingError => 0,
            // With two lanes it takes only whole beats.
            Role::InKeep if lanes == 2 => 0,
            Role::OutErrors => 2,
            _ => port.width,
        };
    }
    let fields = [SOFT_BITS, 1].map(Field::binary);
    let plain = Interface::new("window".into(), shape, ports, &fields[0]);
    let coding = Coding::Decodes { corrects: true, strips: true };
    let interface = Interface { coding, fields, ..plain };
    Core::of(Arc::new(Window { interface, fault }), &Options::default()).unwrap()
}

impl Kind for Window {
    fn interface(&self) -> &Interface {
        &self.interface
    }

    fn build(&self, m: &mut Builder) -> Timing {
        use WindowFault::*;
        let has = |fault| if self.fault == Some(fault) { Net::high() } else { Net::low() };
        let [data, valid, last, out_ready] =
            [Role::InData, Role::InValid, Role::InLast, Role::OutReady]
                .map(|port| self.interface[port].declare(m));
        let keep = self.interface.port(Role::InKeep).map(|port| port.declare(m));
        let [bits, valids, lasts] = ["bits", "valids", "lasts"].map(|name| m.declare(name, WINDOW));
        let is_full = m.declare("is_full", 1);

        // It holds its input off until a last beat has left the window.
        let is_flushing = !lasts.is_zero();
        let ready = !is_full & !is_flushing & !m.reset();
        let takes = valid & ready;
        let steps = takes | is_flushing & !is_full;
        let of_lane = |lane: usize| {
            let value = data.slice(lane * SOFT_BITS..(lane + 1) * SOFT_BITS);
            value.parity() & keep.map_or(Net::high(), |keep| keep.bit(lane) | has(IgnoresKeep))
        };
        let parity = Net::sum((0..self.interface.shape.input.lanes).map(of_lane));
        let (seen, ends) = m.when(steps, |m| {
            for (line, input) in [(bits, parity), (valids, Net::high()), (lasts, last)] {
                m.next_from_zero(line, Net::concat([input & takes, line.slice(0..WINDOW - 1)]));
            }
            let ends = lasts.bit(1) & !has(NeverEnds) | lasts.bit(0) & has(EndsEarly);
            (m.register("seen", bits), m.register("ends", ends))
        });
        let gives = steps & valids.top_bit() & !lasts.top_bit();
        let is_stuck = has(NeverEnds) & is_flushing;
        m.next_from_zero(is_full, gives | is_full & (!out_ready | is_stuck));
        let outputs = [
            (Role::InReady, ready),
            (Role::OutValid, is_full),
            (Role::OutData, seen.parity()),
            (
                Role::OutErrors,
                seen.slice(1..WINDOW) ^ Net::concat([Net::low(), has(InvertsAnErrorBit)]),
            ),
            (Role::OutLast, ends),
        ];
        for (port, value) in outputs {
            self.interface[port].drive(m, value);
        }
        Timing::of(WINDOW + 1)
    }
}

impl Model for Window {
    fn push(&mut self, word: &Word, answers: &mut Vec<Answer>) {
        let beats = word.symbols.chunks(self.interface.shape.input.lanes);
        let parity = |beat: &[Symbol]| beat.iter().map(|value| value.count_ones()).sum::<u32>() % 2;
        let parities = beats.map(|beat| parity(beat) as Symbol).chain([0]);
        let (symbols, errors): (Vec<_>, _) =
            parities.tuple_windows().map(|(a, b, c)| (a ^ b ^ c, a << 1 | b)).unzip();
        answers.clear();
        answers.extend((!symbols.is_empty()).then(|| Answer {
            symbols,
            errors,
            ..Answer::default()
        }));
    }

    fn after_reset(&self) -> Box<dyn Model> {
        Box::new(self.clone())
    }

    fn has_state(&self) -> bool {
        false
    }
}

impl Checked for Window {
    fn model(&self, _: Simd) -> Result<Box<dyn Model>> {
        Ok(self.after_reset())
    }

    fn is_one_for_one(&self) -> bool {
        false
    }
}

undocumented!(Window);

#[test]
fn a_core_with_two_formats_passes_at_each_width_and_each_fault_is_found() {
    for lanes in 1..=4 {
        let core = window(lanes, None);
        let report = verified(&core, 2000);
        assert_eq!((&report.first, report.words), (&None, 2000), "{lanes} lanes");
        assert_eq!(report.not_exercised(&core), [""; 0], "{lanes} lanes");
    }
    for (fault, problem) in FAULTS {
        let found = verified(&window(3, Some(fault)), 100).first;
        assert!(
            found.as_ref().is_some_and(|it| it.problem.contains(problem)),
            "{fault:?}: {found:?}"
        );
    }
}

#[test]
fn an_answer_starts_early_and_its_packet_may_be_far_longer_than_any_that_is_tried() {
    let words = [vec![1; 3], vec![1; 7501], vec![7, 0, 0, 3, 0, 0, 4]];
    let outcomes = Simulation::new(&window(3, None)).run(words).unwrap();
    let [long, short] = &outcomes[..] else { panic!("{} answers", outcomes.len()) };
    assert_eq!((long.matches, long.got.symbols.len(), long.latency), (true, 2500, WINDOW + 1));
    assert_eq!((short.matches, &short.got.symbols[..]), (true, &[0, 1][..]));
}

#[cfg(feature = "cli")]
#[test]
#[ignore = "needs iverilog"]
fn its_testbench_and_its_verilog_pass_in_icarus_and_fail_with_a_fault() {
    use std::ops::ControlFlow;

    use crate::flow::rtl::{EmittedRun, Engine};
    use crate::flow::{HdlSimulator, Language, testbench};
    use crate::netlist::tools;
    use crate::verify::Verification;

    // Each verdict is whether the Verilog passes, in the testbench of `core` and in the stack.
    let verdicts = |core: &Core, given: Vec<Word>, verilog: String| {
        let generated = testbench::files(core, Language::Verilog, given, 1).unwrap();
        // A failure's exit status is left out, so that its verdict can be read.
        let mut files = (generated.iter())
            .map(|file| (&*file.name, file.text.replace("$fatal", "$finish")))
            .collect_vec();
        files.push(("window.v", verilog.clone()));
        let log =
            tools::run(&files, &[&["iverilog", "window_tb.v", "window.v"], &["vvp", "a.out"]]);
        let stimulus = &Verification::new(core).unwrap().words(32).stimulus;
        let engine = Engine::Verilog(HdlSimulator::Icarus);
        let run = EmittedRun { stimulus, engine, threads: 1, replay: None };
        let report = run.check(core, verilog, &|_, _| ControlFlow::Continue(())).unwrap();
        [log.lines().any(|line| line == "PASS"), report.mismatches == 0]
    };
    for lanes in 1..=4 {
        let core = window(lanes, None);
        assert_eq!(verdicts(&core, Vec::new(), core.verilog()), [true; 2], "{lanes} lanes");
    }
    let core = window(3, None);
    let unanswered_ends = [vec![5], vec![6; 20], vec![2, 4]].map(Word::from);
    assert_eq!(verdicts(&core, unanswered_ends.into(), core.verilog()), [true; 2]);
    assert!(testbench::files(&core, Language::Verilog, vec![[5].into()], 1).is_err());
    for (fault, _) in FAULTS {
        let verilog = window(3, Some(fault)).verilog();
        assert_eq!(verdicts(&core, Vec::new(), verilog), [false; 2], "{fault:?}");
    }
}
