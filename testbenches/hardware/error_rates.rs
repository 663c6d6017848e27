//! `ber` against the binomial distribution.

use fecgen::verify::ber::{Channel, Experiment};
use fecgen::{Core, ErrorKind, Options};

use crate::command::{fecgen, json_of};
use crate::folder::Folder;

/// Works out the chance of more than t hits in n trials.
fn tail(n: i32, t: i32, p: f64) -> f64 {
    let choose = |k: i32| (0..k).map(|i| f64::from(n - i) / f64::from(i + 1)).product::<f64>();
    1.0 - (0..=t).map(|k| choose(k) * p.powi(k) * (1.0 - p).powi(n - k)).sum::<f64>()
}

#[track_caller]
fn measures(arguments: &str, expected: f64) {
    let point = json_of(&format!("ber {arguments} --words 200000"));
    let value = |key: &str| point[key].as_f64().unwrap();
    let deviation = (expected * (1.0 - expected) / 2e5).sqrt();
    assert!((value("word_errors") / 2e5 - expected).abs() < 4.0 * deviation, "{expected}: {point}");
    assert!((value("theory_word_error_rate") / expected - 1.0).abs() < 1e-4, "{expected}: {point}");
    assert_eq!(value("failures") + value("miscorrections"), value("word_errors"));
    assert!(
        value("word_error_rate_low") < value("word_error_rate")
            && value("word_error_rate") < value("word_error_rate_high")
    );
}

#[test]
fn the_word_error_rate_is_the_binomial_tail() {
    measures("bch:15,5 --p 0.1", tail(15, 3, 0.1));
    measures("bch:31,21 --p 0.03 --parallel 8 --strip-parity --low-latency", tail(31, 2, 0.03));
    measures("rs:15,9 --p 0.03 --interleave 3", tail(15, 3, 1.0 - 0.97_f64.powi(4)));
    measures("rs:15,9 --p 0 --erasures --erasure-rate 0.3", tail(15, 6, 0.3));
    measures("bch:16,5,extend=1,correct=2,mask=0xFF --p 0.1 --strip-parity", tail(16, 2, 0.1));
    // No error, one, two with no gap or with one, and three in a row.
    let within_a_burst: f64 = [1.0, 15.0, 14.0 + 13.0, 13.0]
        .iter()
        .zip(0..)
        .map(|(ways, w)| ways * 0.05_f64.powi(w) * 0.95_f64.powi(15 - w))
        .sum();
    measures("cyclic:15,9,g=0x79,burst=3 --p 0.05", 1.0 - within_a_burst);
    // At rate 1/3, 10 log10(3/2) dB makes the argument of Q equal to 1.
    measures("bch:15,5 --ebn0 1.760913", tail(15, 3, 0.158_655_25));
}

#[test]
fn a_perfect_code_only_miscorrects() {
    let point = json_of("ber golay23 --p 0.1 --words 20000");
    assert!(point["failures"] == 0 && point["miscorrections"].as_u64().unwrap() > 0);
    assert!(point["bit_errors"].as_u64().unwrap() >= 7 * point["miscorrections"].as_u64().unwrap());
}

#[test]
fn interleaving_spreads_bursts() {
    let rate = |depth| {
        json_of(&format!("ber rs:15,9 --p 0.003 --burst 20 --interleave {depth}"))["word_error_rate"].as_f64().unwrap()
    };
    assert!((f64::MIN_POSITIVE..rate(1) / 4.0).contains(&rate(4)));
}

#[test]
fn a_point_stops_at_its_errors_on_any_thread_count() {
    let point = |threads| json_of(&format!("ber bch:15,5 --p 0.01 --errors 5 --threads {threads}"));
    assert_eq!(point(1), point(3));
    assert!(
        point(1)["word_errors"].as_u64().unwrap() >= 5
            && point(1)["words"].as_u64().unwrap() < 10_000_000
    );
}

#[test]
fn csv_and_the_plot() {
    let folder = Folder::new();
    let run = folder.fecgen("ber bch:15,5 --p 1e-4,0.05,1 --words 5000 --csv --plot curve.svg");
    let rows: Vec<Vec<_>> = run.text().lines().map(|line| line.split(',').collect()).collect();
    assert_eq!(
        (rows.len(), &rows[0][..3], &rows[1][..3]),
        (4, &["p", "words", "word_errors"][..], &["0.0001", "5000", "0"][..])
    );
    for label in ["words, measured", "words, in theory", "bits, uncoded", "upper bound"] {
        assert!(folder.read("curve.svg").contains(label), "{label}");
    }
    fecgen("ber bch:15,5 --p 1.5").is_refused("from 0 to 1");
    fecgen("ber bch:15,5 --p 0.1 --core encoder").is_refused("--core encoder");
    fecgen("ber bch:15,5 --p 0.1 --plot curve.png").is_refused(".svg");
}

#[test]
fn the_library_counts_what_the_command_does_and_refuses_a_bad_channel() {
    let core = Core::named("bch:15,5", &Options::default()).unwrap();
    let experiment = Experiment::new(&core).unwrap().words(3000).seed(5);
    let counts = experiment.measure(experiment.bpsk(2.0)).unwrap().counts;
    let line = json_of("ber bch:15,5 --ebn0 2 --words 3000 --seed 5");
    let printed = ["failures", "miscorrections", "bit_errors"].map(|key| line[key].as_u64());
    assert_eq!(printed, [counts.failures, counts.miscorrections, counts.bit_errors].map(Some));

    for (p, burst, erasure_rate) in
        [(f64::NAN, 1, 0.0), (1.5, 1, 0.0), (0.1, 0, 0.0), (0.1, 1, 0.1)]
    {
        let mut channel = Channel::binary_symmetric(p);
        (channel.burst, channel.erasure_rate) = (burst, erasure_rate);
        assert_eq!(experiment.measure(channel).unwrap_err().kind(), ErrorKind::Options);
    }
    assert!(experiment.words(0).measure(Channel::binary_symmetric(0.1)).is_err());
}
