//! Every way of writing a word, and files as people save them.

use itertools::Itertools;
use proptest::prelude::*;

use crate::command::{Run, command, fecgen, fecgen_reading};
use crate::common::folder::Folder;
use crate::decoders::algebraic_code;
use crate::support::{Random, seeded};

const TWO_WORDS: &str = "1 2 3 0 0 1 3\n0 0 1 3 1 2 3";

#[test]
fn every_spelling_of_a_word_means_the_same() {
    let spellings = [
        "1 2 3 0 0 1 3",
        "1,2,3,0,0,1,3",
        "[1; 2; 3; 0; 0; 1; 3]",
        "1230013",
        "0x1 0X2 0x03 0 0 1 3",
        "a^0 a A^3 0 0 alpha^7 a^-4",
        "(1, α, α^3, 0, 0, 1, α³)",
        "1 a^{1} a**3 0 0 1 a^(3)",
        "1 ? 3 * 0 1 3",
        "１，２，３　０　０　？　３",
        "1.0 2.000000000000000000e+00 3E+00 0 0 1 3",
        "x^6+2x^5+3*x^4+x+3",
        "a^3 + X + a^3 X^4 + (a)x^{5} − x⁶",
        "0x1*x^6 + 0x2x^5 + 3x^4 + x^1 + 3x^0",
    ];
    for word in spellings {
        assert_eq!(fecgen(&format!("decode rs:7,3 '{word}'")).text(), "1 2 3 0 0 1 3", "{word}");
    }
    for word in
        ["001010011011100", "00101 00110_11100", "0b001010011011100", "0x14DC", "0010?00110111*0"]
    {
        assert_eq!(
            fecgen(&format!("decode bch:15,5 '{word}'")).text(),
            "001010011011100",
            "{word}"
        );
    }
}

#[test]
fn low_first_reverses_lists_but_not_polynomials_or_positions() {
    assert_eq!(fecgen("encode rs:7,3 3,2,1 --low-first").text(), "3 1 0 0 3 2 1");
    assert_eq!(fecgen("encode rs:7,3 x^2+2x+3 --low-first").text(), "3 1 0 0 3 2 1");
    let run = fecgen("decode rs:7,3 3,1,0,0,3,2,7 --low-first");
    assert_eq!(run.stderr, "word 1: corrected position 6\n");
}

#[test]
fn files_are_read_as_people_save_them() {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect_vec();
    let marked = "\u{FEFF}1 α 3 0 0 1 3\r\n0 0 1 3 1 2 3\r\n";
    let files: [&[u8]; _] = [
        marked.as_bytes(),
        &utf16(marked, u16::to_le_bytes),
        &utf16(marked, u16::to_be_bytes),
        b"1\t2\t3\t0\t0\t1\t3\r0 0 1 3 1 2 3\r\x1A",
        b"# caf\xE9\n\n1 2 3 0 0 1 3 // first\n  \n/* a\nb */ 0 0 1 3 /**/ 1 2 3 # last",
        b"sep=;\n\"1\";\"2\";3;0;0;1;3;;\n;;;\n0;0;1;3;1;2;3\n",
        b"[\n [1 2 3 0\n  0 1 3],\n [0 0 1\n  3\n  1 2 3]\n]\n",
        b"```\nx^6+2x^5+3x^4+x+3\n0 0 1 3 1 2 3\n```\n",
        b"1\n2\n3\n0\n0\n1\n3\n0\n0\n1\n3\n1\n2\n3\n",
    ];
    for file in files {
        let run = fecgen_reading("decode rs:7,3 --input -", file);
        assert_eq!(run.text(), TWO_WORDS, "{}", file.escape_ascii());
    }
}

#[test]
fn readmemh_files_are_read() {
    let files = [
        "8EA4BA\nfe_4f_60\n",
        "8e a4 ba\n0xFE, 0x4F, 0x60",
        "// memory\n8e\na4\nba\nfe\n4f\n60\n",
        "@00000000\n8E A4 BA FE\n@4 4F 60\n",
    ];
    for file in files {
        let run = fecgen_reading("encode datamatrix-10x10 --format hex --input -", file);
        assert_eq!(run.text(), "8ea4ba7219055866\nfe4f606249fd03d2", "{file}");
    }
    for file in ["05", "0x5", "0\n0\n1\n0\n1"] {
        assert_eq!(fecgen_reading("encode qr-format --format hex -i -", file).text(), "14dc");
    }
}

