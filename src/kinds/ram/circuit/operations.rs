//! The signals between the RAM's stages.

use crate::interface::{Interface, Role};
use crate::netlist::{Builder, Net, Radix, wires};

/// The input ports. One that the RAM lacks has its idle value.
pub(super) struct Requests {
    pub write: Net,
    pub write_address: Net,
    pub data: Net,
    pub strobes: Net,
    pub inject: Net,
    pub read: Net,
    pub read_address: Net,
    pub scrub: Net,
}

impl Requests {
    pub fn declare(m: &mut Builder, interface: &Interface) -> Self {
        use Role::*;
        let [write, write_address, data, inject, read, read_address] =
            [Write, WriteAddress, InData, Inject, Read, ReadAddress]
                .map(|role| interface[role].declare(m));
        let [strobes, scrub] =
            [WriteStrobe, Scrub].map(|role| interface.port(role).map(|port| port.declare(m)));
        m.show(write_address, Radix::Number);
        m.show(data, Radix::Symbols);
        m.show(inject, Radix::Symbols);
        m.show(read_address, Radix::Number);
        let (strobes, scrub) = (strobes.unwrap_or(Net::high()), scrub.unwrap_or(Net::low()));
        Self { write, write_address, data, strobes, inject, read, read_address, scrub }
    }
}

/// A read that is neither of these is the user's.
#[derive(Clone, Copy)]
pub(super) struct ReadOperation {
    pub address: Net,
    pub is_for_merge: Net,
    pub is_for_scrub: Net,
}
wires!(ReadOperation { address, is_for_merge, is_for_scrub });

/// One clock's read and write.
#[derive(Clone, Copy)]
pub(super) struct Operations {
    pub read: ReadOperation,
    /// The read is of the word that the clock before has written.
    pub collides: Net,
    pub writes: Net,
    /// The write adds to the one before it.
    pub merges: Net,
    pub data: Net,
    pub inject: Net,
    /// These two are of the write of the clock before, which the array takes when this read is made.
    pub stores: Net,
    pub store_address: Net,
}
wires!(Operations { read, collides, writes, merges, data, inject, stores, store_address });

impl ReadOperation {
    pub fn explain(&self, m: &mut Builder) {
        m.explain(self.address, "The address of the read.");
        m.explain(self.is_for_merge, "The read is of a partial write's old word.");
        m.explain(self.is_for_scrub, "The read is the scrubber's.");
    }
}

impl Operations {
    pub fn explain(&self, m: &mut Builder) {
        self.read.explain(m);
        m.explain(self.collides, "The read is of the word that is being stored.");
        m.explain(self.writes, "There is a message to encode.");
        m.explain(self.merges, "It is a partial write's old bytes, which add to its new ones.");
        m.explain(self.data, "The message. The bytes that it does not write are zero.");
        m.explain(self.inject, "What is added to its codeword.");
        m.explain(self.stores, "The array takes the write of the clock before.");
        m.explain(self.store_address, "The address of that write.");
    }
}

/// The decoder's last registers. The control reads them too, so they are declared first.
pub(super) struct Results {
    pub read_valid: Net,
    pub data: Net,
    pub corrected: Net,
    pub failed: Net,
    pub error_valid: Net,
    pub error_address: Net,
    pub error_syndrome: Net,
    pub error_failed: Net,
    /// The word is the one that a partial write is to change.
    pub is_for_merge: Net,
    /// It is that, and can be corrected.
    pub merges: Net,
    pub is_for_scrub: Net,
}

impl Results {
    pub fn declare(m: &mut Builder, interface: &Interface) -> Self {
        let mut declare = |name: &str, width, meaning: &str| match width {
            0 => Net::low(),
            _ => {
                let signal = m.declare(name, width);
                m.explain(signal, meaning)
            }
        };
        let mut like =
            |name, role: Role| declare(name, interface[role].width, interface[role].meaning);
        let [has_strobes, scrubs] =
            [Role::WriteStrobe, Role::Scrub].map(|role| usize::from(interface.has(role)));
        Self {
            read_valid: like("valid", Role::OutValid),
            data: like("message", Role::OutData),
            corrected: like("count", Role::Corrected),
            failed: like("has_failed", Role::Failed),
            error_valid: like("report_valid", Role::ErrorValid),
            error_address: like("report_address", Role::ErrorAddress),
            error_syndrome: like("report_syndrome", Role::ErrorSyndrome),
            error_failed: like("report_failed", Role::ErrorFailed),
            is_for_merge: declare(
                "has_old_word",
                has_strobes,
                "The message is the one that a partial write is to change.",
            ),
            merges: declare("can_merge", has_strobes, "That message is there, and is right."),
            is_for_scrub: declare(
                "has_scrubbed_word",
                scrubs,
                "The message is the one that the scrubber has read.",
            ),
        }
    }

    pub fn ports(&self) -> [(Role, Net); 8] {
        [
            (Role::OutValid, self.read_valid),
            (Role::OutData, self.data),
            (Role::Corrected, self.corrected),
            (Role::Failed, self.failed),
            (Role::ErrorValid, self.error_valid),
            (Role::ErrorAddress, self.error_address),
            (Role::ErrorSyndrome, self.error_syndrome),
            (Role::ErrorFailed, self.error_failed),
        ]
    }
}
