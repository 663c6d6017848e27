//! The parts that cores are built from: the handshake, arithmetic in a field, and the solvers.

pub(crate) mod axi_stream;
pub(crate) mod chien;
pub(crate) mod descriptor;
pub(crate) mod fifo;
pub(crate) mod flow;
pub(crate) mod flush;
pub(crate) mod gearbox;
pub(crate) mod gf;
pub(crate) mod inverse;
pub(crate) mod lanes;
pub(crate) mod mask;
pub(crate) mod matrix;
pub(crate) mod mode;
pub(crate) mod outgoing;
pub(crate) mod packet_input;
pub(crate) mod patterns;
pub(crate) mod ports;
pub(crate) mod puncture;
pub(crate) mod remainder;
pub(crate) mod resync;
pub(crate) mod solver;
pub(crate) mod stream;
pub(crate) mod substreams;
pub(crate) mod syndrome;
pub(crate) mod tail;
