//! The files that go with a core, and the outside tools that read them.

mod abc;
pub(crate) mod bundle;
mod data_sheet;
pub(crate) mod equivalence;
mod files;
mod fusesoc;
pub(crate) mod gtkwave;
mod hdl_simulator;
pub(crate) mod prove;
pub(crate) mod rtl;
mod sources;
pub(crate) mod synth;
pub(crate) mod testbench;
#[cfg(test)]
mod tests;
mod tool;

pub(crate) use abc::Abc;
pub(crate) use files::{File, PendingFile, write_all};
pub(crate) use hdl_simulator::{HdlSimulator, check_verilog};
pub(crate) use sources::{Setting, Sources};

/// Fills a template: each `@KEY@` becomes its value, and values are never searched for keys.
fn fill(template: &str, values: &[(&str, &dyn std::fmt::Display)]) -> String {
    let mut text = String::new();
    let mut rest = template;
    while let Some((before, after)) = rest.split_once('@') {
        let known = values
            .iter()
            .find_map(|(key, value)| Some((value, after.strip_prefix(key)?.strip_prefix('@')?)));
        text += before;
        text += &known.map_or("@".into(), |(value, _)| value.to_string());
        rest = known.map_or(after, |(_, rest)| rest);
    }
    text + rest
}
