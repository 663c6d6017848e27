//! What `check`, `verify --rtl` and `prove --rtl` share: describing someone else's core.

use std::sync::Arc;

use clap::Args;
use itertools::Itertools;

use super::hardware::CoreArgs;
use super::progress::quoted;
use crate::error::{Result, bail};
use crate::flow::Setting;
use crate::flow::instance::number;
use crate::interface::{Options, SoftFormat};
use crate::kind::diagnosis::CoreName;
use crate::kind::stage::Stage;
use crate::kinds::names;
use crate::kinds::textbook::stage::FieldStage;
use crate::verify::foreign::{Mappings, Setup, Tie};

#[derive(Args)]
pub(super) struct PortArgs {
    /// The signal that plays a port: s_axis_tdata=din, rst=~rst_n, failed=status[3]@+1, s_axis_tlast=none
    ///
    /// The ports are those of a generated core, and also s_axis_start and m_axis_start (high with a
    /// word's first beat), s_axis_parity (high while an encoder is to send its parity), failed and corrected (in place of m_axis_tuser), and m_axis_errors (in
    /// place of m_axis_tdata). A signal may be {a,b} side by side, or a&b, a|b, a+b or a-b. It ends
    /// with @+N if it comes N clocks late, or @-N if it comes early.
    #[arg(long, value_name = "PORT=SIGNAL")]
    map: Vec<Mappings>,

    /// Hold the core to the framing rule: a decoder flags a word with s_axis_tlast inside it, and
    /// the second word after that is right
    #[arg(long)]
    resync: bool,

    /// How a Viterbi decoder takes its soft values [default: twos-complement]
    #[arg(long, value_enum, value_name = "FORMAT")]
    soft_format: Option<SoftFormat>,
}

/// What only a core that is run from its source has.
#[derive(Args)]
pub(super) struct ConstantArgs {
    /// Set a parameter or generic of the top module; a value that is not a number is a string
    #[arg(long, visible_alias = "param", value_name = "NAME=VALUE")]
    pub parameter: Vec<Setting>,

    /// Hold an input at a constant
    #[arg(long, value_name = "INPUT=VALUE", value_delimiter = ',')]
    tie: Vec<Setting>,
}

impl PortArgs {
    /// Describes the core, but for its protocol and its constraints.
    pub fn setup(&self, core: &CoreArgs) -> Result<Setup> {
        let mappings = self.map.iter().flat_map(|Mappings(list)| list.clone()).collect();
        Ok(Setup {
            mappings,
            resync: self.resync,
            ..Setup::new(
                core.stage()?,
                Options { soft_format: self.soft_format, ..core.all_options()? },
            )
        })
    }
}

impl ConstantArgs {
    pub fn ties(&self) -> Result<Vec<Tie>> {
        for (flag, settings) in [("--parameter", &self.parameter), ("--tie", &self.tie)] {
            if let Some(name) = settings.iter().map(|setting| &setting.name).duplicates().next() {
                bail!("{flag} gives {name} twice");
            }
        }
        let tie = |Setting { name, value }: &Setting| match number(value) {
            Some(value) => Ok(Tie { name: name.clone(), value }),
            None => bail!("--tie {name}={value}: give a number, such as 1, 0xFF or 8'd3"),
        };
        self.tie.iter().map(tie).collect()
    }
}

/// Writes a command for a setup, with `others` after the code. Each of those is a flag with its value.
pub(super) fn command_line(command: &str, setup: &Setup, others: &[String]) -> String {
    let flags = setup.flags();
    let quote = |flag: &String| match flag.split_once(' ').filter(|_| flag.starts_with('-')) {
        Some((flag, value)) => format!("{flag} {}", quoted(value)),
        None => quoted(flag),
    };
    format!(
        "fecgen {command} {}",
        flags[..1].iter().chain(others).chain(&flags[1..]).map(quote).join(" ")
    )
}

/// Parses a name that diagnosis has guessed, just as the command that it prints will be.
pub(super) fn guessed_stage(CoreName { text, constant, .. }: &CoreName) -> Option<Arc<dyn Stage>> {
    match *constant {
        Some(_) => Some(Arc::new(FieldStage { field: text.parse().ok()?, constant: *constant })),
        None => names::parse(text).ok(),
    }
}
