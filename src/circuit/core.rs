//! A finished circuit, with what is known about it.

use std::fmt;

use super::{
    Architecture, CoreKind, Options, Plan, Shape, Timing, blocks, decoder, encoder, plan, ports,
};
use crate::code::{Code, Family};
use crate::error::{Result, bail};
use crate::field::{Field, Symbol};
use crate::netlist::{Builder, Netlist};
use crate::text::plural;

/// A generated circuit.
///
/// ```
/// let core = fecgen::Core::new(&"bch:15,5".parse()?, &fecgen::Options::default())?;
/// assert_eq!(core.name(), "bch_15_5_decoder");
/// assert!(core.verilog().contains("module bch_15_5_decoder ("));
/// # Ok::<(), fecgen::Error>(())
/// ```
pub struct Core {
    pub(crate) name: String,
    pub(crate) timing: Timing,
    pub(crate) clocks_per_word: usize,
    pub(crate) subject: Subject,
    pub(crate) options: Options,
    pub(crate) netlist: Netlist,
    /// The layout of the stream ports, if the core has them.
    pub(crate) shape: Option<Shape>,
    pub(crate) keeps_failed_words: bool,
}

/// What a core was made from.
pub(crate) enum Subject {
    Code(Code),
    Multiplier { field: Field, constant: Symbol },
}

impl Core {
    /// Builds a core for a code. Fails, naming the option, if the options do not suit it.
    pub fn new(code: &Code, options: &Options) -> Result<Self> {
        let options = &options.checked()?;
        let plan = Plan::new(code, options)?;
        let (shape, n) = (plan.shape, code.n());
        let mut timing = Timing::of(0);
        let netlist = Netlist::build(&summary(&plan), |m| {
            timing = build(m, &plan);
            m.explain_ports(|port| ports::explain(options, plan.keeps_failed_words(), port));
        });
        let streams =
            matches!(options.core, CoreKind::Decoder | CoreKind::Encoder) && !options.combinational;
        let clocks_per_word = shape.beats(n) + usize::from(options.core == CoreKind::Chien);
        let stem = match code.preset() {
            Some(preset) => preset.name.replace('-', "_"),
            None => format!(
                "{}_{n}_{}",
                code.family_name().split(':').next().unwrap_or_default(),
                code.k()
            ),
        };
        let name = options.name.clone().unwrap_or_else(|| format!("{stem}_{}", options.core));
        netlist.check_name(&name)?;
        let (subject, options) = (Subject::Code(code.clone()), options.clone());
        Ok(Self {
            name,
            timing,
            clocks_per_word,
            subject,
            options,
            netlist,
            shape: streams.then_some(shape),
            keeps_failed_words: plan.keeps_failed_words(),
        })
    }

    /// Whether [`new`](Self::new) would accept the options, but for the name.
    #[cfg(test)]
    pub(crate) fn accepts(code: &Code, options: &Options) -> bool {
        Plan::new(code, options).is_ok()
    }

    /// Builds the multiplier by `constant` in a field GF(2^m). Of the options, only the name applies.
    pub fn multiplier(field: &Field, constant: Symbol, options: &Options) -> Result<Self> {
        let options = Options { core: CoreKind::Multiplier, ..options.checked()? };
        plan::check_flags(&options)?;
        if field.characteristic() != 2 {
            bail!("{field} is software only, since it has odd characteristic");
        }
        field.check_symbols(&[constant])?;
        let power = field.power_name(constant);
        let summary = format!(
            "Multiplies by {power} in {}. Bit i is the coefficient of a^i.",
            field_text(field)
        );
        let netlist = Netlist::build(&summary, |m| {
            blocks::multiplier(m, field, constant);
            m.explain_ports(|port| ports::explain(&options, true, port));
        });
        let name = options
            .name
            .clone()
            .unwrap_or_else(|| format!("gf{}_times_{}", field.size(), power.replace('^', "")));
        netlist.check_name(&name)?;
        let subject = Subject::Multiplier { field: field.clone(), constant };
        Ok(Self {
            name,
            timing: Timing::of(0),
            clocks_per_word: 1,
            subject,
            options,
            netlist,
            shape: None,
            keeps_failed_words: true,
        })
    }

    /// The name of the top module.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The clocks from a word's first input to its first output, when nothing pauses.
    pub fn latency(&self) -> usize {
        self.timing.latency
    }

    /// The clocks from a block's first output beat to its last, both counted, when nothing pauses.
    pub(crate) fn output_clocks(&self) -> usize {
        self.timing.output_clocks
    }

    /// Whether a word that fails comes out as it went in.
    pub(crate) fn keeps_failed_words(&self) -> bool {
        self.keeps_failed_words
    }

    /// The clocks from one codeword to the next, when nothing pauses.
    pub fn clocks_per_word(&self) -> usize {
        self.clocks_per_word
    }

    /// The whole core as Verilog-2005. The same code and options always give the same text.
    pub fn verilog(&self) -> String {
        format!("{}// {}\n\n{}", self.header("// "), self.timing(), self.modules(&self.name))
    }

