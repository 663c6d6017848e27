//! What a RAM is asked for on one clock.

use crate::interface::Role;
use crate::kind::check::{Bit, Sample, number};

#[derive(Clone, Default)]
pub(super) struct Request {
    pub write: Option<WriteRequest>,
    /// This is the address.
    pub read: Option<usize>,
    pub scrub: bool,
}

/// A port that the RAM lacks has no bits.
#[derive(Clone)]
pub(super) struct WriteRequest {
    pub address: usize,
    pub data: Vec<bool>,
    pub strobes: Vec<bool>,
    pub inject: Vec<bool>,
}

impl WriteRequest {
    pub fn is_partial(&self) -> bool {
        self.strobes.contains(&false)
    }
}

pub(super) fn levels(bits: &[Bit]) -> Option<Vec<bool>> {
    bits.iter().copied().collect()
}

/// A RAM with one port has one address for both.
fn read_port(ports: &Sample) -> Role {
    if ports.has(Role::ReadAddress) { Role::ReadAddress } else { Role::WriteAddress }
}

impl Request {
    /// Reads it off the ports, unless an input that matters is unknown.
    pub fn on(ports: &Sample) -> Option<Self> {
        let level = |port, absent| ports[port].first().copied().unwrap_or(Some(absent));
        let address = |port| Some(number(&ports[port])? as usize);
        let mut request = Self { scrub: level(Role::Scrub, true)?, ..Self::default() };
        if !level(Role::Request, true)? {
            return Some(request);
        }
        if level(Role::Write, false)? {
            let [data, strobes, inject] =
                [Role::InData, Role::WriteStrobe, Role::Inject].map(|port| levels(&ports[port]));
            let address = address(Role::WriteAddress)?;
            request.write =
                Some(WriteRequest { address, data: data?, strobes: strobes?, inject: inject? });
        }
        if level(Role::Read, request.write.is_none())? {
            request.read = Some(address(read_port(ports))?);
        }
        Some(request)
    }

    /// Puts it on the ports. Those that carry nothing stay as they are.
    pub fn put(&self, ports: &mut Sample) {
        let (reads, writes) = (self.read.is_some(), self.write.is_some());
        let flags = [
            (Role::Reset, false),
            (Role::Read, reads),
            (Role::Write, writes),
            (Role::Request, reads || writes),
            (Role::Scrub, self.scrub),
        ];
        flags.into_iter().for_each(|(port, level)| ports[port].fill(Some(level)));
        let addresses = [
            (read_port(ports), self.read),
            (Role::WriteAddress, self.write.as_ref().map(|write| write.address)),
        ];
        for (port, address) in addresses {
            let bits = ports[port].iter_mut().zip(0..);
            bits.for_each(|(bit, place)| {
                *bit = address.map(|address| address >> place & 1 == 1).or(*bit)
            });
        }
        let Some(write) = &self.write else { return };
        for (port, bits) in [
            (Role::InData, &write.data),
            (Role::WriteStrobe, &write.strobes),
            (Role::Inject, &write.inject),
        ] {
            ports[port].iter_mut().zip(bits).for_each(|(bit, &level)| *bit = Some(level));
        }
    }
}
