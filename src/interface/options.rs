//! What to build: the options that every hardware command takes.

use crate::code::Code;
use crate::shell::shell_word;

/// How to build a core. The fields are the command line's options.
///
/// ```
/// let mut options = fecgen::Options::default();
/// options.parallel = Some(8);
/// options.whole_bytes = true;
/// options.low_latency = true;
/// let core = fecgen::Core::new(&"nand-t8".parse()?, &options)?;
/// assert_eq!(core.clocks_per_word(), 525);
/// # Ok::<(), fecgen::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[cfg_attr(feature = "cli", command(next_help_heading = "Hardware", about = None, long_about = None))]
#[non_exhaustive]
pub struct Options {
    /// The circuit to build
    #[cfg_attr(feature = "cli", arg(long, value_enum, default_value_t))]
    pub core: CoreKind,
    /// The top module's name; by default it is made from the code's
    #[cfg_attr(feature = "cli", arg(long))]
    pub name: Option<String>,
    /// How the decoder finds errors; by default the best way for the code
    #[cfg_attr(feature = "cli", arg(long, value_enum))]
    pub architecture: Option<Architecture>,
    /// Symbols a clock, or bits for a CRC or a scrambler; by default 1, the whole word for hamming, secded and linear, or a step for a convolutional code
    #[cfg_attr(feature = "cli", arg(long, value_name = "P"))]
    pub parallel: Option<usize>,
    /// Put a beat's first symbol in the top lane
    #[cfg_attr(feature = "cli", arg(long))]
    pub msb_first: bool,
    /// Aim for the fewest cells or the highest clock rate
    #[cfg_attr(feature = "cli", arg(long, value_enum, default_value_t))]
    pub optimize: Optimize,
    /// Add registers until no path that can be cut is deeper than this many LUTs
    #[cfg_attr(feature = "cli", arg(long, value_name = "N"))]
    pub logic_levels: Option<usize>,
    /// The size of LUT that sharing and depth are worked out for; by default 4, or that of synth's target
    #[cfg_attr(feature = "cli", arg(long, value_name = "4|6"))]
    pub lut_inputs: Option<usize>,
    /// Reed-Solomon decoder: take erasure flags on s_axis_tuser, or with --combinational on erased
    #[cfg_attr(feature = "cli", arg(long))]
    pub erasures: bool,
    /// Send corrections as they are found; the data of a failed word is then unspecified. A whole-word decoder gets only the registers that it needs
    #[cfg_attr(feature = "cli", arg(long))]
    pub low_latency: bool,
    /// Send the message alone from a decoder
    #[cfg_attr(feature = "cli", arg(long))]
    pub strip_parity: bool,
    /// A whole word at once, with no clock or handshake
    #[cfg_attr(feature = "cli", arg(long))]
    pub combinational: bool,
    /// No ready ports: every beat is taken, and the output is never stalled. An encoder then takes a codeword's beats, and fills the parity's slots
    #[cfg_attr(feature = "cli", arg(long))]
    pub no_backpressure: bool,
    /// Codewords interleaved symbol by symbol; it must divide --parallel, or be a multiple of it
    #[cfg_attr(feature = "cli", arg(long, value_name = "I", default_value_t = 1))]
    pub interleave: usize,
    /// n is the longest word: s_axis_tlast ends each, which is then one of the shortened code
    #[cfg_attr(feature = "cli", arg(long))]
    pub variable_length: bool,
    /// Decoder with --variable-length: take words of so many symbols or more with no gap, in any order
    #[cfg_attr(feature = "cli", arg(long, value_name = "N"))]
    pub min_length: Option<usize>,
    /// More codes for the core to serve, as modes 1, 2 and so on. `s_axis_tid` chooses for each word
    #[cfg_attr(feature = "cli", arg(skip))]
    pub modes: Vec<Code>,
    /// Carry so many bits with each word, from s_axis_tdest to m_axis_tdest
    #[cfg_attr(feature = "cli", arg(long, value_name = "N"))]
    pub tag_bits: Option<usize>,
    /// Decoder: give the errors that were found in each beat, on m_axis_errors, or with --combinational on errors
    #[cfg_attr(feature = "cli", arg(long))]
    pub error_mask: bool,
    /// Whole-word decoder: add the output syndrome
    #[cfg_attr(feature = "cli", arg(long))]
    pub syndrome: bool,
    /// BCH or Reed-Solomon decoder: keep no word, and send a beat for each error, with its position and value
    #[cfg_attr(feature = "cli", arg(long))]
    pub positions: bool,
    /// RAM: the number of messages that it holds
    #[cfg_attr(feature = "cli", arg(long, value_name = "N"))]
    pub depth: Option<usize>,
    /// RAM: add write_strobe, a bit for each byte
    #[cfg_attr(feature = "cli", arg(long))]
    pub byte_writes: bool,
    /// RAM: read through it in idle clocks, and write corrected words back
    #[cfg_attr(feature = "cli", arg(long))]
    pub scrub: bool,
    /// Pad tdata to whole bytes, and mark those in use on m_axis_tkeep
    #[cfg_attr(feature = "cli", arg(long))]
    pub whole_bytes: bool,
    /// Each byte of a binary code gives its lowest bit first: on the ports, and in hex and raw words
    #[cfg_attr(feature = "cli", arg(long))]
    pub lsb_first: bool,
    /// Remainder core: feed the word in at the high end, which multiplies it by x^(n-k)
    #[cfg_attr(feature = "cli", arg(long))]
    pub premultiplied: bool,
    /// Viterbi decoder: the width of a soft value, from 1 for plain bits to 8; by default 3
    #[cfg_attr(feature = "cli", arg(long, value_name = "W"))]
    pub soft_bits: Option<usize>,
    /// Viterbi decoder: the least number of steps that a path is traced back; by default it follows K and the rate
    #[cfg_attr(feature = "cli", arg(long, value_name = "N"))]
    pub traceback: Option<usize>,
    /// Viterbi decoder: share each add-compare-select unit among so many states, a power of two
    #[cfg_attr(feature = "cli", arg(long, value_name = "C"))]
    pub clocks_per_bit: Option<usize>,
    /// Only someone else's decoder has another than two's complement.
    #[cfg_attr(feature = "cli", arg(skip))]
    pub(crate) soft_format: Option<SoftFormat>,
    /// Start the Verilog with this `timescale, such as 1ns/1ps
    #[cfg_attr(feature = "cli", arg(long, value_name = "UNIT/PRECISION"))]
    pub timescale: Option<String>,
}

