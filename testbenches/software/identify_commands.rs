//! What `identify` prints is what `decode` then does.

use std::fs;

use itertools::Itertools;
use serde_json::Value;

use crate::command::fecgen_reading;
use crate::common::folder::Folder;
use crate::support::{Random, code, project, reference};

fn capture(name: &str) -> Vec<u8> {
    fs::read(project("testbenches/data/captures").join(name)).unwrap()
}

/// The best candidate, after each one's command has given its counts.
#[track_caller]
fn identified(options: &str, file: impl AsRef<[u8]>) -> Value {
    let folder = Folder::new();
    folder.write("capture", file);
    let found = folder.json(0, &format!("identify --input capture {options}"));
    for candidate in found.as_array().unwrap() {
        let Some(command) = candidate["command"].as_str() else { continue };
        let run = folder.fecgen(command.strip_prefix("fecgen ").unwrap());
        let [words, clean, corrected] =
            ["words", "clean", "correctable"].map(|key| candidate[key].as_u64().unwrap());
        let failed = words - clean - corrected;
        run.ends((failed > 0).into(), &format!("{words} words: {clean} clean, "));
        assert!(run.stderr.contains(&format!(", {failed} failed")), "{command}: {}", run.stderr);
    }
    found[0].clone()
}

fn codewords(name: &str, count: usize, between: &str) -> String {
    let (code, reference, mut random) = (code(name), reference(name), Random::new(1));
    let word =
        |_| reference.encode(&random.symbols(&code, code.k())).unwrap().iter().join(between) + "\n";
    (0..count).map(word).collect()
}

#[test]
fn each_command_gives_the_counts_that_are_claimed() {
    let rewritten = |name: &str, format: &str| {
        fecgen_reading(
            &format!("decode {name} -i - --output-format {format}"),
            codewords(name, 12, " "),
        )
        .bytes
    };
    let cases = [
        ("crc-7/mmc", "--format hex", capture("sd.hex"), 12),
        ("bch:31,16", "", capture("leading_zeros.txt"), 16),
        ("crc-16/ibm-3740", "", capture("odd_lengths_crc.txt"), 32),
        ("bch:31,16", "--format hex", rewritten("bch:31,16", "hex-bytes"), 12),
        ("bch:31,16", "--format bits", rewritten("bch:31,16", "bits"), 12),
        ("ccsds-tc", "--format hex", rewritten("ccsds-tc", "hex-bytes"), 12),
        ("pocsag,extend=1", "--format hex", capture("pocsag.hex"), 6),
        ("rs:15,9", "", codewords("rs:15,9", 100, " ").into(), 100),
    ];
    for (name, options, file, words) in cases {
        let found = identified(options, file);
        assert!(
            found["code"] == name && found["clean"] == words && found["command"].is_string(),
            "{name}: {found}"
        );
    }
    // Only `decode` finds what a generator corrects.
    let damaged = codewords("cyclic:40,24,g=0x1A2B5", 12, "").replacen("01", "11", 1);
    assert_eq!(identified("", damaged)["correctable"], 1);
}

/// The best candidate's name and options, which must find every word clean.
#[track_caller]
fn layout_of(options: &str, file: impl AsRef<[u8]>) -> String {
    let found = identified(options, file);
    assert!(found["command"].is_string() && found["clean"] == found["words"], "{found}");
    let words = [&found["code"]].into_iter().chain(found["options"].as_array().unwrap());
    words.map(|word| word.as_str().unwrap()).join(" ")
}

#[test]
fn the_layout_of_each_capture_is_found() {
    for (file, options, layout) in [
        ("crc_after_header.hex", "--format hex", "crc-16/ibm-3740,skip=2"),
        ("crc_swapped.hex", "--format hex", "crc-16/ibm-3740,swap=1"),
        ("rds.txt", "", "rds"),
        ("uat_air.bin", "--format raw --length 552", "uat-uplink,interleave=6,apart=message"),
        ("unequal_blocks.txt", "", "rs:8,4,m=8,poly=0x12D --interleave 3 --variable-length"),
        ("halves_low_first.txt", "", "rs:12,6,m=8 --low-first --message-first"),
        ("nibbles.bin", "--format raw --length 69", "bch:552,512 --bit-order 32107654"),
    ] {
        assert_eq!(layout_of(options, capture(file)), layout);
    }
    assert_eq!(layout_of("", &capture("rds.txt")[27..]), "rds,mask=0x198/0x168/0x1B4/0xFC");
}

