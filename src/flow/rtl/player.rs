//! Talking to a simulator that runs player.v or player.vhd.

use std::collections::VecDeque;

use super::design::MARK;
use crate::flow::tool::Talk;
use crate::text::from_bytes;
use crate::verify::Bit;
use crate::verify::foreign::Pins;

/// A batch is written whole before any answer is read, so it must fit in a pipe.
const MOST_BYTES_A_BATCH: usize = 1 << 15;
const MOST_CLOCKS_A_BATCH: usize = 512;
const REMARKS_KEPT: usize = 6;

pub(super) struct Player<'t> {
    talk: Talk<'t>,
    input_bits: usize,
    pin_values: Vec<Bit>,
    /// These are the last lines that the core printed itself.
    pub remarks: VecDeque<String>,
}

impl<'t> Player<'t> {
    /// `clocks` and `watched` are places among the bits of the core's pins.
    pub fn new(talk: Talk<'t>, pins: &Pins, clocks: &[usize], watched: &[usize]) -> Self {
        let input_bits = pins.input_bits();
        let mut player = Self {
            talk,
            input_bits,
            pin_values: vec![None; pins.bits()],
            remarks: VecDeque::new(),
        };
        let mut text = Vec::new();
        write_line(&mut text, (0..input_bits).map(|bit| clocks.contains(&bit)));
        write_line(&mut text, (input_bits..pins.bits()).map(|bit| watched.contains(&bit)));
        player.talk.say(&text);
        player
    }

    pub fn longest_batch(&self) -> usize {
        (MOST_BYTES_A_BATCH / (self.input_bits + 1)).clamp(1, MOST_CLOCKS_A_BATCH)
    }

    /// Plays the inputs of some clocks, as far as a change in a watched output, and hands over the
    /// pins of each. Returns how many, or `None` if the simulator has ended.
    pub fn play(&mut self, inputs: &[bool], mut each: impl FnMut(&[Bit])) -> Option<usize> {
        let lines = inputs.chunks(self.input_bits);
        let mut text = format!("{}\n", lines.len()).into_bytes();
        lines.clone().for_each(|line| write_line(&mut text, line.iter().copied()));
        self.talk.say(&text);

        for (played, line) in lines.map(Some).chain([None]).enumerate() {
            self.hear(&mut text)?;
            let Some(line) = line.filter(|_| !text.is_empty()) else { return Some(played) };
            let outputs = text
                .iter()
                .rev()
                .map(|&digit| matches!(digit, b'0' | b'1').then_some(digit == b'1'));
            let bits = line.iter().copied().map(Some).chain(outputs);
            self.pin_values.iter_mut().zip(bits).for_each(|(own, bit)| *own = bit);
            each(&self.pin_values);
        }
        None
    }

    /// Reads the digits of the player's next line, or `None` if the simulator has ended.
    fn hear(&mut self, text: &mut Vec<u8>) -> Option<()> {
        loop {
            self.talk.listen(text)?;
            // The core may have left a line of its own unfinished.
            if let Some(start) = text.windows(MARK.len()).position(|part| part == MARK.as_bytes()) {
                self.talk.is_alive();
                text.drain(..start + MARK.len());
                return Some(());
            }
            self.remarks.push_back(from_bytes(text));
            self.remarks.drain(..self.remarks.len().saturating_sub(REMARKS_KEPT));
        }
    }
}

/// The highest bit goes first.
fn write_line(text: &mut Vec<u8>, bits: impl DoubleEndedIterator<Item = bool>) {
    text.extend(bits.rev().map(|bit| b'0' + u8::from(bit)));
    text.push(b'\n');
}
