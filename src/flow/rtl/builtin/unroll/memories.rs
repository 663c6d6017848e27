//! RAMs and ROMs, with any number of ports, and whose addresses need not start at 0.

use itertools::Itertools;

use super::{Built, Moment, Unconnected, Unroller};
use crate::error::Error;
use crate::flow::rtl::builtin::flat::refusal;
use crate::flow::yosys::json::{Cell, JsonBit};
use crate::sim::{Gate, GateBuilder, GateId, HIGH, LOW, Memory, WritePort};

/// All the memories together may have this many bits. Each bit takes 8 bytes in the narrowest simulator.
const MOST_BITS: usize = 1 << 24;

/// A ROM with no more address bits is quicker as gates than as a table.
const WIDEST_ROM_AS_GATES: usize = 5;
/// A table's address and its entries each have at most this many bits.
const TABLE_BITS: usize = 16;

/// A memory has its words at their addresses modulo a power of two, so it needs no subtraction.
#[derive(Clone, Copy)]
struct Addressing {
    first: u64,
    words: u64,
    width: usize,
    address_bits: usize,
}

impl Addressing {
    fn of(cell: &Cell) -> Self {
        let words = cell.number("SIZE");
        let address_bits = words.next_power_of_two().ilog2() as usize;
        Self {
            first: cell.number("OFFSET"),
            words,
            width: cell.number("WIDTH") as usize,
            address_bits,
        }
    }

    fn places(self) -> usize {
        1 << self.address_bits
    }

    fn initial(self, cell: &Cell, place: usize, bit: usize) -> JsonBit {
        let word = (place as u64).wrapping_sub(self.first) as usize % self.places();
        cell.bit("INIT", word * self.width + bit)
    }
}

fn name(cell: &Cell) -> String {
    format!("the memory {}{}", cell.text("MEMID").trim_start_matches('\\'), cell.place())
}

