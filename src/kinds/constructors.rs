//! The public constructors that must know the kinds.

use std::sync::Arc;

use super::names::{self, of_code};
use super::textbook::Textbook;
use crate::code::Code;
use crate::crc::Crc;
use crate::error::{Context, ErrorKind, Result};
use crate::field::{Field, Symbol};
use crate::interface::{CoreKind, Options};
use crate::kind::stage::Stage;
use crate::kind::{Core, Origin};
use crate::verify::TraceCheck;
use crate::verify::foreign::Setup;

impl TraceCheck {
    /// Describes the core of a trace by any name that `fecgen check` takes, and the options of its ports.
    pub fn new(name: &str, options: &Options) -> Result<Self> {
        Self::of(Setup::new(names::parse(name)?, options.clone()))
    }
}

impl Core {
    /// Builds a core for any name that `fecgen generate` takes: a code, a CRC, a scrambler or a link.
    ///
    /// ```
    /// let core = fecgen::Core::named("dvb-t then scramble:ccsds", &fecgen::Options::default())?;
    /// assert_eq!(core.name(), "dvb_t_then_scramble_ccsds_decoder");
    /// # Ok::<(), fecgen::Error>(())
    /// ```
    pub fn named(name: &str, options: &Options) -> Result<Self> {
        let kind = names::parse(name)?.core(options, Origin::Generated);
        Self::of(kind.or_kind(ErrorKind::Options)?, options)
    }

    /// Builds a core for a code. Fails, naming the option, if the options do not suit it.
    pub fn new(code: &Code, options: &Options) -> Result<Self> {
        Self::of(
            of_code(code.name_with_standard(), code, options, Origin::Generated)
                .or_kind(ErrorKind::Options)?,
            options,
        )
    }

    /// Whether [`new`](Self::new) would accept the options, but for the name, the timescale and the budget.
    #[cfg(feature = "cli")]
    pub(crate) fn accepts(code: &Code, options: &Options) -> bool {
        of_code(code.name_with_standard(), code, options, Origin::Generated).is_ok()
    }

    /// Builds the multiplier by `constant` in a field GF(2^m). Of the options, only `name`, `timescale` and `lut_inputs` apply.
    pub fn multiplier(field: &Field, constant: Symbol, options: &Options) -> Result<Self> {
        let options = Options { core: CoreKind::Multiplier, ..options.clone() };
        let kind = Textbook::multiplier(field, constant, &options, Origin::Generated);
        Self::of(Arc::new(kind.or_kind(ErrorKind::Options)?), &options)
    }

    /// Builds the `Encoder`, `Decoder` or `Remainder` of a CRC. Here `parallel` counts bits.
    ///
    /// ```
    /// let mut options = fecgen::Options::default();
    /// options.parallel = Some(64);
    /// assert_eq!(fecgen::Core::crc(&"crc-32".parse()?, &options)?.name(), "crc_32_decoder");
    /// # Ok::<(), fecgen::Error>(())
    /// ```
    pub fn crc(crc: &Crc, options: &Options) -> Result<Self> {
        Self::of(crc.core(options, Origin::Generated).or_kind(ErrorKind::Options)?, options)
    }
}
