//! `prove`.

use serde_json::Value;

use crate::common::command::Run;
use crate::common::folder::Folder;
use crate::common::support::project;
use crate::fixtures::{SABOTEUR, with_fixtures};

const HANDSHAKE: &str = "holds counts progress framing registered";

fn names(report: &Value) -> String {
    let properties = report["properties"].as_array().unwrap().iter();
    let names: Vec<_> = properties.map(|property| property["name"].as_str().unwrap()).collect();
    names.join(" ")
}

#[test]
#[ignore = "needs yosys"]
fn proves_the_textbook_decoders() {
    let folder = with_fixtures();
    for (code, of_words) in [
        ("bch:15,5", "corrects"),
        ("bch:15,7", "corrects"),
        ("rs:7,3", "corrects"),
        ("golay23", "corrects"),
        ("secded:72,64", "corrects detects"),
    ] {
        let report = folder.json(0, &format!("prove {code}"));
        assert_eq!(report["proved"], true);
        assert_eq!(names(&report), format!("{of_words} flags {HANDSHAKE}"));
        assert_eq!(report["properties"][0]["method"], "bounded");
    }
}

#[test]
#[ignore = "needs yosys"]
fn the_framing_rule_is_proved_of_our_cores_and_refuted_of_those_that_break_it() {
    let (folder, rule) = (Folder::new(), "--only flags,counts,framing");
    for core in [
        "bch:7,4 --no-backpressure",
        "rs:3,1 --interleave 2 --parallel 2 --low-latency",
        "rs:3,1 --mode rs:3,2 --low-latency",
    ] {
        folder.json(0, &format!("prove {core} {rule}"));
    }
    folder.json(0, "prove rs:7,6 --parallel 4 --core encoder --no-backpressure --only counts");

    let results = |status, core: &str| {
        let report = folder.json(status, &format!("prove {core} --resync {rule}"));
        let results = report["properties"].as_array().unwrap().iter();
        results.map(|property| property["result"].as_str().unwrap()).collect::<Vec<_>>().join(" ")
    };
    let ours = "bch:7,4 --rtl dut.v --top dut";
    for term in ["has_slipped", "(needs_last & ~s_axis_tlast)"] {
        folder.generate("bch:7,4 --name dut --force");
        assert_eq!(results(0, ours), "proved proved proved");
        let sound = "misframed = has_slipped | (needs_last & ~s_axis_tlast)";
        folder.edit("dut.v", sound, &format!("misframed = {term}"));
        assert_eq!(results(1, ours), "refuted proved proved");
    }
    let released = project("testbenches/release/131c25d/files/link.v");
    let released = format!("bch:15,7 --no-backpressure --rtl {} --top link", released.display());
    assert_eq!(results(1, &released), "refuted refuted refuted");
}

#[test]
#[ignore = "needs yosys"]
fn a_core_that_corrects_less_or_more_than_its_name_says_is_refuted() {
    let folder = Folder::new();
    for (built, claimed, property) in [
        (
            "bch:16,7,extend=1,correct=1 --combinational",
            "bch:16,7,extend=1 --combinational",
            "corrects",
        ),
        (
            "bch:16,7,extend=1 --combinational",
            "bch:16,7,extend=1,correct=1 --combinational",
            "detects",
        ),
        ("cyclic:15,9,g=0x79,burst=2", "cyclic:15,9,g=0x79,burst=3", "corrects"),
    ] {
        folder.generate(&format!("{built} --name dut"));
        let report =
            folder.json(1, &format!("prove {claimed} --rtl dut.v --top dut --only {property}"));
        assert_eq!(report["properties"][0]["result"], "refuted", "{claimed}");
    }
}

#[test]
#[ignore = "needs yosys"]
fn proves_other_cores_and_layouts() {
    let folder = with_fixtures();
    for (core, properties) in [
        ("gf:256 --core multiplier --by a^100", "product"),
        ("rs:7,3 --core encoder --parallel 2 --only encodes,counts", "encodes counts"),
        ("rs:6,4 --erasures --parallel 4 --msb-first --only corrects", "corrects"),
        ("rs:7,5 --interleave 2 --strip-parity --only corrects-1", "corrects-1"),
        ("secded:13,8 --combinational --msb-first --strip-parity", "corrects detects"),
        ("bch:45,32,extend=1 --combinational", "corrects detects"),
        ("bch:79,64,extend=1 --combinational", "corrects detects"),
        ("rs:18,16,m=8 --combinational", "corrects"),
        ("rs:19,16,m=8 --combinational --msb-first", "corrects detects"),
        (
            "bch:16,7,extend=1,mask=0xBEEF,correct=1 --strip-parity --only corrects,detects",
            "corrects detects",
        ),
        ("cyclic:15,9,g=0x79,burst=3 --parallel 4 --only corrects", "corrects"),
        ("rs:5,3,m=3,puncture=2,mask=7 --core encoder --only encodes", "encodes"),
    ] {
        assert_eq!(names(&folder.json(0, &format!("prove {core}"))), properties);
    }
}

