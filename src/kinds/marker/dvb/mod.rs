//! DVB's synchroniser. Its marker is the first byte of each packet, so it sends nothing.

mod circuit;
mod model;
mod plan;
mod reference;
mod stage;

pub(super) use stage::DvbSync;
