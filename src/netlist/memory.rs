//! RAMs and read-only tables. Each read of one is an instance of a small module, whose ports are
//! the same in every back end.

use itertools::Itertools;

use super::builder::Builder;
use super::design::{Contents, Driver, Item, MemoryBlock, MemoryId, Netlist};
use super::expr::bits_for;
use super::expr::{Net, SignalId};
use crate::text::plural;

pub(crate) const RAM_CONTRACT: &str = "\
    On a clock with `write_enable`, the word at `write_address` takes `write_data`. On a clock with \
    `read_enable`, `read_data` takes the word at `read_address`, and otherwise it holds. The core \
    does not depend on the contents at power-up, or on what a read gives while the same address is \
    being written. Any RAM that does this much can replace this module.";

/// A port of a memory's module, other than its clock.
#[derive(Clone, Copy, PartialEq, strum::EnumString, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub(crate) enum MemoryPort {
    WriteEnable,
    WriteAddress,
    WriteData,
    ReadEnable,
    ReadAddress,
    /// The only output, which is a register.
    ReadData,
}

impl MemoryPort {
    pub fn name(self) -> &'static str {
        self.into()
    }
}

/// The instance that drives a signal with the words that it reads.
pub(crate) struct MemoryInstance<'a> {
    pub name: String,
    pub memory: &'a MemoryBlock,
    pub inputs: Vec<(MemoryPort, Net)>,
}

impl MemoryBlock {
    pub fn ports(&self) -> &'static [MemoryPort] {
        use MemoryPort::*;
        match self.contents {
            Contents::Fixed { .. } => &[ReadEnable, ReadAddress, ReadData],
            Contents::Written { .. } => {
                &[WriteEnable, WriteAddress, WriteData, ReadEnable, ReadAddress, ReadData]
            }
        }
    }

    /// The comment above its module.
    pub(super) fn summary(&self) -> String {
        match &self.contents {
            Contents::Fixed { summary, .. } => {
                format!(
                    "{summary}\nOn a clock with `read_enable`, `read_data` takes the entry at `read_address`."
                )
            }
            Contents::Written { .. } => format!(
                "A simple dual-port RAM of {} words, each {} wide.\n{RAM_CONTRACT}",
                self.words,
                plural(self.width, "bit")
            ),
        }
    }

    pub fn port_width(&self, port: MemoryPort) -> usize {
        match port {
            MemoryPort::WriteEnable | MemoryPort::ReadEnable => 1,
            MemoryPort::WriteAddress | MemoryPort::ReadAddress => self.address_bits,
            MemoryPort::WriteData | MemoryPort::ReadData => self.width,
        }
    }
}

impl Netlist {
    /// One memory for each module that they need.
    pub(super) fn memory_definitions(&self) -> impl Iterator<Item = &MemoryBlock> {
        self.live_memories().map(|id| &self.memories[id]).unique_by(|memory| &memory.definition)
    }

    /// There is none unless the signal is read from a memory.
    pub fn memory_instance(&self, id: SignalId) -> Option<MemoryInstance<'_>> {
        use MemoryPort::*;
        let Driver::Read { memory, address, enable } = self.signals[id].driver else { return None };
        let memory = &self.memories[memory];
        let (name, mut inputs) = match memory.contents {
            Contents::Fixed { .. } => (format!("{}_table", self.signals[id].name), Vec::new()),
            Contents::Written { address, data, enable } => (
                memory.name.clone(),
                vec![(WriteEnable, enable), (WriteAddress, address), (WriteData, data)],
            ),
        };
        inputs.extend([(ReadEnable, enable), (ReadAddress, address)]);
        Some(MemoryInstance { name, memory, inputs })
    }

    /// The memory behind each read, so a table comes as often as it is read.
    pub(super) fn live_memories(&self) -> impl Iterator<Item = MemoryId> {
        self.signals.iter().filter_map(|signal| match signal.driver {
            Driver::Read { memory, .. } => Some(memory),
            _ => None,
        })
    }
}

impl Builder {
    /// A RAM that stores `data` at `address` on each enabled clock. It has one read port, which
    /// [`read`](Self::read) must add in the same module.
    pub fn memory(&mut self, name: &str, address: Net, data: Net) -> MemoryId {
        let address = self.wire(format!("{name}_write_address"), address);
        let data = self.wire(format!("{name}_write_data"), data);
        let contents = Contents::Written { address, data, enable: self.enable() };
        let id = self.add_memory(self.own_name(name), data.width(), address.width(), contents);
        self.push(Item::Memory(id));
        id
    }

    /// A [RAM](Self::memory) whose addresses all stay below `words`.
    pub fn memory_of(&mut self, name: &str, words: usize, address: Net, data: Net) -> MemoryId {
        assert_eq!(
            bits_for(words - 1),
            address.width(),
            "the address of {name} has the wrong width"
        );
        let id = self.memory(name, address, data);
        self.netlist.memories[id].words = words;
        id
    }

    /// Tells synthesis not to build a RAM of LUTs, as it would one that is shallow but wide.
    pub fn prefer_block_ram(&mut self, memory: MemoryId) {
        self.netlist.memories[memory].is_block = true;
    }

    /// A read-only memory, whose length is a power of two. Equal ones of one name are shared.
    pub fn table(
        &mut self,
        name: &str,
        summary: &str,
        width: usize,
        entries: Vec<u16>,
    ) -> MemoryId {
        assert!(entries.len().is_power_of_two(), "{name} leaves some addresses empty");
        let is_equal = |other: &MemoryBlock| {
            (other.name.as_str(), other.width) == (name, width)
                && matches!(&other.contents, Contents::Fixed { entries: own, .. } if *own == entries)
        };
        self.netlist.memories.iter().position(is_equal).unwrap_or_else(|| {
            let address_bits = entries.len().ilog2() as usize;
            let contents = Contents::Fixed { entries, summary: summary.into() };
            self.add_memory(name.into(), width, address_bits, contents)
        })
    }

    /// The word at `address`, one enabled clock later.
    pub fn read(&mut self, name: &str, memory: MemoryId, address: Net) -> Net {
        let MemoryBlock { width, address_bits, ref contents, .. } = self.netlist.memories[memory];
        assert_eq!(address.width(), address_bits, "the address of {name} has the wrong width");
        if let Contents::Written { .. } = contents {
            let is_here = self.netlist.modules[self.module].items.contains(&Item::Memory(memory));
            let is_first = self.netlist.live_memories().all(|other| other != memory);
            assert!(is_here && is_first, "a RAM is read once, in its own module; {name} is not");
        }
        let address = self.wire(format!("{name}_address"), address);
        let data = self.declare(name, width);
        self.drive(data, Driver::Read { memory, address, enable: self.enable() });
        data
    }

    fn add_memory(
        &mut self,
        name: String,
        width: usize,
        address_bits: usize,
        contents: Contents,
    ) -> MemoryId {
        let definition = String::new();
        let memory = MemoryBlock {
            name,
            definition,
            width,
            address_bits,
            words: 1 << address_bits,
            contents,
            is_block: false,
        };
        self.netlist.memories.push(memory);
        self.netlist.memories.len() - 1
    }
}
