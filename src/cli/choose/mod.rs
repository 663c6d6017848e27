//! `fecgen choose`: the codes that meet a target on a channel.

mod families;
mod rates;

use std::io::{self, Write};
use std::ops::ControlFlow;

use clap::builder::RangedU64ValueParser;
use clap::{ArgGroup, Args};
use serde::Serialize;

use self::families::{CodeFamily, STRONGEST, families};
use self::rates::{rates, word_error_rate};
use super::Exit;
use super::ber::parse_decibels;
use super::progress::remark;
use crate::code::Code;
use crate::error::Result;
use crate::interface::Options;
use crate::kind::Core;
use crate::parallel;
use crate::sim::Gates;
use crate::text::{Table, json_line};
use crate::verify::ber::bit_error_probability;

const MOST_DATA_BITS: u64 = 1 << 16;

/// List the codes that meet a target on a channel, the cheapest first
///
/// Each family has its weakest code that will do: BCH, Reed-Solomon with a few sizes of symbol, and for up to 256 bits the memory codes.
#[derive(Args)]
#[command(group(ArgGroup::new("channel").required(true)), group(ArgGroup::new("target").required(true)))]
#[command(after_help = "Examples:
  fecgen choose --data-bits 4096 --p 1e-4 --word-error-rate 1e-12
  fecgen choose --data-bits 64 --p 1e-9 --word-error-rate 1e-13
  fecgen choose --data-bits 1504 --ebn0 7 --bit-error-rate 1e-10 --json")]
pub(super) struct Choose {
    /// The bits of data in a block, up to 65536
    #[arg(long, value_name = "K", value_parser = RangedU64ValueParser::<usize>::from(1..=MOST_DATA_BITS))]
    data_bits: usize,

    /// Binary symmetric channel: the chance that a bit is flipped
    #[arg(long, group = "channel", value_parser = |text: &str| parse_below(text, 0.5))]
    p: Option<f64>,

    /// BPSK in Gaussian noise with hard decisions: Eb/N0 in dB, for each bit of the message
    #[arg(long, value_name = "DB", group = "channel", allow_negative_numbers = true, value_parser = parse_decibels)]
    ebn0: Option<f64>,

    /// The most blocks that may come out wrong, flagged or not, as a share of all
    #[arg(long, value_name = "W", group = "target", value_parser = |text: &str| parse_below(text, 1.0))]
    word_error_rate: Option<f64>,

    /// The most bits that may come out wrong, as a share of all
    #[arg(long, value_name = "B", group = "target", value_parser = |text: &str| parse_below(text, 1.0))]
    bit_error_rate: Option<f64>,

    /// Write a JSON object for each code
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct ChosenCode {
    code: String,
    n: usize,
    k: usize,
    t: usize,
    symbol_bits: usize,
    /// It is the bits that are added, as a share of the data's.
    overhead: f64,
    p: f64,
    word_error_rate: f64,
    bit_error_rate: f64,
    miscorrection_rate: f64,
    is_exact: bool,
    latency: usize,
    clocks_per_word: usize,
    luts: usize,
    command: String,
}

fn parse_below(text: &str, limit: f64) -> Result<f64, String> {
    let value = text.trim().parse().ok().filter(|value| (1e-200..limit).contains(value));
    value.ok_or_else(|| format!("give a number from 1e-200 to below {limit}, such as 1e-6"))
}

impl Choose {
    pub fn run(self) -> Result<Exit> {
        let mut choices = Vec::new();
        let best = |family: CodeFamily| {
            let (name, code) = family.codes().find(|(_, code)| self.is_met_by(code))?;
            Some(
                self.choice(&code, family.is_combinational)
                    .map_err(|error| format!("{name} meets the target, but has no core: {error}")),
            )
        };
        parallel::in_order(
            parallel::all_threads(),
            families(self.data_bits).into_iter(),
            best,
            |best| {
                match best {
                    Some(Ok(choice)) => choices.push(choice),
                    Some(Err(reason)) => remark(reason),
                    None => {}
                }
                ControlFlow::Continue(())
            },
        );
        if choices.is_empty() {
            remark(format_args!(
                "No code that corrects up to {STRONGEST} errors meets that target. Try another --data-bits, or measure a link such as ccsds-tm with `fecgen ber`."
            ));
            return Ok(Exit::Failure);
        }
        choices.sort_by_key(|choice| choice.luts);
        let mut out = io::stdout();
        match self.json {
            true => choices.iter().try_for_each(|choice| writeln!(out, "{}", json_line(choice)))?,
            false => write!(out, "{}", report(&choices))?,
        }
        Ok(Exit::Success)
    }

    fn p_for(&self, code: &Code) -> f64 {
        let rate = code.k() as f64 / code.n() as f64;
        self.p
            .or(self.ebn0.map(|decibels| bit_error_probability(decibels, rate)))
            .expect("clap asks for one")
    }

    fn is_met_by(&self, code: &Code) -> bool {
        let (p, bits) = (self.p_for(code), (code.n() * code.symbol_bits()) as f64);
        let words = word_error_rate(code, p);
        // A wrong word has more than t wrong bits, which spares most codes the longer sum.
        let meets =
            |most| words * (code.t() + 1) as f64 / bits <= most && rates(code, p).bit <= most;
        self.word_error_rate.is_none_or(|most| words <= most)
            && self.bit_error_rate.is_none_or(meets)
    }

    fn choice(&self, code: &Code, combinational: bool) -> Result<ChosenCode> {
        let core = Core::new(code, &Options { combinational, ..Options::default() })?;
        let (p, symbol_bits) = (self.p_for(code), code.symbol_bits());
        let rates = rates(code, p);
        Ok(ChosenCode {
            code: code.to_string(),
            n: code.n(),
            k: code.k(),
            t: code.t(),
            symbol_bits,
            overhead: (code.n() * symbol_bits) as f64 / self.data_bits as f64 - 1.0,
            p,
            word_error_rate: word_error_rate(code, p),
            bit_error_rate: rates.bit,
            miscorrection_rate: rates.miscorrection,
            is_exact: rates.is_exact,
            latency: core.latency(),
            clocks_per_word: core.clocks_per_word(),
            luts: Gates::new(&core.netlist).estimated_luts(),
            command: format!("fecgen generate {}", core.arguments()),
        })
    }
}

fn report(choices: &[ChosenCode]) -> String {
    let headings = [
        "t",
        "overhead",
        "word errors",
        "bit errors",
        "miscorrected",
        "latency",
        "clocks a word",
        "LUTs",
        "command",
    ];
    let mut table = Table::new(headings);
    for choice in choices {
        let about = if choice.is_exact { "" } else { "~" };
        table.row([
            choice.t.to_string(),
            format!("{:.1}%", 100.0 * choice.overhead),
            format!("{:.2e}", choice.word_error_rate),
            format!("{about}{:.2e}", choice.bit_error_rate),
            format!("{about}{:.2e}", choice.miscorrection_rate),
            choice.latency.to_string(),
            choice.clocks_per_word.to_string(),
            choice.luts.to_string(),
            choice.command.clone(),
        ]);
    }
    let weights = match choices.iter().all(|choice| choice.is_exact) {
        true => "",
        false => "A rate with ~ is an estimate.\n",
    };
    format!(
        "{table}The LUTs are an estimate for the decoder; `fecgen synth` measures them.\n{weights}"
    )
}
