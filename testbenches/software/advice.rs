//! Advice in messages leads to the code that was meant.

use serde_json::json;

use crate::command::{fecgen, fecgen_reading, json_of};
use crate::common::folder::Folder;
use crate::support::code;

#[test]
fn the_definition_of_each_preset_is_the_same_code() {
    for line in fecgen("list --json").text().lines() {
        let entry: serde_json::Value = serde_json::from_str(line).unwrap();
        if let Some(definition) = entry["definition"].as_str() {
            let basis = if entry["dual_basis"] == true { ",basis=dual" } else { "" };
            assert_eq!(
                code(&format!("{definition}{basis}")),
                code(entry["name"].as_str().unwrap())
            );
        }
    }
    fecgen("info ccsds-223")
        .shows("definition rs:255,223,poly=0x187,first-root=112,root-step=11,basis=dual");
    let info = json_of("info ccsds-223,n=160");
    assert_eq!(code(info["definition"].as_str().unwrap()), code("ccsds-223,n=160"));
}

#[test]
fn sizes_of_a_standard_that_is_another_code_get_a_remark() {
    let names = [
        ("rs:204,188", json!(["dvb-t"])),
        ("rs:26,16,first-root=0", json!(["qr-1m"])),
        ("rs:255,239", json!(["g709", "ccsds-239"])),
        ("cyclic:23,12,g=0xAE3", json!(["golay23"])),
        ("bch:7200,7032,m=14", json!(["dvb-s2-short"])),
        ("rs:255,239,first-root=0", json!(null)),
        ("cyclic:15,5,g=0x537", json!(null)),
        ("rs:15,5", json!(null)),
        ("bch:58320,58192,poly=0x1002D", json!(null)),
    ];
    for (name, standards) in names {
        assert_eq!(json_of(&format!("info {name}"))["same_sizes"], standards, "{name}");
    }
    fecgen("info bch:58320,58192").ends(0, "which is bch:58320,58192,poly=0x1002D");

    let sent = fecgen("encode qr-1m x").stdout;
    fecgen_reading("decode rs:26,16,m=8 -i -", sent).ends(1, "write qr-1m");
}

#[test]
fn every_dvb_s2_frame_is_recognised() {
    let normal = [16200, 21600, 25920, 32400, 38880, 48600, 51840].map(|n| (n, 12));
    let stronger_inner_code = [(43200, 10), (54000, 10), (57600, 8), (58320, 8)];
    let short = [3240, 5400, 6480, 7200, 9720, 10800, 11880, 12600, 13320, 14400].map(|n| (n, 12));
    let frames =
        [(16, 0x1002D, &normal[..]), (16, 0x1002D, &stronger_inner_code), (14, 0x402B, &short)];
    for (m, polynomial, sizes) in frames {
        for &(n, t) in sizes {
            let sizes = format!("bch:{n},{}", n - m * t);
            let run = fecgen(&format!("info {sizes}"));
            let output = run.stdout + &run.stderr;
            let (_, advice) = output.split_once("write dvb-s2").expect(&sizes);
            let advised = code(&format!("dvb-s2{}", advice.split_once(", ").unwrap().0));
            assert_eq!(advised, code(&format!("{sizes},poly={polynomial}")));
            assert_eq!(advised.t(), t);
        }
    }
}

#[test]
fn sizes_that_need_a_larger_field_are_told_of_it() {
    fecgen("info bch:7200,7032").is_refused("bch:7200,7032,m=14 (t = 12)");
    fecgen("info bch:100,84,first-root=3").is_refused("bch:100,84,m=8,first-root=3 (t = 1)");
}

#[test]
fn a_generator_given_as_the_field_polynomial_is_recognised() {
    let generator = |name| json_of(&format!("info {name}"))["generator"].clone();
    for sizes in ["67,53", "k=53,t=2", "n=67,t=2", "67,53,t=2", "67,53,m=7", "k=53"] {
        fecgen(&format!("info bch:{sizes},poly=0x4377"))
            .is_refused("write cyclic:67,53,g=0x4377, or bch:67,53, which");
    }
    assert_eq!(generator("cyclic:67,53,g=0x4377"), generator("bch:67,53"));

    // Leaving poly out would give another code.
    fecgen("info bch:15,7,poly=0x117").is_refused("or bch:15,7,poly=0x19, which");
    assert_eq!(generator("cyclic:15,7,g=0x117"), generator("bch:15,7,poly=0x19"));

    fecgen("info bch:k=4096,t=4,poly=0x14523043AB86AB").is_refused("or bch:4148,4096, which");
    fecgen("info bch:k=53,t=2,poly=0x11B").is_refused("not a primitive polynomial");
}

#[test]
fn a_depth_that_is_too_great_is_not_blamed_on_the_lanes_that_follow_from_it() {
    let folder = Folder::new();
    folder.write("dut.v", "module dut(input clk); endmodule");
    folder
        .fecgen("verify hamming:7,4 --rtl dut.v --top dut --interleave 1000000")
        .is_refused("--interleave 1000000 is out of range");
}
