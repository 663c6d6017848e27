//! The encoders and decoders with AXI4-Stream ports.

use rust_hdl::prelude::*;

use super::define::define_block;
use super::options_for;
use crate::code::Code;
use crate::crc::Crc;
use crate::error::{Result, bail};
use crate::interface::{CoreKind, Options};
use crate::kind::Core;

/// Defines a block with the ports that every stream core has, and then its own.
macro_rules! define_stream_block {
    ($(#[$doc:meta])* $block:ident<$($width:ident of $port:ident),+> { $($own_ports:tt)* }) => {
        define_block! {
            $(#[$doc])*
            $block<$($width of $port),+> {
                /// Everything happens on its rising edge.
                clk: Signal<In, Clock>,
                /// Synchronous and active high. Give one clock of it before the first word.
                rst: Signal<In, Bit>,
                /// A beat of the input word, highest degree first.
                s_axis_tdata: Signal<In, Bits<DATA>>,
                /// An input beat is offered.
                s_axis_tvalid: Signal<In, Bit>,
                /// The core can take an input beat.
                s_axis_tready: Signal<Out, Bit>,
                /// Marks the last beat of an input word.
                s_axis_tlast: Signal<In, Bit>,
                /// A beat of the output word.
                m_axis_tdata: Signal<Out, Bits<DATA>>,
                /// An output beat is offered.
                m_axis_tvalid: Signal<Out, Bit>,
                /// The sink can take an output beat.
                m_axis_tready: Signal<In, Bit>,
                /// Marks the last beat of an output word.
                m_axis_tlast: Signal<Out, Bit>,
                /// High on the clock after a beat whose `s_axis_tlast` disagreed with the count.
                framing_error: Signal<Out, Bit>,
                $($own_ports)*
            }
        }
    };
}

define_stream_block! {
    /// Messages in, codewords out. `DATA` is the bits in a beat.
    ///
    /// ```
    /// let mut options = fecgen::Options::default();
    /// options.parallel = Some(4);
    /// let encoder = fecgen::blocks::Encoder::<32>::new(&"dvb-t".parse()?, &options)?;
    /// assert_eq!(encoder.core().clocks_per_word(), 51);
    /// # Ok::<(), fecgen::Error>(())
    /// ```
    Encoder<DATA of s_axis_tdata> {}
}

define_stream_block! {
    /// Received words in, corrected words out.
    /// `DATA` is the bits in a beat, and `STATUS` those of `m_axis_tuser`.
    ///
    /// ```
    /// let options = fecgen::Options::default();
    /// let decoder = fecgen::blocks::Decoder::<8, 5>::new(&"dvb-t".parse()?, &options)?;
    /// assert_eq!(decoder.core().clocks_per_word(), 204);
    /// # Ok::<(), fecgen::Error>(())
    /// ```
    Decoder<DATA of s_axis_tdata, STATUS of m_axis_tuser> {
        /// With `m_axis_tlast`: bit 0 is failure, and the bits above count the symbols changed.
        m_axis_tuser: Signal<Out, Bits<STATUS>>,
    }
}

define_stream_block! {
    /// A Reed-Solomon [`Decoder`] that also takes erasures. `LANES` is the symbols in a beat.
    ///
    /// ```
    /// let options = fecgen::Options::default();
    /// let decoder = fecgen::blocks::ErasureDecoder::<4, 1, 4>::new(&"rs:15,9".parse()?, &options)?;
    /// assert_eq!(decoder.core().clocks_per_word(), 15);
    /// # Ok::<(), fecgen::Error>(())
    /// ```
    ErasureDecoder<DATA of s_axis_tdata, LANES of s_axis_tuser, STATUS of m_axis_tuser> {
        /// A bit a lane: its symbol is erased, whatever its data.
        s_axis_tuser: Signal<In, Bits<LANES>>,
        /// With `m_axis_tlast`: bit 0 is failure, and the bits above count the symbols changed.
        m_axis_tuser: Signal<Out, Bits<STATUS>>,
    }
}

/// Defines a stream block with the ports for words that vary in length, mode and tag.
macro_rules! define_packet_block {
    ($(#[$doc:meta])* $block:ident<$($width:ident of $port:ident),*> { $($own_ports:tt)* }) => {
        define_stream_block! {
            $(#[$doc])*
            ///
            /// `DATA`, `KEEP`, `MODE` and `TAG` are the bits of `tdata`, `tkeep`, `tid` and `tdest`. A port
            /// that the options do not ask for has a width of 1, and is ignored or is zero.
            $block<DATA of s_axis_tdata, KEEP of m_axis_tkeep, MODE of m_axis_tid, TAG of m_axis_tdest $(, $width of $port)*> {
                /// The lanes or bytes in use.
                s_axis_tkeep: Signal<In, Bits<KEEP>>,
                /// The word's mode, read with its first beat.
                s_axis_tid: Signal<In, Bits<MODE>>,
                /// The word's tag, read with its first beat.
                s_axis_tdest: Signal<In, Bits<TAG>>,
                /// The lanes or bytes in use.
                m_axis_tkeep: Signal<Out, Bits<KEEP>>,
                /// The word's mode.
                m_axis_tid: Signal<Out, Bits<MODE>>,
                /// The word's tag.
                m_axis_tdest: Signal<Out, Bits<TAG>>,
                $($own_ports)*
            }
        }
    };
}

define_packet_block! {
    /// An [`Encoder`] with any of the options `variable_length`, `modes`, `tag_bits` and `whole_bytes`.
    ///
    /// ```
    /// let encoder = fecgen::blocks::PacketEncoder::<8, 1, 4, 1>::new(&"docsis".parse()?, &Default::default())?;
    /// assert_eq!(encoder.core().clocks_per_word(), 255);
    /// # Ok::<(), fecgen::Error>(())
    /// ```
    PacketEncoder<> {}
}

define_packet_block! {
    /// A [`Decoder`] with any of the options `variable_length`, `modes`, `tag_bits`, `whole_bytes`,
    /// `error_mask` and `erasures`. `LANES` and `STATUS` are the bits of the two `tuser` ports.
    PacketDecoder<LANES of s_axis_tuser, STATUS of m_axis_tuser> {
        /// A bit a lane: its symbol is erased, whatever its data.
        s_axis_tuser: Signal<In, Bits<LANES>>,
        /// With `m_axis_tlast`: bit 0 is failure, and the bits above count the symbols changed.
        m_axis_tuser: Signal<Out, Bits<STATUS>>,
        /// What was added to this beat. It has `DATA` bits even without `error_mask`.
        m_axis_errors: Signal<Out, Bits<DATA>>,
    }
}

impl<const DATA: usize, const KEEP: usize, const MODE: usize, const TAG: usize>
    PacketEncoder<DATA, KEEP, MODE, TAG>
{
    /// Fails if the options do not suit the code, or if a width is wrong.
    pub fn new(code: &Code, options: &Options) -> Result<Self> {
        Self::around(with_ready_ports(code, &options_for(CoreKind::Encoder, options))?)
    }

    /// The block that appends a CRC.
    pub fn crc(crc: &Crc, options: &Options) -> Result<Self> {
        Self::around(crc_core(crc, CoreKind::Encoder, options)?)
    }
}

impl<
    const DATA: usize,
    const KEEP: usize,
    const MODE: usize,
    const TAG: usize,
    const LANES: usize,
    const STATUS: usize,
> PacketDecoder<DATA, KEEP, MODE, TAG, LANES, STATUS>
{
    /// Fails if the options do not suit the code, or if a width is wrong.
    pub fn new(code: &Code, options: &Options) -> Result<Self> {
        let options =
            Options { erasures: options.erasures, ..options_for(CoreKind::Decoder, options) };
        Self::around(with_ready_ports(code, &options)?)
    }

    /// The block that checks a CRC.
    pub fn crc(crc: &Crc, options: &Options) -> Result<Self> {
        Self::around(crc_core(crc, CoreKind::Decoder, options)?)
    }
}

impl<const DATA: usize> Encoder<DATA> {
    /// Fails if the options do not suit the code, or if a width is wrong.
    pub fn new(code: &Code, options: &Options) -> Result<Self> {
        Self::around(with_ready_ports(code, &options_for(CoreKind::Encoder, options))?)
    }
}

impl<const DATA: usize, const STATUS: usize> Decoder<DATA, STATUS> {
    /// Fails if the options do not suit the code, or if a width is wrong.
    pub fn new(code: &Code, options: &Options) -> Result<Self> {
        Self::around(with_ready_ports(code, &options_for(CoreKind::Decoder, options))?)
    }
}

impl<const DATA: usize, const LANES: usize, const STATUS: usize>
    ErasureDecoder<DATA, LANES, STATUS>
{
    /// Fails if the options do not suit the code, or if a width is wrong.
    pub fn new(code: &Code, options: &Options) -> Result<Self> {
        let options = Options { erasures: true, ..options_for(CoreKind::Decoder, options) };
        Self::around(with_ready_ports(code, &options)?)
    }
}

fn with_ready_ports(code: &Code, options: &Options) -> Result<Core> {
    need_ready_ports(options).and_then(|()| Core::new(code, options))
}

fn crc_core(crc: &Crc, core: CoreKind, options: &Options) -> Result<Core> {
    need_ready_ports(options).and_then(|()| Core::crc(crc, &options_for(core, options)))
}

fn need_ready_ports(options: &Options) -> Result<()> {
    if options.no_backpressure {
        bail!(
            Options: "--no-backpressure does not apply to a block, whose type has the ready ports; leave it out"
        );
    }
    Ok(())
}
