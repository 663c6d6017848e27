//! Frame markers, and the synchronisers that find them.
//!
//! A synchroniser's circuit has a model that equals it. The one in software is another, since it can look
//! ahead, and can try a frame on the link's decoders before it believes a marker.

mod correlator;
mod dvb;
mod feedback;
mod fixed;
mod pattern;
mod recording;
mod sender;
mod stage;
mod tail;
mod unmarked;

pub(crate) use stage::KIND;
pub(crate) use unmarked::Unmarked;
