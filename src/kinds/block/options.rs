//! The options of a block code's encoder or decoder.

use crate::code::Code;
use crate::error::Result;
use crate::interface::{Architecture, CoreKind};
use crate::kind::Given;

/// Each field is the public option of that name.
#[derive(Clone, Default)]
pub(crate) struct BlockOptions {
    pub is_decoder: bool,
    pub combinational: bool,
    pub architecture: Option<Architecture>,
    pub parallel: Option<usize>,
    pub msb_first: bool,
    pub erasures: bool,
    pub low_latency: bool,
    pub strip_parity: bool,
    pub no_backpressure: bool,
    pub interleave: usize,
    pub variable_length: bool,
    pub min_length: Option<usize>,
    pub modes: Vec<Code>,
    pub tag_bits: usize,
    pub error_mask: bool,
    pub syndrome: bool,
    pub positions: bool,
    pub whole_bytes: bool,
    pub lsb_first: bool,
}

impl BlockOptions {
    pub fn take(given: &mut Given, core: CoreKind) -> Result<Self> {
        let combinational = given.take(|o| &mut o.combinational);
        let (is_decoder, has_streams) = (core == CoreKind::Decoder, !combinational);
        given.take_budget_if(has_streams);
        let options = Self {
            is_decoder,
            combinational,
            architecture: given.take_if(is_decoder, |o| &mut o.architecture),
            parallel: given.take(|o| &mut o.parallel),
            msb_first: given.take(|o| &mut o.msb_first),
            erasures: given.take_if(is_decoder, |o| &mut o.erasures),
            low_latency: given.take_if(is_decoder && has_streams, |o| &mut o.low_latency),
            strip_parity: given.take_if(is_decoder, |o| &mut o.strip_parity),
            no_backpressure: given.take_if(has_streams, |o| &mut o.no_backpressure),
            interleave: given.take_if(has_streams, |o| &mut o.interleave),
            variable_length: given.take_if(has_streams, |o| &mut o.variable_length),
            min_length: given.take_if(is_decoder && has_streams, |o| &mut o.min_length),
            modes: given.take_if(has_streams, |o| &mut o.modes),
            tag_bits: given.take_tag_bits_if(has_streams)?,
            error_mask: given.take_if(is_decoder, |o| &mut o.error_mask),
            syndrome: given.take_if(is_decoder, |o| &mut o.syndrome),
            positions: given.take_if(is_decoder && has_streams, |o| &mut o.positions),
            whole_bytes: given.take_if(has_streams, |o| &mut o.whole_bytes),
            lsb_first: given.take_if(has_streams, |o| &mut o.lsb_first),
        };
        let clockless = if combinational { "combinational " } else { "" };
        given.refuse_the_rest(&format!("{clockless}{core} core")).map(|()| options)
    }
}
