//! One point of a curve, as JSON or as CSV.

use itertools::Itertools;
use serde::Serialize;

use crate::verify::ber::Measurement;

#[derive(Serialize)]
pub(super) struct PointJson {
    /// It is there if there are several codes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub code: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    ebn0_db: Option<f64>,
    p: f64,
    words: u64,
    word_errors: u64,
    failures: u64,
    miscorrections: u64,
    bit_errors: u64,
    word_error_rate: f64,
    word_error_rate_low: f64,
    word_error_rate_high: f64,
    failure_rate: f64,
    failure_rate_low: f64,
    failure_rate_high: f64,
    miscorrection_rate: f64,
    miscorrection_rate_low: f64,
    miscorrection_rate_high: f64,
    bit_error_rate: f64,
    bit_error_rate_low: f64,
    bit_error_rate_high: f64,
    theory_word_error_rate: Option<f64>,
    /// It is there if some code is convolutional.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub theory_bit_error_rate: Option<Option<f64>>,
}

impl PointJson {
    pub fn new(ebn0_db: Option<f64>, point: &Measurement) -> Self {
        let Measurement { counts, word_error_rate: word_error, bit_error_rate: bit_error, .. } =
            point;
        let [failure, miscorrection] =
            [counts.failures, counts.miscorrections].map(|count| counts.of_words(count));
        Self {
            code: None,
            ebn0_db,
            p: point.channel.p,
            words: counts.words,
            word_errors: counts.word_errors(),
            failures: counts.failures,
            miscorrections: counts.miscorrections,
            bit_errors: counts.bit_errors,
            word_error_rate: word_error.rate,
            word_error_rate_low: word_error.low,
            word_error_rate_high: word_error.high,
            failure_rate: failure.rate,
            failure_rate_low: failure.low,
            failure_rate_high: failure.high,
            miscorrection_rate: miscorrection.rate,
            miscorrection_rate_low: miscorrection.low,
            miscorrection_rate_high: miscorrection.high,
            bit_error_rate: bit_error.rate,
            bit_error_rate_low: bit_error.low,
            bit_error_rate_high: bit_error.high,
            theory_word_error_rate: point.theory,
            theory_bit_error_rate: None,
        }
    }

    /// Returns the line of the fields' names, and the line of their values.
    pub fn csv(&self) -> (String, String) {
        let object = serde_json::to_value(self).expect("it is plain data");
        let fields = object.as_object().expect("it is a struct");
        let cell = |value: &serde_json::Value| match value {
            // A name starts with a letter, so no spreadsheet takes it for a formula.
            serde_json::Value::String(name) => Some(format!("\"{}\"", name.replace('"', "\"\""))),
            _ => value.as_number().map(ToString::to_string),
        };
        (
            fields.keys().join(","),
            fields.values().map(|own| cell(own).unwrap_or_default()).join(","),
        )
    }
}
