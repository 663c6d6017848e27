//! What `verify` and the shipped testbench put a core through, and what they say of it.

use itertools::Itertools;
use serde_json::{Value, json};

use crate::folder::Folder;

fn verified(arguments: &str) -> Value {
    Folder::new().json(0, &format!("verify {arguments}"))
}

fn count(report: &Value, key: &str) -> u64 {
    report[key].as_u64().unwrap_or_else(|| panic!("no {key} in {report}"))
}

#[test]
#[ignore = "needs iverilog"]
fn the_verilog_is_paused_and_stalled_in_two_words() {
    let report = verified("rs:7,3 --core encoder --words 2 --simulator icarus");
    assert!(count(&report, "input_pauses") > 0 && count(&report, "output_stalls") > 0, "{report}");
}

#[test]
fn the_report_names_what_was_not_exercised() {
    let missed = |arguments| verified(arguments)["not_exercised"].clone();
    assert_eq!(missed("rs:15,9 --erasures --words 1000"), json!([]));
    assert_eq!(missed("golay23 --words 1000"), json!(["uncorrectable word"]));
    assert_eq!(missed("bch:15,5 --core syndrome --words 1"), json!(["words back to back"]));
    assert_eq!(missed("bch:15,5 --core syndrome --words 20"), json!([]));
    assert_eq!(missed("gf:16 --core multiplier --by 2 --words 1"), json!([]));

    let one_beat = "verify secded:72,64 --words 1";
    let run = Folder::new().fecgen(one_beat);
    run.ends(0, "Not exercised: no input pause, no reset in mid-word, no words back to back, ");
    run.ends(0, "no uncorrectable word, no error at some positions.\nPASS");
}

#[test]
fn an_event_that_instances_share_is_counted_once() {
    // The last word of the first batch, so that the trace of one instance has all its clocks.
    let folder = Folder::new();
    let report = folder.json(0, "verify rs:15,9 --words 10000 --replay 839 --vcd t.vcd");
    let instances = count(&report, "cycles") / count(&report, "distinct_cycles");
    let traced = folder.json(0, "check rs:15,9 t.vcd --resync");
    assert!(instances > 1 && count(&report, "resets") > 1, "{report}");
    // That batch has a reset after each word but the last. The trace has the words with broken framing too.
    let words = count(&traced, "resets") + 1;
    assert_eq!(count(&report, "words"), instances * words);
    assert!(count(&traced, "words") > words, "{traced}");
    assert_eq!(report["distinct_cycles"], traced["cycles"]);
    for key in ["input_pauses", "output_stalls", "resets", "misframed_beats"] {
        assert_eq!(count(&report, key), count(&traced, key), "{key}");
    }
}

#[test]
fn fifty_thousand_words_have_a_hundred_resets() {
    for core in ["dvb-t", "dvb-t --core encoder", "secded:72,64", "rs:7,3 --interleave 64"] {
        let report = verified(&format!("{core} --words 50000"));
        assert!((100..200).contains(&count(&report, "resets")), "{core}: {report}");
        assert_eq!(report["words"], 50_000);
    }
}

#[test]
fn low_latency_is_remarked_on_only_where_it_weakens_the_check() {
    assert_eq!(verified("secded:72,64 --low-latency --words 100")["remarks"], json!([]));
    Folder::new()
        .fecgen("verify bch:15,5 --low-latency --words 100")
        .ends(0, "the data of an uncorrectable word is not checked");
}

/// What the testbench of `core` says of it, with the core's port `port` passed through `change`.
fn testbench_verdict(core: &str, port: &str, bits: usize, change: &str) -> String {
    let folder = Folder::new();
    folder.generate(&format!("{core} --name dut"));
    folder.edit("dut_tb.v", &format!(".{port}({port})"), &format!(".{port}(inner)"));
    let wires = format!("wire [{bits}-1:0] inner;\n    assign {port} = {change};\n    dut core (");
    folder.edit("dut_tb.v", "dut core (", &wires);
    folder.icarus("dut_tb.v dut.v")
}

#[test]
#[ignore = "needs iverilog"]
fn the_testbench_checks_a_failed_word_where_low_latency_changes_nothing() {
    let verdict =
        |change| testbench_verdict("secded:13,8 --low-latency", "m_axis_tdata", 13, change);
    assert_eq!([verdict("inner"), verdict("inner ^ m_axis_tuser[0]")], ["PASS", "FAIL"]);
}

