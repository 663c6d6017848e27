//! Words as they are captured: interleaved blocks, bytes with their lowest bit first, and names in files.

use itertools::Itertools;
use serde_json::json;

use crate::command::{fecgen, fecgen_reading, json_of};
use crate::common::folder::Folder;
use crate::support::{Random, code, reference};

#[test]
fn a_shortened_interleaved_frame_decodes_with_one_command() {
    let (name, depth, mut random) = ("ccsds-223,n=160", 4, Random::new(1));
    let data = random.symbols(&code(name), 128 * depth);
    let message = |first: usize| data[first..].iter().copied().step_by(depth).collect_vec();
    let words =
        (0..depth).map(|first| reference(name).encode(&message(first)).unwrap()).collect_vec();
    let frame = (0..160 * depth).map(|p| words[p % depth][p / depth] as u8).collect_vec();
    let data = data.iter().map(|&byte| byte as u8).collect_vec();
    let run = |command: &str, input: &[u8]| {
        fecgen_reading(&format!("{command} {name} --interleave 4 --format raw --input -"), input)
    };
    assert_eq!(run("encode", &data).bytes, frame);

    let mut damaged = frame.clone();
    damaged[100..164].iter_mut().for_each(|byte| *byte ^= 0x5A);
    let decoded = run("decode --message", &damaged);
    decoded.ends(0, "4 words: 0 clean, 4 corrected (64 symbols), 0 failed");
    assert_eq!(decoded.bytes, data);
    assert_eq!(run("simulate --blocks", &damaged).bytes, frame);
    damaged[165] ^= 1;
    run("decode", &damaged).ends(1, "word 1, codeword 1: uncorrectable");
}

#[test]
fn a_block_has_a_status_and_so_has_each_of_its_codewords() {
    let block = "1,0,2,0,3,5,0,0,0,0,1,0,0,0";
    let decoded = json_of(&format!("decode rs:7,3 --interleave 2 {block}"));
    assert_eq!(decoded["message"], json!([1, 0, 2, 0, 3, 0]));
    assert_eq!([&decoded["corrected"], &decoded["positions"]], [&json!(2), &json!([1, 8])]);
    assert_eq!(decoded["words"][1], json!({"failed": false, "corrected": 1, "positions": [4]}));

    let simulated = json_of(&format!("simulate rs:7,3 --interleave 2 {block}"));
    assert_eq!(
        [&simulated["codeword"], &simulated["corrected"]],
        [&decoded["codeword"], &json!(2)]
    );
    let simulate = "simulate rs:7,3 --interleave 2 --no-table --input -";
    assert_eq!(
        fecgen_reading(simulate, format!("Capture 3\n{block}\n")).text(),
        "1 0 2 0 3 0 0 0 0 0 1 0 3 0"
    );
    assert_eq!(
        fecgen_reading(simulate, "1 2 3 0 0 1 0\n0 0 5 0 0 0 0").text(),
        "1 2 3 0 0 1 3\n0 0 0 0 0 0 0"
    );
    fecgen_reading(simulate, format!("1 2 3 0 0 1 0\n{block}"))
        .is_refused("line 2: found 14 symbols, but 7");
    fecgen("encode rs:7,3 --interleave 0 1,2,3").is_refused("--interleave 0 is out of range");
    fecgen("simulate rs:7,3 --blocks 1,2,3").is_refused("--blocks goes with --interleave");
}

#[test]
fn an_erased_sector_is_a_codeword_padding_and_all() {
    for (name, bytes) in [("nand-t4", 519), ("nand-t8", 525)] {
        let run = |command: &str, input: &[u8]| {
            fecgen_reading(&format!("{command} {name},mask=erased --format raw --input -"), input)
                .bytes
        };
        let mut sector = vec![0xFF; bytes];
        assert_eq!(run("encode", &sector[..512]), sector);
        (sector[7], sector[515]) = (0xEF, 0x7E);
        assert_eq!(run("decode", &sector), vec![0xFF; bytes]);
    }
    let zeros = fecgen_reading("encode nand-t4,mask=erased --format raw --input -", [0; 512]);
    assert_eq!(zeros.bytes[512..], [0x28, 0x13, 0xCC, 0x39, 0x96, 0xAC, 0x7F]);
}