impl Unroller<'_> {
    /// `bit` counts through the words of all the cell's read ports. These ports have no clocks, since
    /// Yosys is not asked to merge registers into them.
    pub(super) fn read_bit(&mut self, number: usize, bit: usize, moment: Moment) -> Built<GateId> {
        let width = Addressing::of(&self.flat.cells[number]).width;
        let key = (number, bit / width, moment as usize);
        if !self.words.contains_key(&key) {
            let word = self.read(number, bit / width, moment)?;
            self.words.insert(key, word);
        }
        Ok(self.words[&key][bit % width])
    }

    pub(super) fn connect_memory(&mut self, number: usize) -> Built<()> {
        let ports = self.writes(&self.flat.cells[number], Moment::End)?;
        if let Memory::Words { writes, .. } = &mut self.out.circuit.memories[self.memories[&number]]
        {
            *writes = ports;
        }
        Ok(())
    }

    fn read(&mut self, number: usize, port: usize, moment: Moment) -> Built<Vec<GateId>> {
        let cell = &self.flat.cells[number];
        let addressing = Addressing::of(cell);
        if addressing.first >= 1 << 31 {
            return Err(refusal(format!("{} has negative addresses", name(cell))).into());
        }
        let (address, is_inside) = self.address(cell, "RD_ADDR", port, moment)?;
        let earlier_writes = self.writes(cell, moment)?;
        let is_rom = cell.port("WR_CLK").is_empty();
        let mut word = if is_rom && addressing.address_bits <= WIDEST_ROM_AS_GATES {
            (0..addressing.width)
                .map(|bit| self.rom_as_gates(cell, &address, bit))
                .collect::<Built<_>>()?
        } else if is_rom && addressing.address_bits <= TABLE_BITS {
            self.read_tables(number, &address)?
        } else {
            let memory = self.memory(number, words)?;
            self.out.read(memory, address.clone(), addressing.width)
        };
        // Our memories change only when the whole clock is over.
        for write in earlier_writes {
            let differs = self.out.differ(&address, &write.address);
            let hits = self.out.add(Gate::Select(differs, LOW, write.enable));
            let bits = &mut word[write.low..][..write.data.len()];
            bits.copy_from_slice(&self.out.select(hits, &write.data, bits));
        }
        if is_inside == HIGH {
            return Ok(word);
        }
        let noise = word.iter().map(|_| self.noise()).collect_vec();
        Ok(self.out.select(is_inside, &word, &noise))
    }

    fn read_tables(&mut self, number: usize, address: &[GateId]) -> Built<Vec<GateId>> {
        let cell = &self.flat.cells[number];
        let (width, mut tables) = (Addressing::of(cell).width, self.memory(number, tables)?..);
        let mut next_word = |out: &mut GateBuilder| {
            let parts = (0..width).step_by(TABLE_BITS).zip(&mut tables);
            let read = |(low, table)| out.read(table, address.into(), TABLE_BITS.min(width - low));
            parts.flat_map(read).collect_vec()
        };
        let mut word = next_word(&mut self.out);
        if has_unknown_word(cell) {
            for (bit, is_unknown) in word.iter_mut().zip(next_word(&mut self.out)) {
                let noise = self.noise();
                *bit = self.out.add(Gate::Select(is_unknown, noise, *bit));
            }
        }
        Ok(word)
    }

    /// Returns the number of the first of our memories that stand for the cell, and makes them if need be.
    fn memory(&mut self, number: usize, make: fn(&Cell) -> Vec<Memory>) -> Built<usize> {
        if !self.memories.contains_key(&number) {
            let (cell, memories) = (&self.flat.cells[number], &self.out.circuit.memories);
            let (addressing, used) = (
                Addressing::of(cell),
                memories.iter().map(|memory| memory.initial().len()).sum::<usize>(),
            );
            if used + addressing.places() * addressing.width > MOST_BITS {
                let problem = format!(
                    "with {} the core has more than {MOST_BITS} bits of memory, with each depth rounded up to a power of two, and the builtin simulator takes no more; use --simulator verilator",
                    name(cell)
                );
                return Err(Error::new(problem).into());
            }
            self.new_state(Unconnected::Memory { cell: number })?;
            self.memories.insert(number, self.out.circuit.memories.len());
            self.out.circuit.memories.extend(make(cell));
        }
        Ok(self.memories[&number])
    }

    fn rom_as_gates(&mut self, cell: &Cell, address: &[GateId], bit: usize) -> Built<GateId> {
        let addressing = Addressing::of(cell);
        let column = (0..addressing.places())
            .map(|place| addressing.initial(cell, place, bit))
            .collect_vec();
        let mut choices = self.get_all(&column, Moment::Start)?;
        for &choice in address {
            choices = choices
                .chunks(2)
                .map(|pair| self.out.add(Gate::Select(choice, pair[1], pair[0])))
                .collect();
        }
        Ok(choices[0])
    }

    /// Works out a port's place in the memory, and whether its address is one that the memory has.
    fn address(
        &mut self,
        cell: &Cell,
        name: &str,
        port: usize,
        moment: Moment,
    ) -> Built<(Vec<GateId>, GateId)> {
        let (addressing, bits) = (Addressing::of(cell), cell.number("ABITS") as usize);
        let mut address = self.get_all(&cell.port(name)[port * bits..][..bits], moment)?;
        let [reaches_first, is_past_last] = [addressing.first, addressing.first + addressing.words]
            .map(|bound| {
                let is_set = |bit: usize| bound.checked_shr(bit as u32).unwrap_or(0) & 1 == 1;
                (0..bits.max(64)).fold(HIGH, |at_least, bit| {
                    let level = address.get(bit).copied().unwrap_or(LOW);
                    self.out.add(if is_set(bit) {
                        Gate::And(level, at_least)
                    } else {
                        Gate::Or(level, at_least)
                    })
                })
            });
        address.resize(addressing.address_bits, LOW);
        Ok((address, self.out.add(Gate::Select(is_past_last, LOW, reaches_first))))
    }

    /// Lists the writes that have happened by `moment`, in their order.
    fn writes(&mut self, cell: &Cell, moment: Moment) -> Built<Vec<WritePort>> {
        let (width, mut writes) = (Addressing::of(cell).width, Vec::new());
        for (port, &clock) in
            cell.port("WR_CLK").iter().enumerate().filter(|_| moment > Moment::Start)
        {
            if cell.bit("WR_CLK_ENABLE", port) != JsonBit::Constant(true) {
                return Err(refusal(format!(
                    "{} is written with no clock, as a latch",
                    name(cell)
                ))
                .into());
            }
            let edge = self.edge(clock, cell.bit("WR_CLK_POLARITY", port), || name(cell))?;
            let Some(before) = edge.filter(|&edge| edge <= moment).and_then(Moment::before) else {
                continue;
            };
            let (address, is_inside) = self.address(cell, "WR_ADDR", port, before)?;
            let mut word = |name| self.get_all(&cell.port(name)[port * width..][..width], before);
            let (enables, data, mut low) = (word("WR_EN")?, word("WR_DATA")?, 0);
            for alike in enables.chunk_by(|a, b| a == b) {
                let (enable, data) = (
                    self.out.add(Gate::And(alike[0], is_inside)),
                    data[low..][..alike.len()].into(),
                );
                writes.push((before, WritePort { enable, address: address.clone(), low, data }));
                low += alike.len();
            }
        }
        writes.sort_by_key(|&(before, _)| before);
        Ok(writes.into_iter().map(|(_, write)| write).filter(|write| write.enable != LOW).collect())
    }
}

fn words(cell: &Cell) -> Vec<Memory> {
    let addressing = Addressing::of(cell);
    let bits = (0..addressing.places()).cartesian_product(0..addressing.width);
    let initial = bits.map(|(place, bit)| addressing.initial(cell, place, bit).level()).collect();
    vec![Memory::Words { width: addressing.width, initial, writes: Vec::new() }]
}

fn has_unknown_word(cell: &Cell) -> bool {
    let Addressing { words, width, .. } = Addressing::of(cell);
    (0..words as usize * width).any(|bit| cell.bit("INIT", bit) == JsonBit::Unknown)
}

/// Makes the tables of a ROM's ones, and then the tables of any Xs. All streams share a table, so
/// it cannot hold their random values.
fn tables(cell: &Cell) -> Vec<Memory> {
    let addressing = Addressing::of(cell);
    let table = |(marked, low): (JsonBit, usize)| {
        let entry = |place| {
            let bits = (low..addressing.width).take(TABLE_BITS);
            let bits = bits.map(|bit| addressing.initial(cell, place, bit) == marked);
            bits.rfold(0, |entry, is_marked| entry << 1 | u16::from(is_marked))
        };
        Memory::Table((0..addressing.places()).map(entry).collect())
    };
    let marks = [JsonBit::Constant(true)]
        .into_iter()
        .chain(has_unknown_word(cell).then_some(JsonBit::Unknown));
    marks.cartesian_product((0..addressing.width).step_by(TABLE_BITS)).map(table).collect()
}
