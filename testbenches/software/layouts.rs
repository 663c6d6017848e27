//! The layouts around a code: headers, swapped bytes, masks in turn, parts apart, and orders of bits and halves.

use std::fs;

use fecgen::{Coder, Reference, Symbol};
use itertools::Itertools;
use serde_json::json;

use crate::command::{Run, fecgen, fecgen_reading, json_of};
use crate::support::{Random, code, project, reference};

fn capture(name: &str) -> Vec<u8> {
    fs::read(project("testbenches/data/captures").join(name)).unwrap()
}

fn run(command: &str, layout: &str, input: impl AsRef<[u8]>) -> Run {
    fecgen_reading(&format!("{command} {layout} --input -"), input)
}

#[test]
fn each_capture_is_clean_in_its_layout_and_is_encoded_again_from_its_messages() {
    for (file, words, plain, more) in [
        ("crc_after_header.hex", 16, "--format hex crc-16/ibm-3740", ",skip=2"),
        ("crc_swapped.hex", 8, "--format hex crc-16/ibm-3740", ",swap=1"),
        ("rds.txt", 32, "cyclic:26,16,g=0x5B9", ",mask=0xFC/0x198/0x168/0x1B4"),
        ("unequal_blocks.txt", 3, "rs:8,4,poly=0x12d --interleave 3", " --variable-length"),
        ("halves_low_first.txt", 16, "rs:12,6,m=8 --low-first", " --message-first"),
        ("nibbles.bin", 12, "bch:552,512 --format raw", " --bit-order 32107654"),
    ] {
        let (sent, layout) = (capture(file), format!("{plain}{more}"));
        let messages = run("decode --message", &layout, &sent);
        messages.ends(0, &format!("{words} words: {words} clean"));
        assert_eq!(run("decode", &layout, &sent).bytes, sent, "{file}");
        assert_eq!(run("encode", &layout, messages.bytes).bytes, sent, "{file}");
        assert_ne!(run("decode", plain, &sent).status, 0, "{file}");
    }
    assert_eq!(code("rds"), code("cyclic:26,16,g=0x5B9,mask=0xFC/0x198/0x168/0x1B4"));
}

#[test]
fn the_note_of_uat_uplink_gives_the_payload_in_order() {
    let note = json_of("info uat-uplink")["quirks"][0].as_str().unwrap().to_owned();
    let keys = note.rsplit_once("add ").unwrap().1.trim_end_matches('.');
    let layout = format!("uat-uplink,{keys} --format raw");
    let (mut air, payload) = (capture("uat_air.bin"), capture("uat_payload.bin"));
    assert_eq!(run("encode", &layout, &payload).bytes, air);
    air[40..100].iter_mut().for_each(|byte| *byte ^= 0x5A);
    assert_eq!(run("decode --message", &layout, air).bytes, payload);
}

#[test]
fn a_crc_leaves_out_its_header_and_swaps_its_bytes() {
    for (keys, trailer) in [("skip=3", "2639f4cb"), ("skip=3,swap=1", "cbf43926")] {
        let (name, message) = (format!("crc-32,{keys}"), "aabbcc313233343536373839");
        let word = format!("{message}{trailer}");
        assert_eq!(fecgen(&format!("encode {name} --format hex {message}")).text(), word);
        fecgen(&format!("decode {name} --format hex 000000{}", &word[6..])).text();
        fecgen(&format!("decode {name} --format hex aabbcc00{}", &word[8..])).ends(1, "it carries");
    }
    let info = json_of("info crc-8,skip=3");
    assert_eq!(
        [&info["code"], &info["skip"], &info["check"]],
        [&json!("crc-8,skip=3"), &json!(3), &json!(0xF4)]
    );
    // The same bytes, as bits in the order of the division.
    let bits = |hex: &str| {
        let line =
            format!("encode crc-16/xmodem,skip=1,swap=1 --format hex --output-format bits {hex}");
        fecgen(&line).bytes.iter().join("")
    };
    let word = bits("ff3132");
    assert_eq!(fecgen(&format!("encode crc-16/xmodem,skip=1,swap=1 {}", &word[..24])).text(), word);

    // A header may be longer than the pieces that a file is read in.
    let file = [vec![7; 20_000], b"123456789".into()].concat();
    let sent = run("encode", "crc-32,skip=20000 --format raw", &file).bytes;
    assert_eq!(sent[file.len()..], [0x26, 0x39, 0xF4, 0xCB]);
    run("decode", "crc-32,skip=20000 --format raw", sent).ends(0, "1 clean");

    assert_eq!(fecgen("encode crc-16/ibm-3740,skip=2 --format hex 0102").text(), "0102ffff");
    fecgen("decode crc-16/ibm-3740,skip=2 --format hex 0102ffff").text();
    fecgen("decode crc-16/ibm-3740,skip=2 --format hex 01ffff").ends(1, "shorter than its header");
    fecgen("encode crc-16/ibm-3740,skip=2 --format hex 01").is_refused("ends inside its header");
}