#[test]
fn so_is_that_of_a_code_with_no_name() {
    let mut random = Random::new(1);
    let unlisted = "crc:width=16,poly=0x2F15,init=0xFFFF,refin=true,refout=true,xorout=0x0000";
    for (layout, bytes) in [
        (format!("{unlisted},skip=3,swap=1"), 0),
        ("crc-32/iso-hdlc,skip=14,swap=1".into(), 0),
        ("rs:20,16,m=8,mask=0x1234/0x0/0xBEEF".into(), 16),
        ("rs:20,16,m=8,mask=0x1234/0xBEEF".into(), 16),
        ("cyclic:40,24,g=0x1A2B5,mask=0x77/0x1F00".into(), 3),
        ("rs:20,16,m=8,first-root=0,interleave=3,apart=parity".into(), 48),
        ("rs:20,16,m=8 --bit-order 45670123".into(), 16),
        ("bch:48,32,m=8 --low-first --message-first".into(), 4),
    ] {
        let message = |number: usize| {
            let length = if bytes == 0 { 16 + number } else { bytes };
            (0..length).map(|_| format!("{:02x}", random.below(256))).join("")
        };
        let messages = (0..13).map(message).join("\n");
        let words = fecgen_reading(&format!("encode {layout} --format hex -i -"), messages);
        assert_eq!(layout_of("--format hex", words.text()), layout);
    }
}

#[test]
fn no_command_is_printed_that_would_not_decode_the_file() {
    let short_line = codewords("rs:15,9", 12, " ") + "1 2 3\n";
    let packets =
        fecgen_reading("encode crc-32 --format hex --output-format raw -i -", "0102\n0304\n0506\n")
            .bytes;
    for (options, file) in [("", short_line.into()), ("--format raw", packets)] {
        let found = identified(options, &file);
        assert!(found["command"].is_null(), "{found}");
        let run = fecgen_reading(&format!("identify -i - {options}"), file);
        run.ends(0, "`decode` does not take the capture as it stands");
        assert!(!run.stdout.contains("fecgen decode"));
    }
}

#[test]
fn a_code_is_named_with_every_check_that_its_words_satisfy() {
    let mut random = Random::new(1);
    let mut bits = |count: usize| (0..count).map(|_| random.below(2)).join("");
    let messages = (0..30).map(|number| bits(40 + 8 * (number % 7))).join("\n");
    let unlisted = "crc:width=16,poly=0x2F15,init=0x1234,refin=false,refout=false,xorout=0x0000";
    let packets = fecgen_reading(&format!("encode {unlisted} -i -"), &messages).stdout;
    assert!(
        identified("", packets)["code"].as_str().unwrap().starts_with("crc:width=16,poly=0x2F15,")
    );

    // Bytes that are written top bit first, under a CRC that takes them lowest bit first.
    let bytes = |line: &str| {
        line.as_bytes()
            .chunks(8)
            .map(|bits| format!("0b{}", str::from_utf8(bits).unwrap()))
            .join(" ")
    };
    let packets =
        fecgen_reading("encode crc-16/modbus -i -", messages.lines().map(bytes).join("\n")).stdout;
    let written = |line: &str| {
        line.split(' ').map(|byte| format!("{:08b}", byte.parse::<u8>().unwrap())).join("")
    };
    assert_eq!(identified("", packets.lines().map(written).join("\n"))["code"], "crc-16/modbus");

    // Every word of this code has even weight.
    let words = codewords("secded:72,64,mask=0x3", 100, "");
    let found = identified("", &words);
    assert_eq!(codewords(found["code"].as_str().unwrap(), 100, ""), words);
    assert!(
        identified("", codewords("cyclic:72,71,g=0x3", 60, ""))["remarks"]
            .to_string()
            .contains("a stronger code may fit")
    );
    let parity = identified("", codewords("cyclic:22,21,g=0x3", 60, ""));
    assert_eq!(
        (parity["code"].as_str().map(code), parity["remarks"].to_string()),
        (Some(code("cyclic:22,21,g=0x3")), "[]".into())
    );
}

#[test]
fn an_at_sign_in_a_comment_is_no_address() {
    let oracle = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);
    let packet = |text: &[u8]| {
        let bytes = [text, &oracle.checksum(text).to_le_bytes()].concat();
        format!("{:02x}\n", bytes.iter().format(""))
    };
    let packets = [&b"one"[..], b"three", b"eleven", b"fourteen"].map(packet).concat();
    let file = format!("# From ann@example.org\n{packets}");
    let found = fecgen_reading("identify --format hex --input - --json", file).json();
    assert_eq!((&found[0]["code"], &found[0]["clean"]), (&"crc-32/iso-hdlc".into(), &4.into()));
}
