//! `identify`.

use std::io::Write;

use fecgen::{Crc, Symbol};
use itertools::Itertools;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::{Value, json};

use crate::common::command::{Run, command, fecgen_reading};
use crate::common::support::{code, reference};

fn random() -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(1)
}

/// So many codewords, of which the first few have a wrong symbol.
fn capture(name: &str, count: usize, damaged: usize) -> Vec<Vec<Symbol>> {
    let (code, reference, mut rng) = (code(name), reference(name), random());
    let size = code.alphabet().size();
    let word = |number: usize| {
        let message = (0..code.k()).map(|_| rng.random_range(0..size) as Symbol).collect_vec();
        let (mut word, place) =
            (reference.encode(&message).unwrap(), rng.random_range(0..code.n()));
        word[place] = ((usize::from(word[place]) + usize::from(number < damaged)) % size) as Symbol;
        word
    };
    (0..count).map(word).collect()
}

fn lines(words: &[Vec<Symbol>], separator: &str) -> String {
    words.iter().map(|word| word.iter().join(separator) + "\n").collect()
}

fn identify(options: &str, input: impl AsRef<[u8]>) -> Run {
    fecgen_reading(&format!("identify --input - {options}"), input)
}

#[track_caller]
fn best(options: &str, input: impl AsRef<[u8]>) -> Value {
    let run = identify(&format!("{options} --json"), input);
    run.text();
    run.json()[0].clone()
}

#[test]
fn finds_any_field_roots_and_mask_though_some_words_are_damaged() {
    for name in [
        "dvb-t",
        "ccsds-223,n=160",
        "rs:7,3",
        "rs:100,90,m=8,poly=0x12B,first-root=77,root-step=13",
        "rs:40,30,poly=0x11B,alpha=3",
        "rs:15,9,poly=0x19,mask=0x123456",
        "rs:255,253,first-root=7",
        "rs:5,3,m=8,first-root=0,root-step=51",
        "rs:600,590,m=11,poly=0x817,first-root=5,root-step=3",
        "rs:300,290,m=15,poly=0x8011,first-root=0",
        "rs:30,20,q=929",
        "bch:15,9,q=4",
        "bch:31,16,poly=0x29",
        "bch:63,44,first-root=0",
        "bch:100,48,m=13",
        "bch:79,64,extend=1",
        "qr-format,mask=0x5412",
        "golay24",
        "secded:72,64",
        "10gbase-r",
        "cyclic:60,40,g=0x1A2B3D,mask=0x777",
    ] {
        let found = best("", lines(&capture(name, 12, 4), " "));
        assert_eq!(code(found["code"].as_str().unwrap()), code(name));
        assert_eq!((&found["clean"], &found["options"]), (&8.into(), &json!([])), "{name}");
        assert!(found["log10_chance"].as_f64().unwrap() < -4.0);
    }
    assert_eq!(best("", lines(&capture("dvb-t", 3, 3), ","))["code"], "dvb-t");
    identify("", lines(&capture("ccsds-223,n=160", 3, 0), " "))
        .ends(0, "It is the same code as ccsds-223,n=160.");
}

/// A binary word as bytes, with ones to fill the last.
fn bytes(word: &[Symbol], is_lowest_first: bool) -> Vec<u8> {
    let byte = |bits: &[Symbol]| {
        (0..8).fold(0, |byte, bit| byte << 1 | bits.get(bit).map_or(1, |&bit| bit as u8))
    };
    word.chunks(8)
        .map(byte)
        .map(|byte| if is_lowest_first { byte.reverse_bits() } else { byte })
        .collect()
}

#[test]
fn one_flash_sector_is_enough() {
    for (name, is_lowest_first) in [
        ("nand-t8", false),
        ("nand-t4,mask=erased", false),
        ("bch:4200,4096,poly=0x2027", true),
        ("bch:8304,8192,poly=0x402B,mask=erased", false),
    ] {
        let found = best("--format raw", bytes(&capture(name, 1, 0)[0], is_lowest_first));
        assert_eq!(code(found["code"].as_str().unwrap()), code(name));
        assert_eq!(found["options"] == json!(["--lsb-first"]), is_lowest_first);
    }
}

