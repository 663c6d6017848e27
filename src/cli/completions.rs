//! `fecgen completions`: a script that completes commands, options and presets.

use std::io::{self, Write};

use clap::builder::PossibleValuesParser;
use clap::{Arg, Args, Command};
use clap_complete::Shell;

use super::Exit;
use crate::code::all_presets;
use crate::crc::CATALOGUE;
use crate::error::Result;

/// Write a completion script for a shell
#[derive(Args)]
#[command(after_help = "Examples:
  fecgen completions bash > ~/.local/share/bash-completion/completions/fecgen
  fecgen completions zsh > ~/.zfunc/_fecgen
  fecgen completions fish > ~/.config/fish/completions/fecgen.fish")]
pub(super) struct Completions {
    /// The shell that will read the script
    shell: Shell,
}

impl Completions {
    pub fn run(self, fecgen: Command) -> Result<Exit> {
        let mut command = fecgen.mut_subcommands(|command| command.mut_args(offer_presets));
        // Into memory first, since clap_complete panics when a write fails.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut command, "fecgen", &mut script);
        io::stdout().write_all(&script)?;
        Ok(Exit::Success)
    }
}

/// Only the script gets this list. The real parser takes the name of any code.
fn offer_presets(argument: Arg) -> Arg {
    if argument.get_id() != "code" {
        return argument;
    }
    let presets = all_presets().map(|preset| preset.name);
    let crcs = CATALOGUE.iter().map(|listing| listing.names[0].as_str());
    argument.value_parser(PossibleValuesParser::new(presets.chain(crcs)))
}
