//! A CRC's names, and `info`, `encode` and `decode` on it.

use itertools::Itertools;
use serde_json::{Value, json};

use crate::command::{fecgen, fecgen_reading, json_of};
use crate::support::Random;

const DIGITS: &str = "313233343536373839";

#[test]
fn the_crc_follows_its_message_with_its_low_byte_first_if_it_is_reflected() {
    for (name, trailer) in [
        ("crc-32", "2639f4cb"),
        ("CRC32C", "839206e3"),
        ("crc-32/bzip2", "fc891918"),
        ("crc-16/xmodem", "31c3"),
        ("crc-16/xmodem,refout=true", "8cc3"),
        ("crc-16/xmodem,init=0xFFFF", "29b1"),
        ("crc:width=16,poly=0x1021,refin=true", "8921"),
    ] {
        let word = format!("{DIGITS}{trailer}");
        assert_eq!(fecgen(&format!("encode {name} --format hex {DIGITS}")).text(), word);
        assert_eq!(fecgen(&format!("decode {name} --format hex --message {word}")).text(), DIGITS);
        fecgen(&format!("decode {name} --format hex 00{}", &word[2..]))
            .ends(1, "it carries the CRC");
    }
}

#[test]
fn a_crc_that_is_not_whole_bytes_takes_bits() {
    assert_eq!(fecgen("encode crc:width=3,poly=3 11010011101100").text(), "11010011101100100");
    fecgen("decode crc:width=3,poly=3 11010011101100100").text();
    fecgen("decode crc:width=3,poly=3 11010011101100101").ends(1, "0x5, but its message has 0x4");
    fecgen("encode crc-5/usb --format hex 31").is_refused("strings of bits");
    assert_eq!(json_of(&format!("encode crc-5/usb --format hex {DIGITS}"))["crc"], 0x19);
    let widest = json_of(&format!("encode crc-82/darc --format hex {DIGITS}"));
    assert_eq!(widest["crc"], "0x09EA83F625023801FD612");
}

#[test]
fn each_line_is_a_word_and_a_failed_one_is_named() {
    let lines = "\u{FEFF}# frames\r\n31 B7 EF DC 83\r\n\r\n31b7efdc84\r\n3100\r\n";
    let run = fecgen_reading("decode crc-32 --format hex --input -", lines);
    run.ends(1, "line 4");
    run.ends(1, "line 5: it is shorter than a CRC");
    run.ends(1, "3 words: 1 clean, 2 failed");
    assert_eq!(run.stdout, "31b7efdc83\n31b7efdc84\n3100\n");
}

#[test]
fn a_raw_file_of_any_length_is_one_word() {
    let (oracle, mut random) = (crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC), Random::new(1));
    for length in [0, 1, 8190, 8192, 65_533, 9_000_001] {
        let message = (0..length).map(|_| random.below(256) as u8).collect_vec();
        let mut word = fecgen_reading("encode crc-32 --format raw --input -", &message).bytes;
        assert!(word == [&message[..], &oracle.checksum(&message).to_le_bytes()].concat());
        let stripped = fecgen_reading("decode crc-32 --format raw --message --input -", &word);
        assert!(stripped.status == 0 && stripped.bytes == message, "{length}");

        word[length / 2] ^= 0x10;
        let report = fecgen_reading("decode crc-32 --format raw --input - --json", &word).json();
        assert_eq!((&report["failed"], &report["message_bytes"]), (&json!(true), &json!(length)));
    }
}

/// From Philip Koopman's table of good polynomials for distance 3.
#[test]
fn the_distances_are_the_published_ones() {
    for (keys, published) in [
        ("width=10,poly=0x24F", &[1013, 73, 10, 5, 1][..]),
        ("width=12,poly=0x30F", &[4083, 159, 17, 8, 1]),
        ("width=13,poly=0x157F", &[8178, 324, 31, 6, 2, 2, 1, 1, 1]),
    ] {
        assert_eq!(longest_messages(&json_of(&format!("info crc:{keys}"))), published);
    }
}

fn longest_messages(info: &Value) -> Vec<u64> {
    let reaches = info["hamming_distances"].as_array().unwrap();
    assert!(reaches.iter().all(|reach| reach["is_lower_bound"] == false));
    reaches.iter().map(|reach| reach["message_bits"].as_u64().unwrap()).collect()
}

#[test]
fn info_has_the_forms_and_the_distances() {
    let info = json_of("info crc-32");
    let numbers = ["poly", "reversed", "koopman", "check", "residue"].map(|key| &info[key]);
    assert_eq!(numbers, [0x04C1_1DB7_u32, 0xEDB8_8320, 0x8260_8EDB, 0xCBF4_3926, 0xDEBB_20E3]);
    let bits = [4_294_967_263, 91607, 2974, 268, 171, 91, 57, 34, 21, 12, 10, 10, 10];
    assert_eq!(longest_messages(&info), bits);
    fecgen("info crc-64").ends(0, "the search stopped here");
}

#[test]
fn a_polynomial_in_another_form_gets_a_hint() {
    let encode = |keys: &str| fecgen(&format!("encode crc:{keys} 1"));
    encode("width=32,poly=0xEDB88320").is_refused("reversed form of the polynomial of crc-32");
    encode("width=32,poly=0x82608EDB").ends(0, "Koopman form of the polynomial of crc-32");
    encode("width=16,poly=0xA001").ends(0, "write poly=0x8005");
    encode("width=16,poly=1021")
        .is_refused("write poly=0x1021, or for the decimal number, poly=0x03FD");
    assert_eq!(encode("width=16,poly=4129").text(), encode("width=16,poly=0x1021").text());
    encode("width=16,poly=0x11021").is_refused("write poly=0x1021");
    encode("width=16,poly=0x9ABC").is_refused("if it is in reversed form, write poly=0x3D59");
    assert_eq!(encode("width=16,poly=0x1021").stderr, "");
}

#[test]
fn what_makes_no_sense_is_refused_by_name() {
    for (line, reason) in [
        ("info crc-33", "unknown CRC 'crc-33'"),
        ("info crc:poly=7", "give the width"),
        ("info crc:width=8", "give the polynomial"),
        ("info crc:width=0,poly=1", "give 1 to 82"),
        ("info crc:width=83,poly=1", "give 1 to 82"),
        ("info crc:8,7", "has no key"),
        ("info crc-8,init=0x100", "does not fit in width=8"),
        ("info crc-8,refin=yes", "true or false"),
        ("info crc-8,t=2", "'t'"),
        ("encode crc-8 1 --interleave 2", "--interleave"),
        ("decode crc-8 1,0 --algorithm euclid", "--algorithm"),
        ("decode crc-8 1,?", "erasure"),
        ("encode crc-8 --format hex 0000000000000000000000000000000000 --explain", "128 bits"),
    ] {
        fecgen(line).is_refused(reason);
    }
}
