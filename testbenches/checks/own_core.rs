//! `verify --rtl`.

use std::fs;

use serde_json::{Value, json};

use crate::common::command::{FECGEN, Run};
use crate::common::folder::Folder;
use crate::fixtures::{SABOTEUR, with_fixtures};

const POCKET_PORTS: &str = "rs:12,10 --strip-parity --map clk=clock,rst=~reset_n,failed=bad \
    --map s_axis_start=sync,s_axis_tvalid=strobe,s_axis_tdata=symbol \
    --map m_axis_tvalid=out_strobe,m_axis_tdata=out_symbol";

/// All that the independent core needs, with one piece replaced.
fn pocket(from: &str, to: &str) -> String {
    let command = format!(
        "verify {POCKET_PORTS} --rtl pocket_rs.v --top pocket_rs -I include --parameter N=12 \
        --tie bypass=0 --symbol-gap 1 --word-gap 12 --low-latency --words 200"
    );
    assert!(command.contains(from));
    command.replacen(from, to, 1)
}

/// As `Folder::json`, for a line that needs all of a shell's rules of quoting.
#[track_caller]
fn json_as_typed(folder: &Folder, status: i32, line: &str) -> Value {
    let run = Run::of(folder.command(FECGEN, "").args(shlex::split(line).unwrap()).arg("--json"));
    run.ends(status, "");
    run.json()
}

#[test]
#[ignore = "needs iverilog"]
fn passes_an_independent_core_with_other_conventions() {
    let report = with_fixtures().json(0, &pocket("", ""));
    assert_eq!((&report["words"], &report["mismatches"]), (&200.into(), &0.into()));
    assert!(report["uncorrectable"].as_u64().unwrap() > 0);
    assert!(report["dropped_by_reset"].as_u64().unwrap() > 0);
    assert_eq!(report["unchecked"][0], "the count of corrections");
    // It has no ready signal and no tlast, and it needs gaps.
    assert_eq!(
        report["not_exercised"],
        json!(["output stall", "words back to back", "wrong tlast"])
    );
}

/// Generates a core, and returns the command that verifies it inside a wrapper with these assignments.
fn wrapped(folder: &Folder, core: &str, data_bits: usize, wires: &str) -> String {
    folder.generate(&format!("{core} --name inner"));
    let wrapper = format!(
        "module outer(input clk, rst, s_axis_tvalid, s_axis_tlast, m_axis_tready,
                output s_axis_tready, m_axis_tvalid, m_axis_tlast,
                input [{data_bits}-1:0] s_axis_tdata, output [{data_bits}-1:0] m_axis_tdata);
            wire in_ready, out_ready;
            assign {wires};
            inner inner(.s_axis_tready(in_ready), .m_axis_tready(out_ready), .framing_error(), .*);
        endmodule"
    );
    folder.write("outer.sv", wrapper);
    format!("verify {core} --rtl outer.sv inner.v --top outer --patience 50")
}

#[test]
#[ignore = "needs iverilog"]
fn two_words_catch_a_core_that_ignores_ready() {
    let folder = Folder::new();
    for (core, data_bits) in [("rs:7,3 --core encoder", 3), ("hamming:7,4 --core encoder", 7)] {
        for (seed, words) in [(1, 2), (2, 2), (3, 2), (1, 4)] {
            let verify = |status, ready: &str| {
                let wires = format!("s_axis_tready = in_ready, out_ready = {ready}");
                let command = wrapped(&folder, core, data_bits, &wires);
                folder.json(status, &format!("{command} --words {words} --seed {seed}"))
            };
            let sound = verify(0, "m_axis_tready");
            for key in ["input_pauses", "output_stalls"] {
                assert!(sound[key].as_u64().unwrap() > 0, "{sound}");
            }
            assert!(
                sound["not_exercised"].as_array().unwrap().contains(&json!("reset in mid-word"))
            );
            assert_eq!(verify(1, "1")["first_mismatch"]["kind"], "broken handshake");
        }
    }
}

