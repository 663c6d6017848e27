//! The keys that lie around a code, and the presets that use them.

use fecgen::{Code, Reference, Symbol};
use itertools::Itertools;
use serde_json::{Value, json};

use crate::command::{fecgen, json_of};
use crate::support::{Random, code, every_decoder, reference, vectors_as_sent};

#[test]
fn outside_words_encode_and_decode_by_every_algorithm() {
    let mut random = Random::new(1);
    for (name, message, codeword) in vectors_as_sent() {
        let code = code(&name);
        assert_eq!(reference(&name).encode(&message).unwrap(), codeword, "{name}");
        let (word, _) = random.damage(&code, &codeword, code.t(), 0);
        for decoder in every_decoder(&code) {
            let decoded = decoder.decode(&word).unwrap();
            assert_eq!((&decoded.codeword, &decoded.message), (&codeword, &message), "{decoder:?}");
            assert_eq!(decoded.corrected(), code.t(), "{decoder:?}");
        }
    }
}

#[test]
fn published_damaged_words_are_corrected() {
    let vectors = include_str!("../data/as-sent.jsonl").lines();
    let vectors = vectors.map(|line| serde_json::from_str::<Value>(line).unwrap());
    let damaged = vectors.filter(|vector| vector.get("received").is_some()).collect_vec();
    assert_eq!(damaged.len(), 2);
    for vector in damaged {
        let decoded =
            json_of(&format!("decode {} {}", vector["code"].as_str().unwrap(), vector["received"]));
        assert_eq!(decoded["codeword"], vector["codeword"]);
    }
}

#[test]
fn each_dvb_s2_rate_has_the_standards_sizes_and_generator() {
    let rates = ["1/4", "1/3", "2/5", "1/2", "3/5", "2/3", "3/4", "4/5", "5/6", "8/9", "9/10"];
    let normal = [16200, 21600, 25920, 32400, 38880, 43200, 48600, 51840, 54000, 57600, 58320];
    let strengths = [12, 12, 12, 12, 12, 10, 12, 12, 10, 8, 8];
    let short = [3240, 5400, 6480, 7200, 9720, 10800, 11880, 12600, 13320, 14400];
    let generator = |bits: usize| match bits {
        192 => "0x14E260E83845C511C50CF2CD8DC350889034785F7660255E7",
        168 => "0x14062DBEA9869B262CD23A39069528FE7D7D11905A5",
        160 => "0x160150CEDFC2A331F6A785703EFD12301B8BB6591",
        _ => "0x11C07255F712797BD19FC6D7504F9662B",
    };
    let normal = itertools::izip!(rates, normal, strengths)
        .map(|(rate, n, t)| ("normal", rate, n, t, 16 * t));
    let short = rates.into_iter().zip(short).map(|(rate, n)| ("short", rate, n, 12, 168));
    for (frame, rate, n, t, parity) in normal.chain(short) {
        let name = format!("dvb-s2-{frame},rate={rate}");
        let code = code(&name);
        assert_eq!((code.n(), code.k(), code.t()), (n, n - parity, t), "{name}");
        fecgen(&format!("info {name}")).shows(&format!("g(x) {}", generator(parity)));
    }
}

/// What the name promises, by looking at every codeword.
fn nearest_allowed(
    code: &Code,
    codewords: &[Vec<Symbol>],
    word: &[Symbol],
    erased: &[bool],
) -> Option<Vec<Symbol>> {
    let erasures = erased.iter().filter(|&&flag| flag).count();
    let is_allowed = |codeword: &&Vec<Symbol>| {
        let wrong = (0..word.len()).filter(|&i| !erased[i] && codeword[i] != word[i]).collect_vec();
        match code.burst() {
            Some(bits) => wrong.last().is_none_or(|last| last - wrong[0] < bits),
            None => wrong.len() <= code.t() && 2 * wrong.len() + erasures < code.distance(),
        }
    };
    codewords.iter().filter(is_allowed).at_most_one().unwrap().cloned()
}

#[test]
fn every_decoder_agrees_with_a_search_of_all_the_codewords() {
    let names = [
        "bch:16,5,extend=1",
        "bch:16,7,extend=1,mask=0xBEEF,correct=1",
        "bch:15,5,correct=0",
        "hamming:8,4,extend=1,mask=erased",
        "linear:1100110/0111000,extend=1,mask=0x93",
        "linear:k=4,checks=0xB/0xD/0xE",
        "cyclic:15,9,g=0x79,burst=3",
        "cyclic:13,7,g=0x79,burst=2,mask=0x1F0F",
        "rs:6,2,m=3,puncture=1",
        "rs:7,2,m=4,first-root=0,puncture=5,correct=1,mask=0xABCDE",
        "rs:6,2,poly=0x1F,alpha=3",
        "rs-eval:6,2,m=3,correct=1,mask=0x1F",
    ];
    let mut random = Random::new(2);
    for name in names {
        let (code, encoder) = (code(name), reference(name));
        let messages =
            (0..code.k()).map(|_| 0..code.alphabet().size() as Symbol).multi_cartesian_product();
        let codewords = messages.map(|message| encoder.encode(&message).unwrap()).collect_vec();
        let decoders = every_decoder(&code);
        for _ in 0..600 {
            let erasures = if code.burst().is_some() {
                0
            } else {
                random.below(2) * random.below(code.distance() + 1)
            };
            let (sent, errors) =
                (&codewords[random.below(codewords.len())], random.below(code.distance()));
            let (word, erased) = random.damage(&code, sent, errors, erasures);
            let expected = nearest_allowed(&code, &codewords, &word, &erased);
            for decoder in &decoders {
                let decoded = decoder.decode_with_erasures(&word, &erased).unwrap();
                assert_eq!(decoded.failed, expected.is_none(), "{decoder:?} {word:?} {erased:?}");
                assert_eq!(&decoded.codeword, expected.as_ref().unwrap_or(&word), "{decoder:?}");
            }
        }
    }
}

