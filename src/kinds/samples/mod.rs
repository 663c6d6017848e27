//! Samples of every kind of core, which the soak and the property tests draw from.

mod grid;
#[cfg(test)]
mod grid_tests;
mod random_cores;
mod random_links;
#[cfg(test)]
pub(crate) mod tests;
#[cfg(test)]
mod verilog_tests;
#[cfg(test)]
mod vhdl_tests;

pub(crate) use grid::cores_by_layout;
pub(crate) use random_cores::sample_of_cores;
