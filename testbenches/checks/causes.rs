//! A sound core that is described wrongly is told how, with a command that passes.

use crate::common::folder::Folder;
use crate::fixtures::{SABOTEUR, pasted, with_fixtures};

/// The core is generated with one set of arguments, and checked with another.
#[track_caller]
fn is_told(folder: &Folder, real: &str, typed: &str, cause: &str) {
    folder.generate(&format!("{real} --name dut --force"));
    // Few words beyond t show that a core changes them. Any other cause shows at once.
    let words = if real.contains("--low-latency") { "--words 32" } else { "--words 12" };
    let run = folder.fecgen(&format!("verify {typed} --rtl dut.v --top dut {words}"));
    let said = format!("{}{}", run.stdout, run.stderr);
    assert!(
        run.status != 0 && said.contains(cause) && said.contains("This passes:"),
        "{real}:\n{said}"
    );
    // Only the command that is proposed need be long enough to have the long waits.
    assert!(said.contains(words), "{said}");
    pasted(folder, &said.replace(words, "--words 32"), "--no-guessing").ends(0, "PASS");
}

#[test]
#[ignore = "needs iverilog"]
fn another_code_is_found_in_an_encoder_and_in_a_decoder() {
    let folder = Folder::new();
    for (real, typed, cause) in [
        ("rs:31,27,poly=0x3D", "rs:31,27", "Its field polynomial is x^5 + x^4 + x^3 + x^2 + 1."),
        ("rs:31,27,first-root=0", "rs:31,27", "Its first root is 0, and not 1."),
        ("rs:31,27,first-root=13,root-step=3", "rs:31,27", "Its roots are 3 apart"),
        ("rs:31,27,mask=0xFFFFF", "rs:31,27", "Its parity is inverted."),
        ("ccsds-223,n=40,k=36", "ccsds-223-conv,n=40,k=36", "Its symbols are in the dual basis."),
        ("bch:63,51,poly=0x67", "bch:63,51", "Its field polynomial is x^6 + x^5 + x^2 + x + 1."),
        (
            "bch:120,102,m=9,poly=0x3FB",
            "bch:120,102,m=9",
            "Its field polynomial is x^9 + x^8 + x^7",
        ),
    ] {
        for core in ["--core encoder", "--core decoder --strip-parity"] {
            is_told(&folder, &format!("{real} {core}"), &format!("{typed} {core}"), cause);
        }
    }
}

#[test]
#[ignore = "needs iverilog"]
fn a_forgotten_option_is_named() {
    let folder = Folder::new();
    for (real, typed, cause) in [
        ("rs:15,9 --core encoder", "rs:15,9", "It is an encoder."),
        ("rs:15,9", "rs:15,9 --core encoder", "It is a decoder."),
        ("rs:15,9 --strip-parity", "rs:15,9", "It sends the message alone."),
        ("rs:15,9 --erasures", "rs:15,9", "It takes erasures."),
        ("rs:15,11 --low-latency", "rs:15,11", "It changes the words that it cannot correct."),
        ("rs:15,9 --parallel 3", "rs:15,9", "--parallel 3"),
        (
            "rs:15,9 --parallel 3 --msb-first",
            "rs:15,9 --parallel 3",
            "first symbol is in its top lane",
        ),
        (
            "bch:31,21 --parallel 4 --core encoder",
            "bch:31,21 --parallel 4 --core encoder --msb-first",
            "in its lowest lane",
        ),
        (
            "secded:22,16 --combinational --core encoder",
            "secded:22,16 --combinational",
            "It is an encoder.",
        ),
        ("hamming:31,26,poly=0x2F", "hamming:31,26", "Its generator is 0x2F."),
        ("rs:15,9 --core remainder --premultiplied", "rs:15,9 --core remainder", "at its high end"),
        ("rs:15,9,first-root=4 --core syndrome", "rs:15,9 --core syndrome", "Its first root is 4"),
        ("bch:15,5,poly=0x19 --core chien", "bch:15,5 --core chien", "x^4 + x^3 + 1"),
        (
            "gf:16 --core multiplier --by a^5",
            "gf:16 --core multiplier --by a^3",
            "It multiplies by a^5.",
        ),
    ] {
        is_told(&folder, real, typed, cause);
    }
}

#[test]
#[ignore = "needs iverilog"]
fn wrong_wiring_is_named() {
    let folder = Folder::new();
    for (core, map, cause) in [
        (
            "rs:15,9",
            "s_axis_tdata=s_axis_tdata[0:3],m_axis_tdata=m_axis_tdata[0:3]",
            "The bits of s_axis_tdata are in the other order.",
        ),
        (
            "rs:15,9 --core encoder",
            "m_axis_tdata=m_axis_tdata[0:3]",
            "The bits of m_axis_tdata are in the other order.",
        ),
        (
            "rs:15,9 --no-backpressure",
            "m_axis_tdata=m_axis_tdata@+2",
            "m_axis_tdata comes on time.",
        ),
        ("rs:15,9", "rst=~rst", "rst has the other polarity."),
        ("rs:15,9", "m_axis_tuser=none,failed=~m_axis_tuser[0]", "failed has the other polarity."),
    ] {
        is_told(&folder, core, &format!("{core} --map {map}"), cause);
    }
}

#[test]
#[ignore = "needs iverilog"]
fn a_real_fault_gets_no_excuse() {
    let folder = with_fixtures();
    for fault in ["WRONG_BIT", "WRONG_COUNT", "HANG", "RESTLESS", "NO_LAST"] {
        let report =
            folder.json(1, &format!("verify {SABOTEUR} --words 64 --patience 100 -D {fault}"));
        assert!(report["diagnosis"].is_null(), "{fault}: {report}");
    }
}

#[test]
fn a_trace_is_told_its_cause_too() {
    let folder = Folder::new();
    let words = "1,2,3,4,5,6,7,8,9 9,9,0,1,4,2,7,7,3 15,0,3,8,8,1,12,5,6 4,4,13,2,0,11,10,1,14";
    folder
        .fecgen(&format!("simulate rs:15,9,first-root=0 --core encoder {words} --vcd t.vcd"))
        .text();
    let run = folder.fecgen("check rs:15,9 t.vcd --map m_axis_tuser=none");
    run.ends(1, "Its first root is 0, and not 1.\n  It is an encoder.");
    pasted(&folder, &run.stdout, "").ends(0, "PASS");

    let renamed = [
        ("s_axis_tdata", "din"),
        ("m_axis_tdata", "dout"),
        ("s_axis_tvalid", "in_valid"),
        ("m_axis_tvalid", "out_valid"),
    ];
    folder.write(
        "t.vcd",
        renamed.iter().fold(folder.read("t.vcd"), |text, (from, to)| text.replace(from, to)),
    );
    let run = folder.fecgen("check rs:15,9,first-root=0 t.vcd --core encoder");
    run.is_refused("Their names suggest this:");
    pasted(&folder, &run.stderr, "").ends(0, "PASS");
}
