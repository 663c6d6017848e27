//! `fecgen draw`: a core's circuit as a picture.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Args;

use super::Exit;
use super::hardware::CoreArgs;
use crate::draw::drawing;
use crate::error::{Result, bail};
use crate::flow::{File, PendingFile};

/// Draw a core's circuit as an SVG
///
/// A small linear circuit is drawn as in a textbook, with every tap read off its gates. A larger core is drawn as its stages.
#[derive(Args)]
#[command(after_help = "Examples:
  fecgen draw cyclic:7,3,g=0x17 --output meggitt.svg
  fecgen draw bch:15,5 --core chien
  fecgen draw gf:16 --core multiplier --by a^3
  fecgen draw ccsds-tm --output receiver.svg")]
pub(super) struct Draw {
    /// The file to write, or - for standard output [default: the core's name, with .svg]
    #[arg(short, long, value_name = "FILE.svg")]
    output: Option<PathBuf>,

    /// Replace that file even if it is not as fecgen wrote it
    #[arg(long)]
    force: bool,

    #[command(flatten)]
    core: CoreArgs,
}

impl Draw {
    pub fn run(self) -> Result<Exit> {
        let core = self.core.build()?;
        let file = File {
            name: format!("{}.svg", core.name()),
            text: drawing(&core, &core.header_of("draw")),
        };
        let path = self.output.unwrap_or_else(|| file.name.clone().into());
        if path == Path::new("-") {
            if self.force {
                bail!("--force does not apply with --output -, which writes no file");
            }
            io::stdout().write_all(&file.bytes())?;
            return Ok(Exit::Success);
        }
        let mut out = PendingFile::ending_in("svg", &path, self.force)?;
        out.write_all(&file.bytes())?;
        out.finish()?;
        writeln!(io::stdout(), "{}", path.display())?;
        Ok(Exit::Success)
    }
}