#[test]
fn each_word_has_the_next_mask_in_a_block_too() {
    let (masks, mut random) = (["0x5", "0x0", "0o7654321"], Random::new(1));
    let name = format!("rs:7,3,mask={}", masks.join("/"));
    let alone = masks.map(|mask| reference(&format!("rs:7,3,mask={mask}")));
    for depth in [1, 2, 3] {
        let name = format!("{name},interleave={depth}");
        let (mut encoder, mut decoder) =
            (Coder::encoder(&name).unwrap(), Coder::decoder(&name).unwrap());
        for block in 0..5 {
            let message = random.symbols(&code("rs:7,3"), 3 * depth);
            let mut sent = encoder.push(&message).unwrap().remove(0).symbols;
            for word in 0..depth {
                let own = |all: &[Symbol]| all[word..].iter().copied().step_by(depth).collect_vec();
                let reference = &alone[(block * depth + word) % masks.len()];
                assert_eq!(own(&sent), reference.encode(&own(&message)).unwrap());
            }
            sent[block] ^= 1;
            let decoded = decoder.push(&sent).unwrap().remove(0);
            assert_eq!((decoded.symbols, decoded.corrected), (message, 1));
        }
    }
    assert_eq!(code("rs:7,3,mask=3/5/3/5").to_string(), "rs:7,3,mask=0x3/0x5");
    assert_eq!(code("rs:7,3,mask=3/3"), code("rs:7,3,mask=3"));
    assert!(Reference::new(&code("rds")).unwrap_err().to_string().contains("use a Coder"));
    let zeros = "0".repeat(26);
    fecgen(&format!("decode rds {zeros} {zeros} --explain")).ends(1, "The mask 0x198 is taken off");
}

/// The group is from the tests of windytan/redsea.
#[test]
fn rds_encodes_a_published_group() {
    let blocks = [(0x22E1, 0x1CC), (0x2583, 0x33E), (0x2065, 0x2D3), (0x6920, 0x1BE)];
    let sent = blocks.map(|(data, check)| format!("{:07x}", data << 10 | check)).join("\n");
    assert_eq!(fecgen("encode rds 22e1 2583 2065 6920 --format hex").text(), sent);
}

/// The radiosonde's frame is the parity of two codewords and then their data, all lowest degree first.
#[test]
fn parity_that_is_apart_follows_codeword_by_codeword() {
    let (name, mut random) = ("rs:156,132,m=8,first-root=0", Random::new(1));
    let data = random.symbols(&code(name), 264);
    let parity = |word: usize| {
        let message = data[word..].iter().copied().step_by(2).rev().collect_vec();
        reference(name).encode(&message).unwrap()[132..].iter().copied().rev().collect_vec()
    };
    let frame = [parity(0), parity(1), data.clone()].concat();
    let layout = format!("{name},interleave=2,apart=parity --low-first");
    assert_eq!(run("encode", &layout, data.iter().join(" ")).text(), frame.iter().join(" "));

    // Each codeword has all that it can take: one 24 erasures, and the other 12 errors.
    let damaged = |(place, symbol): (usize, &Symbol)| match place {
        0..24 => "?".into(),
        24..36 => (symbol ^ 1).to_string(),
        _ => symbol.to_string(),
    };
    let decoded =
        run("decode --json", &layout, frame.iter().enumerate().map(damaged).join(" ")).json();
    assert_eq!([&decoded["codeword"], &decoded["message"]], [&json!(frame), &json!(data)]);
    assert_eq!(
        decoded["positions"],
        json!((0..36).filter(|&at| at >= 24 || frame[at] != 0).collect_vec())
    );
    assert_eq!(run("identify --json", "", frame.iter().join(" ")).json()[0]["clean"], 2);
}

#[test]
fn codewords_of_unequal_length_are_corrected_in_each_layout() {
    for (apart, length) in itertools::iproduct!(["", ",apart=message", ",apart=parity"], 3..=12) {
        let layout = format!("rs:8,4,m=8,interleave=3{apart} --variable-length");
        let message = (1..=length).collect_vec();
        let sent =
            run("encode --json", &layout, message.iter().join(" ")).json()["codeword"].clone();
        let mut word: Vec<usize> = serde_json::from_value(sent.clone()).unwrap();
        assert_eq!(word.len(), length + 12);
        let places = [length + 10, length - 1];
        places.iter().for_each(|&place| word[place] ^= 9);
        let decoded = run("decode --json", &layout, word.iter().join(" ")).json();
        assert_eq!([&decoded["codeword"], &decoded["message"]], [&sent, &json!(message)]);
        assert_eq!(
            decoded["positions"],
            json!(places.map(|place| length + 11 - place)),
            "{layout}"
        );
    }
    let first = fecgen("encode rs:8,4,m=8,interleave=3,apart=message --variable-length 1,2,3,4");
    assert!(first.text().starts_with("1 3 4 2 "));
    fecgen("encode rs:8,4,m=8 --interleave 3 --variable-length 1,2").is_refused("a block has 3");
}

