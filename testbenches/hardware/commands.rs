//! What the hardware commands accept, refuse and leave on disk.

use std::process::Stdio;

use serde_json::json;

use crate::command::{Run, command, fecgen, fecgen_reading};
use crate::folder::Folder;

#[test]
fn the_demo_needs_no_other_tool() {
    let folder = Folder::new();
    let run = Run::of(command("demo").current_dir(folder.path("")).env("PATH", ""));
    run.shows("S1..S6 = 11, 9, 2, 13, 7, 4\nsigma = 1, 11, 10, 12\n2 0 1 5 14 10 0 1\nErrors at positions 14, 5, 2");
    assert!(
        run.text().contains("All 32768 possible words") && run.text().contains(": 0 mismatches")
    );
    assert!(folder.read("fecgen-out/bch_15_5_decoder.v").contains("endmodule"));
    assert!(folder.read("fecgen-out/decoder.vcd").contains("$enddefinitions"));
    folder.fecgen("demo").text();
}

#[test]
fn bad_requests_are_refused_by_name_and_write_nothing() {
    let cases = [
        ("bch:15,6", "bch:15,5"),
        ("bch:15,5,poly=0x11", "not a primitive polynomial"),
        ("bch:15,5 --name wire", "reserved word"),
        ("bch:15,5 --name logic", "reserved word"),
        ("bch:15,5 --name 9lives", "must start with a letter"),
        ("bch:15,5 --name ../up", "must start with a letter"),
        ("bch:15,5 --name 'a;b'", "use only ASCII letters"),
        ("bch:15,5 --name clk", "part of the core"),
        ("rs:6,2,q=7", "software only"),
        ("rs-eval:7,3,q=8", "software only"),
        ("bch:15,5 --erasures", "--erasures is for Reed-Solomon"),
        ("rs:7,3 --core encoder --erasures", "--erasures does not apply"),
        ("rs:7,3 --core encoder --low-latency", "--low-latency does not apply"),
        ("rs:7,3 --premultiplied", "--premultiplied does not apply"),
        ("rs:7,3 --architecture meggitt", "use berlekamp-massey"),
        ("p25-nid --architecture peterson", "t <= 3"),
        ("p25-nid --architecture table", "too many error patterns"),
        ("rs:7,3 --parallel 0", "give 1 to 7"),
        ("kp4 --parallel 65", "give 1 to 64"),
        ("rs:7,3 --interleave 0", "give 1 to 64"),
        ("rs:15,9 --interleave 4 --parallel 6", "the nearest are --parallel 4 and 8"),
        ("secded:72,64 --parallel 8", "a whole word at a time"),
        ("rs:15,9 --combinational", "leave out --combinational"),
        ("secded:72,64 --combinational --optimize speed", "--optimize does not apply"),
        ("secded:72,64 --core chien", "bch and rs"),
        ("gf:16", "--core multiplier"),
        ("gf:16 --core multiplier", "--by a^3"),
        ("gf:16 --core multiplier --by 16", "--by"),
        ("gf:9 --core multiplier --by 2", "software only"),
        ("bch:15,5 --by 2", "--by does not apply"),
        ("rs:4000,2000", "limit in hardware"),
    ];
    let folder = Folder::new();
    for (arguments, reason) in cases {
        folder.fecgen(&format!("generate {arguments} --out made")).is_refused(reason);
    }
    folder.fecgen("simulate bch:15,5 0101 --vcd trace.vcd").is_refused("15");
    folder.fecgen("simulate rs:7,3 '? 0 0 0 0 0 0' --vcd trace.vcd").is_refused("--erasures");
    folder
        .fecgen("simulate rs:7,3 --interleave 2 x --vcd trace.vcd")
        .is_refused("the last block has 1");
    folder.fecgen("verify dvb-t --exhaustive").is_refused("use --words");
    assert_eq!(folder.files(), [""; 0]);
}

#[test]
fn a_missing_tool_is_named_with_its_package() {
    let cases = [
        ("synth bch:15,5", "apt install yosys"),
        ("verify bch:15,5 --simulator icarus", "apt install iverilog"),
        ("verify bch:15,5 --simulator verilator", "apt install verilator"),
    ];
    for (arguments, fix) in cases {
        Run::of(command(arguments).env("PATH", "")).is_refused(fix);
    }
}

#[test]
fn a_users_file_is_not_overwritten() {
    let folder = Folder::new();
    folder.write("mine_tb.v", "// my own testbench");
    folder.fecgen("generate bch:15,5 --name mine").is_refused("--force");
    folder.fecgen("simulate bch:15,5 x --vcd mine_tb.v --force").is_refused(".vcd");
    assert_eq!(
        (folder.files(), folder.read("mine_tb.v")),
        (vec!["mine_tb.v".into()], "// my own testbench".into())
    );
    folder.fecgen("generate bch:15,5 --name mine --force").text();
    for core in ["bch:31,16", "bch:31,16 --core chien", "bch:15,5 --core chien"] {
        folder.fecgen(&format!("generate {core} --name mine")).text();
    }
}

