//! The ways in which someone else's core may differ from ours, beside the names of its ports.

#[cfg(feature = "cli")]
const LONGEST_WAIT: i64 = 1_000_000;

/// What must be known to judge a core.
#[derive(Clone, Default, PartialEq)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[cfg_attr(feature = "cli", command(about = None, long_about = None))]
pub(crate) struct Protocol {
    /// For a core with no output strobe: its output follows its input by so many clocks
    #[cfg_attr(feature = "cli", arg(long, value_name = "CLOCKS", value_parser = clap::value_parser!(u32).range(..=LONGEST_WAIT)))]
    pub latency: Option<u32>,

    /// Encoder: after the message, the input has a beat of zeros for each beat of parity
    #[cfg_attr(feature = "cli", arg(long, conflicts_with = "combinational"))]
    pub parity_slots: bool,

    /// Circuit or CRC block: first empties the register by itself, with enable low too
    #[cfg_attr(feature = "cli", arg(long, conflicts_with = "combinational"))]
    pub first_clears: bool,

    /// RAM: reset leaves the words unknown, so each is written first
    #[cfg_attr(feature = "cli", arg(long))]
    pub no_clearing: bool,

    /// A word comes out only when so many more have gone in
    #[cfg_attr(feature = "cli", arg(long, value_name = "N", default_value_t = 0, conflicts_with = "combinational", value_parser = clap::value_parser!(u32).range(..=1000)))]
    pub push_words: u32,

    /// Judge only what the code promises: words within t, and the flag at t + 1 errors where d is even
    #[cfg_attr(feature = "cli", arg(long))]
    pub guaranteed_only: bool,

    /// The clocks without progress that count as a hang [default: 10000, and 64 for each beat of a word]
    #[cfg_attr(feature = "cli", arg(long, value_name = "CLOCKS", value_parser = clap::value_parser!(u32).range(1..=100_000_000)))]
    pub patience: Option<u32>,
}

/// What must be known to drive a core.
#[derive(Clone, PartialEq)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[cfg_attr(feature = "cli", command(about = None, long_about = None))]
pub(crate) struct DriverConstraints {
    /// The fewest idle clocks after each input beat
    #[cfg_attr(feature = "cli", arg(long, value_name = "CLOCKS", default_value_t = 0, conflicts_with = "combinational", value_parser = clap::value_parser!(u32).range(..=LONGEST_WAIT)))]
    pub symbol_gap: u32,

    /// The fewest idle clocks between input words
    #[cfg_attr(feature = "cli", arg(long, value_name = "CLOCKS", default_value_t = 0, conflicts_with = "combinational", value_parser = clap::value_parser!(u32).range(..=LONGEST_WAIT)))]
    pub word_gap: u32,

    /// Pause the input only between words
    #[cfg_attr(feature = "cli", arg(long, conflicts_with = "combinational"))]
    pub unbroken_words: bool,

    /// Where packets have any length: the fewest symbols that the core takes
    #[cfg_attr(feature = "cli", arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..=1 << 16)))]
    pub shortest_packet: u32,

    /// Where packets have any length: the most symbols that the core takes
    #[cfg_attr(feature = "cli", arg(long, value_name = "N"))]
    pub longest_packet: Option<u32>,

    /// How long each reset lasts
    #[cfg_attr(feature = "cli", arg(long, value_name = "CLOCKS", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..=1000)))]
    pub reset_clocks: u32,

    /// Reset only at the start, and never in mid-word
    #[cfg_attr(feature = "cli", arg(long))]
    pub reset_once: bool,
}

impl Default for DriverConstraints {
    fn default() -> Self {
        Self {
            symbol_gap: 0,
            word_gap: 0,
            unbroken_words: false,
            shortest_packet: 1,
            longest_packet: None,
            reset_clocks: 1,
            reset_once: false,
        }
    }
}

fn switch(flag: &str, is_on: bool) -> Option<String> {
    is_on.then(|| flag.into())
}

fn valued(flag: &str, value: u32, default: u32) -> Option<String> {
    (value != default).then(|| format!("{flag} {value}"))
}

impl Protocol {
    /// Lists the options that differ from their defaults, each as a flag with its value.
    pub fn flags(&self) -> Vec<String> {
        let flags = [
            self.latency.map(|clocks| format!("--latency {clocks}")),
            switch("--parity-slots", self.parity_slots),
            switch("--first-clears", self.first_clears),
            switch("--no-clearing", self.no_clearing),
            valued("--push-words", self.push_words, 0),
            switch("--guaranteed-only", self.guaranteed_only),
            self.patience.map(|clocks| format!("--patience {clocks}")),
        ];
        flags.into_iter().flatten().collect()
    }
}

impl DriverConstraints {
    pub fn flags(&self) -> Vec<String> {
        let flags = [
            valued("--symbol-gap", self.symbol_gap, 0),
            valued("--word-gap", self.word_gap, 0),
            switch("--unbroken-words", self.unbroken_words),
            valued("--shortest-packet", self.shortest_packet, 1),
            self.longest_packet.map(|symbols| format!("--longest-packet {symbols}")),
            valued("--reset-clocks", self.reset_clocks, 1),
            switch("--reset-once", self.reset_once),
        ];
        flags.into_iter().flatten().collect()
    }
}
