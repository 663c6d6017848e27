//! Links with a marker, in `encode`, `decode` and `identify`.

use std::fs;

use itertools::Itertools;
use serde_json::{Value, json};

use crate::command::{Run, fecgen, fecgen_reading, json_of};
use crate::support::{Random, project};

fn piped(line: &str, input: impl AsRef<[u8]>) -> Run {
    fecgen_reading(&format!("{line} --input -"), input)
}

fn raw(command: &str, input: &[u8]) -> Vec<u8> {
    piped(&format!("{command} --format raw"), input).bytes
}

fn random_bytes(count: usize) -> Vec<u8> {
    let mut random = Random::new(1);
    (0..count).map(|_| random.below(256) as u8).collect()
}

fn television(name: &str) -> Vec<u8> {
    fs::read(project("testbenches/data/dvb").join(name)).unwrap()
}

/// What is sent for some frames, as signed bytes.
fn signal(link: &str, frames: &[u8]) -> Vec<u8> {
    piped(&format!("encode '{link}' --format raw --output-format s8"), frames).bytes
}

#[test]
fn the_dvb_transmitters_give_gnu_radios_bits_and_the_packets_come_back() {
    let packets = television("packets.ts");
    for (link, file) in [
        ("dvb-c", "interleaved.bin"),
        ("dvb-s", "rate-1-2.bin"),
        ("dvb-s,rate=3/4", "rate-3-4.bin"),
    ] {
        let (sent, theirs) = (raw(&format!("encode {link}"), &packets), television(file));
        assert!(sent.starts_with(&theirs) && sent.len() * 32 == theirs.len() * 43, "{link}");
        assert!(raw(&format!("decode {link}"), &sent) == packets, "{link}");
    }
    piped("encode dvb-c --format raw", &packets[1..189]).is_refused("sync byte 47");
}

#[test]
fn a_dvb_receiver_starts_anywhere_at_any_rate_and_turn() {
    let packets = television("packets.ts");
    for (turns, rate) in ["1/2", "2/3", "3/4", "5/6", "7/8"].into_iter().enumerate() {
        let link = format!("dvb-s,rate={rate}");
        let mut values = signal(&link, &packets);
        for pair in values.as_chunks_mut::<2>().0 {
            (0..=turns).for_each(|_| *pair = [pair[1].wrapping_neg(), pair[0]]);
        }
        // The third packet is the first that is whole.
        let run = piped(
            &format!("decode {link} --format s8"),
            &values[values.len() / 43 * 3 / 2 + turns..],
        );
        assert!(run.status == 0 && run.bytes == packets[2 * 188..], "{rate}: {}", run.stderr);
    }
}

#[test]
fn a_dvb_packet_that_fails_has_its_error_indicator_and_the_others_their_own_sequence() {
    let packets = television("packets.ts").repeat(2);
    let mut sent = raw("encode dvb-c", &packets);
    sent.drain(20 * 204..23 * 204);
    let run = piped("decode dvb-c --format raw", &sent);
    run.ends(1, "61 frames: 50 clean, 0 corrected (0 symbols), 11 failed");
    let got = run.bytes.chunks(188).collect_vec();
    assert!(got[..9].concat() == packets[..9 * 188] && got[20..].concat() == packets[23 * 188..]);
    assert!(got[9..20].iter().all(|packet| packet[0] == 0x47 && packet[1] >= 0x80));
}