#[test]
fn a_trace_never_replaces_a_generated_core() {
    let folder = Folder::new();
    folder.generate("bch:15,5 --name mine");
    let verilog = folder.read("mine.v");
    folder.write("mine.sv", &verilog);
    for file in ["mine.v", "mine.sv"] {
        for command in [
            "simulate bch:15,5 x",
            "verify bch:15,5 --replay 0",
            "verify bch:15,5 --rtl mine.v --top mine --replay 0",
            "prove bch:15,5",
        ] {
            folder.fecgen(&format!("{command} --vcd {file}")).is_refused("another kind of file");
        }
        assert_eq!(folder.read(file), verilog);
    }
}

#[test]
fn simulate_gives_the_words_before_a_bad_line() {
    let run = fecgen_reading("simulate bch:15,5 --input - --no-table", "x^3\nx^4\n0002\n");
    run.is_refused("line 3");
    assert_eq!(run.stdout, "000000000000000\n".repeat(2));
}

#[test]
fn generate_reports_its_files_and_the_simulated_timing() {
    let folder = Folder::new();
    let report = folder.fecgen("generate rs:15,9 --parallel 4 --out 'a folder' --json").json();
    assert_eq!(
        [&report["top"], &report["clocks_per_word"]],
        [&json!("rs_15_9_decoder"), &json!(4)]
    );
    let simulated = folder.json(0, "simulate rs:15,9 --parallel 4 x^3");
    assert_eq!(report["latency"], simulated["latency"].as_u64().unwrap());
    assert_eq!(report["files"][0], "a folder/rs_15_9_decoder.v");
    assert!(
        report["files"]
            .as_array()
            .unwrap()
            .iter()
            .all(|file| folder.path(file.as_str().unwrap()).is_file())
    );
}

#[test]
fn the_default_mix_has_every_kind_of_word_and_of_trouble() {
    let report = Folder::new().json(0, "verify dvb-t --words 20000");
    assert_eq!(
        report["kinds"]
            .as_object()
            .unwrap()
            .values()
            .map(|count| count.as_u64().unwrap())
            .sum::<u64>(),
        20000
    );
    assert_eq!(report["kinds"].as_object().unwrap().len(), 8);
    for key in
        ["cycles", "uncorrectable", "input_pauses", "output_stalls", "resets", "misframed_beats"]
    {
        assert!(report[key].as_u64().unwrap() > 0, "{key}");
    }
    let other_seed = Folder::new().json(0, "verify dvb-t --words 20000 --seed 2");
    assert_ne!(report["cycles"], other_seed["cycles"]);
    fecgen("verify bch:15,5 --words 1").ends(0, "PASS: no mismatches");
}

#[test]
#[cfg(target_os = "linux")]
fn ctrl_c_reports_the_words_so_far_and_does_not_pass() {
    let child = command("verify g709 --words 1e12 --json").stdout(Stdio::piped()).spawn().unwrap();
    let catches_sigint = || {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        let mask = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
        u64::from_str_radix(mask.trim(), 16).unwrap() & 2 != 0
    };
    assert!((0..60_000).any(|_| {
        std::thread::sleep(std::time::Duration::from_millis(1));
        catches_sigint()
    }));
    Folder::new().run(&format!("sh -c 'kill -INT {}'", child.id())).text();
    let output = child.wait_with_output().unwrap();
    let report: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!((output.status.code(), &report["interrupted"]), (Some(130), &json!(true)));
    assert!(report["words"].as_f64().unwrap() < 1e12);
}

#[test]
fn only_a_decoder_speaks_of_a_distance_that_takes_a_search() {
    let folder = Folder::new();
    for core in ["encoder", "remainder"] {
        let line = format!("generate cyclic:2048,2016,g=0x104C11DB7 --core {core} --name dut");
        folder.fecgen(&line).ends(0, "(2048, 2016) cyclic code. Its generator");
        assert!(folder.read("dut.md").contains("k = 2016, 1 bit a symbol."));
    }
    folder.fecgen("generate cyclic:7,4,g=0xB").ends(0, "cyclic code, which corrects 1 error.");
}

#[test]
fn a_cyclic_code_with_no_decoder_is_offered_only_a_name_with_its_codewords() {
    let refusal = fecgen("verify cyclic:63,24,g=0xF69AC20921");
    refusal.is_refused("It has the codewords of bch:63,24, whose decoder corrects 7 errors");
}

#[test]
fn generate_remarks_on_a_standard_with_the_same_sizes() {
    let remarks =
        |code: &str| Folder::new().fecgen(&format!("generate {code} --core encoder")).stderr;
    assert!(remarks("rs:204,188").contains("Another code has these sizes. For DVB-T"));
    assert_eq!(remarks("dvb-t"), "");
}