#[test]
#[ignore = "needs yosys"]
fn refutes_a_broken_decoder_with_a_trace_that_check_also_rejects() {
    let folder = with_fixtures();
    for (fault, property, seen) in [
        ("WRONG_BIT", "corrects", "the data is wrong in 1 symbol"),
        ("WRONG_COUNT", "corrects", "the count of corrections is wrong"),
        ("RESTLESS", "holds", "m_axis_tdata changed"),
        ("NO_LAST", "counts", "m_axis_tlast is low"),
        ("MISSES_FRAMING", "framing", "framing_error is not high"),
    ] {
        let report = folder.json(1, &format!("prove {SABOTEUR} -D {fault} --only {property}"));
        assert_eq!(report["properties"][0]["result"], "refuted", "{fault}");
        folder.fecgen("check bch:15,5 counterexample.vcd").ends(1, seen);
    }
    for (fault, property, result) in [
        ("UNKNOWN_BIT", "corrects", "refuted"),
        ("WAITS_FOR_READY", "progress", "refuted"),
        ("FOLLOWS_INPUT", "registered", "refuted"),
        ("MUTE", "holds", "vacuous"),
    ] {
        let report = folder.json(1, &format!("prove {SABOTEUR} -D {fault} --only {property}"));
        assert_eq!(report["properties"][0]["result"], result, "{fault}");
    }
    folder.json(0, &format!("prove {SABOTEUR} --only corrects,holds,registered"));
}

#[test]
#[ignore = "needs yosys"]
fn refutes_a_wrong_product_and_a_missed_double_error() {
    let folder = with_fixtures();
    folder.fecgen("generate gf:16 --core multiplier --by a^3 --name times --out .").text();
    let prove = "prove gf:16 --core multiplier --by a^4 --rtl times.v --top times";
    folder.fecgen(prove).ends(1, "The trace is in counterexample.vcd");

    folder.fecgen("generate secded:13,8 --combinational --name sound --out .").text();
    folder.write(
        "lax.v",
        "module lax(input [12:0] data_in, output [12:0] data_out, output corrected, failed);
            wire flag;
            sound core(.data_in(data_in), .data_out(data_out), .corrected(corrected), .failed(flag));
            assign failed = flag && data_in != 13'h1001;
        endmodule",
    );
    let report = folder.json(1, "prove secded:13,8 --combinational --rtl lax.v sound.v --top lax");
    assert_eq!(report["properties"][0]["result"], "proved");
    assert_eq!(report["properties"][1]["result"], "refuted");
}

#[test]
#[ignore = "needs yosys"]
fn a_time_out_is_not_a_proof() {
    let report = with_fixtures().json(1, "prove rs:63,47 --only corrects --timeout 1");
    assert_eq!(report["proved"], false);
    assert_eq!(report["properties"][0]["result"], "timeout");
}

#[test]
#[ignore = "needs yosys"]
fn refuses_a_circuit_that_it_would_misread() {
    let folder = with_fixtures();
    let prove = format!("prove {SABOTEUR} -D RESTLESS --only holds");
    folder.edit("saboteur.v", "posedge clk", "negedge clk");
    folder.fecgen(&prove).ends(2, "not on the rising edge of clk");
    folder.edit("saboteur.v", "negedge clk", "posedge s_axis_tlast");
    folder.fecgen(&prove).ends(2, "not on the rising edge of clk");
    folder.edit("saboteur.v", "[2:0] m_axis_tuser", "[3:0] m_axis_tuser");
    folder.fecgen(&prove).ends(2, "m_axis_tuser");
}

#[test]
#[ignore = "needs yosys"]
fn refuses_a_status_that_lacks_bits() {
    let folder = with_fixtures();
    let flag_alone = folder.fecgen(&format!("prove {SABOTEUR} --map m_axis_tuser=m_axis_tuser[0]"));
    flag_alone.is_refused("a proof needs all 3 bits of m_axis_tuser");

    folder.generate("bch:15,7 --combinational --name dut");
    let prove = "prove bch:15,7 --combinational --rtl dut.v --top dut --map corrected=corrected[0]";
    folder.fecgen(prove).is_refused("a proof needs all 2 bits of corrected");
}

