//! What a pass says nothing about. `verify`, `verify --rtl` and `check` all report it in one way.

use itertools::Itertools;
use serde_json::{Value, json};

use crate::outline::Outline;
use crate::verify::Coverage;

pub(super) struct Caveats {
    not_exercised: Vec<&'static str>,
    /// Whole sentences.
    pub remarks: Vec<String>,
}

impl Caveats {
    pub fn new(outline: &Outline, coverage: &Coverage) -> Self {
        let skipped_data = !outline.keeps_failed_words && coverage.uncorrectable > 0;
        let remark = "With --low-latency, the data of an uncorrectable word is not checked.";
        Self {
            not_exercised: coverage.not_exercised(outline),
            remarks: skipped_data.then(|| remark.into()).into_iter().collect(),
        }
    }

    pub fn lines(&self) -> impl Iterator<Item = String> {
        let missed = self.not_exercised.iter().map(|event| format!("no {event}")).join(", ");
        let missed = (!missed.is_empty()).then(|| format!("Not exercised: {missed}."));
        self.remarks.iter().cloned().chain(missed)
    }

    pub fn add_to(&self, object: &mut Value) {
        object["not_exercised"] = json!(self.not_exercised);
        object["remarks"] = json!(self.remarks);
    }
}
