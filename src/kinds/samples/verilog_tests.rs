//! A seeded sample of the whole option space, in outside tools.

use std::ops::ControlFlow;

use proptest::prelude::*;

use super::random_cores::any_core;
use super::tests::config;
use crate::flow::rtl::{EmittedRun, Engine};
use crate::flow::tool::Workspace;
use crate::flow::{HdlSimulator, Language, bundle};
use crate::interface::Options;
use crate::kind::Core;
use crate::simd::Simd;
use crate::verify::{Report, Verification, words_within};

pub(super) fn run(engine: Engine, core: &Core, hdl: String, words: u64) -> Report {
    let stimulus = &Verification::new(core).unwrap().words(words).stimulus;
    let run = EmittedRun { stimulus, engine, threads: 1, replay: None };
    run.check(core, hdl, &|_, _| ControlFlow::Continue(())).unwrap()
}

/// Outside tools take minutes over the largest cores, so those are left to the longer sweep.
pub(super) fn is_small_enough(hdl: &str) -> bool {
    std::env::var_os("PROPTEST_CASES").is_some() || hdl.len() < 1 << 20
}

/// Writes a core's files, with a testbench of a few words.
pub(super) fn with_testbench(core: &Core, language: Language) -> Workspace {
    let (workspace, stimulus) =
        (Workspace::new().unwrap(), Verification::new(core).unwrap().seed(2).stimulus);
    let takes_words = core.interface.has_streams() && core.kind.is_one_for_one();
    let words = (0..8).filter(|_| takes_words).map(|index| stimulus.word(index)).collect();
    let files = bundle::files(core, bundle::hdl(core, language).unwrap(), language, words, 1, "");
    files.unwrap().iter().for_each(|file| workspace.write(file).unwrap());
    workspace
}

fn in_icarus(core: &Core, verilog: String, words: u64) -> Report {
    run(Engine::Verilog(HdlSimulator::Icarus), core, verilog, words)
}

fn in_our_simulator(core: &Core, verilog: String, words: u64) -> Report {
    run(Engine::Builtin(Simd::widest()), core, verilog, words)
}

proptest! {
    #![proptest_config(config(30))]

    #[test]
    #[ignore = "needs yosys"]
    fn verilog_matches_the_reference_on_many_words(core in any_core()) {
        let text = core.verilog();
        prop_assume!(is_small_enough(&text));
        let words = words_within(&*core.kind, 50_000, if core.interface.takes_words() { 1 << 21 } else { 1 << 17 });
        let report = in_our_simulator(&core, text, words);
        prop_assert_eq!(report.first, None);
        prop_assert!(report.words >= words);
    }
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    #[ignore = "needs iverilog and verilator"]
    fn verilog_lints_passes_its_testbench_and_matches_the_reference_in_icarus(core in any_core()) {
        let text = core.verilog();
        prop_assume!(is_small_enough(&text));
        let workspace = with_testbench(&core, Language::Verilog);
        let (verilog, testbench) = (format!("{}.v", core.name()), format!("{}_tb.v", core.name()));

        let lint = workspace.try_run("verilator", &["--lint-only", "-Wall", "-Wno-DECLFILENAME", &verilog], None).unwrap();
        prop_assert_eq!((lint.succeeded, lint.log.as_str()), (true, ""));
        prop_assert_eq!(workspace.run("iverilog", &["-g2005", "-Wall", "-o", "tb", &testbench, &verilog]).unwrap(), "");
        let log = workspace.run("vvp", &["-n", "tb"]).unwrap();
        prop_assert!(log.ends_with("PASS\n"), "{log}");
        prop_assert_eq!(in_icarus(&core, text, 24).first, None);
    }
}

#[test]
#[ignore = "needs iverilog and yosys"]
fn verilog_that_differs_from_the_netlist_is_a_mismatch() {
    let core = Core::new(&"bch:15,5".parse().unwrap(), &Options::default()).unwrap();
    for (good, bad) in [("roots != length", "roots > length"), ("m_axis_tvalid <= 1'b0;", "")] {
        assert!(core.verilog().contains(good));
        for run in [in_icarus, in_our_simulator] {
            assert!(run(&core, core.verilog().replace(good, bad), 40).mismatches > 0, "{good}");
        }
    }
}