/// The circuits that can be built.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display)]
#[strum(serialize_all = "kebab-case")]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum CoreKind {
    /// Received words in, corrected words out
    #[default]
    Decoder,
    /// Messages in, codewords out
    Encoder,
    /// The shift register that divides by g(x)
    Remainder,
    /// The received word at each root of g(x)
    Syndrome,
    /// The search for the roots of a locator
    Chien,
    /// A field element times a constant
    Multiplier,
    /// A RAM that stores codewords, and corrects what it reads
    Ram,
}

/// How a decoder finds the errors.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
#[strum(serialize_all = "kebab-case")]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Architecture {
    /// Shift the syndrome past a pattern detector: binary cyclic codes
    Meggitt,
    /// Closed forms: narrow-sense binary BCH with t <= 3
    Peterson,
    /// An iterative solver: any BCH or Reed-Solomon code
    BerlekampMassey,
    /// Look the syndrome up: short binary codes
    Table,
    /// Shift the syndrome until it is the burst itself: codes with burst=
    Trapping,
    /// Test every position at once: binary BCH with t = 2, Reed-Solomon with t <= 2
    ClosedForm,
}

/// How a decoder's port holds a soft value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display)]
#[strum(serialize_all = "kebab-case")]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub(crate) enum SoftFormat {
    /// Positive for 1, as in a generated core
    #[default]
    TwosComplement,
    /// Unsigned, from all zeros for a sure 0 to all ones for a sure 1
    Offset,
    /// The top bit is set for 0, and the others are the size
    SignMagnitude,
}

