//! A seeded sample of every kind of core, as VHDL in GHDL.

use proptest::prelude::*;

use super::random_cores::core_of_each_kind;
use super::tests::config;
use super::verilog_tests::{is_small_enough, run, with_testbench};
use crate::flow::Language;
use crate::flow::rtl::Engine;
use crate::interface::Options;
use crate::kind::Core;

/// Each is a warning that a user's own lint may turn on.
const WARNINGS: &str = "-Wbinding -Wbody -Whide -Wothers -Wport -Wreserved -Wspecs -Wunused";

fn check(core: &Core) -> Result<(), TestCaseError> {
    let (name, text) = (core.name(), core.vhdl().unwrap());
    prop_assume!(is_small_enough(&text));
    let workspace = with_testbench(core, Language::Vhdl);
    let ghdl = |line: String| workspace.run("ghdl", &line.split(' ').collect::<Vec<_>>()).unwrap();
    prop_assert_eq!(ghdl(format!("-s --std=08 {WARNINGS} {name}.vhd {name}_tb.vhd")), "");
    let log = ghdl(format!("-c --std=93 {name}.vhd {name}_tb.vhd -r {name}_tb"));
    prop_assert!(log.ends_with("PASS\n") && !log.contains("warning"), "{log}");

    // Its notes say what it has inferred, and it passes over the attributes of other tools.
    let log = ghdl(format!("--synth --std=93 --out=none {name}.vhd -e {name}"));
    let mut warnings =
        log.lines().filter(|line| line.contains(":warning:") && !line.contains("attribute \""));
    prop_assert_eq!(warnings.next(), None);
    prop_assert!(
        !text.contains("signal stored_words") || log.contains(r#"found RAM "stored_words""#),
        "{log}"
    );
    prop_assert_eq!(run(Engine::Ghdl, core, text, 8).first, None);
    Ok(())
}

proptest! {
    #![proptest_config(config(3))]

    #[test]
    #[ignore = "needs ghdl"]
    fn vhdl_synthesises_passes_its_testbench_and_matches_the_reference(cores in core_of_each_kind()) {
        cores.iter().try_for_each(check)?;
    }
}

#[test]
#[ignore = "needs ghdl"]
fn vhdl_that_differs_from_the_netlist_is_a_mismatch() {
    let core = Core::named("rs:7,3", &Options::default()).unwrap();
    let (text, good) = (core.vhdl().unwrap(), "not is_equal(roots_i, length_held2)");
    assert!(text.contains(good));
    assert!(run(Engine::Ghdl, &core, text.replace(good, "'0'"), 40).mismatches > 0);
}
