//! The simulators against each other, and against a family of subtly broken cores.

use std::ops::ControlFlow;
use std::time::Duration;

use super::{ClockBudget, Design, Dut, Engine, HdlSimulator, Runner, default_words, shrink};
use crate::flow::Sources;
use crate::interface::{CoreKind, Options};
use crate::simd::Simd;
use crate::verify::foreign::{Mappings, Setup, Tie};
use crate::verify::{Bit, DriverConstraints};
use crate::verify::{Mismatch, Stimulus, Wait};

pub(super) fn fixture(file: &str, top: &str, engine: Engine) -> Dut {
    let files = vec![format!("testbenches/checks/fixtures/{file}").into()];
    let design = Design {
        sources: Sources { files, ..Sources::default() },
        top: top.into(),
        parameters: Vec::new(),
        engine,
        timeout: Duration::from_secs(60),
    };
    Dut::read(design).unwrap()
}

pub(super) fn described(name: &str, options: Options) -> Setup {
    Setup::new(crate::kinds::names::parse(name).unwrap(), options)
}

pub(super) fn stimulus(setup: &Setup) -> Stimulus {
    Stimulus::new(setup.spec("", Simd::widest()).unwrap()).unwrap()
}

/// Describes an encoder.
pub(super) fn setup(code: &str, map: &str) -> Setup {
    let options = Options { core: CoreKind::Encoder, ..Options::default() };
    Setup {
        mappings: map.parse::<Mappings>().unwrap().0,
        constraints: DriverConstraints { reset_clocks: 2, ..DriverConstraints::default() },
        ..described(code, options)
    }
}

/// Records the pins of every clock.
fn clocks(dut: &Dut, map: &str) -> Vec<Vec<Bit>> {
    let setup = setup("g709", map);
    let stimulus = stimulus(&setup).random(16);
    let runner = Runner::new(dut, &setup, &stimulus.spec).unwrap();
    runner.record(&runner.streams(&stimulus).unwrap().with_word(0), 10).unwrap()
}

#[test]
#[ignore = "needs iverilog and yosys"]
fn every_kind_of_state_behaves_as_in_icarus() {
    for top in ["asynchronous", "both_edges", "enables", "rams", "roms"] {
        let engines = [Engine::Verilog(HdlSimulator::Icarus), Engine::Builtin(Simd::widest())];
        let duts = engines.map(|engine| fixture("constructs.v", top, engine));
        for map in ["clk=clk", "clk=~clk"] {
            let [theirs, ours] = duts.each_ref().map(|dut| clocks(dut, map));
            assert!(theirs.len() > 1000 && ours.len() == theirs.len(), "{top}");
            // By then reset has done away with every X.
            for (clock, (ours, theirs)) in ours.iter().zip(&theirs).enumerate().skip(4) {
                assert_eq!(ours, theirs, "{top} with {map}, clock {clock}");
            }
        }
    }
}

/// The faults of family.v in the order of their numbers from 1, each with any long wait that it needs.
const FAMILY: [(&str, Option<Wait>); 9] = [
    ("position", None),
    ("flag", None),
    ("count", None),
    ("long stall", Some(Wait::Stall)),
    ("long pause", Some(Wait::Pause)),
    ("long idle", Some(Wait::Idle)),
    ("full FIFO", Some(Wait::Stall)),
    ("reset", None),
    ("X", None),
];

fn family_with(fault: u8) -> Setup {
    let ties = vec![Tie { name: "fault".into(), value: fault.into() }];
    Setup { ties, ..described("cyclic:12,8,g=0x13", Options::default()) }
}

/// One build serves all of them, since a tie chooses the fault.
fn a_default_run_fails_the_whole_family(file: &str, engine: Engine) {
    let dut = fixture(file, "family", engine);
    let usual = stimulus(&family_with(0));
    let stimulus = usual.clone().random(default_words(engine, &usual));
    let faults = FAMILY.into_iter().map(Some);
    for (fault, number) in [None].into_iter().chain(faults).zip(0_u8..) {
        let setup = family_with(number);
        let runner = Runner::new(&dut, &setup, &stimulus.spec).unwrap();
        let go_on = |_, _| ControlFlow::Continue(());
        let run = runner.run_all(&runner.streams(&stimulus).unwrap(), 1, &go_on).unwrap();
        let Some((name, wait)) = fault else {
            assert_eq!((run.report.words, run.report.mismatches), (stimulus.words, 0));
            continue;
        };
        let (stream, mismatch) = run.fault.unwrap_or_else(|| panic!("{name} passes"));
        if wait.is_some() && matches!(engine, Engine::Builtin(_)) {
            let in_stream = Mismatch { word: stream.own_number(mismatch.word), ..mismatch };
            assert!(
                shrink(&runner, &stimulus, stream, in_stream, ClockBudget(100_000)).wait() == wait,
                "{name}"
            );
        }
    }
}

#[test]
#[ignore = "needs iverilog"]
fn the_family_fails_in_icarus() {
    a_default_run_fails_the_whole_family("family.v", Engine::Verilog(HdlSimulator::Icarus));
}

#[test]
#[ignore = "needs verilator"]
fn the_family_fails_in_verilator() {
    a_default_run_fails_the_whole_family("family.v", Engine::Verilog(HdlSimulator::Verilator));
}

#[test]
#[ignore = "needs yosys"]
fn the_family_fails_in_our_simulator() {
    a_default_run_fails_the_whole_family("family.v", Engine::Builtin(Simd::widest()));
}

#[test]
#[ignore = "needs ghdl"]
fn the_family_fails_in_ghdl() {
    a_default_run_fails_the_whole_family("family.vhd", Engine::Ghdl);
}

#[test]
#[ignore = "needs iverilog"]
fn shrinking_goes_as_far_as_its_work_allows() {
    let dut = fixture("family.v", "family", Engine::Verilog(HdlSimulator::Icarus));
    let setup = family_with(2);
    let stimulus = stimulus(&setup).random(1000);
    let runner = Runner::new(&dut, &setup, &stimulus.spec).unwrap();
    let stream = runner.streams(&stimulus).unwrap().with_word(0);
    let mismatch = runner.run(&stream).unwrap().first.unwrap();
    let shrunk = |work| {
        let shrunk =
            shrink(&runner, &stimulus, stream.clone(), mismatch.clone(), ClockBudget(work));
        (shrunk.words(), shrunk.mismatch.case.unwrap().0.symbols[..8] == [0; 8])
    };
    // One run is enough to cut it to the failing word, and it takes another to clear the message.
    assert_eq!([0, 1, 100_000].map(shrunk), [(250, false), (1, false), (1, true)]);
}