#[test]
fn reads_every_form_that_decode_does() {
    let (bits, digits) = (capture("bch:31,16", 8, 1), capture("rs:7,3,poly=0xD", 8, 1));
    let rewritten = |name: &str, words: &[Vec<Symbol>], format: &str| {
        fecgen_reading(
            &format!("decode {name},correct=0 -i - --output-format {format}"),
            lines(words, " "),
        )
        .bytes
    };
    let polynomial = |word: &Vec<Symbol>| {
        word.iter().rev().positions(|&bit| bit == 1).map(|degree| format!("x^{degree}")).join("+")
            + "\n"
    };
    let long = capture("rs:20,16,m=10", 8, 1);
    let powers = |word: &Vec<Symbol>| {
        word.iter()
            .map(|&s| code("rs:15,9").alphabet().log(s).map_or("0".into(), |e| format!("a^{e}")))
            .join(" ")
            + "\n"
    };
    let saved =
        format!("\u{FEFF}Capture of Monday\r\n\r\n{}", lines(&long, ";").replace('\n', "\r\n"));
    let forms: [(&str, &str, Vec<u8>); 12] = [
        ("bch:31,16", "", lines(&bits, "").into()),
        ("bch:31,16", "", bits.iter().map(polynomial).collect::<String>().into()),
        ("bch:31,16", "--format hex", rewritten("bch:31,16", &bits, "hex")),
        ("bch:31,16", "--format raw", rewritten("bch:31,16", &bits, "raw")),
        ("rs:7,3,poly=0xD", "", lines(&digits, "").into()),
        ("rs:7,3,poly=0xD", "--format hex", rewritten("rs:7,3,poly=0xD", &digits, "hex")),
        ("rs:15,9", "", capture("rs:15,9", 8, 1).iter().map(powers).collect::<String>().into()),
        ("rs:20,16,m=10", "", lines(&long, "\n").into()),
        ("rs:20,16,m=10", "", saved.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("rs:20,16,m=10", "", lines(&long, " ").replacen(' ', " ? ", 1).into()),
        ("rs:20,16,m=10", "--format hex", rewritten("rs:20,16,m=10", &long, "hex")),
        ("rs:20,16,m=10", "--format raw --length 40", rewritten("rs:20,16,m=10", &long, "raw")),
    ];
    for (number, (name, options, input)) in forms.into_iter().enumerate() {
        assert_eq!(best(options, input)["code"], name, "form {number}");
    }
    identify("", "1 2 3\n4 five 6\n").is_refused("line 2");
    identify("--format raw", "").is_refused("found no whole word");
}

#[test]
fn finds_how_the_words_are_laid_out() {
    let words = capture("dvb-t", 8, 0);
    let blocks = words
        .chunks(4)
        .map(|block| (0..204 * 4).map(|place| block[place % 4][place / 4]).collect_vec());
    assert_eq!(
        best("", lines(&blocks.collect_vec(), " "))["options"],
        json!(["--interleave", "4"])
    );

    let backwards = words.iter().map(|word| word.iter().rev().copied().collect()).collect_vec();
    identify("", lines(&backwards, " ")).ends(0, "\ndvb-t --low-first\n");
    let turned = words
        .iter()
        .map(|word| word.iter().map(|symbol| symbol.reverse_bits() >> 8).collect())
        .collect_vec();
    identify("", lines(&turned, " ")).ends(0, "The bits of each symbol are reversed.");

    let shortened = (20..28)
        .flat_map(|n| capture(&format!("rs:{n},{},m=8,first-root=0", n - 4), 1, 0))
        .collect_vec();
    let found = best("", lines(&shortened, " "));
    assert_eq!(
        (&found["code"], &found["options"]),
        (&"rs:27,23,m=8,first-root=0".into(), &json!(["--variable-length"]))
    );
}

#[test]
fn finds_the_six_parameters_of_a_crc() {
    let mut rng = random();
    for name in [
        "crc-32/iso-hdlc",
        "crc-16/modbus",
        "crc:width=16,poly=0x2F15,init=0x1234,refin=true,refout=true,xorout=0x55AA",
        "crc:width=32,poly=0x1EDC6F45,init=0xFFFFFFFF,refin=false,refout=true,xorout=0x00000000",
        "crc:width=24,poly=0x5D6DCB,init=0xFFFFFF,refin=false,refout=false,xorout=0x000000",
        "crc:width=40,poly=0x0004820109,init=0x0000000000,refin=true,refout=true,xorout=0xFFFFFFFFFF",
    ] {
        // No two have one length.
        let messages = (0..12)
            .map(|number| {
                (0..5 + 3 * number).map(|_| format!("{:02x}", rng.random::<u8>())).join("")
            })
            .join("\n");
        let packets = fecgen_reading(&format!("encode {name} -i - --format hex"), messages).stdout;
        let found = best("--format hex", format!("00{packets}0badc0de0badc0de\n"));
        let (crc, real): (Crc, Crc) =
            (found["code"].as_str().unwrap().parse().unwrap(), name.parse().unwrap());
        // Where x + 1 divides the polynomial, two pairs of init and xorout give the same CRCs.
        assert!(
            [&b"1"[..], b"123456789"]
                .iter()
                .all(|bytes| crc.checksum(bytes) == real.checksum(bytes)),
            "{found}"
        );
    }
    let messages =
        (0..12).map(|number| (0..20 + number).map(|_| rng.random_range(0..2)).join("")).join("\n");
    let name = "crc:width=11,poly=0x1B7,init=0x155,refin=false,refout=false,xorout=0x000";
    assert_eq!(
        best("", fecgen_reading(&format!("encode {name} -i -"), messages).stdout)["code"],
        name
    );
}

#[test]
fn names_nothing_without_the_evidence() {
    let mut rng = random();
    for (size, length, count) in itertools::iproduct!([2, 8, 256], [7, 15, 40], [1, 2, 3, 5, 12]) {
        let words = (0..count)
            .map(|_| (0..length).map(|_| rng.random_range(0..size)).collect())
            .collect_vec();
        let run = identify("--json", lines(&words, " "));
        assert_eq!((run.status, run.json()), (1, json!([])), "{words:?}");
    }
    // Nor is a counter, a constant or a sparse word any evidence.
    let counter = (0..12).map(|number| [vec![0x47, number], vec![0; 202]].concat()).collect_vec();
    identify("", lines(&counter, " ")).ends(1, "No code fits");
    identify("", lines(&vec![vec![255; 255]; 12], " ")).ends(1, "Too few words");
    identify("", lines(&capture("rs:7,3", 1, 0), " ")).ends(1, "Too few words: a code fits");
    identify("", lines(&capture("cyclic:60,40,g=0x1A2B3D", 1, 0), "")).ends(1, "Too few words");
}

#[test]
fn bits_have_no_roots_in_an_odd_field() {
    let bits = "101100111000101\n011010001110110\n110001010011011\n";
    for field in ["gf:17", "gf:27", "gf:257"] {
        let run = identify(&format!("--field {field} --json"), bits);
        assert_eq!((run.status, run.json()), (1, json!([])), "{field}");
    }
    // Its symbols could be bytes, so their bits are searched too.
    let found = best("--field gf:251", lines(&capture("rs:20,12,q=251", 6, 0), " "));
    assert_eq!(found["code"], "rs:20,12,q=251");
}

#[test]
fn very_long_packets_are_held_only_to_the_listed_crcs() {
    let mut rng = random();
    let mut message = || (0..132_000).map(|_| format!("{:02x}", rng.random::<u8>())).join("");
    let messages = [message(), message(), message()].join("\n");
    let run = identify("--format hex --json", &messages);
    assert_eq!((run.status, run.json()), (1, json!([])));
    let packets = fecgen_reading("encode crc-32 -i - --format hex", messages).stdout;
    assert_eq!(best("--format hex", packets)["code"], "crc-32/iso-hdlc");
}

#[test]
fn says_that_decode_does_not_take_a_very_wide_crc() {
    // With no init or xorout, a packet is a word of the cyclic code, shortened.
    for (width, poly) in
        [(96, "AA2CA1AF6A107B75677F6CBD"), (128, "D9ED17E3CC0E95EE8D103ED3CC667E97")]
    {
        let packet = |number: usize| {
            let word =
                &capture(&format!("cyclic:k={},g=0x1{poly}", 160 + 24 * number), 12, 0)[number];
            bytes(word, false).iter().map(|byte| format!("{byte:02x}")).join("") + "\n"
        };
        let run = identify("--format hex", (0..12).map(packet).collect::<String>());
        run.ends(0, &format!("crc:width={width},poly=0x{poly},"));
        run.ends(0, "It is wider than the 82 bits that `decode` takes.");
    }
}

#[test]
fn an_endless_pipe_is_not_read_to_its_end() {
    let identify = |options: &str, words: Vec<u8>| {
        let (reader, mut writer) = std::io::pipe().unwrap();
        // It stops at 64 MiB, so that a failure is no hang.
        let feeder = std::thread::spawn(move || {
            (0..(64 << 20) / words.len()).try_for_each(|_| writer.write_all(&words))
        });
        let run = Run::of(command(&format!("identify -i - --json {options}")).stdin(reader));
        assert!(feeder.join().unwrap().is_err(), "{options}");
        run
    };
    let words = capture("dvb-t", 12, 0);
    let bytes = words.concat().iter().map(|&symbol| symbol as u8).collect_vec();
    assert_eq!(identify("", lines(&words, " ").into()).json()[0]["code"], "dvb-t");
    assert_eq!(identify("--format raw --length 204", bytes.clone()).json()[0]["code"], "dvb-t");
    identify("--format raw", bytes).is_refused("give --length");
}

#[test]
fn a_long_raw_file_is_cut_by_its_whole_size() {
    let words = capture("rs:23,15,m=8", 12, 0).concat();
    // Just over 4 MiB. The count of words is prime, so that there is one length to try.
    let bytes = words.iter().map(|&symbol| symbol as u8).cycle().take(23 * 182_387).collect_vec();
    assert_eq!(best("--format raw", bytes)["code"], "rs:23,15,m=8");
}

#[test]
fn a_long_raw_file_that_hundreds_of_lengths_divide_is_named_from_the_short_ones() {
    for name in ["dvb-t", "rs:204,180,first-root=5"] {
        let words = capture(name, 70, 0).concat();
        let bytes =
            words.iter().map(|&symbol| symbol as u8).cycle().take(204 * 20_160).collect_vec();
        assert_eq!(best("--format raw", bytes)["code"], name);
    }
}
