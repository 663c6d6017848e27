//! What the commands that build hardware have in common.

use std::ffi::OsString;
use std::sync::Arc;

use clap::{Args, Command, FromArgMatches};
use itertools::Itertools;

use super::words::{name_or_file, stage_named};
use crate::error::{Context, Error, ErrorKind, Result};
use crate::interface::Options;
use crate::kind::stage::Stage;
use crate::kind::{Core, Origin};
use crate::kinds::textbook::stage::FieldStage;

/// Names a core.
#[derive(Args)]
pub(super) struct CoreArgs {
    /// The code, such as bch:15,5, dvb-t or crc-32 (see `fecgen list`), or @FILE; for a multiplier, a field such as gf:16
    #[arg(value_parser = name_or_file)]
    pub code: String,

    #[command(flatten)]
    pub options: Options,

    /// Another code for the core to serve; s_axis_tid chooses for each word. Repeat it for modes 1, 2 and so on
    #[arg(long = "mode", value_name = "CODE", value_parser = name_or_file, help_heading = "Hardware")]
    modes: Vec<String>,

    /// Multiplier core: the constant, such as a^3
    #[arg(long, value_name = "ELEMENT", help_heading = "Hardware")]
    pub by: Option<String>,
}

impl CoreArgs {
    /// The options, with the modes among them.
    pub fn all_options(&self) -> Result<Options> {
        let modes = self
            .modes
            .iter()
            .map(|name| name.parse())
            .collect::<Result<_>>()
            .context(|| "--mode")?;
        Ok(Options { modes, ..self.options.clone() })
    }

    pub fn stage(&self) -> Result<Arc<dyn Stage>> {
        match &self.by {
            Some(constant) => {
                Ok(Arc::new(FieldStage::with_constant(&self.code, constant, &self.options)?))
            }
            None => stage_named(&self.code),
        }
    }

    pub fn build(&self) -> Result<Core> {
        build_stage(&*self.stage()?, &self.all_options()?)
    }
}

impl Core {
    /// Builds the core that a name and options give on the command line. It needs the feature `cli`.
    ///
    /// ```
    /// let core = fecgen::Core::from_arguments(["dvb-t", "--core", "encoder", "--parallel=2"])?;
    /// assert_eq!(core.clocks_per_word(), 102);
    /// # Ok::<(), fecgen::Error>(())
    /// ```
    pub fn from_arguments(
        arguments: impl IntoIterator<Item = impl Into<OsString> + Clone>,
    ) -> Result<Self> {
        let command = CoreArgs::augment_args(
            Command::new("core").no_binary_name(true).disable_help_flag(true),
        );
        let parsed = command
            .try_get_matches_from(arguments)
            .and_then(|matches| CoreArgs::from_arg_matches(&matches));
        // The cause and any tip come before the usage.
        let cause = |error: clap::Error| {
            let text = error.to_string();
            let lines = text.lines().map(str::trim).take_while(|line| !line.starts_with("Usage:"));
            let cause = lines.filter(|line| !line.is_empty()).join("; ");
            Error::of(ErrorKind::Options, cause.trim_start_matches("error: "))
        };
        parsed.map_err(cause)?.build()
    }
}

pub(super) fn build_stage(stage: &dyn Stage, options: &Options) -> Result<Core> {
    Core::of(stage.core(options, Origin::Generated)?, options)
}
