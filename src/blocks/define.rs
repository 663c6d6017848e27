//! Everything that the blocks have in common.

/// Defines a block from its ports. Each const parameter is followed by the port that it sizes.
macro_rules! define_block {
    (
        $(#[$doc:meta])*
        $block:ident<$($width:ident of $sized_port:ident),+> {
            $($(#[$port_doc:meta])* $port:ident: $signal:ty,)+
        }
    ) => {
        $(#[$doc])*
        #[derive(LogicBlock)]
        pub struct $block<$(const $width: usize),+> {
            $($(#[$port_doc])* pub $port: $signal,)+
            // rust_hdl passes over a field whose name starts with `_`.
            _model: super::model::SimulatedCore,
        }

        impl<$(const $width: usize),+> $block<$($width),+> {
            fn around(core: Core) -> Result<Self> {
                let widths = [$((stringify!($sized_port), $width)),+];
                let ports = [$(stringify!($port)),+];
                let _model = super::model::SimulatedCore::new(core, stringify!($block), &ports, &widths)?;
                Ok(Self { $($port: Signal::default(),)+ _model })
            }

            /// The core inside, which knows its latency and rate.
            pub fn core(&self) -> &Core {
                &self._model.core
            }
        }

        impl<$(const $width: usize),+> Logic for $block<$($width),+> {
            fn update(&mut self) {
                self._model.update(&mut [$((stringify!($port), &mut self.$port)),+]);
            }

            fn connect(&mut self) {
                $(super::port::AnySignal::claim(&mut self.$port);)+
            }

            fn hdl(&self) -> Verilog {
                self._model.hdl(&[$(stringify!($port)),+])
            }
        }

        impl<$(const $width: usize),+> std::fmt::Debug for $block<$($width),+> {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.debug_tuple(stringify!($block)).field(self.core()).finish()
            }
        }
    };
}
pub(super) use define_block;
