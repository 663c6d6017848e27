//! Checking a recorded trace of any core.
//!
//! ```text
//! VCD -> dialect -> header, signals -> reader -> the checker -> verdict
//! ```

mod bus;
mod dialect;
mod header;
mod reader;
mod signals;
mod timescale;
mod verdict;

use std::fmt;
use std::io::Read;

#[cfg(feature = "cli")]
pub(crate) use timescale::Timescale;
#[cfg(feature = "cli")]
pub(crate) use verdict::Head;
pub(crate) use verdict::OpenTrace;
pub use verdict::TraceReport;

use super::foreign::{Mappings, Setup};
use crate::error::{Context, ErrorKind, Result};

/// Checks a VCD of anyone's core against the reference, in constant memory, as `fecgen check` does.
///
/// ```
/// use fecgen::verify::TraceCheck;
///
/// // An encoder of the (3, 1) repetition code gives 111 for 1, and then 010 for 0.
/// let vcd = "$var wire 1 i bit $end $var wire 3 o word $end $enddefinitions $end
///     #0 1i b111 o #10 0i b010 o #20
/// ";
/// let mut options = fecgen::Options::default();
/// (options.core, options.combinational) = (fecgen::CoreKind::Encoder, true);
/// let check = TraceCheck::new("linear:111", &options)?.map("data_in=bit,data_out=word")?;
///
/// let found = check.run(vcd.as_bytes())?;
/// assert!(!found.passed());
/// assert_eq!(found.report.first.unwrap().word, 1);
/// assert!(check.run(vcd.replace("b010", "b000").as_bytes())?.passed());
/// # Ok::<(), fecgen::Error>(())
/// ```
#[derive(Clone)]
#[must_use = "nothing is checked until `run` is called"]
pub struct TraceCheck {
    setup: Setup,
    scope: Option<String>,
}

impl TraceCheck {
    pub(crate) fn of(setup: Setup) -> Result<Self> {
        setup.interface("trace").or_kind(ErrorKind::Options)?;
        Ok(Self { setup, scope: None })
    }

    /// Names the signals that play the core's ports, as `--map` does: `"rst=~rst_n,s_axis_tdata=din"`.
    pub fn map(mut self, mappings: &str) -> Result<Self> {
        let Mappings(more) = mappings.parse().or_kind(ErrorKind::Options)?;
        self.setup.mappings.extend(more);
        Ok(self)
    }

    /// Looks for the ports in this scope, such as `"tb.dut"`. By default just one scope must have them.
    pub fn scope(self, path: &str) -> Self {
        Self { scope: Some(path.into()), ..self }
    }

    /// Holds the core to the framing rule, as `--resync` does.
    pub fn resync(mut self) -> Self {
        self.setup.resync = true;
        self
    }

    /// Reads a trace to its end. It fails if that is no VCD or lacks the ports. A mismatch is no error.
    pub fn run(&self, vcd: impl Read) -> Result<TraceReport> {
        let (name, scope) = ("the trace".into(), self.scope.as_deref());
        let opened = OpenTrace::open(vcd, name, &self.setup, scope, &|_, _| None);
        opened.or_kind(ErrorKind::Options)?.check(|_| Ok(()))
    }
}

impl fmt::Debug for TraceCheck {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "TraceCheck({})", self.setup.flags().join(" "))
    }
}
