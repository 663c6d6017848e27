//! Gates as a BLIF model, which is what equivalence checkers read.

use itertools::Itertools;

use super::gates::{Gate, GateId, Gates, Memory, ReadPort, WritePort};
use crate::netlist::SignalId;

impl Gates {
    /// The body of a model. Each net's name starts with `prefix`, each input is read from
    /// `input(signal, bit)`, and every flip-flop and memory bit starts at 0.
    /// A memory has one write port, as a netlist's has.
    pub fn blif(&self, prefix: &str, input: impl Fn(SignalId, usize) -> String) -> String {
        let mut blif = Blif { prefix, text: String::new() };
        for &signal in &self.inputs {
            for (bit, &gate) in self.signals[signal].iter().enumerate() {
                blif.table(&[input(signal, bit)], &blif.net(gate), &["1"]);
            }
        }
        for (id, gate) in self.gates.iter().enumerate() {
            let rows: &[&str] = match gate {
                Gate::Source | Gate::Read(_) => continue,
                Gate::Constant(false) => &[],
                Gate::Constant(true) => &[""],
                Gate::Not(_) => &["0"],
                Gate::And(..) => &["11"],
                Gate::Or(..) => &["1-", "-1"],
                Gate::Xor(..) => &["10", "01"],
                Gate::Select(..) => &SELECT,
            };
            blif.table(&blif.nets(&gate.operands().collect_vec()), &blif.net(id), rows);
        }
        for flip_flop in &self.flip_flops {
            blif.latch(
                &blif.net(flip_flop.output),
                blif.net(flip_flop.enable),
                blif.net(flip_flop.next),
            );
        }
        for (number, memory) in self.memories.iter().enumerate() {
            if let Memory::Words { writes, .. } = memory {
                writes.iter().for_each(|port| blif.write(number, port));
            }
        }
        self.reads.iter().for_each(|port| blif.read(port, &self.memories[port.memory]));
        blif.text
    }

    /// The nets of a signal in [`blif`](Self::blif).
    pub fn blif_nets(&self, prefix: &str, signal: SignalId) -> Vec<String> {
        Blif { prefix, text: String::new() }.nets(&self.signals[signal])
    }
}

const SELECT: [&str; 2] = ["11-", "0-1"];

struct Blif<'a> {
    prefix: &'a str,
    text: String,
}

impl Blif<'_> {
    fn net(&self, gate: GateId) -> String {
        format!("{}{gate}", self.prefix)
    }

    fn nets(&self, gates: &[GateId]) -> Vec<String> {
        gates.iter().map(|&gate| self.net(gate)).collect()
    }

    /// `output` is high when the inputs match one of the rows.
    fn table(&mut self, inputs: &[String], output: &str, rows: &[impl AsRef<str>]) {
        let inputs = if rows.is_empty() { &[] } else { inputs };
        self.text += &format!(".names {} {output}\n", inputs.join(" "));
        self.text.extend(rows.iter().map(|row| format!("{} 1\n", row.as_ref())));
    }

    fn latch(&mut self, output: &str, enable: String, next: String) {
        self.table(&[enable, next, output.into()], &format!("{output}_next"), &SELECT);
        self.text += &format!(".latch {output}_next {output} 0\n");
    }

    fn cell(&self, memory: usize, word: usize, bit: usize) -> String {
        format!("{}memory{memory}_{word}_{bit}", self.prefix)
    }

    fn write(&mut self, memory: usize, port: &WritePort) {
        let inputs = self.nets(&[&port.address[..], &[port.enable]].concat());
        for word in 0..1 << port.address.len() {
            let chosen = format!("{}memory{memory}_write{word}", self.prefix);
            self.table(&inputs, &chosen, &[pattern(&port.address, word) + "1"]);
            for (bit, &data) in port.data.iter().enumerate() {
                self.latch(&self.cell(memory, word, bit), chosen.clone(), self.net(data));
            }
        }
    }

    fn read(&mut self, port: &ReadPort, memory: &Memory) {
        let words = || 0..1_usize << port.address.len();
        for (bit, &output) in port.data.iter().enumerate() {
            let mut inputs = self.nets(&port.address);
            let rows = match memory {
                Memory::Table(table) => words()
                    .filter(|&word| table[word] >> bit & 1 == 1)
                    .map(|word| pattern(&port.address, word))
                    .collect_vec(),
                Memory::Words { .. } => {
                    inputs.extend(words().map(|word| self.cell(port.memory, word, bit)));
                    let cells =
                        |word| words().map(|other| if other == word { '1' } else { '-' }).join("");
                    words().map(|word| pattern(&port.address, word) + &cells(word)).collect()
                }
            };
            self.table(&inputs, &self.net(output), &rows);
        }
    }
}

fn pattern(address: &[GateId], word: usize) -> String {
    (0..address.len()).map(|bit| word >> bit & 1).join("")
}
