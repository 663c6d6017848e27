//! What `check` and `verify --rtl` share: describing someone else's core, and naming its ports.

use clap::{Args, value_parser};

use super::crc::crc_named;
use super::hardware::CoreArgs;
use crate::error::{Result, bail};
use crate::outline::{Outline, Role};
use crate::verify::monitor::{self, Mapping};

#[derive(Args)]
pub(super) struct PortArgs {
    /// The signal that plays a port: s_axis_tdata=din, rst=~rst_n, failed=status[3], s_axis_tlast=none
    ///
    /// The ports are those of a generated core, and also s_axis_start and m_axis_start (high with a
    /// word's first beat), and failed and corrected (in place of m_axis_tuser). Only the clock, the
    /// data, and a valid or start signal for each side are needed.
    #[arg(long, value_name = "PORT=SIGNAL", value_delimiter = ',')]
    pub map: Vec<Mapping>,

    /// The clocks without progress that count as a hang [default: 10000, and 64 for each beat of a word]
    #[arg(long, value_name = "CLOCKS", value_parser = value_parser!(u32).range(1..=100_000_000))]
    patience: Option<u32>,
}

impl PortArgs {
    pub fn patience(&self, outline: &Outline) -> u64 {
        self.patience.map_or(monitor::default_patience(&outline.shape), u64::from)
    }

    /// The user's core, as far as the command line describes it.
    pub fn outline(&self, core: &CoreArgs, name: &str) -> Result<Outline> {
        if core.by.is_some() {
            bail!(
                "--by is for a multiplier, and only a decoder or an encoder can be checked by its ports"
            );
        }
        let Some(crc) = crc_named(&core.code)? else {
            return Outline::foreign(&core.code.parse()?, &core.all_options()?, name);
        };
        // With no way to mark a partial beat, its packets are whole beats.
        let mut outline = Outline::foreign_crc(&crc, &core.all_options()?, name)?;
        if self.map.iter().any(Mapping::leaves_out_keep) {
            outline.ports.retain(|port| port.role != Role::InKeep);
        }
        Ok(outline)
    }
}