#[test]
fn telemetry_is_its_stages_one_after_another() {
    let frames = random_bytes(2 * 446);
    let framed =
        |block: &[u8]| [vec![0x1A, 0xCF, 0xFC, 0x1D], raw("encode scramble:ccsds", block)].concat();
    let plain =
        raw("encode ccsds-223 --interleave 2", &frames).chunks(510).flat_map(framed).collect_vec();
    assert!(raw("encode ccsds-tm,interleave=2,rate=none", &frames) == plain);
    assert!(raw("encode ccsds-tm,interleave=2", &frames) == raw("encode ccsds-conv", &plain));
    let levels = raw("encode nrzm", &plain);
    assert!(
        raw("encode ccsds-tm,interleave=2,nrzm=1,rate=3/4", &frames)
            .starts_with(&raw("encode dvb-conv,rate=3/4", &levels)[..1370])
    );
    for (keys, stages) in [
        (
            "e=8,frame=100,basis=conventional,rate=none",
            "ccsds-239,basis=conventional,n=116 then scramble:ccsds then sync:0x1ACFFC1D",
        ),
        (
            "e=0,frame=9,randomizer=131071,rate=none",
            "frame:9 then scramble:ccsds-long then sync:0x1ACFFC1D",
        ),
        (
            "randomizer=none,generators=133/171,invert=10,qpsk=1",
            "ccsds-223 then sync:0x1ACFFC1D then conv:133/171,invert=10,qpsk=1",
        ),
    ] {
        assert_eq!(json_of(&format!("info ccsds-tm,{keys}"))["definition"], stages);
    }
}

#[test]
fn each_small_stage_does_what_its_equation_says() {
    assert_eq!(fecgen("encode nrzm 0110100 1000").text(), "0100111\n0000");
    assert_eq!(
        fecgen("encode scramble:poly=x^3+x^2+1,seed=0,self-sync=1 10000000").text(),
        "10111001"
    );
    assert_eq!(
        fecgen("decode scramble:poly=x^3+x^2+1,seed=7,self-sync=1 10111001").text(),
        "10100000"
    );
    assert_eq!(fecgen("encode forney:2,1 --format hex 0102030405 06").text(), "0100030205\n04");
    assert_eq!(
        fecgen("encode 'frame:1 then sync:0xEB90' --format hex 31 32").text(),
        "eb9031\neb9032"
    );
    let word = |message| {
        fecgen(&format!("encode rs:6,4,m=8 --variable-length --format hex {message}"))
            .text()
            .to_owned()
    };
    assert_eq!(
        fecgen("encode blocks:rs:6,4,m=8 --format hex 0102030405").text(),
        word("01020304") + &word("05")
    );
    assert_eq!(
        fecgen("encode blocks:rs:6,4,m=8,fill=0x55 --format hex 05").text(),
        word("05555555")
    );
    fecgen(&format!("decode blocks:rs:6,4,m=8 --format hex {}0102", word("01020304")))
        .ends(1, "codeword 1: it is cut off");
}

#[test]
fn a_cltu_passes_only_with_its_tail() {
    let block = fecgen("encode ccsds-tc --format hex-bytes 01020355555555").text().to_owned();
    let cltu = format!("eb90{block}c5c5c5c5c5c5c579");
    assert_eq!(fecgen("encode ccsds-cltu --format hex 010203").text(), cltu);
    let damaged = cltu.replace("eb9001", "eb9181");
    let run = fecgen(&format!(
        "decode ccsds-cltu --format hex --json 5555{damaged} {} 55{cltu}",
        &cltu[..28]
    ));
    let frames = run.stdout.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    let seen =
        frames.map(|frame| json!([frame["at"], frame["failed"], frame["corrected"]])).collect_vec();
    assert_eq!(
        (run.status, json!(seen)),
        (1, json!([[16, false, 1], [160, true, 0], [280, false, 0]]))
    );
}

#[test]
fn any_number_of_frames_comes_back_through_every_format() {
    let links = [
        "frame:8 then sync:0x1ACFFC1D",
        "frame:8 then sync:0xEB9 then nrzm",
        "ccsds-tm,frame=8,rate=5/6",
        "ccsds-tm,e=0,frame=8,nrzm=1,rate=7/8",
        "rs:12,8,m=8 then forney:3,2 then sync:0x1ACFFC1D then conv:7/5",
        "rs:12,8,m=8 then conv:15/17,rate=3/4",
        "frame:8 then crc-8 then conv:7/5,tail=zero",
        "crc-32 then blocks:g709 then sync:0x1ACFFC1D,tail=0xC5C5C5C5C5C5C579 then dvb-conv,rate=2/3",
    ];
    for (link, count) in links.into_iter().cartesian_product([1, 3]) {
        let lines = random_bytes(8 * count)
            .chunks(8)
            .map(|frame| frame.iter().map(|byte| format!("{byte:02x}")).join(""))
            .join("\n");
        let has_ends = link.contains("tail=zero") && count > 1;
        for format in ["text", "hex", "raw", "bits", "s8", "f32"].into_iter().take(if has_ends {
            2
        } else {
            6
        }) {
            let sent =
                piped(&format!("encode '{link}' --format hex --output-format {format}"), &lines)
                    .bytes;
            let got =
                piped(&format!("decode '{link}' --format {format} --output-format hex"), sent);
            assert_eq!(got.text(), lines, "{link} {format}");
        }
    }
}