#[test]
#[ignore = "needs iverilog"]
fn options_that_spare_a_core_show_in_the_report() {
    let folder = with_fixtures();
    let missed = |options| {
        folder.json(0, &format!("verify {SABOTEUR} --words 200 {options}"))["not_exercised"].clone()
    };
    assert_eq!(missed(""), json!([]));
    assert_eq!(
        missed("--unbroken-words --reset-once --map framing_error=none"),
        json!(["pause in mid-word", "reset in mid-word", "wrong tlast"])
    );
}

#[test]
#[ignore = "needs iverilog"]
fn ready_during_reset_is_only_remarked_on() {
    let folder = Folder::new();
    for (ready, remarks) in [("in_ready && !rst", 0), ("in_ready || rst", 1)] {
        let wires = format!("s_axis_tready = {ready}, out_ready = m_axis_tready");
        let verify = wrapped(&folder, "rs:7,3 --core encoder", 3, &wires);
        let run = folder.json(0, &format!("{verify} --words 4 --replay 0 --vcd t.vcd"));
        let trace = folder.json(0, "check rs:7,3 --core encoder t.vcd --scope core");
        assert_eq!(run["remarks"].as_array().unwrap().len(), remarks);
        assert_eq!(run["remarks"], trace["remarks"]);
    }
}

#[test]
#[ignore = "needs iverilog"]
fn each_convention_matters() {
    let folder = with_fixtures();
    let changes = [
        ("N=12", "N=13"),
        ("bypass=0", "bypass=1"),
        ("--symbol-gap 1", ""),
        ("--word-gap 12", ""),
        ("--low-latency", ""),
        ("--strip-parity", ""),
        ("~reset_n", "reset_n"),
    ];
    for (from, to) in changes {
        folder.json(1, &(pocket(from, to) + " --patience 50 --no-guessing"));
    }
}