#[test]
fn an_error_names_the_line_and_the_symbol() {
    let texts = [
        ("1 2 3\r\n\r\n1 8 3\r\n", "line 3: symbol 2: '8' is not in GF(8)"),
        ("1 2 3\n1 2 b^2", "line 2: symbol 3: 'b^2'"),
        ("1 2 3\n1 2\n3", "line 2: found 2 symbols, but 3 are needed"),
        ("1 2 3 4", "line 1: found 4 symbols"),
        ("1\n2\n3\n4", "line 4: the last word is cut off: it has 1 of its 3"),
        ("1\n2 3", "line 2: this line has 2 symbols, but the first has 1"),
        ("1 ? 3", "line 1: a message cannot hold an erasure"),
        ("1 2.5 3", "symbol 2: '2.5'"),
        ("1 -2 3", "symbol 2: '-2'"),
        ("x^3+1", "x^3 is above the highest degree, 2"),
        ("1 2 0F", "add --format hex"),
        ("@0\n1 2 3", "add --format hex"),
        ("#N/A,2,3", "spreadsheet error #N/A"),
        ("1 2 3\n/* open", "comment on line 2 is never closed"),
        ("\x01\x02\x00", "add --format raw"),
        ("1\x002\x003\x00", "UTF-16 needs its byte-order mark"),
        ("P\x03\x04\n1 2 3", "add --format raw"),
        ("# nothing\n", "found no words"),
    ];
    for (file, reason) in texts {
        fecgen_reading("encode rs:7,3 --input -", file).is_refused(reason);
    }
    let hex = [
        ("datamatrix-10x10", "8ea4bg", "symbol 3: 'g' is not a hex digit"),
        ("datamatrix-10x10", "8ea4b", "has 5 hex digits"),
        ("datamatrix-10x10", "@0 8e a4 @5 ba", "@5 breaks the run of addresses"),
        ("rs:7,3", "128", "symbol 3: hex 8 is not in GF(8)"),
        ("qr-format", "28", "does not fit in 5 bits"),
    ];
    for (code, file, reason) in hex {
        fecgen_reading(&format!("encode {code} --format hex -i -"), file).is_refused(reason);
    }
    fecgen("encode rs:7,3 1 2 3").is_refused("in quotes");
    fecgen("encode bch:15,5 00201").is_refused("word 1: symbol 3: '2' is not in GF(2)");
}

#[test]
fn brackets_nest_up_to_the_limit() {
    let nested = |depth: usize, between: &str| {
        format!("{}1 2 3{}", format!("[{between}").repeat(depth), "]".repeat(depth))
    };
    let limit = "brackets are nested more than 1000 deep";
    for between in ["", "\n"] {
        let encode = |depth| fecgen_reading("encode rs:7,3 -i -", nested(depth, between));
        assert_eq!(encode(1000).text(), "1 2 3 0 0 1 3");
        encode(1001).is_refused(limit);
        encode(500_000).is_refused(limit);
    }
    for command in ["encode rs:7,3", "transform gf:7"] {
        fecgen(&format!("{command} '{}'", nested(1001, ""))).is_refused(limit);
    }
}

#[test]
fn raw_bits_are_packed_as_linux_packs_nand_parity() {
    let run = fecgen_reading("encode nand-t4 --format raw -i -", [0xFF; 512]);
    // The complement of Linux's mask, with zero padding.
    assert_eq!(run.bytes[512..], [0xD7, 0xEC, 0x33, 0xC6, 0x69, 0x53, 0x80]);
}

#[test]
fn wide_raw_symbols_are_two_bytes_high_first() {
    let encode = |bytes: &[u8]| {
        fecgen_reading("encode rs:3,1,m=10 --format raw --output-format text -i -", bytes)
    };
    assert!(encode(&[1, 2]).text().starts_with("258 "));
    encode(&[4, 0]).is_refused("word 1: symbol 1 is 1024");
}