#[test]
fn halves_and_bits_are_in_their_order_in_every_form() {
    // The codeword is 1 2 3 0 0 1 3.
    let halves = "rs:7,3 --low-first --message-first";
    assert_eq!(fecgen(&format!("encode {halves} 3,2,1")).text(), "3 2 1 3 1 0 0");
    assert_eq!(
        json_of(&format!("encode {halves} 3,2,1"))["codeword"],
        json!([3, 2, 1, 3, 1, 0, 0])
    );
    let decoded = json_of(&format!("decode {halves} ?,2,?,?,?,0,0"));
    assert_eq!(decoded["codeword"], json!([3, 2, 1, 3, 1, 0, 0]));
    assert_eq!(
        [&decoded["message"], &decoded["positions"]],
        [&json!([3, 2, 1]), &json!([0, 1, 4, 6])]
    );
    assert_eq!(fecgen(&format!("decode {halves} x^6+2x^5+3x^4+x")).text(), "3 2 1 3 1 0 0");
    assert_eq!(fecgen(&format!("decode {halves} --variable-length 1,3,2,1,3")).text(), "1 3 2 1 3");

    // This order is not its own inverse. It turns each byte of the file by a bit.
    let turned = |hex: &str| {
        let byte = |at: usize| u8::from_str_radix(&hex[at..at + 2], 16).unwrap().rotate_right(1);
        (0..hex.len()).step_by(2).map(|at| format!("{:02x}", byte(at))).join("")
    };
    for (name, message) in [("bch:31,16", "8e41"), ("rs:5,3,m=8", "8ea4ba")] {
        let word = turned(fecgen(&format!("encode {name} --format hex-bytes {message}")).text());
        let layout = format!("{name} --format hex --bit-order 65432107");
        assert_eq!(fecgen(&format!("encode {layout} {}", turned(message))).text(), word);
        let erased = format!("?{}", &word[1..]);
        assert_eq!(fecgen(&format!("decode {layout} {erased} --message")).text(), turned(message));
        let raw = fecgen(&format!("decode {layout} {word} --output-format raw")).bytes;
        assert_eq!(format!("{:02x}", raw.iter().format("")), word);
        let from_raw = layout.replace("hex", "raw --output-format hex");
        assert_eq!(run("decode", &from_raw, raw.repeat(3)).text(), [&word; 3].iter().join("\n"));
    }
}

#[test]
fn each_name_is_a_stage_of_a_link() {
    let mut random = Random::new(1);
    for (link, bits, symbols) in [
        ("crc-16/xmodem,skip=1,swap=1 then rs:9,5,m=8,interleave=2,apart=parity", 8, 8),
        ("crc-8,skip=2 then rs:9,5,m=8,interleave=2,apart=message then scramble:ccsds", 8, 9),
        ("crc-5/usb,skip=1 then rds", 1, 11),
    ] {
        let (mut encoder, mut decoder) =
            (Coder::encoder(link).unwrap(), Coder::decoder(link).unwrap());
        for place in 0..6 {
            let frame = (0..symbols).map(|_| random.below(1 << bits) as Symbol).collect_vec();
            let mut sent = encoder.push(&frame).unwrap().remove(0).symbols;
            sent[3 * place] ^= 1;
            let decoded = decoder.push(&sent).unwrap().remove(0);
            assert_eq!((decoded.symbols, decoded.failed, decoded.corrected), (frame, false, 1));
        }
    }
}

#[test]
fn a_layout_that_makes_no_sense_is_refused_by_name() {
    for (line, reason) in [
        ("info crc-8,swap=1", "two or more whole bytes"),
        ("info crc-12/umts,swap=1", "two or more whole bytes"),
        ("info crc-32,skip=-1", "skip"),
        ("info rs:7,3,mask=1/erased", "numbers in turn"),
        ("info rs:7,3,mask=1/0x200000", "wider than the word"),
        ("encode rs:7,3,mask=1/0x100000 --variable-length 1", "covers more than its parity"),
        ("info rs:7,3,apart=message", "add interleave=I"),
        ("info rs:7,3,interleave=2,apart=both", "message or parity"),
        ("info rs:7,3,interleave=2,apart=message,apart=parity", "apart is given twice"),
        ("info 'rds then sync:0xEB90'", "cannot know the turn"),
        ("info blocks:rds", "name one mask"),
        (
            "encode 'frame:1 then sync:0xEB90' --format hex --bit-order 32107654 01",
            "does not apply",
        ),
        ("encode rs:7,3 --message-first 1,2,3", "--low-first"),
        (
            "encode 'crc-8 then rs:8,4,m=8' --low-first --message-first 1,2,3",
            "--message-first does not",
        ),
        ("encode bch:15,5 --format hex --bit-order 3210765 05", "each of the digits 0 to 7 once"),
        ("encode bch:15,5 --format hex --bit-order 32107654 --lsb-first 05", "--lsb-first"),
        ("encode bch:15,5 --bit-order 32107654 00101", "add --format hex or --format raw"),
        ("encode rs:7,3 --format hex --bit-order 32107654 123", "is for bits and bytes"),
        ("encode crc-8 --format hex --bit-order 32107654 31", "--bit-order does not apply"),
    ] {
        fecgen(line).is_refused(reason);
    }
}
