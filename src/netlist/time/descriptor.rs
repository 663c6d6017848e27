//! The descriptor of a word: facts that are found at one place and wanted at later ones.
//!
//! An attribute is handed from register to register as its word leaves each stage, so a whole
//! word's time costs one register. One that is constant costs nothing.

use super::delay::delay;
use crate::netlist::builder::Builder;
use crate::netlist::expr::Net;
use crate::netlist::timeline::{Attribute, Beat, Holding, Journey, Timed};
use crate::netlist::wires::Wires;

impl Builder {
    /// Adds to each word's descriptor the value that stands on the last clock of its beat.
    pub fn attach(&mut self, name: &str, meaning: &str, timed: Timed<Net>) -> Attribute {
        let Timed { value, beat } = self.leave_room(name, timed.beat.end().with(timed.value), 0);
        let value = self.wire(name, value);
        self.explain(value, meaning);
        let holdings = vec![Holding { value, from: beat.time, until: beat.time }];
        let journey =
            Journey { name: name.into(), meaning: meaning.into(), known_at: beat, holdings };
        self.timeline.attributes.push(journey);
        Attribute(self.timeline.attributes.len() - 1)
    }

    /// The attribute of the word at `beat`, on every clock of it.
    pub fn fetch(&mut self, attribute: Attribute, beat: Beat) -> Net {
        let (from, until) = (beat.time, beat.end().time);
        loop {
            let holdings = &self.timeline.attributes[attribute.0].holdings;
            if holdings[0].value.constant_bits().is_some() {
                return holdings[0].value;
            }
            let reached = holdings
                .iter()
                .filter(|holding| holding.from <= from)
                .max_by_key(|holding| holding.until);
            match *reached.expect("an attribute cannot be had before it is known") {
                holding if holding.until >= until => return holding.value,
                holding => self.hand_on(attribute, holding, beat),
            }
        }
    }

    /// The values, held back until these attributes can be had on all their clocks.
    pub fn start_after<T: Wires>(
        &mut self,
        name: &str,
        timed: Timed<T>,
        attributes: &[Attribute],
    ) -> Timed<T> {
        let time = self.known_by(attributes) + usize::from(!timed.beat.is_pulse());
        self.delay_until(name, timed, time)
    }

    /// The values, held back until these attributes can be had on their last clock.
    pub fn end_after<T: Wires>(
        &mut self,
        name: &str,
        timed: Timed<T>,
        attributes: &[Attribute],
    ) -> Timed<T> {
        let time = (self.known_by(attributes) + 1).saturating_sub(timed.beat.clocks);
        self.delay_until(name, timed, time)
    }

    fn known_by(&self, attributes: &[Attribute]) -> usize {
        let time = |attribute: &Attribute| self.timeline.attributes[attribute.0].known_at.time;
        attributes.iter().map(time).max().unwrap_or(0)
    }

    /// Takes an attribute one register nearer to `goal`.
    fn hand_on(&mut self, attribute: Attribute, holding: Holding, goal: Beat) {
        let journey = &self.timeline.attributes[attribute.0];
        let name = format!("{}_held{}", journey.name, journey.holdings.len());
        let (meaning, period) = (journey.meaning.clone(), self.period(goal));
        let next = if period == 1 {
            // With a word on every clock, that is a plain delay line.
            let value =
                self.moving(goal, |m| delay(m, &name, holding.value, goal.time - holding.until));
            Holding { value, from: goal.time, until: goal.time }
        } else {
            let latest = holding.until.min(goal.time - 1);
            let known = (holding.from..=latest).rev().find_map(|time| self.known_pulse(goal, time));
            let pulse = known.unwrap_or_else(|| self.beat_at(&name, goal.end(), latest));
            let value =
                self.moving(goal, |m| m.when(pulse.last, |m| m.register(name, holding.value)));
            Holding { value, from: pulse.time + 1, until: pulse.time + period }
        };
        self.explain(next.value, meaning);
        self.timeline.attributes[attribute.0].holdings.push(next);
    }
}
