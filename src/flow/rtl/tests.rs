//! The builtin simulator against Icarus, pin by pin and clock by clock.

use std::time::Duration;

use super::{Bench, Design, Engine, Module};
use crate::flow::{HdlSimulator, Sources};
use crate::outline::{CoreKind, Options, Subject};
use crate::simd::Simd;
use crate::verify::Stimulus;
use crate::verify::monitor::{Bit, Handling, Mappings, Setup};

pub(super) fn fixture(file: &str, top: &str, engine: Engine) -> Module {
    let files = vec![format!("testbenches/checks/fixtures/{file}").into()];
    let design = Design {
        sources: Sources { files, ..Sources::default() },
        top: top.into(),
        parameters: Vec::new(),
        engine,
        timeout: Duration::from_secs(60),
    };
    Module::read(design).unwrap()
}

/// Of an encoder.
pub(super) fn setup(code: &str, map: &str) -> Setup {
    let options = Options { core: CoreKind::Encoder, ..Options::default() };
    Setup {
        mappings: map.parse::<Mappings>().unwrap().0,
        handling: Handling { reset_clocks: 2, ..Handling::default() },
        ..Setup::new(Subject::Code(code.parse().unwrap()), options)
    }
}

fn frames(top: &str, map: &str, engine: Engine) -> Vec<Vec<Bit>> {
    let (module, setup) = (fixture("constructs.v", top, engine), setup("g709", map));
    let outline = setup.outline(top).unwrap();
    let stimulus = Stimulus::new(&outline, Simd::widest()).unwrap().random(16);
    let bench = Bench::new(&module, &setup, &stimulus.oracle).unwrap();
    bench.record(&bench.streams(&stimulus).unwrap().with_word(0), 10).unwrap()
}

#[test]
#[ignore = "needs iverilog and yosys"]
fn every_kind_of_state_behaves_as_in_icarus() {
    for (top, map) in itertools::iproduct!(
        ["asynchronous", "both_edges", "enables", "rams", "roms"],
        ["clk=clk", "clk=~clk"]
    ) {
        let theirs = frames(top, map, Engine::Verilog(HdlSimulator::Icarus));
        let ours = frames(top, map, Engine::Builtin(Simd::widest()));
        assert!(theirs.len() > 1000 && ours.len() == theirs.len(), "{top}");
        // By then reset has done away with every X.
        for (clock, (ours, theirs)) in ours.iter().zip(&theirs).enumerate().skip(4) {
            assert_eq!(ours, theirs, "{top} with {map}, clock {clock}");
        }
    }
}