#[test]
fn bursts_in_either_phase_and_polarity_are_all_found_with_their_places() {
    let (link, frames, mut random) =
        ("ccsds-tm,frame=20,rate=3/4", random_bytes(6 * 20), Random::new(2));
    let (mut recording, mut places) = (Vec::new(), Vec::new());
    for (index, frame) in frames.chunks(20).enumerate() {
        recording.extend((0..300 + 501 * index).map(|_| random.below(256) as u8));
        places.push(recording.len() as i64);
        recording.extend(
            signal(link, frame)
                .iter()
                .map(|value| if index % 2 == 0 { *value } else { value.wrapping_neg() }),
        );
    }
    let run = piped(&format!("decode {link} --format s8 --json"), &recording);
    let got =
        run.text().lines().map(|line| serde_json::from_str::<Value>(line).unwrap()).collect_vec();
    assert_eq!(
        got.iter().map(|frame| frame["message"].clone()).collect_vec(),
        frames.chunks(20).map(|frame| json!(frame)).collect_vec()
    );
    assert_eq!(got.iter().map(|frame| frame["at"].as_i64().unwrap()).collect_vec(), places);
    piped(&format!("decode {link} --format s8"), &recording[..300]).ends(1, "No frame");
}

#[test]
fn identify_names_the_link_of_a_recording_and_its_command_decodes_it() {
    // Real frames are far from random, which is what tells a randomiser from none.
    let frames = random_bytes(8 * 892).iter().map(|byte| byte % 16).collect_vec();
    for (link, bytes, format) in [
        ("ccsds-tm,interleave=4,rate=none", 892, "raw"),
        ("ccsds-tm,randomizer=none,rate=none", 223, "bits"),
        (
            "ccsds-tm,e=8,frame=100,basis=conventional,nrzm=1,generators=133/171,invert=10",
            100,
            "s8",
        ),
        ("ccsds-tm,frame=200,rate=5/6", 200, "raw"),
        ("rs:60,44,m=8,first-root=0 then scramble:wifi then sync:0x930B51DE", 44, "raw"),
        (
            "crc-32/iso-hdlc then frame:44 then scramble:ccsds then sync:0x2DD4 then conv:171/133",
            40,
            "f32",
        ),
    ] {
        let count = (frames.len() / bytes).min(20);
        let sent = piped(
            &format!("encode '{link}' --format raw --output-format {format}"),
            &frames[..count * bytes],
        )
        .bytes;
        let found = piped(&format!("identify --json --format {format}"), &sent[36..]).json();
        assert_eq!([&found[0]["code"], &found[0]["clean"]], [&json!(link), &json!(count - 1)]);
    }
    for (link, bytes) in [
        ("ccsds-tm,frame=114,basis=conventional,nrzm=1", 114),
        ("ccsds-tm,interleave=2,e=8,frame=60,rate=none", 60),
    ] {
        let bursts = frames.chunks(bytes).take(3).enumerate().flat_map(|(index, frame)| {
            [random_bytes(3001 + 500 * index), signal(link, frame)].concat()
        });
        piped("identify --format s8", bursts.collect_vec())
            .shows(&format!("{link}\n3 frames: 3 clean."));
    }
    let sent = raw("encode dvb-s,rate=2/3", &television("packets.ts"));
    piped("identify --format raw", &sent[1..]).shows("dvb-s,rate=2/3\n31 frames: 31 clean.");
    let sent = raw("encode 'frame:20 then sync:0x930B51DE'", &random_bytes(400));
    piped("identify --format raw", &sent).shows("frame:20 then sync:0x930B51DE");
    piped("identify --format s8", random_bytes(9000)).ends(1, "No marker repeats");
}