/// What a core is tuned for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display)]
#[strum(serialize_all = "kebab-case")]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Optimize {
    /// The fewest cells: up to 8 levels of LUTs between registers
    #[default]
    Area,
    /// A higher clock rate: 2 levels
    Speed,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            core: CoreKind::default(),
            name: None,
            architecture: None,
            parallel: None,
            msb_first: false,
            optimize: Optimize::default(),
            logic_levels: None,
            lut_inputs: None,
            erasures: false,
            low_latency: false,
            strip_parity: false,
            combinational: false,
            no_backpressure: false,
            interleave: 1,
            variable_length: false,
            min_length: None,
            modes: Vec::new(),
            tag_bits: None,
            error_mask: false,
            syndrome: false,
            positions: false,
            depth: None,
            byte_writes: false,
            scrub: false,
            whole_bytes: false,
            lsb_first: false,
            premultiplied: false,
            soft_bits: None,
            soft_format: None,
            traceback: None,
            clocks_per_bit: None,
            timescale: None,
        }
    }
}

impl Options {
    /// The options that differ from their defaults, each as a flag with its value.
    pub(crate) fn flags(&self) -> Vec<String> {
        // No field is left out here, so a new one cannot be forgotten below.
        let &Self {
            core,
            ref name,
            architecture,
            parallel,
            msb_first,
            optimize,
            logic_levels,
            lut_inputs,
            erasures,
            low_latency,
            strip_parity,
            combinational,
            no_backpressure,
            interleave,
            variable_length,
            min_length,
            ref modes,
            tag_bits,
            error_mask,
            syndrome,
            positions,
            depth,
            byte_writes,
            scrub,
            whole_bytes,
            lsb_first,
            premultiplied,
            soft_bits,
            soft_format,
            traceback,
            clocks_per_bit,
            ref timescale,
        } = self;
        let switch = |flag: &str, on: bool| on.then(|| flag.to_string());
        let flags = [
            (core != CoreKind::default()).then(|| format!("--core {}", core)),
            name.as_ref().map(|name| format!("--name {name}")),
            architecture.map(|architecture| format!("--architecture {architecture}")),
            parallel.map(|lanes| format!("--parallel {lanes}")),
            switch("--msb-first", msb_first),
            (optimize != Optimize::default()).then(|| format!("--optimize {}", optimize)),
            logic_levels.map(|levels| format!("--logic-levels {levels}")),
            lut_inputs.map(|inputs| format!("--lut-inputs {inputs}")),
            switch("--erasures", erasures),
            switch("--low-latency", low_latency),
            switch("--strip-parity", strip_parity),
            switch("--combinational", combinational),
            switch("--no-backpressure", no_backpressure),
            (interleave != 1).then(|| format!("--interleave {}", interleave)),
            switch("--variable-length", variable_length),
            min_length.map(|symbols| format!("--min-length {symbols}")),
            tag_bits.map(|bits| format!("--tag-bits {bits}")),
            switch("--error-mask", error_mask),
            switch("--syndrome", syndrome),
            switch("--positions", positions),
            depth.map(|words| format!("--depth {words}")),
            switch("--byte-writes", byte_writes),
            switch("--scrub", scrub),
            switch("--whole-bytes", whole_bytes),
            switch("--lsb-first", lsb_first),
            switch("--premultiplied", premultiplied),
            soft_bits.map(|bits| format!("--soft-bits {bits}")),
            soft_format.map(|format| format!("--soft-format {format}")),
            traceback.map(|steps| format!("--traceback {steps}")),
            clocks_per_bit.map(|clocks| format!("--clocks-per-bit {clocks}")),
            timescale.as_ref().map(|timescale| format!("--timescale {timescale}")),
        ];
        let modes =
            modes.iter().map(|code| format!("--mode {}", shell_word(&code.name_with_standard())));
        flags.into_iter().flatten().chain(modes).collect()
    }

    /// The fields that choose a circuit, and change nothing on its ports.
    #[cfg(feature = "cli")]
    pub(crate) const OF_OUR_CIRCUITS: [&str; 8] = [
        "architecture",
        "optimize",
        "logic_levels",
        "lut_inputs",
        "clocks_per_bit",
        "min_length",
        "name",
        "timescale",
    ];

    /// These options with each of [`OF_OUR_CIRCUITS`](Self::OF_OUR_CIRCUITS) at its default.
    pub(crate) fn of_the_ports(&self) -> Self {
        Self {
            architecture: None,
            optimize: Optimize::default(),
            logic_levels: None,
            lut_inputs: None,
            clocks_per_bit: None,
            min_length: None,
            name: None,
            timescale: None,
            ..self.clone()
        }
    }
}