#[test]
#[ignore = "needs iverilog"]
fn the_testbench_offers_a_beat_during_reset_and_wants_it_refused() {
    let verdict = |change| testbench_verdict("bch:15,5", "s_axis_tready", 1, change);
    assert_eq!([verdict("inner"), verdict("inner || rst && s_axis_tvalid")], ["PASS", "FAIL"]);
}

#[test]
#[ignore = "needs iverilog"]
fn the_testbench_of_a_core_with_no_handshake_compares_its_output() {
    for (core, port, bits) in [
        ("hamming:7,4 --combinational", "data_out", 7),
        ("bch:15,5 --core remainder", "remainder", 10),
    ] {
        let verdict = |change| testbench_verdict(core, port, bits, change);
        assert_eq!([verdict("inner"), verdict("inner ^ 1'b1")], ["PASS", "FAIL"], "{core}");
    }
}

/// The numbers that a module beside the testbench prints, on lines that begin with `=`.
fn probed(folder: &Folder, body: &str) -> Vec<u32> {
    folder.write("probe.v", format!("module probe; {body} endmodule"));
    let log = folder.simulate("dut_tb.v dut.v probe.v");
    let numbers = log.lines().filter_map(|line| line.strip_prefix('='));
    numbers.flat_map(str::split_whitespace).map(|number| number.parse().unwrap()).collect()
}

#[test]
#[ignore = "needs iverilog"]
fn the_testbench_pauses_and_stalls_on_one_clock_in_four() {
    let folder = Folder::new();
    folder.generate("bch:63,45 --core encoder --name dut");
    let counts = probed(
        &folder,
        "integer clocks = 0, stalls = 0, chances = 0, pauses = 0;
        reg was_free = 0;
        always @(posedge dut_tb.clk) if (dut_tb.pass == 2 && !dut_tb.rst) begin
            clocks = clocks + 1;
            stalls = stalls + !dut_tb.m_axis_tready;
            chances = chances + was_free;
            pauses = pauses + (was_free && !dut_tb.s_axis_tvalid);
            was_free = !dut_tb.all_sent && (dut_tb.takes || !dut_tb.s_axis_tvalid);
        end
        always @(posedge dut_tb.finished) $display(\"=\", stalls, clocks, pauses, chances);",
    );
    assert_eq!(counts.len(), 4);
    for (&events, &clocks) in counts.iter().tuples() {
        let rate = f64::from(events) / f64::from(clocks);
        assert!(clocks > 3000 && (rate - 0.25).abs() < 0.02, "{counts:?}");
    }
}

#[test]
#[ignore = "needs iverilog"]
fn the_testbenchs_dice_have_a_full_period() {
    let folder = Folder::new();
    folder.generate("bch:15,5 --name dut");
    // The step is linear, so what becomes of each bit alone is its matrix.
    let step = probed(
        &folder,
        "integer i;
        initial for (i = 0; i < 32; i = i + 1) begin
            @(negedge dut_tb.clk) dut_tb.dice = 1 << i;
            @(posedge dut_tb.clk) #1 $display(\"=\", dut_tb.dice);
        end",
    );
    let apply = |matrix: &[u32], state: u32| {
        (0..32).filter(|bit| state >> bit & 1 == 1).fold(0, |sum, bit| sum ^ matrix[bit])
    };
    let after = |clocks: u32| {
        let (mut state, mut leap) = (1, step.clone());
        for bit in 0..32 {
            state = if clocks >> bit & 1 == 1 { apply(&leap, state) } else { state };
            leap = leap.iter().map(|&column| apply(&leap, column)).collect();
        }
        state
    };
    assert_eq!(after(u32::MAX), 1);
    for prime_factor in [3, 5, 17, 257, 65537] {
        assert_ne!(after(u32::MAX / prime_factor), 1);
    }
}

#[test]
#[ignore = "needs iverilog"]
fn a_testbench_of_two_beats_pauses_and_stalls() {
    let folder = Folder::new();
    folder.write("words.txt", "0000000\n0010000\n");
    folder.generate("hamming:7,4 --name dut --vectors words.txt");
    folder.run("iverilog -o tb dut_tb.v dut.v").text();
    folder.run("vvp tb +vcd").ends(0, "PASS");
    let report = folder.json(0, "check hamming:7,4 dut_tb.vcd --resync");
    assert!(count(&report, "input_pauses") > 0 && count(&report, "output_stalls") > 0, "{report}");
}
