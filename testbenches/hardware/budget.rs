//! `--logic-levels` and `--lut-inputs`. The property tests draw them with the other options.

use serde_json::{Value, json};

use crate::command::{fecgen, json_of};
use crate::folder::Folder;

fn generated(core: &str) -> Value {
    Folder::new().json(0, &format!("generate {core}"))
}

#[test]
fn area_and_speed_are_two_budgets() {
    let circuit = |flags: &str| {
        let folder = Folder::new();
        folder.generate(&format!("rs:63,55 --name dut {flags}"));
        let verilog = folder.read("dut.v");
        verilog[verilog.find("\nmodule ").unwrap()..].to_owned()
    };
    assert_eq!(circuit(""), circuit("--logic-levels 8"));
    assert_eq!(circuit("--optimize speed"), circuit("--logic-levels 2"));
    assert_ne!(circuit(""), circuit("--optimize speed"));
}

#[test]
fn fewer_levels_or_smaller_luts_take_more_clocks_but_not_for_each_word() {
    let reports = ["8", "2 --lut-inputs 6", "2", "1"]
        .map(|levels| generated(&format!("secded:72,64 --logic-levels {levels}")));
    let latencies = reports.each_ref().map(|report| report["latency"].as_u64().unwrap());
    assert!(latencies.is_sorted_by(|looser, tighter| looser < tighter), "{latencies:?}");
    assert!(reports.iter().all(|report| report["clocks_per_word"] == 1));
}

#[test]
fn a_loop_that_is_over_the_budget_is_named() {
    assert_eq!(generated("golay23")["deep_loops"], json!([]));
    let deepest = &generated("golay23 --logic-levels 3")["deep_loops"][0];
    assert_eq!(deepest["register"], "meggitt.syndrome");
    assert!(deepest["levels"].as_u64().unwrap() > 3, "{deepest}");

    let folder = Folder::new();
    let printed = folder.fecgen("generate golay23 --logic-levels 3 --name dut");
    for text in [printed.text(), &folder.read("dut.md")] {
        assert!(text.contains("deeper than 3 LUTs, at meggitt.syndrome"), "{text}");
    }
}

#[test]
fn a_budget_that_means_nothing_is_refused() {
    for (flags, reason) in [
        ("--logic-levels 0", "--logic-levels 0 is out of range: give 1 to 64"),
        ("--logic-levels 65", "give 1 to 64"),
        ("--logic-levels 3 --optimize speed", "give only one of the two"),
        ("--lut-inputs 5", "--lut-inputs 5: give 4 or 6"),
        ("--logic-levels 3 --combinational", "--logic-levels does not apply"),
        ("--logic-levels 3 --core remainder", "--logic-levels does not apply"),
    ] {
        fecgen(&format!("verify hamming:7,4 {flags}")).is_refused(reason);
    }
}

#[test]
#[ignore = "needs yosys and nextpnr-ice40"]
fn a_tighter_budget_is_faster_once_placed() {
    let [loose, tight] = ["8", "2"].map(|levels| {
        json_of(&format!("synth bch:15,7 --parallel 15 --logic-levels {levels}"))["fmax_mhz"]
            .as_f64()
            .unwrap()
    });
    // Placement alone moves a clock rate by several percent.
    assert!(tight > 1.1 * loose, "{tight} MHz beside {loose}");
}
