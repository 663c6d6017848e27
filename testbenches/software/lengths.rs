//! Words of varying length, and the standards with modes.

use itertools::Itertools;
use serde_json::json;

use crate::command::{fecgen, fecgen_reading, json_of};
use crate::support::{Random, code, reference};

#[test]
fn a_shorter_word_is_one_of_the_shortened_code() {
    let mut random = Random::new(1);
    for (longest, shortened) in [
        ("dvb-t", "dvb-t,n=17"),
        ("ccsds-223", "ccsds-223,n=160"),
        ("rs:40,36,m=8,puncture=3,mask=0x9696", "rs:9,5,m=8,puncture=3,mask=0x9696"),
        ("bch:64,51,extend=1", "bch:20,7,m=6,extend=1"),
        ("nand-t4,mask=erased", "nand-t4,k=64,mask=erased"),
    ] {
        let (any_length, fixed) =
            (reference(longest).variable_length().unwrap(), reference(shortened));
        let code = code(shortened);
        for errors in (0..=code.t() + 3).cycle().take(100) {
            let message = random.symbols(&code, code.k());
            let codeword = fixed.encode(&message).unwrap();
            assert_eq!(any_length.encode(&message).unwrap(), codeword, "{shortened}");
            let word = random.damage(&code, &codeword, errors, 0).0;
            assert_eq!(any_length.decode(&word).unwrap(), fixed.decode(&word).unwrap());
        }
    }
}

#[test]
fn each_line_of_a_file_has_its_own_length() {
    let encoded = fecgen_reading("encode rs:7,3 --variable-length --input -", "1 2 3\n1\n4 5\n");
    assert_eq!(
        encoded.text(),
        "1 2 3 0 0 1 3\n1 3 1 2 3\n".to_owned() + fecgen("encode rs:6,2 4,5").text()
    );
    let decoded =
        fecgen_reading("decode rs:7,3 --variable-length --message --input -", encoded.text());
    assert_eq!(decoded.text(), "1 2 3\n1\n4 5");
    let ones = fecgen_reading("encode rs:7,3 --variable-length --input -", "1\n1\n1\n");
    assert_eq!(ones.text(), ["1 3 1 2 3"; 3].join("\n"));
}

#[test]
fn a_word_must_have_a_message_and_fit_the_code() {
    assert_eq!(fecgen("decode rs:7,3 --variable-length 0,0,0,0 --json").json()["failed"], true);
    fecgen("decode rs:7,3 --variable-length 0,0,0,0,0,0,0,0").is_refused("8 symbols");
    fecgen("decode rs:7,3 0,0,0,0,0").is_refused("5 symbols");
    fecgen("encode rs:7,3 1 --variable-length --interleave 2").is_refused("2 messages");
    fecgen("encode secded:8,4 1 --variable-length").is_refused("--variable-length cannot shorten");
}

#[test]
fn an_empty_cell_never_makes_a_word_shorter() {
    for code in ["rs:7,3 --variable-length", "crc-8"] {
        let encode = |file: &str| fecgen_reading(&format!("encode {code} --input -"), file);
        for file in ["1,,3", ",2,3", "1;\"\";3", "1\t\t3"] {
            encode(file).is_refused("is empty");
        }
        for file in ["1,3,,", "\t1\t3\t", "[[1,\t3],]"] {
            assert_eq!(encode(file).text(), encode("1 3").text());
        }
        fecgen(&format!("encode {code} 1,,3")).is_refused("cell 2 is empty");
    }
}

#[test]
fn a_mode_is_named_by_its_number() {
    for (mode, same) in [
        ("docsis,mode=7", "rs:255,239,first-root=0"),
        ("wimax,mode=1", "rs:243,239,first-root=0,puncture=12"),
        ("dvb-s2,mode=10", "dvb-s2-normal,rate=9/10"),
        ("dvb-s2,mode=20", "dvb-s2-short,rate=8/9"),
    ] {
        assert_eq!(code(mode), code(same));
    }
    fecgen("encode docsis 1,2,3").is_refused("docsis has modes 0 to 15; name one");
    fecgen("info wimax,mode=8").is_refused("0 to 7");
    let message = (1..=16).join(",");
    let word = json_of(&format!("encode docsis,mode=0 --variable-length {message}"));
    assert_eq!(
        word["codeword"].as_array().unwrap()[..16],
        json!(Vec::from_iter(1..=16)).as_array().unwrap()[..]
    );
    assert_eq!(word, json_of(&format!("encode rs:18,16,m=8,first-root=0 {message}")));
}