#[test]
fn each_key_does_to_a_codeword_what_it_says() {
    for (arguments, codeword) in [
        ("qr-format,mask=0x5412 00101", "100000011001110"),
        ("hamming:8,4,extend=1 0001", "00010111"),
        ("linear:k=4,checks=0xB/0xD/0xE 1000", "1000110"),
        ("rs:5,3,m=3,puncture=2 1,2,3", "1 2 3 0 0"),
        ("rs:7,3,mask=0o1207 1,2,3", "1 2 3 1 2 1 4"),
    ] {
        assert_eq!(fecgen(&format!("encode {arguments}")).text(), codeword);
    }
    let erased = Reference::new(&code("nand-t8,mask=erased")).unwrap().encode(&[1; 4096]).unwrap();
    assert_eq!(erased, [1; 4200]);
    assert_eq!(json_of("info nand-t8,mask=erased")["mask"], "0xEF512E09ED939AC29779E524B5");
    assert_eq!(code("golay23,extend=1"), code("golay24"));
}

#[test]
fn a_key_that_makes_no_sense_is_refused_with_its_cause() {
    for (name, reason) in [
        ("rs:15,11,extend=1", "this one is Reed-Solomon; leave it out"),
        ("secded:72,64,extend=1", "even weight already"),
        ("cyclic:8,3,g=0x17,extend=1", "always 0"),
        ("bch:16,5,extend=2", "write extend=1"),
        ("bch:15,5,puncture=1", "puncture= is for rs codes"),
        ("rs:15,11,m=4,puncture=2", "before puncture=2 shortens the parity"),
        ("bch:15,5,mask=0x8000", "wider than the word, which has 15"),
        ("bch:15,5,mask=ones", "a number such as 0x5412, or erased"),
        ("rs:6,2,q=7,mask=1", "not made of bits"),
        ("bch:15,5,correct=4", "give at most 3"),
        ("rs:15,11,burst=2", "binary cyclic codes"),
        ("10gbase-r,burst=12", "the longest that this code corrects is burst=11"),
        ("hamming:7,4,burst=2", "cannot be told apart"),
        ("cyclic:15,9,g=0x79,burst=3,correct=1", "only one of the two"),
        ("rs:7,3,poly=0x11b", "alpha=3"),
        ("rs:7,3,poly=0x11b,alpha=2", "alpha=3"),
        ("dvb-t,rate=2/3", "rate= is for dvb-s2-normal"),
        ("dvb-s2-short,rate=9/10", "its rates are 1/4"),
        ("linear:k=4,checks=0x1B", "k"),
    ] {
        fecgen(&format!("info {name}")).is_refused(reason);
    }
    fecgen("decode cyclic:15,9,g=0x79,burst=3 00000000000000?").is_refused("takes no erasures");
}

#[test]
fn the_working_shows_each_layer() {
    fecgen("decode bch:16,7,extend=1,mask=0x3 0000100000000010 --explain").shows(
        "All bits but the last are decoded as bch:15,7, whose position i is i + 1 as sent.
         The mask 0x3 is taken off, and put back at the end
         r = 0000100000000001
         e_10 = 1
         The corrected bits sum to 0, and it came as 1: one more error.
         positions changed = [0, 11]
         0000000000000011",
    );
    fecgen("decode rs:5,3,m=3,puncture=2 1,2,7,0,0 --explain").shows(
        "It is decoded as rs:7,3, with the 2 parity symbols not sent as erasures.
         Erasures at positions [0, 1]
         positions changed = [2]",
    );
    fecgen("decode cyclic:15,9,g=0x79,burst=3 x^9+x^7 --explain")
        .shows("at j = 7 it is b(x) = 101000");
    fecgen("decode bch:15,5,correct=1 x^9+x^7 --explain")
        .ends(1, "It takes 2 errors, and correct=1 allows no more.");
}

#[test]
fn list_and_info_say_what_surrounds_a_code_and_what_is_second_hand() {
    let info = json_of("info 10gbase-r");
    assert_eq!([&info["burst"], &info["second_hand"]], [&json!(11), &json!(true)]);
    assert_eq!(json_of("info g709")["second_hand"], false);
    fecgen("info ccsds-tc").shows(
        "The word is XORed with 0x7F, whose lowest bits cover the last symbol.
         A zero filler bit follows, making 64 bits: add --format hex-bytes or raw.",
    );
    fecgen("list").shows(
        "usb4 198 194 2 8 second-hand USB4, generations 2 and 3
         10gbase-r The PN-2112 scrambler follows the encoder. Undo it first.",
    );
}
