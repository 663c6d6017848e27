//! Describing a core that someone else built.

use crate::circuit::{
    Core, CoreKind, Optimize, Options, Shape, Subject, Timing, check_erasures, check_flags,
    check_interleave, is_word_code,
};
use crate::code::Code;
use crate::error::{Result, bail};
use crate::netlist::Netlist;

const MOST_SYMBOLS_A_BLOCK: usize = 1 << 20;

/// A core with a code and a layout of beats but no circuit, so it is not held to the limits
/// of our generators. A combinational one is laid out as a stream of one beat a word.
pub(crate) fn outline(code: &Code, options: &Options, name: &str) -> Result<Core> {
    if !matches!(options.core, CoreKind::Decoder | CoreKind::Encoder) {
        bail!(
            "--core {} cannot be checked by its ports; only a decoder or an encoder can",
            options.core
        );
    }
    let of_our_circuits = [
        ("--architecture", options.architecture.is_some()),
        ("--optimize", options.optimize != Optimize::default()),
        ("--name", options.name.is_some()),
        ("--timescale", options.timescale.is_some()),
    ];
    if let Some((flag, _)) = of_our_circuits.iter().find(|(_, given)| *given) {
        bail!("{flag} is for generating a core, and changes nothing on its ports; leave it out");
    }
    check_flags(options)?;
    if code.alphabet().characteristic() != 2 {
        bail!("{code} is software only, since its field has odd characteristic");
    }
    check_erasures(code, options)?;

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

    let shape = Shape::new(code, options, lanes, options.core == CoreKind::Decoder);
    Ok(Core {
        name: name.into(),
        timing: Timing::of(0),
        clocks_per_word: shape.beats(n),
        subject: Subject::Code(code.clone()),
        options: options.clone(),
        netlist: Netlist::default(),
        shape: Some(shape),
        keeps_failed_words: !options.low_latency,
    })
}