#[test]
#[ignore = "needs iverilog"]
fn a_core_may_lack_a_flag_and_a_valid_signal() {
    let folder = with_fixtures();
    let report = folder.json(0, &pocket(",failed=bad", " --ignore bad"));
    assert_eq!(report["unchecked"][0], "the failure flag");

    // Words are marked by a strobe alone, and the status is in the low bits of a wider port.
    folder.write(
        "strobed.v",
        "module strobed(input clk, rst, go, d, output q, first, output [7:0] flags);
            reg [3:0] left; reg inside_word; wire valid, last;
            always @(posedge clk) left <= rst ? 0 : go ? 14 : left - (left != 0);
            always @(posedge clk) inside_word <= !rst && valid && !last;
            assign first = valid && !inside_word;
            bch_15_5_decoder core(.clk(clk), .rst(rst), .s_axis_tdata(d), .s_axis_tlast(1'b0),
                .s_axis_tvalid(go || left != 0), .m_axis_tready(1'b1), .m_axis_tdata(q),
                .m_axis_tvalid(valid), .m_axis_tlast(last), .m_axis_tuser(flags[2:0]));
        endmodule",
    );
    let report = folder.json(
        0,
        "verify bch:15,5 --rtl strobed.v bch_15_5_decoder.v --top strobed --words 100 \
        --map s_axis_start=go,s_axis_tdata=d,m_axis_start=first,m_axis_tdata=q \
        --map failed=flags[0],corrected=flags[2:1]",
    );
    assert_eq!(report["words"], 100);
}

#[test]
#[ignore = "needs iverilog"]
fn passes_generated_cores_of_every_layout() {
    let folder = with_fixtures();
    for core in [
        "rs:15,9 --erasures --parallel 4 --msb-first",
        "rs:7,3 --interleave 3 --strip-parity",
        "bch:15,7 --low-latency --parallel 2",
        "rs:15,9 --core encoder --parallel 2",
        "secded:13,8",
        "secded:13,8 --combinational --msb-first --strip-parity",
        "hamming:7,4 --combinational --core encoder --msb-first",
    ] {
        folder.fecgen(&format!("generate {core} --name dut --out .")).text();
        let report = folder.json(0, &format!("verify {core} --rtl dut.v --top dut --words 60"));
        assert_eq!(report["words"], 60, "{core}");
        assert_eq!(report["unchecked"], json!([]), "{core}");
    }
}

#[test]
#[ignore = "needs iverilog"]
fn takes_system_verilog_with_a_first_word_of_zeros() {
    let folder = with_fixtures();
    folder.fecgen("generate hamming:7,4 --combinational --out .").text();
    folder.write(
        "wrapper.sv",
        "module wrapper(input logic [6:0] data_in, input logic [1:0][3:0] mode,
                output logic [6:0] data_out, output logic corrected, failed);
            hamming_7_4_decoder core(.*);
        endmodule",
    );
    let verify = "verify hamming:7,4 --combinational --exhaustive --tie mode=0xFF \
        --rtl wrapper.sv hamming_7_4_decoder.v --top wrapper";
    assert_eq!(folder.json(0, verify)["words"], 128);
}

#[test]
#[ignore = "needs iverilog"]
fn tells_faults_apart_and_shrinks_them() {
    let folder = with_fixtures();
    let verify = format!("verify {SABOTEUR} --words 200 --patience 100");
    folder.json(0, &verify);
    for (fault, kind, errors) in [
        ("WRONG_BIT", "wrong word", Some(3)),
        ("WRONG_COUNT", "wrong word", Some(3)),
        ("NO_FLAG", "wrong word", Some(4)),
        ("UNKNOWN_BIT", "unknown value", Some(3)),
        ("HANG", "hang", Some(3)),
        ("RESTLESS", "broken handshake", None),
        ("WAITS_FOR_READY", "broken handshake", None),
        ("NO_LAST", "broken handshake", None),
        ("MISSES_FRAMING", "broken handshake", None),
    ] {
        let first = &folder.json(1, &format!("{verify} -D {fault}"))["first_mismatch"];
        assert_eq!(first["kind"], kind, "{fault}");
        assert_eq!(first["shrunk"]["errors"], errors.unwrap_or(0), "{fault}");
        assert_eq!(first["shrunk"]["needs_pauses"], errors.is_none(), "{fault}");

        // The saved trace shows the same fault at the same time.
        let seen = &folder.json(1, "check bch:15,5 mismatch.vcd --patience 100")["findings"][0];
        assert_eq!((&seen["kind"], &seen["time"]), (&first["kind"], &first["shrunk"]["time"]));
    }
}

#[test]
#[ignore = "needs iverilog"]
fn the_replay_command_finds_the_same_fault() {
    let folder = with_fixtures();
    let first =
        &folder.json(1, &format!("verify {SABOTEUR} --words 80 -D RESTLESS"))["first_mismatch"];
    let replay = first["replay"].as_str().unwrap();
    assert!(folder.read("mismatch.vcd").contains(replay));
    let again = json_as_typed(&folder, 1, &replay.replacen("fecgen", "", 1).replace("--json", ""));
    assert_eq!(again["first_mismatch"]["word"], first["word"]);
    assert_eq!(again["first_mismatch"]["shrunk"], first["shrunk"]);
}

#[test]
#[ignore = "needs verilator"]
fn verilator_finds_an_error_in_one_position_and_check_reads_its_trace() {
    let folder = with_fixtures();
    folder.edit("pocket_rs.v", "product == s2", "product == s2 && (p > 0 || s1 == 0)");
    let first = &folder.json(1, &(pocket("", "") + " --simulator verilator"))["first_mismatch"];
    let mut symbols = first["shrunk"]["input"].as_array().unwrap().iter();
    assert_eq!(symbols.position(|symbol| symbol != 0), Some(11));
    let seen = folder.json(1, &format!("check {POCKET_PORTS} mismatch.vcd"));
    assert_eq!(seen["findings"][0]["problem"], "a correctable word was flagged as failed");
}

#[test]
#[ignore = "needs iverilog"]
fn a_core_that_stops_the_simulator_is_an_error() {
    let folder = with_fixtures();
    let verify = |fault| folder.fecgen(&format!("verify {SABOTEUR} --timeout 2 -D {fault}"));
    verify("OSCILLATES").ends(2, "simulated time stands still");
    verify("FINISHES").ends(2, "look for $finish");
}

#[test]
#[ignore = "needs iverilog and yosys"]
fn a_core_that_cannot_run_is_told_why_though_its_ports_are_guessed() {
    let folder = Folder::new();
    for (body, simulator, reason) in [
        ("always @(*) if (clk) out_data = in_data;", "builtin", "a latch"),
        ("initial #25 $finish;", "icarus", "look for $finish"),
    ] {
        let ports = "input clk, rst, in_valid, in_data, output out_valid, output reg out_data";
        folder.write(
            "odd.v",
            format!("module odd({ports});\nassign out_valid = 0;\n{body}\nendmodule\n"),
        );
        let run = folder
            .fecgen(&format!("verify bch:15,5 --rtl odd.v --top odd --simulator {simulator}"));
        run.is_refused("but it cannot be run");
        run.is_refused(reason);
    }
}

#[test]
#[ignore = "needs iverilog"]
fn mistakes_are_named() {
    let folder = with_fixtures();
    for (from, to, message) in [
        ("=strobe", "=strob", "its inputs:  clock, reset_n, bypass, sync, strobe, symbol[3:0]"),
        ("--tie bypass=0", "", "nothing drives bypass"),
        ("bypass=0", "bypass=2", "does not fit"),
        ("bypass=0", "bypass=0,bad=1", "has no input bad"),
        ("failed=bad", "failed=bypass", "must be an output"),
        ("s_axis_tdata=symbol", "s_axis_tdata={symbol[3:1],symbol[1]}", "has a bit twice"),
        ("N=12", "M=12", "has no parameter M"),
        ("--top pocket_rs", "--top rocket", "there is no module rocket"),
        ("-I include", "", "gf16.vh not found"),
        ("rs:12,10", "rs:12,10,m=5", "symbol has a width of 4, but s_axis_tdata needs 5"),
        ("--words 200", "--vcd include/gf16.vh", "was not written by fecgen"),
    ] {
        folder.fecgen(&pocket(from, to)).ends(2, message);
    }
}

#[test]
fn options_that_cannot_work_are_refused() {
    let folder = with_fixtures();
    for (options, message) in [
        ("--core chien --push-words 1", "--push-words does not apply to the chien core"),
        ("--optimize speed", "--optimize is for generating"),
        ("--map data=x", "The left side is one of clk, rst,"),
        ("--map clk", "write PORT=SIGNAL"),
        ("--rtl missing.v", "cannot read missing.v"),
        ("--rtl hamming_tb.vhd", "hamming_tb.vhd is VHDL"),
    ] {
        folder.fecgen(&format!("verify {SABOTEUR} {options}")).ends(2, message);
    }
    folder.fecgen("verify bch:15,5 --word-gap 3").ends(2, "--rtl");
}

#[test]
#[ignore = "needs iverilog"]
fn paths_and_values_stay_text() {
    let folder = with_fixtures();
    fs::rename(folder.path("include"), folder.path("my \"parts\"; $x")).unwrap();
    folder.edit("pocket_rs.v", "N = 15", "N = 15, parameter TABLE = \"\"");
    // The core works only if it finds its file, in the folder where fecgen was started.
    let rom = "reg mask [0:0]; initial $readmemh(TABLE, mask); reg found;";
    folder.edit("pocket_rs.v", "reg found;", rom);
    folder.edit("pocket_rs.v", "bad <= !found", "bad <= !found & mask[0]");
    folder.write("a), (b.hex", "1\n");
    fs::rename(folder.path("pocket_rs.v"), folder.path("it's mine.v")).unwrap();
    let sources =
        r#""it's mine.v" --top pocket_rs -I 'my "parts"; $x' --parameter 'TABLE=a), (b.hex'"#;
    json_as_typed(&folder, 0, &pocket("pocket_rs.v --top pocket_rs -I include", sources));
}
