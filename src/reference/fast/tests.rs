//! The fast encoder and decoder against the textbook ones, at every SIMD level.

use rand::seq::index::sample;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::code::{Code, PRESETS};
use crate::field::Symbol;
use crate::reference::bytes::pack;
use crate::reference::{Algorithm, Reference, Values};
use crate::simd::Simd;

/// These cover every remainder width and packing, each size of scratch and solver, and the edges of a block.
const CODES: &[&str] = &[
    "rs:2,1",
    "rs:7,3",
    "rs:15,8,first-root=0",
    "rs:17,9,m=8,root-step=15",
    "rs:63,30,first-root=60,root-step=5",
    "rs:255,234",
    "rs:255,233",
    "rs:100,99,m=8",
    "rs:255,191",
    "rs:255,1",
    "rs:256,252",
    "rs:257,250",
    "rs:513,500",
    "rs:300,172",
    "rs:64,32,m=8",
    "rs:600,568,m=12,root-step=11",
    "rs:1000,968,m=16,first-root=65000",
    "bch:3,1",
    "bch:15,6,first-root=0",
    "bch:31,16,first-root=3",
    "bch:23,12,m=11,root-step=89",
    "bch:127,1",
    "bch:k=61,t=3,mask=0x1234567",
    "bch:k=64,t=8",
    "bch:k=500,t=24",
    "bch:k=500,t=40",
    "bch:k=500,t=120",
    "bch:k=65000,t=2",
];

fn compare(code: &Code, trials: usize) {
    let (n, k, size) = (code.n(), code.k(), code.alphabet().size());
    let algorithm = Algorithm::default_for(code);
    let textbook = Reference::with_algorithm(code, algorithm, Values::Forney).unwrap();
    let levels = Simd::available().into_iter();
    let fast: Vec<_> = levels.map(|simd| Reference::with_simd(code, simd).unwrap()).collect();
    assert_eq!(fast[0].fast_encoder.is_some(), code.roots().is_none(), "{code}");
    assert_eq!(fast[0].fast_decoder.is_some(), code.roots().is_some(), "{code}");

    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    for trial in 0..trials {
        let message: Vec<_> = (0..k).map(|_| random.random_range(0..size) as Symbol).collect();
        let sent = textbook.encode(&message).unwrap();
        let most_erased = if code.burst().is_some() { 0 } else { code.distance() };
        let erasures = trial % 2 * random.random_range(0..=most_erased);
        let radius = (code.distance() - 1).saturating_sub(erasures) / 2;
        let errors = [radius, radius + 1, random.random_range(0..=radius + 2)][trial % 3];

        let (mut word, mut erased) = (sent.clone(), vec![false; n]);
        let mut places = sample(&mut random, n, n.min(erasures + errors)).into_vec();
        if trial % 5 == 0 && places.len() > 1 {
            places.splice(..2, [0, n - 1]);
        }
        for (count, index) in places.into_iter().enumerate() {
            erased[index] |= count < erasures;
            word[index] ^= random.random_range(usize::from(!erased[index])..size) as Symbol;
        }
        let expected = textbook.decode_with_erasures(&word, &erased).unwrap();
        for reference in &fast {
            assert_eq!(reference.encode(&message).unwrap(), sent, "{code}");
            let decoded = reference.decode_with_erasures(&word, &erased).unwrap();
            assert_eq!(decoded, expected, "{code}, trial {trial}");
            if erasures == 0 && [2, 256].contains(&size) {
                let (alphabet, padding) = (code.alphabet(), trial as Symbol / 2 % 2);
                let mut bytes = pack(&word, alphabet, padding);
                let changed = reference.correct_packed(&mut bytes, &mut Vec::new());
                assert_eq!(changed, (!expected.failed).then_some(expected.corrected()), "{code}");
                assert_eq!(bytes, pack(&expected.codeword, alphabet, 0), "{code}, trial {trial}");
            }
        }
    }
}

#[test]
fn the_fast_path_matches_the_textbook() {
    let presets = PRESETS.iter().filter(|preset| !preset.is_rate() || preset.name.ends_with("8/9"));
    let presets = presets.map(|preset| preset.name);
    for name in presets.chain(CODES.iter().copied()).chain(["hamming:k=1024"]) {
        let code = name.parse::<Code>().unwrap().without_turns();
        let work = code.n() * (code.n() - code.k());
        compare(&code, (4_000_000 / work).clamp(12, 1000));
    }
}

#[test]
fn codes_beyond_the_tables_fall_back_to_the_textbook() {
    for name in ["rs:600,300", "bch:k=100,t=129", "bch:15,9,q=4", "rs:8,4,q=9"] {
        let code: Code = name.parse().unwrap();
        let reference = Reference::new(&code).unwrap();
        assert!(reference.fast_decoder.is_none(), "{code}");
        let sent = reference.encode(&vec![1; code.k()]).unwrap();
        let mut word = sent.clone();
        word[..code.t()].fill(0);
        assert_eq!(reference.decode(&word).unwrap().codeword, sent, "{code}");
    }
}

/// A locator that is too long, or has a repeated root or too few, comes mostly of noise in a small field.
#[test]
fn every_small_reed_solomon_code_matches_the_textbook() {
    for (m, n) in [(2, 3), (3, 5), (3, 7), (4, 15), (6, 40), (9, 34)] {
        for checks in 1..n.min(34) {
            let name = format!("rs:{n},{},m={m},first-root={}", n - checks, checks % 3);
            compare(&name.parse().unwrap(), if n < 16 { 600 } else { 30 });
        }
    }
}
