//! What is claimed of a convolutional code's cores, beside the rules of the handshake.

use super::core::ConvolutionalCore;
use crate::error::Result;
use crate::kind::proof::{Property, Provable, UnderProof};

impl Provable for ConvolutionalCore {
    fn properties(&self, _: &UnderProof) -> Result<Vec<Property>> {
        Ok(Vec::new())
    }
}