#[test]
fn a_cut_off_last_word_is_reported_after_the_whole_ones() {
    let run = fecgen_reading("decode dvb-t --format raw -i -", [0; 2 * 204 + 5]);
    run.is_refused("word 3: the last word is cut off: it has 5 of its 204 bytes");
    assert_eq!(run.bytes, [0; 2 * 204]);
}

#[test]
fn input_with_no_good_word_leaves_the_output_file_alone() {
    let folder = Folder::new();
    folder.write("bad", "1 999 3\n");
    folder.write("old", "what was there before\n");
    for line in ["encode rs:7,3", "decode rs:7,3", "encode crc-8", "decode dvb-t --format raw"] {
        for output in ["old", "new"] {
            folder.fecgen(&format!("{line} -i bad -o {output}")).is_refused("error: bad, ");
        }
    }
    assert_eq!(folder.files(), ["bad", "old"]);
    assert_eq!(folder.read("old"), "what was there before\n");

    folder.write("cut", "1\n2\n3\n4\n");
    folder.fecgen("encode rs:7,3 -i cut -o new").is_refused("the last word is cut off");
    assert_eq!(folder.read("new"), "1 2 3 0 0 1 3\n");

    // An empty message is an answer too.
    folder.write("empty", [0]);
    folder.fecgen("decode crc-8 --format raw --message -i empty -o old").text();
    assert_eq!(folder.read("old"), "");
    folder.fecgen("encode rs:7,3 1,2,3 -o absent/new").is_refused("cannot write absent/new");
}

#[test]
#[cfg(unix)]
fn the_output_may_be_a_link_or_a_device_but_never_the_input() {
    let folder = Folder::new();
    folder.write("in", "1 2 3\n");
    std::fs::hard_link(folder.path("in"), folder.path("hard")).unwrap();
    std::os::unix::fs::symlink("in", folder.path("soft")).unwrap();
    std::os::unix::fs::symlink("out", folder.path("link")).unwrap();
    for input in ["in", "-"] {
        let encode = |output: &str| {
            let mut encode = command(&format!("encode rs:7,3 -i {input} -o {output}"));
            let stdin = std::fs::File::open(folder.path("in")).unwrap();
            Run::of(encode.current_dir(folder.root()).stdin(stdin))
        };
        for output in ["in", "hard", "soft"] {
            encode(output).is_refused("is also the input");
        }
        assert_eq!(encode("/dev/stdout").text(), "1 2 3 0 0 1 3");
        assert_eq!([encode("/dev/null").text(), encode("link").text()], ["", ""]);
        assert_eq!([folder.read("in"), folder.read("out")], ["1 2 3\n", "1 2 3 0 0 1 3\n"]);
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn words_survive_every_format(
        code in algebraic_code(),
        format in "text|hex|raw",
        order in "(--low-first)?",
        seed: u64,
    ) {
        let mut random = Random::new(seed);
        let between = if code.alphabet().size() == 2 { "" } else { " " };
        let messages = (0..3).map(|_| random.symbols(&code, code.k()).iter().join(between)).join("\n");
        let sent = fecgen_reading(&format!("encode {code} -i - {order} --output-format {format}"), &messages);
        let decode = format!("decode {code} -i - {order} --format {format} --output-format text --message");
        let received = fecgen_reading(&decode, &sent.bytes);
        prop_assert_eq!(received.text(), messages);
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn any_text_is_decoded_or_refused(
        code in "rs:3,1|bch:3,1|hamming:7,4|rs:3,1,m=9|rs:2,1,q=3",
        format in "text|hex",
        text in "([01] ?|[0-9aAxX^?*+@#/_.,\\[\\]{}\r\n α³-]|0x|\\PC){0,8}",
    ) {
        let run = fecgen_reading(&format!("decode {code} --format {format} -i -"), text);
        prop_assert!(run.status < 2 || run.stderr.contains("error: standard input, line "), "{}", run.stderr);
    }
}
