//! A finished circuit, with what is known about it.

use std::fmt;
use std::sync::Arc;

use itertools::Itertools;

use super::{Kind, Timing};
use crate::circuit::ports;
use crate::error::{Context, ErrorKind, Result, bail};
use crate::interface::{Interface, Options, Port, Role, Shape};
use crate::netlist::{Netlist, SignalId, check_timescale};
use crate::text::plural;

/// A generated circuit.
///
/// ```
/// let core = fecgen::Core::new(&"bch:15,5".parse()?, &fecgen::Options::default())?;
/// assert_eq!(core.name(), "bch_15_5_decoder");
/// assert!(core.verilog().contains("module bch_15_5_decoder("));
/// # Ok::<(), fecgen::Error>(())
/// ```
pub struct Core {
    pub(crate) kind: Arc<dyn Kind>,
    pub(crate) interface: Interface,
    /// The options as they were given, for the command that makes the core again.
    pub(crate) options: Options,
    pub(crate) netlist: Netlist,
    pub(crate) timing: Timing,
}

impl Core {
    /// Builds the circuit of a kind, which `options` chose.
    pub(crate) fn of(kind: Arc<dyn Kind>, options: &Options) -> Result<Self> {
        Self::build(kind, options).or_kind(ErrorKind::Options)
    }

    fn build(kind: Arc<dyn Kind>, options: &Options) -> Result<Self> {
        let (interface, mut timing) = (kind.interface().clone(), Timing::of(0));
        let timescale = options.timescale.as_deref().map(check_timescale).transpose()?;

        let options = Options { timescale, ..options.clone() };
        let netlist = ports::build(&interface, &kind.summary(), ports::budget(&options)?, |m| {
            timing = kind.build(m)
        });
        netlist.check_name(&interface.name)?;
        Ok(Self { kind, interface, options, netlist, timing })
    }

    /// The name of the top module.
    pub fn name(&self) -> &str {
        &self.interface.name
    }

    /// The ports of the top module, in the order of the Verilog.
    ///
    /// ```
    /// let core = fecgen::Core::named("dvb-t", &fecgen::Options::default())?;
    /// let status = core.ports().iter().find(|port| port.name == "m_axis_tuser").unwrap();
    /// assert_eq!((status.is_input, status.width), (false, 5));
    /// # Ok::<(), fecgen::Error>(())
    /// ```
    pub fn ports(&self) -> &[Port] {
        &self.interface.ports
    }

    /// The clocks from a word's first input to its first output, when nothing pauses.
    /// Where words vary in length, it is that of the longest. For a link it is a bound.
    pub fn latency(&self) -> usize {
        self.timing.latency
    }

    /// The clocks from a block's first output beat to its last, both counted, when nothing pauses.
    pub(crate) fn output_clocks(&self) -> usize {
        self.timing.output_clocks
    }

    /// Where words vary in length: a word with fewer beats than this still takes so many clocks.
    pub fn fewest_clocks_per_word(&self) -> usize {
        if self.interface.shape.is_flexible() {
            self.timing.fewest_clocks
        } else {
            self.clocks_per_word()
        }
    }

    /// The clocks from one codeword to the next, when nothing pauses. Where words vary in length, they are the longest.
    /// A CRC's words have no longest, so it gives the 1 that each beat takes. A convolutional code gives the clocks
    /// that a bit of the message takes, rounded to the nearest. For interleaved words it is the mean, rounded up.
    pub fn clocks_per_word(&self) -> usize {
        let Shape { symbols_in, symbols_out, is_endless, .. } = self.interface.shape;
        let bits = symbols_in.min(symbols_out);
        match self.interface.rate {
            _ if !self.kind.is_one_for_one() => self.timing.output_clocks,
            Some(_) => (self.timing.output_clocks + bits / 2) / bits,
            None if is_endless => 1,
            None => self.interface.clocks_per_word(),
        }
    }

    /// The clocks from one block of interleaved codewords to the next. Without interleaving, a block is one word.
    pub fn clocks_per_block(&self) -> usize {
        if self.interface.shape.is_endless || !self.kind.is_one_for_one() {
            self.clocks_per_word()
        } else {
            self.interface.clocks_per_block()
        }
    }

    /// The whole core as Verilog-2005. The same code and options always give the same text.
    pub fn verilog(&self) -> String {
        // This command writes nothing else, and so spares a testbench that has the user's words.
        let header = self.header_with("// ", "generate", " --hdl-only");
        format!("{header}// {}\n\n{}", self.timing(), self.modules(self.name()))
    }

