//! The cores as fields of your own [`rust_hdl`] design.
//!
//! A block has a [`Signal`](rust_hdl::prelude::Signal) for each port of its Verilog, under the
//! same name. You wire it in `#[hdl_gen]`, it runs in rust_hdl's `Simulation`, and it comes out of
//! `generate_verilog` with the rest of the design.
//!
//! ```
//! use fecgen::blocks::Multiplier;
//! use fecgen::rust_hdl::prelude::*;
//!
//! #[derive(LogicBlock)]
//! struct Step {
//!     x: Signal<In, Bits<4>>,
//!     y: Signal<Out, Bits<4>>,
//!     times_alpha: Multiplier<4>,
//! }
//!
//! impl Logic for Step {
//!     #[hdl_gen]
//!     fn update(&mut self) {
//!         self.times_alpha.data_in.next = self.x.val();
//!         self.y.next = self.times_alpha.data_out.val();
//!     }
//! }
//!
//! let field: fecgen::Field = "gf:16".parse()?;
//! let times_alpha = Multiplier::new(&field, field.alpha_pow(1))?;
//! let mut step = Step { x: Signal::default(), y: Signal::default(), times_alpha };
//! step.connect_all();
//!
//! step.x.next = 0b1000.into();
//! assert!(simulate(&mut step, 10));
//! assert_eq!(step.y.val(), 0b0011);
//! assert!(generate_verilog(&step).contains("module gf16_times_a1"));
//! # Ok::<(), fecgen::Error>(())
//! ```
//!
//! The const parameters are the widths of ports. If one is wrong, `new` says what to write:
//!
//! ```
//! let error = fecgen::blocks::Chien::<12, 4>::new(&"bch:15,5".parse()?).unwrap_err();
//! assert_eq!(
//!     error.to_string(),
//!     "the port `locator` of bch_15_5_chien has 16 bits, not 12; write Chien<16, 4>"
//! );
//! # Ok::<(), fecgen::Error>(())
//! ```
//!
//! Where `new` takes [`Options`], the block's type stands in for three of them:
//! `core`, `combinational` and, but for a [`PacketDecoder`], `erasures`.

mod combinational;
mod convolutional;
mod define;
mod model;
mod port;
mod serial;
mod stream;

pub use combinational::{CombinationalDecoder, CombinationalEncoder, Multiplier};
pub use convolutional::{ConvolutionalEncoder, ViterbiDecoder};
pub use serial::{Chien, Remainder, Syndrome};
pub use stream::{Decoder, Encoder, ErasureDecoder, PacketDecoder, PacketEncoder};

use crate::interface::{CoreKind, Options};

/// The options with those that a block's type decides set for a plain core of this kind.
fn options_for(core: CoreKind, options: &Options) -> Options {
    Options { core, combinational: false, erasures: false, ..options.clone() }
}