#[test]
fn bytes_may_give_their_lowest_bit_first() {
    let bits = fecgen("encode hdmi-header 010000010100000010110000").text().to_owned();
    let bytes = bits
        .as_bytes()
        .chunks(8)
        .map(|bits| bits.iter().rfold(0, |byte, bit| 2 * byte + (bit - b'0')))
        .collect_vec();
    assert_eq!(bytes[..3], [0x82, 0x02, 0x0D]);
    let hex = bytes.iter().map(|byte| format!("{byte:02x}")).join("");
    assert_eq!(fecgen("encode hdmi-header 82020d --format hex --lsb-first").text(), hex);
    assert_eq!(
        fecgen_reading("encode hdmi-header --format raw --lsb-first -i -", &bytes[..3]).bytes,
        bytes
    );
    assert_eq!(
        fecgen(&format!("decode hdmi-header {hex} --format hex --lsb-first --output-format text"))
            .text(),
        bits
    );
    assert_eq!(
        fecgen("simulate hdmi-header --core encoder 82020d --format hex --lsb-first --no-table")
            .text(),
        hex
    );
    // 00101 and 001010011011100, in bytes whose top bits are spare.
    assert_eq!(fecgen("encode bch:15,5 14 --format hex --lsb-first").text(), "941d");
    fecgen("encode rs:7,3 123 --format hex --lsb-first")
        .is_refused("--lsb-first is for binary codes");
    fecgen("encode bch:15,5 00101 --lsb-first").is_refused("add --format hex or --format raw");
}

#[test]
fn a_name_may_be_in_a_file_however_it_was_saved() {
    let folder = Folder::new();
    let utf16: Vec<u8> = "\u{FEFF}LINEAR:\r\n101010\r\n010101\r\n"
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    for text in
        [&b"linear:101010/010101"[..], b"# Mine\n\n\"linear:101010/\n  010101\"  // G\n", &utf16]
    {
        folder.write("my code.txt", text);
        assert_eq!(folder.fecgen("encode '@my code.txt' 01").text(), "010101");
        assert_eq!(folder.json(0, "info '@my code.txt'")["code"], "linear:101010/010101");
    }
    folder.fecgen("verify '@my code.txt' --words 100").shows("PASS: no mismatches");
    for (text, reason) in [
        ("", "the file is empty"),
        ("My code\nrs:7,3", "put # before a title"),
        ("rs:\0\0\0", "not plain text"),
    ] {
        folder.write("bad", text);
        folder.fecgen("info @bad").is_refused(reason);
    }
    folder.fecgen("info @missing").is_refused("cannot read the file");
}

#[test]
fn a_raw_file_longer_than_the_buffers_keeps_every_word_and_its_number() {
    let (code, reference, mut random) = (code("dvb-t"), reference("dvb-t"), Random::new(2));
    let (mut received, mut codewords, mut messages) = (Vec::new(), Vec::new(), Vec::new());
    for number in 1..=700 {
        let sent = reference.encode(&random.symbols(&code, code.k())).unwrap();
        let errors = if [5, 322, 699].contains(&number) { 20 } else { number % 9 };
        let word = random.damage(&code, &sent, errors, 0).0;
        let due = if errors > code.t() { &word } else { &sent };
        received.extend(word.iter().map(|&symbol| symbol as u8));
        codewords.extend(due.iter().map(|&symbol| symbol as u8));
        messages.extend(due[..code.k()].iter().map(|&symbol| symbol as u8));
    }
    for (option, due) in [("", &codewords), (" --message", &messages)] {
        let line = format!("decode dvb-t --format raw --input -{option}");
        let run = fecgen_reading(&line, &received);
        assert_eq!(&run.bytes, due);
        for number in [5, 322, 699] {
            run.ends(1, &format!("word {number}: uncorrectable"));
        }
        fecgen_reading(&line, &received[1..]).ends(2, "word 700: the last word is cut off");
    }
}
