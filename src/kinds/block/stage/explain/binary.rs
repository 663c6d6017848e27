//! The working of the table and Meggitt decoders.

use super::Explainer;
use crate::code::Syndrome;
use crate::reference::SyndromeRegister;
use crate::reference::working::WorkingStep;
use crate::text::Table;

impl Explainer<'_> {
    /// Row 0, or the coefficient of x^0, first.
    pub(super) fn bits(&self, syndrome: Syndrome) -> String {
        let width = self.code.n() - self.code.k();
        format!("{syndrome:0width$b}").chars().rev().collect()
    }

    fn registers(&self, register: SyndromeRegister) -> [String; 2] {
        [register, register.premultiplied()].map(|register| self.bits(register.bits))
    }

    pub(super) fn lookup(&mut self, syndrome: Syndrome, leader: Option<&[usize]>) {
        let bits = match self.low_first {
            true => self.bits(syndrome),
            false => self.bits(syndrome).chars().rev().collect(),
        };
        self.page.section("Syndrome table");
        self.page.line(format!("s = r H^T = {bits}"));
        if let Some(positions) = leader {
            self.page.line(format!("positions of its coset leader = {positions:?}"));
        }
    }

    pub(super) fn meggitt_in(&mut self, run: &[WorkingStep]) {
        self.page
            .section("Meggitt decoder, word going in: the registers after each clock, s0 first");
        let mut table = Table::new(["clock", "bit in", "low-end", "premultiplied"]);
        for (step, clock) in run.iter().zip(1..) {
            if let WorkingStep::MeggittIn { bit, after } = *step {
                let [low_end, premultiplied] = self.registers(after);
                table.row([format!("{clock}"), bit.to_string(), low_end, premultiplied]);
            }
        }
        self.page.table(table);
    }

    pub(super) fn meggitt_out(&mut self, run: &[WorkingStep]) {
        self.page.section("Word going out: the registers before each clock");
        let headings = ["clock", "position", "low-end", "premultiplied", "detector", "bit out"];
        let mut table = Table::new(headings);
        let n = run.len();
        for (i, step) in run.iter().enumerate() {
            if let WorkingStep::MeggittOut { before, detected, bit } = *step {
                let [clock, position] = [n + 1 + i, n - 1 - i].map(|number| number.to_string());
                let [low_end, premultiplied] = self.registers(before);
                let detector = u8::from(detected).to_string();
                table.row([clock, position, low_end, premultiplied, detector, bit.to_string()]);
            }
        }
        self.page.table(table);
    }
}
