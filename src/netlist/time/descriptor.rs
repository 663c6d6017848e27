//! The descriptor of a word: facts that are found at one place and wanted at later ones.
//!
//! An attribute is handed from register to register as its word leaves each stage, so a whole
//! word's time costs one register. One that is constant costs nothing.

use super::delay::delay;
use crate::netlist::builder::Builder;
use crate::netlist::expr::Net;
use crate::netlist::timeline::{Attribute, Beat, Carried, Elastic, Holding, Timed};
use crate::netlist::wires::Wires;

impl Builder {
    /// Adds to each word's descriptor the value that stands on the last clock of its beat.
    pub fn attach(&mut self, name: &str, meaning: &str, timed: Timed<Net>) -> Attribute {
        let Timed { value, beat } = self.leave_room(name, timed.beat.end().with(timed.value), 0);
        let value = self.wire(name, value);
        self.carry(name, meaning, beat.with(value), 1)
    }

    /// Makes an attribute of a signal that holds it for so many clocks from a pulse on.
    pub(super) fn carry(
        &mut self,
        name: &str,
        meaning: &str,
        Timed { value, beat }: Timed<Net>,
        clocks: usize,
    ) -> Attribute {
        self.explain(value, meaning);
        let holdings = vec![Holding { value, from: beat.time, until: beat.time + clocks - 1 }];
        let carried = Carried {
            name: name.into(),
            meaning: meaning.into(),
            known_at: beat,
            holdings,
            spans: Vec::new(),
            after_backlog: None,
        };
        self.timeline.attributes.push(carried);
        Attribute(self.timeline.attributes.len() - 1)
    }

    /// The attribute of the word at `beat`, on every clock of it.
    pub fn fetch(&mut self, attribute: Attribute, beat: Beat) -> Net {
        let (from, until) = (beat.time, beat.end().time);
        if let Some(elastic) = self.is_foreign(attribute, beat) {
            return self.fetch_for_span(attribute, beat, elastic);
        }
        let attribute = self.after_any_backlog(attribute, beat);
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

    /// Holds the values back until these attributes can be had on all their clocks.
    pub fn start_after<T: Wires>(
        &mut self,
        name: &str,
        timed: Timed<T>,
        attributes: &[Attribute],
    ) -> Timed<T> {
        let time = self.known_by(attributes, timed.beat) + usize::from(!timed.beat.is_pulse());
        self.delay_until(name, timed, time)
    }

    /// Holds the values back until these attributes can be had on their last clock.
    pub fn end_after<T: Wires>(
        &mut self,
        name: &str,
        timed: Timed<T>,
        attributes: &[Attribute],
    ) -> Timed<T> {
        let time = (self.known_by(attributes, timed.beat) + 1).saturating_sub(timed.beat.clocks);
        self.delay_until(name, timed, time)
    }

    /// The time at which all the attributes are known. One that was attached in another stream
    /// must be there before a word starts.
    fn known_by(&self, attributes: &[Attribute], beat: Beat) -> usize {
        let time = |&attribute: &Attribute| {
            let early = self.is_foreign(attribute, beat).map_or(0, |elastic| elastic.longest);
            self.timeline.attributes[attribute.0].known_at.time + early
        };
        attributes.iter().map(time).max().unwrap_or(0)
    }

    /// The beat's stream, if that is elastic and the attribute varies and was attached elsewhere.
    fn is_foreign(&self, attribute: Attribute, beat: Beat) -> Option<Elastic> {
        let carried = &self.timeline.attributes[attribute.0];
        let stays = carried.known_at.stream == beat.stream
            || carried.holdings[0].value.constant_bits().is_some();
        self.timeline.streams[beat.stream].elastic.filter(|_| !stays)
    }

    /// Fetches an attribute for an elastic stream. It is captured as the word starts, or else has
    /// come through a queue with the word, and is delayed with it.
    fn fetch_for_span(&mut self, attribute: Attribute, beat: Beat, elastic: Elastic) -> Net {
        let start = beat.end().time + 1 - elastic.longest;
        let carried = &self.timeline.attributes[attribute.0];
        let (name, meaning) = (format!("{}_of_word", carried.name), carried.meaning.clone());
        let spans = carried
            .spans
            .iter()
            .filter(|&&(stream, time, _)| stream == beat.stream && time <= start);
        let value = match (spans.max_by_key(|(_, time, _)| time).copied(), elastic.started_by) {
            (Some((_, time, value)), _) if time == start => return value,
            (_, Some(pulse)) => {
                let pulse = self.beat_at(&name, pulse, start - 1);
                let value = self.fetch(attribute, pulse);
                self.moving(beat, |m| m.when(pulse.last, |m| m.register(&name, value)))
            }
            (earlier, None) => {
                let (_, time, value) = earlier.unwrap_or_else(|| panic!("{name} was not queued"));
                self.moving(beat, |m| delay(m, &name, value, start - time))
            }
        };
        self.timeline.attributes[attribute.0].spans.push((beat.stream, start, value));
        self.explain_apart(value, meaning)
    }

    /// Takes an attribute one register nearer to `goal`.
    fn hand_on(&mut self, attribute: Attribute, holding: Holding, goal: Beat) {
        let carried = &self.timeline.attributes[attribute.0];
        let name = format!("{}_held{}", carried.name, carried.holdings.len());
        let (meaning, period) = (carried.meaning.clone(), self.period(goal));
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
        self.explain_apart(next.value, meaning);
        self.timeline.attributes[attribute.0].holdings.push(next);
    }
}
