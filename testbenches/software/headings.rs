//! Titles and header rows above the words of a file.

use itertools::Itertools;
use proptest::prelude::*;

use crate::command::fecgen_reading;
use crate::common::folder::Folder;
use crate::support::seeded;

/// Commands, each with a file of words that it reads.
const FILES: [(&str, &str); 12] = [
    ("decode rs:7,3", "1,2,3,4,2,1,3"),
    ("encode rs:7,3", "1 2 3\n4 5 6"),
    ("decode rs:7,3", "1230013"),
    ("decode rs:7,3", "x^6+2x^5+3x^4+x+3"),
    ("encode rs:7,3", "1\n2\n3"),
    ("decode bch:15,5", "001010011011100"),
    ("decode bch:15,5", "00101 00110 11100"),
    ("decode bch:15,5 --format hex", "14dc"),
    ("decode datamatrix-10x10", "142 164 186 114 25 5 88 102"),
    ("decode datamatrix-10x10 --format hex", "8ea4ba7219055866"),
    ("encode datamatrix-10x10 --format hex", "ff ff ff"),
    ("encode datamatrix-10x10 --format hex", "fe\n4f\n60"),
];

#[test]
fn titles_and_headers_are_skipped_with_a_remark() {
    let headings = [
        "Capture 3",
        "s6,s5,s4,s3,s2,s1,s0",
        "\"Symbol 1\";\"Symbol 2\";\"Symbol 3\"",
        "RS(7,3) test vectors",
        "Example, exported 2024-05-01",
        "received",
        "x^6,x^5,x^4,x^3,x^2,x^1,x^0",
        "Prüfdaten",
        "|---|---|",
    ];
    for ((command, words), heading) in FILES.into_iter().cartesian_product(headings) {
        let read = |file: &str| fecgen_reading(&format!("{command} -i -"), file);
        let (plain, headed) = (read(words), read(&format!("\n{heading}\n\n{words}")));
        assert_eq!(
            (&headed.stdout, headed.status),
            (&plain.stdout, plain.status),
            "{}",
            headed.stderr
        );
        assert!(headed.stderr.contains("line 2: skipped '"), "{}", headed.stderr);
        read(&format!("{words}\n{heading}\n")).is_refused("line ");
    }
}

#[test]
fn headers_that_look_like_numbers_are_skipped() {
    let files = [
        ("decode hamming:7,4", "d3,d2,d1,d0,c2,c1,c0", "0,0,0,0,0,0,0"),
        ("decode hamming:7,4", "0,1,2,3,4,5,6", "0,0,0,0,0,0,0"),
        ("decode rs:7,3", "a,b,c,d,e,f,g", "0,0,0,0,0,0,0"),
        ("decode rs:7,3 --format hex", "data", "0000000"),
    ];
    for (command, header, word) in files {
        let run = fecgen_reading(&format!("{command} -i -"), format!("{header}\n{word}"));
        run.ends(0, &format!("line 1: skipped '{header}'"));
        assert_eq!(run.text().replace(' ', ""), "0000000");
    }
}

#[test]
fn a_first_line_that_may_be_a_word_is_refused() {
    let lines = [
        ("decode rs:7,3", "1,2,three,4,2,1,3"),
        ("decode rs:7,3", "l,2,3,O,O,l,3"),
        ("decode rs:7,3", "1,2,3,4,5,6,9"),
        ("decode rs:7,3", "sent word = [1 2 3 0 0 1 3]"),
        ("decode rs:7,3", "array([1, 2, 3, 0,"),
        ("decode rs:7,3", "NaN,NaN,NaN,NaN,NaN,NaN,NaN"),
        ("decode rs:7,3", "r(x) = x^6 + x"),
        ("encode rs:7,3", "7,8,9"),
        ("encode rs:7,3", "l O 3"),
        ("encode datamatrix-10x10", "fe ab cd"),
        ("decode bch:15,5", "received: 001010011011100"),
        ("decode bch:15,5", "Ox14"),
        ("encode rs:7,3", "l2x"),
        ("decode bch:15,5 --format hex", "xxxx"),
        ("encode rs:7,3,m=16 --format hex", "ffgff"),
        ("encode datamatrix-10x10 --format hex", "d0 d1 dg"),
    ];
    for (command, line) in lines {
        let run = fecgen_reading(&format!("{command} -i -"), line);
        run.is_refused("line 1: ");
        assert!(!run.stderr.contains("skipped"), "{}", run.stderr);
    }
    fecgen_reading("encode rs:7,3 -i -", "Title\n").is_refused("found no words");
    fecgen_reading("encode rs:7,3 -i -", "Title\n".repeat(51)).is_refused("line 51: symbol 1");
}

#[test]
fn simulate_and_generate_skip_them_too() {
    let folder = Folder::new();
    folder.write("words.csv", "Capture 3\ns6,s5,s4,s3,s2,s1,s0\n1,2,3,4,2,1,3\n");
    for command in ["simulate rs:7,3 --input", "generate rs:7,3 --vectors"] {
        let run = folder.fecgen(&format!("{command} words.csv"));
        run.ends(0, "words.csv, line 1: skipped 'Capture 3'");
        run.ends(0, "words.csv, line 2: skipped 's6,");
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn a_first_word_with_one_wrong_character_is_never_skipped(
        (command, words) in proptest::sample::select(&FILES),
        place: proptest::sample::Index,
        typo in "[a-zA-Z0-9.:=é-]",
    ) {
        let mut file = words.to_owned();
        let at = place.index(words.lines().next().unwrap().len());
        file.replace_range(at..=at, &typo);
        let run = fecgen_reading(&format!("{command} -i -"), &file);
        prop_assert!(!run.stderr.contains("skipped"), "{command}: {}", run.stderr);
    }
}
