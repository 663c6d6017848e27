//! The outline of a core that someone else built.

use super::{
    CoreKind, Optimize, Options, Outline, Port, check_erasures, check_flags, check_interleave,
    is_word_code, ports,
};
use crate::code::Code;
use crate::crc::Crc;
use crate::error::{Result, bail};

const MOST_SYMBOLS_A_BLOCK: usize = 1 << 20;

impl Outline {
    /// Of the module `name`, which is not held to the limits of our generators.
    pub fn foreign(code: &Code, options: &Options, name: &str) -> Result<Self> {
        check(code, options)?;
        let outline = Self::new(code, options, lanes(code, options)?, true)?;
        Ok(outline.as_foreign(name))
    }

    /// The same for a CRC.
    pub fn foreign_crc(crc: &Crc, options: &Options, name: &str) -> Result<Self> {
        refuse_flags_of_our_circuits(options)?;
        Ok(Self::of_crc(crc, options)?.as_foreign(name))
    }

    /// Of someone else's module `name` with these ports. How it decodes is not known, so
    /// `--low-latency` always gives up a failed word's data.
    pub fn as_foreign(&self, name: &str) -> Self {
        let options = Options { name: None, ..self.options.clone() };
        Self::of(
            name.into(),
            self.subject.clone(),
            self.modes.clone(),
            &options,
            self.shape,
            !options.low_latency,
        )
    }

    /// The ports to look for on someone else's core: ours, and those that may stand in for them.
    pub fn possible_ports(&self) -> Vec<Port> {
        let stand_ins = if self.has_streams() { ports::stand_ins(&self.shape) } else { Vec::new() };
        [self.ports.clone(), stand_ins].concat()
    }
}

fn check(code: &Code, options: &Options) -> Result<()> {
    if !matches!(options.core, CoreKind::Decoder | CoreKind::Encoder) {
        bail!(
            "--core {} cannot be checked by its ports; only a decoder or an encoder can",
            options.core
        );
    }
    refuse_flags_of_our_circuits(options)?;
    check_flags(options)?;
    if code.alphabet().characteristic() != 2 {
        bail!("{code} is software only, since its field has odd characteristic");
    }
    check_erasures(code, options)
}

fn refuse_flags_of_our_circuits(options: &Options) -> Result<()> {
    let of_our_circuits = [
        ("--architecture", options.architecture.is_some()),
        ("--optimize", options.optimize != Optimize::default()),
        ("--logic-levels", options.logic_levels.is_some()),
        ("--lut-inputs", options.lut_inputs.is_some()),
        ("--name", options.name.is_some()),
        ("--timescale", options.timescale.is_some()),
    ];
    if let Some((flag, _)) = of_our_circuits.iter().find(|(_, given)| *given) {
        bail!("{flag} is for generating a core, and changes nothing on its ports; leave it out");
    }
    Ok(())
}

fn lanes(code: &Code, options: &Options) -> Result<usize> {
    let (n, depth) = (code.n(), options.interleave);
    let is_whole = is_word_code(code) || options.combinational;
    let lanes = options.parallel.unwrap_or(if is_whole { n } else { 1 });
    if options.combinational && lanes != n {
        bail!("--parallel {lanes}: a combinational core takes a whole word; leave it out");
    }
    if !(1..=MOST_SYMBOLS_A_BLOCK).contains(&lanes) {
        bail!("--parallel {lanes} is out of range: give 1 to {MOST_SYMBOLS_A_BLOCK}");
    }
    if !(1..=MOST_SYMBOLS_A_BLOCK / n).contains(&depth) {
        bail!(
            "--interleave {depth} is out of range for {code}: give 1 to {}",
            MOST_SYMBOLS_A_BLOCK / n
        );
    }
    check_interleave(code, options, lanes)?;
    Ok(lanes)
}
