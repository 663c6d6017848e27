//! Gates as a BLIF model, which is what equivalence checkers read.

use itertools::Itertools;

use super::gates::{Access, Gate, GateId, Gates, Memory};
use crate::netlist::SignalId;

impl Gates {
    /// The body of a model. Each net's name starts with `prefix`, each input is read from
    /// `input(signal, bit)`, and every flip-flop and memory bit starts at 0.
    pub fn blif(&self, prefix: &str, input: impl Fn(SignalId, usize) -> String) -> String {
        let mut blif = Blif { prefix, text: String::new() };
        for &signal in &self.inputs {
            for (bit, &gate) in self.signals[signal].iter().enumerate() {
                blif.table(&[input(signal, bit)], &blif.net(gate), &["1"]);
            }
        }
        for (id, gate) in self.gates.iter().enumerate() {
            let rows: &[&str] = match gate {
                Gate::Source => continue,
                Gate::Constant(false) => &[],
                Gate::Constant(true) => &[""],
                Gate::Not(_) => &["0"],
                Gate::And(..) => &["11"],
                Gate::Or(..) => &["1-", "-1"],
                Gate::Xor(..) => &["10", "01"],
                Gate::Select(..) => &SELECT,
            };
            blif.table(&blif.nets(&gate.operands()), &blif.net(id), rows);
        }
        for flip_flop in &self.flip_flops {
            blif.latch(
                &blif.net(flip_flop.output),
                blif.net(flip_flop.enable),
                blif.net(flip_flop.next),
            );
        }
        self.memories.iter().enumerate().for_each(|(number, memory)| blif.memory(number, memory));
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

    fn memory(&mut self, number: usize, memory: &Memory<GateId>) {
        let prefix = format!("{}memory{number}", self.prefix);
        let cell = |word: usize, bit: usize| format!("{prefix}_{word}_{bit}");
        let words = |port: &Access<GateId>| 0..1_usize << port.address.len();
        let pattern = |port: &Access<GateId>, word: usize| {
            (0..port.address.len()).map(|bit| word >> bit & 1).join("")
        };
        if let Some(port) = &memory.write {
            for word in words(port) {
                let chosen = format!("{prefix}_write{word}");
                self.table(
                    &self.nets(&[&port.address[..], &[port.enable]].concat()),
                    &chosen,
                    &[pattern(port, word) + "1"],
                );
                port.data.iter().enumerate().for_each(|(bit, &data)| {
                    self.latch(&cell(word, bit), chosen.clone(), self.net(data))
                });
            }
        }
        for (port, (bit, &output)) in memory
            .reads
            .iter()
            .flat_map(|port| std::iter::repeat(port).zip(port.data.iter().enumerate()))
        {
            let (mut inputs, value) =
                (self.nets(&port.address), format!("{}_read", self.net(output)));
            let rows = if memory.write.is_some() {
                inputs.extend(words(port).map(|word| cell(word, bit)));
                let row = |word| {
                    pattern(port, word)
                        + &words(port).map(|other| if other == word { '1' } else { '-' }).join("")
                };
                words(port).map(row).collect_vec()
            } else {
                words(port)
                    .filter(|&word| memory.table[word] >> bit & 1 == 1)
                    .map(|word| pattern(port, word))
                    .collect()
            };
            self.table(&inputs, &value, &rows);
            self.latch(&self.net(output), self.net(port.enable), value);
        }
    }
}
