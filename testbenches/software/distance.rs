//! Codes whose distance is too costly to find.

use itertools::Itertools;

use crate::command::{fecgen, json_of};
use crate::support::{Random, code};

const CRC_32: &str = "cyclic:2048,2016,g=0x104C11DB7";

/// A BCH code named by its generator alone.
fn as_cyclic(bch: &str) -> String {
    let info = json_of(&format!("info {bch}"));
    let generator = info["generator"].as_array().unwrap().iter().join("");
    format!("cyclic:{},g=0b{generator}", info["n"])
}

#[test]
fn the_encoders_and_the_divider_work() {
    // x^33 mod g
    assert!(
        fecgen(&format!("encode {CRC_32} x --output-format hex")).text().ends_with("209823b6e")
    );
    for core in ["encoder", "remainder"] {
        fecgen(&format!("verify {CRC_32} --core {core} --words 20")).ends(0, "PASS");
    }
}

#[test]
fn info_says_that_the_distance_is_a_bound() {
    fecgen(&format!("info {CRC_32}")).shows("t at least 1 (distance at least 4)");
    let facts = |name: &str| {
        let info = json_of(&format!("info {name}"));
        (info["distance"].as_u64().unwrap(), info["distance_is_lower_bound"].as_bool().unwrap())
    };
    assert_eq!(facts(CRC_32), (4, true));
    assert_eq!(facts("golay23"), (7, false));

    fecgen(&format!("info {}", as_cyclic("bch:2047,2003,poly=0x817")))
        .shows("bch:2047,2003,poly=0x817 has the same codewords, and corrects 4 errors.");
}

#[test]
fn decoding_works_up_to_the_bound_and_no_further() {
    let repeated_rows = (0..25).map(|row| format!("{:025b}", 1 << row).repeat(10)).join("/");
    // The last two have more parity bits than a syndrome holds.
    let codes = [
        (CRC_32.into(), 4),
        (as_cyclic("bch:k=1900,t=13"), 4),
        (format!("linear:{repeated_rows}"), 6),
    ];
    for (name, bound) in codes {
        let (code, mut random) = (code(&name), Random::new(1));
        assert_eq!(code.distance(), bound, "{name}");
        let reference = fecgen::Reference::new(&code).unwrap();
        for _ in 0..20 {
            let sent = reference.encode(&random.symbols(&code, code.k())).unwrap();
            let decode = |(word, erased): (Vec<_>, Vec<_>)| {
                reference.decode_with_erasures(&word, &erased).unwrap()
            };
            assert_eq!(decode(random.damage(&code, &sent, code.t(), 1)).codeword, sent);
            assert!(decode(random.damage(&code, &sent, code.t() + 1, 0)).failed);
        }
    }
}
