//! `verify --rtl --simulator builtin`, and the soak.

use serde_json::Value;

use crate::common::command::fecgen;
use crate::common::folder::Folder;
use crate::fixtures::{SABOTEUR, with_fixtures};

const FAULTS: [&str; 8] = [
    "WRONG_BIT",
    "WRONG_COUNT",
    "NO_FLAG",
    "HANG",
    "RESTLESS",
    "WAITS_FOR_READY",
    "NO_LAST",
    "MISSES_FRAMING",
];

const PORTS: &str = "input clk, rst, s_axis_tdata, s_axis_tvalid, s_axis_tlast, m_axis_tready,
    output s_axis_tready, m_axis_tdata, m_axis_tvalid, m_axis_tlast, framing_error, output [2:0] m_axis_tuser";

/// Writes a module with the ports of the bch:15,5 decoder, and returns the command that verifies it.
fn wrapper(folder: &Folder, body: &str) -> String {
    folder.write("outer.sv", format!("module outer({PORTS});\n{body}\nendmodule\n"));
    "verify bch:15,5 --rtl outer.sv saboteur.v bch_15_5_decoder.v --top outer --simulator builtin --no-guessing --patience 100".into()
}

fn without_time(mut report: Value) -> Value {
    report["seconds"].take();
    report
}

#[test]
#[ignore = "needs iverilog and yosys"]
fn finds_and_shrinks_each_fault_as_icarus_does() {
    let folder = with_fixtures();
    for fault in FAULTS {
        let [theirs, ours] = ["icarus", "builtin"].map(|simulator| {
            let options = format!(
                "-D {fault} --words 200 --patience 100 --no-guessing --simulator {simulator}"
            );
            folder.json(1, &format!("verify {SABOTEUR} {options}"))["first_mismatch"].take()
        });
        for key in ["kind", "problem", "word", "clock", "input", "got", "shrunk"] {
            assert_eq!(ours[key], theirs[key], "{fault}: {key}");
        }
        assert_eq!(ours["icarus"]["detail"], "Icarus fails in the same way.", "{fault}");
        assert!(theirs["icarus"].is_null());
    }
}

