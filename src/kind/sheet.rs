//! What a data sheet asks of a kind of core.

use super::timing::Timing;

/// Each list is the bullets of a section, in Markdown.
pub(crate) trait Documented {
    /// The arguments that name the core's subject on the command line, quoted for a shell.
    fn subject(&self) -> String;

    /// Says in a sentence or two what the core is.
    fn summary(&self) -> String;

    /// Gives its rate in a sentence, unless it is a word every so many clocks.
    fn headline(&self) -> Option<String> {
        None
    }

    /// Gives the coded bits that it passes in a clock, if its ports do not show that.
    #[cfg(feature = "cli")]
    fn coded_bits_a_clock(&self) -> Option<f64> {
        None
    }

    /// A heading such as "Code", and the facts under it.
    fn facts(&self) -> (&'static str, Vec<String>);

    /// Gives those facts for a link's sheet, without advice on what the link may do itself.
    fn facts_in_link(&self) -> Vec<String> {
        self.facts().1
    }

    /// Says where each bit lies on the ports.
    fn bit_order(&self) -> Vec<String>;

    /// Gives the latency and the throughput of a core with a clock.
    fn timing(&self, timing: &Timing) -> Vec<String>;
}
