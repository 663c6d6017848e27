//! What a data sheet says of a textbook circuit.

use super::core::{Circuit, Textbook};

use crate::kind::Timing;
use crate::kind::sheet::Documented;
use crate::kinds::block::facts::{
    code_facts, field_fact, field_text, order_of_a_word, order_of_an_element, summary,
};
use crate::shell::shell_word;
use crate::text::plural;

impl Documented for Textbook {
    fn subject(&self) -> String {
        match &self.circuit {
            Circuit::Divider { code, .. } | Circuit::Syndromes(code) | Circuit::Chien(code) => {
                shell_word(&code.name_with_standard())
            }
            Circuit::Multiplier { field, constant } => format!("{field} --by {constant}"),
        }
    }

    fn summary(&self) -> String {
        let (what, code) = match &self.circuit {
            Circuit::Divider { code, .. } => ("Divider by g(x)", code),
            Circuit::Syndromes(code) => ("Syndrome circuit", code),
            Circuit::Chien(code) => ("Chien search", code),
            Circuit::Multiplier { field, constant } => {
                let (power, order) = (field.power_name(*constant), field.bit_order_text());
                return format!("Multiplies by {power} in {}. Bit i {order}.", field_text(field));
            }
        };
        summary(what, code, &[], &self.interface)
    }

    fn facts(&self) -> (&'static str, Vec<String>) {
        match &self.circuit {
            Circuit::Divider { code, .. } | Circuit::Syndromes(code) | Circuit::Chien(code) => {
                ("Code", code_facts(&self.interface, code))
            }
            Circuit::Multiplier { field, constant } => {
                let constant = format!("Constant: {} = {constant}.", field.power_name(*constant));
                ("Field", vec![field_fact(field), constant])
            }
        }
    }

    fn bit_order(&self) -> Vec<String> {
        let (format, field) = (self.interface.shape.input, self.interface.output_field());
        let (element, bits) = (order_of_an_element(field), plural(field.degree(), "bit"));
        let (code, result) = match &self.circuit {
            Circuit::Divider { code, .. } => {
                (code, "The constant term of `remainder` is in its lowest bits.".into())
            }
            Circuit::Syndromes(code) => {
                (code, format!("`syndromes` has {bits} for each root, the first lowest."))
            }
            Circuit::Chien(_) => {
                return vec![
                    format!("`locator` has {bits} a coefficient, the constant lowest."),
                    "A position is a degree: the last symbol of a word is at position 0.".into(),
                    element,
                ];
            }
            Circuit::Multiplier { .. } => return vec![element],
        };
        let end = if format.msb_first { "highest" } else { "lowest" };
        let lanes = (format.lanes > 1).then(|| {
            format!("A word starts a new beat, and a beat has its first symbol in the {end} lane.")
        });
        let symbols = match code.has_dual_basis() {
            true => {
                Some(format!("`data_in` is in the dual basis, and the output is not. {element}"))
            }
            false => (field.size() > 2).then_some(element),
        };
        [order_of_a_word(code), result].into_iter().chain(lanes).chain(symbols).collect()
    }

    fn timing(&self, timing: &Timing) -> Vec<String> {
        let latency = plural(timing.latency, "clock");
        let period = plural(self.interface.clocks_per_word(), "clock");
        match &self.circuit {
            Circuit::Chien(code) => vec![
                format!(
                    "Latency: {latency} from `load` to the first position. \
                     After k steps, the outputs are those of position {} - k.",
                    code.n()
                ),
                format!("Throughput: a locator every {period}."),
            ],
            _ => vec![
                format!("Latency: {latency} from a word's first symbol to its result."),
                format!("Throughput: a word every {period}, with no gap between words."),
            ],
        }
    }
}
