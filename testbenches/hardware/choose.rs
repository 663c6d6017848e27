//! `choose`, held to the error rates that the hardware has and the LUTs that Yosys needs.

use itertools::Itertools;
use serde_json::Value;

use crate::command::{fecgen, json_of};

fn choices(arguments: &str) -> Vec<Value> {
    let run = fecgen(&format!("choose {arguments} --json"));
    run.text().lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn core_of(choice: &Value) -> &str {
    choice["command"].as_str().unwrap().strip_prefix("fecgen generate ").unwrap()
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[test]
fn each_family_gives_its_weakest_code_that_meets_the_target_the_cheapest_first() {
    let listed = choices("--data-bits 4096 --p 1e-4 --word-error-rate 1e-12");
    assert_eq!(
        listed.iter().map(|choice| &choice["code"]).collect_vec(),
        ["bch:4239,4096", "rs:478,456", "rs:432,410,m=10", "rs:395,373,m=11"]
    );
    assert!(listed.iter().map(|choice| number(&choice["luts"])).is_sorted());
    assert!(listed.iter().all(|choice| number(&choice["word_error_rate"]) <= 1e-12));
    assert!(
        number(&json_of("ber bch:k=4096,t=10 --p 1e-4 --words 1")["theory_word_error_rate"])
            > 1e-12
    );

    // Two errors among 72 bits are C(72, 2) p^2, to many places.
    let memory = choices("--data-bits 64 --p 1e-17 --word-error-rate 1e-30");
    let secded = memory.iter().find(|choice| choice["code"] == "secded:72,64").unwrap();
    assert!(
        (number(&secded["word_error_rate"]) / 2556e-34 - 1.0).abs() < 1e-9
            && secded["latency"] == 0
    );

    let by_bits = choices("--data-bits 1504 --ebn0 7 --bit-error-rate 1e-10");
    assert!(
        by_bits.iter().all(|choice| (1e-12..=1e-10).contains(&number(&choice["bit_error_rate"])))
    );
}

#[test]
fn its_rates_are_those_that_the_hardware_is_measured_to_have() {
    const WORDS: f64 = 200_000.0;
    for (target, channel) in [
        ("--data-bits 24 --word-error-rate 0.02", "--p 0.01"),
        ("--data-bits 16 --word-error-rate 0.2", "--p 0.02"),
        ("--data-bits 120 --bit-error-rate 5e-4", "--ebn0 6"),
    ] {
        let listed = choices(&format!("{target} {channel}"));
        assert!(listed.len() > 3);
        for choice in listed {
            let code = choice["code"].as_str().unwrap();
            let measured = json_of(&format!("ber {code} {channel} --words {WORDS}"));
            let due = |key: &str| number(&choice[key]) * WORDS;
            let [failures, miscorrections] =
                ["failures", "miscorrections"].map(|key| number(&measured[key]));
            let is_near = |count: f64, due: f64, share: f64| {
                (count - due).abs() <= 4.0 * due.sqrt() + share * due + 1.0
            };
            let words = due("word_error_rate");
            let bit_share = number(&measured["bit_error_rate"]) / number(&choice["bit_error_rate"]);
            let slack = if choice["is_exact"] == true { 0.0 } else { 3.0 };
            assert!(is_near(failures + miscorrections, words, 0.0), "{choice}\n{measured}");
            assert!(
                is_near(miscorrections, due("miscorrection_rate"), slack),
                "{choice}\n{measured}"
            );
            assert!(is_near(bit_share * words, words, slack / 50.0), "{choice}\n{measured}");
        }
    }
}

#[test]
#[ignore = "needs yosys"]
fn its_luts_are_near_those_of_yosys() {
    for choice in choices("--data-bits 32 --p 1e-6 --word-error-rate 1e-12") {
        let luts = number(&json_of(&format!("synth {} --no-place", core_of(&choice)))["luts"]);
        assert!((0.75..1.25).contains(&(number(&choice["luts"]) / luts)), "{choice}: {luts}");
    }
}

#[test]
fn every_small_size_has_codes_and_a_bad_question_is_refused() {
    for bits in (1..=9).chain([255, 256, 257, 65536]) {
        let listed = choices(&format!("--data-bits {bits} --p 1e-9 --word-error-rate 1e-9"));
        assert!(
            listed
                .iter()
                .all(|choice| number(&choice["k"]) * number(&choice["symbol_bits"])
                    >= f64::from(bits))
        );
        assert!(listed.iter().map(core_of).all_unique() && !listed.is_empty(), "{bits}");
    }
    fecgen("choose --data-bits 512 --p 0.2 --word-error-rate 1e-9")
        .ends(1, "No code that corrects up to 64 errors");
    fecgen("choose --data-bits 64 --p 0.5 --word-error-rate 1e-9").is_refused("below 0.5");
    fecgen("choose --data-bits 64 --p 1e-3 --ebn0 5 --word-error-rate 1e-9")
        .is_refused("cannot be used with");
    fecgen("choose --data-bits 64 --p 1e-3").is_refused("--word-error-rate");
    fecgen("choose --data-bits 0 --p 1e-3 --word-error-rate 1e-9").is_refused("1..=65536");
}
