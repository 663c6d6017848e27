//! Stages that are joined by `then`, in `encode`, `decode` and `info`.

use itertools::Itertools;
use serde_json::json;

use crate::command::{fecgen, fecgen_reading, json_of};
use crate::common::folder::Folder;
use crate::support::Random;

fn bytes(count: usize) -> Vec<u8> {
    let mut random = Random::new(1);
    (0..count).map(|_| random.below(256) as u8).collect()
}

#[test]
fn a_link_sends_what_its_stages_do_one_after_another() {
    let link = "'crc-32 then rs:255,223' --format raw -i -";
    let frames = bytes(3 * 219);
    let with_crc = |frame| fecgen_reading("encode crc-32 --format raw -i -", frame).bytes;
    let checked = frames.chunks(219).flat_map(with_crc).collect_vec();
    let mut sent = fecgen_reading(&format!("encode {link}"), &frames).bytes;
    assert_eq!(sent.len(), 3 * 255);
    assert!(sent == fecgen_reading("encode rs:255,223 --format raw -i -", checked).bytes);

    // The first frame can be corrected, and the second cannot.
    (0..16).chain(255..272).for_each(|index| sent[index] ^= 0x55);
    let run = fecgen_reading(&format!("decode {link}"), &sent);
    run.ends(1, "word 2: rs:255,223: uncorrectable, left out");
    run.ends(1, "3 words: 1 clean, 1 corrected (16 symbols), 1 failed");
    assert!(run.bytes == [&frames[..219], &frames[438..]].concat());
    let kept = fecgen_reading(&format!("decode {link} --keep-failed"), &sent).bytes;
    assert!(kept == [&frames[..219], &sent[255..474], &frames[438..]].concat());
}

#[test]
fn a_frame_fails_if_any_stage_fails_it() {
    // This is a clean codeword, but the last byte of its message is not the CRC of the others.
    let word = fecgen("encode rs:8,4,m=8 1,2,3,4").text().to_owned();
    let line = format!("decode 'crc-8 then rs:8,4,m=8' '{word}'");
    fecgen(&line).ends(1, "crc-8: it carries the CRC 0x04");
    let object = fecgen(&format!("{line} --json")).json();
    assert_eq!(object, json!({"message": [1, 2, 3], "failed": true, "corrected": 0, "at": 0}));
}

#[test]
fn symbols_are_regrouped_top_bit_first() {
    let outer = fecgen("encode rs:7,3 1,2,3").text().to_owned();
    let bits = outer.split(' ').map(|symbol| format!("{:03b}", symbol.parse::<u8>().unwrap()));
    let sent = fecgen(&format!("encode bch:31,21 {}", bits.format(""))).text().to_owned();
    assert_eq!(fecgen("encode 'rs:7,3 then bch:31,21' 1,2,3").text(), sent);

    let damaged = format!("??{}", &sent[2..]);
    assert_eq!(fecgen(&format!("decode 'rs:7,3 then bch:31,21' {damaged}")).text(), "1 2 3");
}

#[test]
fn a_link_with_no_block_code_takes_any_length_and_means_the_same_bits_in_any_format() {
    let encode = |name: &str, bytes: &[u8]| {
        fecgen_reading(&format!("encode {name} --format raw -i -"), bytes).bytes
    };
    let unpacked = |bytes: &[u8]| {
        bytes
            .iter()
            .cartesian_product((0..8).rev())
            .map(|(byte, bit)| byte >> bit & 1)
            .collect_vec()
    };
    for length in [1, 8191, 20_001] {
        let (link, message) = ("'crc-32 then crc-16/xmodem'", bytes(length));
        let sent = encode(link, &message);
        assert!(sent == encode("crc-16/xmodem", &encode("crc-32", &message)));
        let bits = fecgen_reading(&format!("encode {link} --format bits -i -"), unpacked(&message));
        assert!(bits.bytes == unpacked(&sent));
        for flags in ["", "--keep-failed"] {
            let run = fecgen_reading(&format!("decode {link} --format raw -i - {flags}"), &sent);
            assert!(run.status == 0 && run.bytes == message, "{length} {flags}");
        }
    }
}

#[test]
fn a_code_in_a_link_may_be_interleaved_or_shortened() {
    let block = fecgen("encode rs:7,3 --interleave 2 1,2,3,4,5,6").text().to_owned();
    assert_eq!(fecgen("encode rs:7,3,interleave=2 1,2,3,4,5,6").text(), block);
    let info = json_of("info 'crc-16/xmodem then dvb-t,interleave=4'");
    assert_eq!([&info["message_bits"], &info["sent_bits"]], [8 * 750, 8 * 816]);
    assert_eq!(info["stages"][1]["interleave"], 4);

    let link = "'crc-8 then dvb-t' --variable-length --format hex";
    let word = fecgen(&format!("encode {link} 3132")).text().to_owned();
    assert_eq!(word.len(), 2 * (2 + 1 + 16));
    assert_eq!(fecgen(&format!("decode {link} ff{}", &word[2..])).text(), "3132");
}