    /// The Verilog with no header, and with the top module under any name.
    pub(crate) fn modules(&self, name: &str) -> String {
        self.timescale_directive() + &self.netlist.verilog(name)
    }

    /// With a blank line after it; nothing without `--timescale`.
    pub(crate) fn timescale_directive(&self) -> String {
        self.options
            .timescale
            .iter()
            .map(|timescale| format!("`timescale {timescale}\n\n"))
            .collect()
    }

    /// The rate and latency in one sentence.
    pub(crate) fn timing(&self) -> String {
        if !self.netlist.is_clocked() {
            return "It is combinational.".into();
        }
        format!(
            "It takes a word every {}, with a latency of {}.",
            plural(self.clocks_per_word, "clock"),
            plural(self.latency(), "clock")
        )
    }

    /// The first lines of every generated file, each after `comment`.
    pub(crate) fn header(&self, comment: &str) -> String {
        let lines = [
            concat!(
                "Generated by fecgen ",
                env!("CARGO_PKG_VERSION"),
                ". It is yours to use, with no conditions."
            ),
            &format!("To make it again: fecgen generate {}", self.arguments()),
        ];
        lines.map(|line| format!("{comment}{line}\n")).concat()
    }

    /// The arguments that make this core on the command line.
    pub(crate) fn arguments(&self) -> String {
        let (subject, constant) = match &self.subject {
            Subject::Code(code) => (code.to_string(), None),
            Subject::Multiplier { field, constant } => {
                (field.to_string(), Some(format!("--by {constant}")))
            }
        };
        itertools::join(std::iter::once(subject).chain(self.options.flags()).chain(constant), " ")
    }

    /// One sentence on what the core is.
    pub(crate) fn summary(&self) -> &str {
        &self.netlist.modules[crate::netlist::TOP].summary
    }

    /// The field of the signals that are shown as elements.
    pub(crate) fn field(&self) -> &Field {
        match &self.subject {
            Subject::Code(code) => code.field(),
            Subject::Multiplier { field, .. } => field,
        }
    }

    pub(crate) fn code(&self) -> Option<&Code> {
        match &self.subject {
            Subject::Code(code) => Some(code),
            Subject::Multiplier { .. } => None,
        }
    }
}

impl fmt::Debug for Core {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Core({})", self.arguments())
    }
}

fn build(m: &mut Builder, plan: &Plan) -> Timing {
    let Plan { code, options, .. } = *plan;
    match options.core {
        CoreKind::Decoder if options.combinational => blocks::combinational_decoder(m, plan),
        CoreKind::Encoder if options.combinational => blocks::combinational_encoder(m, plan),
        CoreKind::Decoder => return decoder::build(m, plan),
        CoreKind::Encoder => return encoder::build(m, plan),
        CoreKind::Remainder => blocks::remainder(m, code, options.premultiplied),
        CoreKind::Syndrome => blocks::syndromes(m, code),
        CoreKind::Chien => blocks::chien(m, code),
        CoreKind::Multiplier => unreachable!("the plan refuses it"),
    }
    Timing::of(match options.core {
        CoreKind::Remainder | CoreKind::Syndrome => code.n(),
        CoreKind::Chien => 2,
        _ => 0,
    })
}

fn field_text(field: &Field) -> String {
    format!("GF({}) with polynomial {}", field.size(), field.polynomial_number())
}

fn summary(plan: &Plan) -> String {
    let code = plan.code;
    let what = match (plan.options.core, plan.architecture) {
        (CoreKind::Decoder, Architecture::Meggitt) => "Meggitt decoder",
        (CoreKind::Decoder, Architecture::Peterson) => "Peterson decoder",
        (CoreKind::Decoder, Architecture::BerlekampMassey) => "Berlekamp-Massey decoder",
        (CoreKind::Decoder, Architecture::Table) => "Syndrome-table decoder",
        (CoreKind::Encoder, _) => "Encoder",
        (CoreKind::Remainder, _) => "Divider by g(x)",
        (CoreKind::Syndrome, _) => "Syndrome circuit",
        (CoreKind::Chien | CoreKind::Multiplier, _) => "Chien search",
    };
    let family = match code.family() {
        Family::Bch => "BCH",
        Family::ReedSolomon | Family::RsEval => "Reed-Solomon",
        Family::Cyclic => "cyclic",
        Family::Hamming => "Hamming",
        Family::Secded => "Hsiao SECDED",
        Family::Linear => "linear",
    };
    let detail = match (code.roots(), code.generator()) {
        (Some(roots), _) => format!(" Its roots lie in {}.", field_text(&roots.field)),
        (None, Some(generator)) => format!(" Its generator is {}.", generator.to_hex()),
        (None, None) => String::new(),
    };
    format!(
        "{what} for the ({}, {}) {family} code, which corrects {}.{detail}",
        code.n(),
        code.k(),
        plural(code.t(), "error")
    )
}
