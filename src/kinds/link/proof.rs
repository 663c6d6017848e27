//! Nothing is claimed of a link's core but the rules of the handshake. Its members are proved each alone.

use super::core::LinkCore;
use crate::error::Result;
use crate::kind::proof::{Property, Provable, UnderProof};

impl Provable for LinkCore {
    fn properties(&self, _: &UnderProof) -> Result<Vec<Property>> {
        Ok(Vec::new())
    }
}
