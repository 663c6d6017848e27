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
            let name = entry["name"].as_str().unwrap();
            match entry["kind"].as_str() {
                Some("convolutional" | "link") => {
                    let facts = |name| json_of(&format!("info '{name}'"))["definition"].clone();
                    assert_eq!(facts(definition), facts(name));
                }
                _ => assert_eq!(code(definition), code(name)),
            }
        }
    }
    fecgen("info ccsds-223")
        .shows("definition rs:255,223,poly=0x187,first-root=112,root-step=11,basis=dual");
    for name in ["ccsds-223", "ccsds-239", "ccsds-223,n=160"] {
        let info = json_of(&format!("info {name}"));
        assert_eq!(code(info["definition"].as_str().unwrap()), code(name));
    }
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

#[test]
fn a_string_of_bits_is_never_taken_for_a_decimal_number() {
    for (line, offers) in [
        ("info cyclic:k=4,g=1011", &["g=0b1011", "g=0x3F3"][..]),
        ("info cyclic:7,4,g=1011", &["write g=0b1011"]),
        ("info cyclic:8,4,g=1011", &["as bits it is g=0b1011"]),
        ("info cyclic:k=4,g=013", &["write 0x or 0o before it"]),
        ("info rs:15,9,poly=10011", &["write poly=0b10011"]),
        ("info gf:16,poly=10011", &["write poly=0b10011"]),
        ("info qr-format,mask=1111", &["mask=0b1111", "mask=0x457"]),
        ("info rs:7,3,poly=11,mask=101", &["mask=0b101 ", "mask=0x65"]),
        ("info linear:k=12,checks=1011/1101", &["checks=0b1011/0b1101", "checks=0x3F3/0x44D"]),
        ("info crc:width=8,poly=00000111", &["poly=0b00000111", "poly=0x6F"]),
        ("info crc:width=4,poly=0011,init=1111", &["write poly=0b0011,init=0b1111"]),
        ("info crc-16,init=1111", &["init=0b1111", "init=0x457"]),
        ("info rs:7,3,poly=0x11B,alpha=0011", &["0b0011", "0xB"]),
        ("info rs-eval:3,1,m=4,points=0001/0010/0011", &["0b0010", "0xA"]),
        ("simulate gf:16 --core multiplier --by 0010 1", &["0b0010", "0xA"]),
        ("simulate gf:16 --core multiplier --by 1010 1", &["write 0b1010"]),
        ("transform gf:16 1,2,3 --kernel 0010", &["0b0010"]),
    ] {
        offers.iter().for_each(|offer| fecgen(line).is_refused(offer));
    }
    for (name, same) in [
        ("cyclic:k=4,g=0b1011", "cyclic:7,4,g=0xB"),
        ("cyclic:7,4,g=11", "cyclic:7,4,g=0xB"),
        ("rs:7,3,poly=11", "rs:7,3"),
        ("linear:k=4,checks=11/13/14", "linear:k=4,checks=0xB/0xD/0xE"),
    ] {
        assert_eq!(code(name), code(same));
    }
}

#[test]
fn a_crcs_common_names_are_known_and_one_that_is_spelt_alike_is_not_offered() {
    for (name, check) in [
        ("crc-24q", 0xCD_E703_u32),
        ("crc-32/ethernet", 0xCBF4_3926),
        ("CRC-32/IEEE-802.3", 0xCBF4_3926),
        ("crc-8/sae", 0x4B),
        ("crc-16/hdlc", 0x906E),
        ("crc-16/ccsds", 0x29B1),
    ] {
        assert_eq!(
            json_of(&format!("encode {name} --format hex 313233343536373839"))["crc"],
            check
        );
    }
    for name in ["crc-24c", "crc-32/internet", "crc-8/sea", "nand-t6", "dvb-h", "kp5", "ccsds-251"]
    {
        let run = fecgen(&format!("info {name}"));
        run.is_refused("unknown ");
        assert!(!run.stderr.contains("did you mean"), "{}", run.stderr);
    }
    fecgen("info nand-t6").is_refused("may be other codes: nand-t4, nand-t8");
}

#[test]
fn a_presets_notes_say_what_surrounds_it_even_with_a_key() {
    for (name, says) in [
        ("ccsds-223", "randomised"),
        ("ccsds-223,n=160", "randomised"),
        ("ccsds-239", "randomised"),
        ("ccsds-223-conv", "randomised"),
        ("dvb-t", "interleaver"),
        ("dab-plus", "interleaved"),
        ("nand-t8,mask=erased", "most significant bit first"),
        ("dvb-s2,mode=3,k=8000", "LDPC"),
    ] {
        fecgen(&format!("info {name}")).ends(0, says);
        assert!(json_of(&format!("info {name}"))["quirks"].to_string().contains(says), "{name}");
    }
    // That option would give the payload out of order.
    assert!(!fecgen("info uat-uplink").text().contains("--interleave"));
    assert!(!fecgen("info ccsds-223,basis=conventional").text().contains("in the dual basis"));
}
