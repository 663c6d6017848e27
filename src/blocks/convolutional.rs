//! A convolutional code's encoder and its Viterbi decoder.

use rust_hdl::prelude::*;

use super::define::define_block;
use super::options_for;
use crate::error::{Result, bail};
use crate::interface::{CoreKind, Options};
use crate::kind::Core;

/// Defines a block with the ports that both have, and then its own.
macro_rules! define_convolutional_block {
    ($(#[$doc:meta])* $block:ident<$($width:ident of $port:ident),+> { $($own_ports:tt)* }) => {
        define_block! {
            $(#[$doc])*
            ///
            /// `SENT`, `KEEP` and `TAG` are the bits of the sent side's `tdata` and `tkeep`, and of `tdest`. A
            /// port that the core lacks has a width of 1, and is ignored or is zero.
            $block<$($width of $port),+> {
                /// Everything happens on its rising edge.
                clk: Signal<In, Clock>,
                /// Synchronous and active high. Give one clock of it before the first packet.
                rst: Signal<In, Bit>,
                /// An input beat is offered.
                s_axis_tvalid: Signal<In, Bit>,
                /// The core can take an input beat.
                s_axis_tready: Signal<Out, Bit>,
                /// Ends a packet. Held low, it makes the stream endless.
                s_axis_tlast: Signal<In, Bit>,
                /// The packet's tag, read with its first beat.
                s_axis_tdest: Signal<In, Bits<TAG>>,
                /// An output beat is offered.
                m_axis_tvalid: Signal<Out, Bit>,
                /// The sink can take an output beat.
                m_axis_tready: Signal<In, Bit>,
                /// Marks the last beat of an output packet.
                m_axis_tlast: Signal<Out, Bit>,
                /// The packet's tag.
                m_axis_tdest: Signal<Out, Bits<TAG>>,
                /// High on the clock after a beat that breaks the framing.
                framing_error: Signal<Out, Bit>,
                $($own_ports)*
            }
        }
    };
}

define_convolutional_block! {
    /// A bit of the message a beat in, and the bits to send out.
    ///
    /// ```
    /// use fecgen::blocks::ConvolutionalEncoder;
    ///
    /// let encoder = ConvolutionalEncoder::<2, 2, 1>::new("dvb-conv,rate=3/4", &Default::default())?;
    /// assert_eq!(encoder.core().latency(), 1);
    /// # Ok::<(), fecgen::Error>(())
    /// ```
    ConvolutionalEncoder<SENT of m_axis_tdata, KEEP of m_axis_tkeep, TAG of m_axis_tdest> {
        /// A bit of the message.
        s_axis_tdata: Signal<In, Bit>,
        /// The bits to send, the first lowest.
        m_axis_tdata: Signal<Out, Bits<SENT>>,
        /// The lanes in use.
        m_axis_tkeep: Signal<Out, Bits<KEEP>>,
    }
}

define_convolutional_block! {
    /// Soft values in, and a bit of the message a beat out. `ERRORS` is the bits of `m_axis_errors`.
    ///
    /// ```
    /// let decoder = fecgen::blocks::ViterbiDecoder::<6, 1, 1, 1>::new("ccsds-conv", &Default::default())?;
    /// assert_eq!(decoder.core().name(), "ccsds_conv_decoder");
    /// # Ok::<(), fecgen::Error>(())
    /// ```
    ViterbiDecoder<SENT of s_axis_tdata, KEEP of s_axis_tkeep, TAG of m_axis_tdest, ERRORS of m_axis_errors> {
        /// The received values in two's complement, the first lowest. A positive one says 1.
        s_axis_tdata: Signal<In, Bits<SENT>>,
        /// The lanes in use.
        s_axis_tkeep: Signal<In, Bits<KEEP>>,
        /// A bit of the message.
        m_axis_tdata: Signal<Out, Bit>,
        /// With `error_mask`, a bit for each generator whose value for this step had the wrong sign.
        m_axis_errors: Signal<Out, Bits<ERRORS>>,
    }
}

impl<const SENT: usize, const KEEP: usize, const TAG: usize> ConvolutionalEncoder<SENT, KEEP, TAG> {
    /// Fails if `name` is no convolutional code, if the options do not suit it, or if a width is wrong.
    pub fn new(name: &str, options: &Options) -> Result<Self> {
        Self::around(convolutional_core(name, CoreKind::Encoder, options)?)
    }
}

impl<const SENT: usize, const KEEP: usize, const TAG: usize, const ERRORS: usize>
    ViterbiDecoder<SENT, KEEP, TAG, ERRORS>
{
    /// Fails if `name` is no convolutional code, if the options do not suit it, or if a width is wrong.
    pub fn new(name: &str, options: &Options) -> Result<Self> {
        Self::around(convolutional_core(name, CoreKind::Decoder, options)?)
    }
}

fn convolutional_core(name: &str, core: CoreKind, options: &Options) -> Result<Core> {
    let core = Core::named(name, &options_for(core, options))?;
    if core.interface.rate.is_none() {
        bail!(Name: "{name} is no convolutional code; name one like conv:171/133");
    }
    Ok(core)
}