/// Proves the saboteur with more Verilog at its end, from a file of this name.
fn prove_with(folder: &Folder, file: &str, extra: &str, options: &str) -> Run {
    let verilog = folder.read("saboteur.v").replace("endmodule", &format!("{extra}\nendmodule"));
    folder.write(file, verilog);
    folder.fecgen(&format!("prove {} {options}", SABOTEUR.replace("saboteur.v", file)))
}

#[test]
#[ignore = "needs yosys"]
fn refuses_faulty_wiring_and_names_the_net() {
    let folder = with_fixtures();
    for (extra, message) in [
        ("assign status[1] = rst;", "status[1] has more than one driver"),
        ("assign ends_three_errors = 0;", "ends_three_errors has more than one driver"),
        ("assign valid = 0;", "valid has more than one driver"),
        ("assign ready = 1;", "ready has more than one driver"),
        ("always @(posedge clk) was_stalled <= 0;", "was_stalled has more than one driver"),
        ("wire loose; wire both = loose & rst;", "loose is used, but nothing drives it"),
        ("wire ring = !(ring & rst);", "ring is in a combinational loop"),
        ("part p(); endmodule module part(input a, output y); assign y = !a;", "p.a is used"),
    ] {
        for property in ["framing", "registered"] {
            prove_with(&folder, "x.v", extra, &format!("--only {property}")).is_refused(message);
        }
    }
    // Bits that feed their neighbours are no loop, and bits that nothing reads need no driver.
    let sound = "wire [3:0] carry = {carry[2:0] & {3{rst}}, valid}; wire idle, same = idle;";
    prove_with(&folder, "x.v", sound, "--only framing").text();
}

#[test]
#[ignore = "needs yosys"]
fn a_cores_own_assertions_and_messages_change_no_verdict() {
    let folder = with_fixtures();
    // Yosys parses the first in a .sv file, and the second in none.
    for (number, extra) in [
        r#"always @(posedge clk) begin assert (0); assume (m_axis_tready); cover (valid); end
        always @(negedge clk) $display("%b", valid);"#,
        r#"`define NEVER(x) assert property (@(posedge clk) !(x)) else $error("it is %b", x);
        never_valid: `NEVER(valid)
        assume property (@(posedge clk) disable iff (rst) valid |-> m_axis_tready);
        always @(posedge clk) if (last) begin $display("%t", $time); $fatal(1); end"#,
    ]
    .into_iter()
    .enumerate()
    {
        for file in [format!("x{number}.v"), format!("x{number}.sv")] {
            prove_with(&folder, &file, extra, "--only holds").ends(0, "PASS");
            prove_with(&folder, &file, extra, "--only holds -D RESTLESS").ends(1, "FALSE");
        }
    }
    let line = folder.read("saboteur.v").lines().count() + 1;
    let mistake = "always @(*) assert (\nvalid); wire wire;";
    prove_with(&folder, "x.v", mistake, "").is_refused(&format!("x.v:{line}: "));
}

#[test]
#[ignore = "needs yosys"]
fn finds_included_files_and_looks_inside_kept_modules() {
    let folder = with_fixtures();
    folder.write("include/outer.vh", "`include \"../inner.vh\"\n");
    folder.write("inner.vh", "wire included = rst;\n");
    folder.edit(
        "saboteur.v",
        "bch_15_5_decoder sound",
        "(* keep_hierarchy *) bch_15_5_decoder sound",
    );
    let extra = "`include \"outer.vh\"\nwire used = !included;";
    prove_with(&folder, "x.v", extra, "-I include --only framing").text();
}

#[test]
fn refuses_what_it_has_no_property_for() {
    let folder = with_fixtures();
    folder.fecgen("prove bch:15,5 --only detects").ends(2, "it has corrects, flags, holds,");
}

#[test]
#[ignore = "needs yosys"]
fn low_latency_frees_a_failed_word_only_in_a_core_that_is_not_ours() {
    let folder = Folder::new();
    folder.generate("secded:8,4 --low-latency --name mine");
    let claim = |rtl: &str| {
        let report =
            folder.json(0, &format!("prove secded:8,4 --low-latency --only detects {rtl}"));
        report["properties"][0]["claim"].to_string()
    };
    assert!(claim("").contains("flags failure and changes nothing."));
    assert!(claim("--rtl mine.v --top mine").contains("flags failure."));
}