    /// The whole core as VHDL that is valid as VHDL-93 and 2008, with the ports of the Verilog.
    /// It fails if VHDL does not allow the core's name, or if the core was given a `timescale`.
    ///
    /// ```
    /// let core = fecgen::Core::named("bch:15,5", &fecgen::Options::default())?;
    /// assert!(core.vhdl()?.contains("entity bch_15_5_decoder is"));
    /// # Ok::<(), fecgen::Error>(())
    /// ```
    pub fn vhdl(&self) -> Result<String> {
        if self.options.timescale.is_some() {
            bail!(Options: "--timescale is a directive of Verilog, and VHDL needs none; leave it out");
        }
        let header = self.header_with("-- ", "generate", " --language vhdl --hdl-only");
        let order = "Each unit comes before those that use it, so the top entity is last.";
        Ok(format!(
            "{header}-- {}\n-- {order}\n\n{}",
            self.timing(),
            self.netlist.vhdl(self.name())?
        ))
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
        if let Some(headline) = self.kind.headline() {
            return headline;
        }
        if self.interface.has_addresses() {
            let latency = plural(self.latency(), "clock");
            return format!(
                "It takes a read and a write on every clock, and a read has a latency of {latency}."
            );
        }
        if !self.netlist.is_clocked() {
            return "It is combinational.".into();
        }
        if self.interface.shape.is_endless {
            return format!(
                "Its packets have any length, and its latency is {}.",
                plural(self.latency(), "clock")
            );
        }
        format!(
            "It takes {} every {}, with a latency of {}.",
            match self.interface.shape.depth {
                _ if self.interface.shape.is_flexible() => "its longest word".into(),
                1 => "a word".into(),
                depth => format!("a block of {depth} words"),
            },
            match self.clocks_per_block() {
                1 => "clock".into(),
                clocks => plural(clocks, "clock"),
            },
            plural(self.latency(), "clock")
        )
    }

    /// The registers that the budget of levels could not be met for, each with its own levels.
    #[cfg(feature = "cli")]
    pub(crate) fn deep_loops(&self) -> impl Iterator<Item = (String, usize)> {
        self.netlist.too_deep.iter().map(|&(id, levels)| (self.netlist.path(id), levels))
    }

    /// Names the deepest of those registers in each stage in one sentence, if there are any.
    pub(crate) fn deep_loops_text(&self) -> Option<String> {
        let netlist = &self.netlist;
        let stages =
            netlist.too_deep.iter().into_group_map_by(|&&(id, _)| netlist.signals[id].module);
        let describe = |(_, registers): (_, Vec<&(SignalId, usize)>)| {
            let &&(id, levels) = registers.iter().rev().max_by_key(|(_, levels)| levels)?;
            let others =
                (registers.len() > 1).then(|| format!(" and {} more", registers.len() - 1));
            Some(format!("{}{} (up to {levels})", netlist.path(id), others.unwrap_or_default()))
        };
        let listed = stages.into_iter().sorted().filter_map(describe).join(", ");
        let budget = plural(netlist.budget.levels, "LUT");
        (!listed.is_empty())
            .then(|| format!("Loops that cannot be cut are deeper than {budget}, at {listed}."))
    }

    /// The first lines of every generated file, each after `comment`.
    pub(crate) fn header(&self, comment: &str) -> String {
        self.header_with(comment, "generate", "")
    }

    /// Those lines, for a file that another command makes.
    #[cfg(feature = "cli")]
    pub(crate) fn header_of(&self, command: &str) -> String {
        self.header_with("", command, "")
    }

    /// `options` is empty, or starts with a space.
    fn header_with(&self, comment: &str, command: &str, options: &str) -> String {
        let lines = [
            concat!(
                "Generated by fecgen ",
                env!("CARGO_PKG_VERSION"),
                ". It is yours to use, with no conditions."
            ),
            &format!("To make it again: fecgen {command} {}{options}", self.arguments()),
        ];
        lines.map(|line| format!("{comment}{line}\n")).concat()
    }

    /// The arguments that make this core on the command line.
    pub(crate) fn arguments(&self) -> String {
        self.arguments_with(&self.options)
    }

    pub(crate) fn arguments_with(&self, options: &Options) -> String {
        itertools::join([self.kind.subject()].into_iter().chain(options.flags()), " ")
    }

    /// One sentence on what the core is.
    pub(crate) fn summary(&self) -> &str {
        &self.netlist.modules[crate::netlist::TOP].summary
    }

    /// The signal of the port with this role, if the core has one. The clock is no signal.
    pub(crate) fn pin(&self, role: Role) -> Option<SignalId> {
        self.netlist.port(self.interface.port(role)?.name)
    }

    /// Each port but the clock, with its signal.
    pub(crate) fn pins(&self) -> impl Iterator<Item = (&Port, SignalId)> {
        self.interface.ports.iter().filter_map(|port| Some((port, self.netlist.port(port.name)?)))
    }
}

impl fmt::Debug for Core {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Core({})", self.arguments())
    }
}
