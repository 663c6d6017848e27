//! Long runs: their progress bar, and the options that they share.

use std::ops::ControlFlow;

use clap::Args;
use indicatif::ProgressBar;

use super::progress;
use crate::simd::Simd;
use crate::verify::Progress;
use crate::{interrupt, parallel};

/// Shows words as they are done, and stops the run on Ctrl-C.
pub(super) struct Watch(ProgressBar);

impl Watch {
    pub fn new(words: u64) -> Self {
        Self(progress::counting(words, "words"))
    }
}

impl Progress for Watch {
    fn words_done(&self, words: u64, _mismatches: u64) -> ControlFlow<()> {
        self.0.inc(words);
        if interrupt::happened() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

/// How much of the processor our simulator uses. Neither option changes a result.
#[derive(Args)]
pub(super) struct MachineArgs {
    /// Threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    pub threads: Option<u16>,

    /// Vector instructions to use: portable, avx2 or avx512 [default: the widest here]
    #[arg(long, value_name = "SET", value_parser = parse_simd)]
    pub simd: Option<Simd>,
}

impl MachineArgs {
    pub fn threads(&self) -> usize {
        self.threads.map_or_else(parallel::all_threads, usize::from)
    }

    pub fn simd(&self) -> Simd {
        self.simd.unwrap_or_else(Simd::widest)
    }
}

fn parse_simd(name: &str) -> Result<Simd, String> {
    let available = Simd::available();
    let found = available.iter().find(|simd| simd.to_string() == name);
    found
        .copied()
        .ok_or_else(|| format!("this processor has {}", itertools::join(&available, ", ")))
}

/// Reads a count such as 5000, 1_000_000 or 1e9.
pub(super) fn parse_count(text: &str) -> Result<u64, String> {
    match text.replace('_', "").parse::<f64>() {
        Ok(count) if (1.0..=1e15).contains(&count) && count.fract() == 0.0 => Ok(count as u64),
        _ => Err("give a whole number from 1 to 1e15".into()),
    }
}