#[test]
fn a_file_has_a_stage_a_line() {
    let folder = Folder::new();
    for (text, name) in [
        ("# outer\ncrc-8\nrs:8,4,\n  m=8\n", "crc-8 then rs:8,4,m=8"),
        ("crc-8 then\r\ndvb-t\r\nTHEN crc-8\r\n", "crc-8 then dvb-t then crc-8"),
        ("linear:\n1010\n0101\nhamming:7,4\n", "linear:1010/0101 then hamming:7,4"),
    ] {
        folder.write("link", text);
        assert_eq!(folder.fecgen("info @link --json").json()["code"], name);
    }
}

#[test]
fn a_link_that_makes_no_sense_is_refused_by_name() {
    for (line, reason) in [
        ("info 'rs:7,3 then dvb-t'", "rs:7,3 sends 21 bits a frame, but dvb-t takes 1504"),
        ("info 'crc-32 then bch:15,5'", "bch:15,5 takes 5 bits a frame"),
        ("info 'rs:6,2,q=7 then crc-8'", "GF(7), which are not bits"),
        ("info 'gf:16 then crc-8'", "is a field"),
        ("info 'docsis then crc-8'", "docsis has modes"),
        ("info 'crc-8 then'", "lacks a stage"),
        ("info 'crc-8 then dvb-x'", "unknown code 'dvb-x'"),
        ("info dvb-t,interleave=0", "out of range"),
        ("encode crc-8 then dvb-t", "in quotes"),
        ("encode 'crc-8 then dvb-t' --interleave 2 1", "--interleave does not apply"),
        ("encode dvb-t,interleave=2 --interleave 3 1", "interleaved already"),
        ("decode 'crc-8 then crc-8' --algorithm euclid 1", "--algorithm does not apply"),
        ("encode 'crc-8 then crc-8' 10110", "5 bits left over"),
        ("encode scramble:dvb --variable-length 1", "--variable-length does not apply"),
        ("info 'conv:7/5 then crc-8'", "put the convolutional code last"),
        ("info 'frame:4 then sync:0xEB90 then crc-8'", "put it before the marker"),
        ("info 'frame:4 then sync:0xEB90 then sync:0xEB90'", "a link has one marker"),
        ("info 'frame:4 then sync:0xEB90,tail=0x1234'", "need no tail"),
        ("info 'frame:4 then sync:0xEB90 then conv:7/5,tail=zero'", "leave out tail=zero"),
        ("info 'frame:4 then conv:7/5,qpsk=1'", "put sync: before"),
        ("info 'crc-32 then blocks:g709,fill=0'", "cannot tell the fill"),
        ("info 'crc-5/usb then blocks:g709'", "takes whole bytes"),
        ("info blocks:kp4", "symbols of 8 bits"),
        ("info blocks:crc-8", "is no block code"),
        ("info blocks:g709,fill=256", "fill is a byte"),
        ("info 'crc-8 then forney:12,17'", "need one length"),
        ("info 'frame:200 then forney:12,17'", "a multiple of 12"),
        ("info 'forney:4,17 then rs:70,68,m=8'", "put every block code and CRC before it"),
        ("info forney:1,17", "2 branches or more"),
        ("info forney:12", "write it like forney:12,17"),
        ("info frame:0", "1 to 65536 bytes"),
        ("info sync:0x1ACFFC1G", "not 2 to 16 hex digits"),
        ("info 'frame:4 then sync:dvb'", "sync:dvb takes 1632"),
        ("info 'crc-8 then scramble:dvb'", "name that stage first"),
        ("info nrzm,seed=1", "with no keys"),
        ("info ccsds-tm,e=4", "give 16 or 8 or 0"),
        ("info ccsds-tm,interleave=5,frame=114", "a multiple of 5, up to 1115"),
        ("info ccsds-tm,e=0,interleave=2", "with e=0, interleave= changes nothing"),
        ("info ccsds-tm,rate=none,invert=10", "with rate=none, invert= changes nothing"),
        ("info ccsds-tm,randomiser=none", "did you mean 'randomizer'"),
        ("info dvb-c,rate=1/2", "takes no keys"),
        ("decode 'crc-8 then sync:0xEB90' 1011", "put frame:BYTES or a block code before it"),
        ("decode ccsds-tm --variable-length 1011", "--variable-length does not apply"),
        ("decode dvb-c --soft-bits 3 1011", "--soft-bits does not apply"),
        ("encode ccsds-tm --low-first 1", "--low-first does not apply"),
        ("encode sync:0xEB90,tail=0xC579 --format hex 01c57902", "looks like its tail 0xC579"),
        ("decode rs:7,3 1230013 --keep-failed", "--keep-failed is for a link"),
    ] {
        fecgen(line).is_refused(reason);
    }
}