/// The fault shows only if a register with no reset powers up as one value of 128. So it is
/// almost never in a stream that leads, and Icarus, whose X takes the `else`, never sees it.
#[test]
#[ignore = "needs iverilog and yosys"]
fn each_fault_is_caught_in_the_one_stream_of_many_that_has_it() {
    let folder = with_fixtures();
    let verify = wrapper(
        &folder,
        "reg [6:0] luck;
        always @(posedge clk) luck <= luck;
        wire [7:0] good, bad;
        reg [7:0] shown;
        always @(*) if (luck == 7'h35) shown = bad; else shown = good;
        assign {s_axis_tready, m_axis_tdata, m_axis_tvalid, m_axis_tlast, framing_error, m_axis_tuser} = shown;
        `define JOIN(o) .clk(clk), .rst(rst), .s_axis_tdata(s_axis_tdata), .s_axis_tvalid(s_axis_tvalid), \
            .s_axis_tlast(s_axis_tlast), .m_axis_tready(m_axis_tready), .s_axis_tready(o[7]), .m_axis_tdata(o[6]), \
            .m_axis_tvalid(o[5]), .m_axis_tlast(o[4]), .framing_error(o[3]), .m_axis_tuser(o[2:0])
        bch_15_5_decoder sound(`JOIN(good));
        saboteur broken(`JOIN(bad));",
    );
    // Words are dealt in turn to the streams of a group, which are 16 at first and then 512.
    let verify = format!("{verify} --words 8945664");
    for fault in FAULTS {
        let found = folder.json(1, &format!("{verify} -D {fault}"))["first_mismatch"].take();
        assert!(!found["word"].as_u64().unwrap().is_multiple_of(16), "{fault}: {found}");
        assert_eq!(found["icarus"]["outcome"], "passes", "{fault}");
        if fault == FAULTS[0] {
            let again = folder.json(
                1,
                &format!("{verify} -D {fault} --replay {} --vcd again.vcd", found["word"]),
            );
            assert_eq!(again["first_mismatch"]["shrunk"], found["shrunk"]);
            let trace = folder.json(1, "check bch:15,5 again.vcd --scope core");
            assert_eq!(trace["findings"][0]["time"], found["shrunk"]["time"]);
        }
    }
}

#[test]
#[ignore = "needs yosys"]
fn a_seed_gives_one_report_on_any_threads_and_vectors() {
    let folder = with_fixtures();
    let verify = format!("verify {SABOTEUR} --simulator builtin --words 1234567");
    let first = without_time(folder.json(0, &format!("{verify} --threads 1 --simd portable")));
    assert_eq!(
        (&first["words"], &first["not_exercised"]),
        (&1_234_567.into(), &Value::Array(Vec::new()))
    );
    // The streams of a group share their resets, which count once.
    assert!((1..2000).contains(&first["resets"].as_u64().unwrap()), "{first}");
    assert_eq!(without_time(folder.json(0, &format!("{verify} --threads 3"))), first);
}

#[test]
#[ignore = "needs yosys"]
fn a_core_whose_timing_depends_on_its_data_passes() {
    let folder = with_fixtures();
    let verify = wrapper(
        &folder,
        "wire ready;
        reg rests;
        assign s_axis_tready = ready && !rests;
        always @(posedge clk) rests <= !rst && s_axis_tvalid && s_axis_tready && s_axis_tdata;
        saboteur inner(.s_axis_tvalid(s_axis_tvalid && !rests), .s_axis_tready(ready), .*);",
    );
    assert_eq!(folder.json(0, &format!("{verify} --words 50000"))["words"], 50_000);
}

#[test]
#[ignore = "needs yosys"]
fn what_it_cannot_run_faithfully_is_refused_by_name() {
    let folder = with_fixtures();
    let (d, faithfully) = (
        "s_axis_tdata",
        ", which the builtin simulator cannot run faithfully; use --simulator icarus",
    );
    for (logic, reason) in [
        (
            format!("reg held; always @(*) if (clk) held = {d}; assign odd = held & rst;"),
            "Yosys makes held (outer.sv:4) a latch",
        ),
        (
            format!("wire ring = ~(ring & {d}); assign odd = ring & rst;"),
            "ring is in a combinational loop",
        ),
        (
            format!(
                "reg half, slow; always @(posedge clk) half <= !half; always @(posedge half) slow <= {d}; assign odd = slow & rst;"
            ),
            "slow (outer.sv:4) runs on half, a gated or derived clock",
        ),
        (
            format!(
                "reg other; always @(posedge m_axis_tready) other <= {d}; assign odd = other & rst;"
            ),
            "other (outer.sv:4) runs on m_axis_tready, an unrelated clock",
        ),
        (
            format!("assign odd = 0; assign odd = {d} & rst;"),
            "the net odd has more than one driver",
        ),
    ] {
        let body = format!("wire odd; saboteur inner(.s_axis_tdata({d} ^ odd), .*);\n{logic}");
        folder.fecgen(&wrapper(&folder, &body)).is_refused(&format!("{reason}{faithfully}"));
    }
    // What reaches no output does no harm.
    let unused = format!(
        "saboteur inner(.*); reg held; always @(*) if (clk) held = {d};
        wire torn = 0; assign torn = {d};"
    );
    folder.json(0, &format!("{} --words 100", wrapper(&folder, &unused)));

    let verify = format!("verify {SABOTEUR} --simulator builtin");
    folder
        .fecgen(&format!("{verify} --parameter DEPTH=3"))
        .is_refused("saboteur has no parameter DEPTH");
    folder
        .fecgen(&verify.replace("top saboteur", "top nobody"))
        .is_refused("there is no module nobody");
    folder
        .fecgen(&format!("{verify} -D OSCILLATES"))
        .is_refused("What Yosys cannot synthesise needs");
}

#[test]
#[ignore = "needs yosys"]
fn no_two_unknown_values_are_the_same() {
    let folder = with_fixtures();
    for width in [1, 61, 64] {
        let body = format!(
            "wire [{width}:1] a = 'bx, b = 'bx; wire data;
            assign m_axis_tdata = data ^ (a != b); saboteur inner(.m_axis_tdata(data), .*);"
        );
        folder.json(1, &wrapper(&folder, &body));
    }
}

#[test]
#[ignore = "needs iverilog and yosys"]
fn sources_may_have_a_byte_order_mark_or_be_utf_16() {
    let folder = with_fixtures();
    let marked = format!("\u{FEFF}{}", folder.read("saboteur.v"));
    for bytes in
        [marked.clone().into_bytes(), marked.encode_utf16().flat_map(u16::to_le_bytes).collect()]
    {
        folder.write("saboteur.v", bytes);
        for simulator in ["icarus", "builtin"] {
            folder.json(0, &format!("verify {SABOTEUR} --words 16 --simulator {simulator}"));
        }
    }
}

#[test]
#[ignore = "needs yosys"]
fn a_soak_adds_up_what_each_core_was_given() {
    for (options, fewest_cores) in [("--minutes 0", 100), ("--minutes 0 --no-presets --verilog", 1)]
    {
        let lines: Vec<Value> = fecgen(&format!("soak {options} --json"))
            .text()
            .lines()
            .map(|line| line.parse().unwrap())
            .collect();
        let (totals, cores) = lines.split_last().unwrap();
        let words = cores.iter().map(|core| core["words"].as_u64().unwrap());
        assert!(cores.len() >= fewest_cores && words.clone().all(|words| words > 0));
        for modes in ["docsis", "wimax", "dvb-s2"].into_iter().filter(|_| fewest_cores > 1) {
            let names = cores.iter().filter_map(|core| core["core"].as_str()?.split(' ').next());
            assert_eq!(names.filter(|&name| name == modes).count(), 2, "{modes}");
        }
        assert_eq!(
            [&totals["cores"], &totals["words"], &totals["mismatches"]],
            [cores.len() as u64, words.sum(), 0].map(Value::from).each_ref()
        );
    }
}
