//! What is claimed of a link's core, beside the rules of the handshake: all that is claimed of the cores in it.

use std::sync::Arc;

use super::core::LinkCore;
use crate::error::Result;
use crate::interface::Options;
use crate::kind::Kind;
use crate::kind::proof::{Property, Provable, UnderProof};

impl Provable for LinkCore {
    fn properties(&self, _: &UnderProof) -> Result<Vec<Property>> {
        Ok(Vec::new())
    }

    fn members(&self) -> Vec<(Arc<dyn Kind>, Options)> {
        self.parts.iter().filter_map(|part| part.core.clone()).collect()
    }
}
