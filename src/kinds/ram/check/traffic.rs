//! The requests that a RAM is tried with. Each word is written once, and reads and idle clocks go around it.

use std::collections::VecDeque;

use itertools::Itertools;
use rand::Rng;
use rand::seq::index::sample;

use super::request::{Request, WriteRequest};
use super::schedule::{Allowance, RamSchedule};
use crate::interface::Role;
use crate::kind::check::{
    BareWiring, HeldInputs, Random, Sample, Traffic, TrafficPlan, Word, WordKind, random_for,
};
use crate::kinds::ram::Ram;

/// So many of the latest writes are favoured, and so many are read back after a pass of the scrubber.
const HOT_ADDRESSES: usize = 4;
const REMEMBERED_ADDRESSES: usize = 256;

/// The scrubber of a generated RAM is followed clock by clock, so a deep one needs no whole pass.
const DEEPEST_WITH_A_PASS: usize = 1024;

pub(super) struct RamTraffic<'a> {
    ram: &'a Ram,
    wiring: BareWiring,
    allowance: Allowance,
    plan: TrafficPlan,
    ports: Sample,
    rng: Random,
    /// It is only a guess for someone else's RAM.
    schedule: RamSchedule,
    words: usize,
    next_reset: usize,
    /// The addresses that were written, the latest first.
    written: VecDeque<usize>,
    /// Those that have not been read since, each with whether that must not be left out.
    unread: VecDeque<(usize, bool)>,
    scrubs: bool,
    /// The chance of one more clock before each write, and of a partial write. They change now and then.
    gaps: f64,
    partials: f64,
    clocks: Vec<HeldInputs>,
}

impl<'a> RamTraffic<'a> {
    pub fn new(ram: &'a Ram, wiring: BareWiring, ports: Sample, plan: TrafficPlan) -> Self {
        let (allowance, mut rng) = (Allowance::new(ram.depth, &wiring), random_for(plan.seed, 2));
        Self {
            ram,
            wiring,
            allowance,
            plan,
            ports,
            next_reset: rng.random_range(4..40),
            rng,
            schedule: RamSchedule::new(ram.depth, allowance.latency),
            words: 0,
            written: VecDeque::new(),
            unread: VecDeque::new(),
            scrubs: false,
            gaps: 0.0,
            partials: 0.0,
            clocks: Vec::new(),
        }
    }

    /// Holds a request for some clocks. The inputs that carry nothing have junk.
    fn hold(&mut self, request: &Request, clocks: usize) {
        let mut inputs = self.ports.clone();
        for bits in inputs.bits.chunks_mut(64).filter(|_| !self.plan.is_quiet) {
            let junk: u64 = self.rng.random();
            bits.iter_mut().zip(0..).for_each(|(bit, place)| *bit = Some(junk >> place & 1 == 1));
        }
        request.put(&mut inputs);
        (0..clocks).for_each(|_| _ = self.schedule.clock(request));
        self.clocks.extend((clocks > 0).then_some(HeldInputs {
            inputs,
            clocks,
            shows_answer: false,
        }));
    }

    fn idle(&mut self, clocks: usize) {
        self.hold(&Request { scrub: self.scrubs, ..Request::default() }, clocks);
    }

    fn read(&mut self, address: usize) {
        self.wait_until_ready();
        self.unread.retain(|&(own, _)| own != address);
        self.hold(&Request { read: Some(address), scrub: self.scrubs, write: None }, 1);
    }

    /// A generated RAM is offered requests that it must ignore.
    fn wait_until_ready(&mut self) {
        while self.schedule.busy_clocks > 0 {
            let clocks = self.schedule.busy_clocks.div_ceil(2);
            let mut request = Request { scrub: self.scrubs, ..Request::default() };
            if self.wiring.is_generated && !self.plan.is_quiet {
                let [data, strobes, inject] = [Role::InData, Role::WriteStrobe, Role::Inject]
                    .map(|port| self.random_bits(port));
                let write = WriteRequest { address: self.address(), data, strobes, inject };
                request.write = Some(write).filter(|_| self.rng.random());
                request.read = Some(self.address()).filter(|_| self.rng.random());
            }
            self.hold(&request, clocks);
        }
    }

    fn random_bits(&mut self, port: Role) -> Vec<bool> {
        self.ports[port].iter().map(|_| self.rng.random()).collect()
    }

    fn reset(&mut self) {
        let last =
            self.clocks.last().filter(|_| self.wiring.is_generated).map(|last| last.inputs.clone());
        let mut inputs = last.unwrap_or_else(|| {
            let mut idle = self.ports.clone();
            Request::default().put(&mut idle);
            idle
        });
        inputs[Role::Reset].fill(Some(true));
        self.clocks.push(HeldInputs {
            inputs,
            clocks: self.plan.reset_clocks,
            shows_answer: false,
        });
        self.schedule = RamSchedule::new(self.ram.depth, self.allowance.latency);
        self.unread.clear();
        if self.wiring.no_clearing || !self.ports.has(Role::Reset) {
            (self.scrubs, self.schedule.busy_clocks) = (false, self.allowance.grace());
            self.wait_until_ready();
            (0..self.ram.depth).for_each(|address| self.fill(address));
        } else if !self.wiring.is_generated {
            self.schedule.busy_clocks = self.allowance.patience + 1;
        }
    }

    fn fill(&mut self, address: usize) {
        let [strobes, inject] = [(Role::WriteStrobe, true), (Role::Inject, false)]
            .map(|(port, level)| vec![level; self.ports[port].len()]);
        let write = WriteRequest { address, data: self.random_bits(Role::InData), strobes, inject };
        self.hold(&Request { write: Some(write), ..Request::default() }, 1);
    }

    /// Reset strikes just after a write, or a few clocks later, or while the words are being cleared.
    fn reset_at_any_clock(&mut self) {
        let delay = self.rng.random_range(0..self.allowance.latency.min(16) + 3);
        self.idle(delay);
        self.reset();
        if self.rng.random_ratio(1, 4) {
            let delay = self.rng.random_range(0..self.ram.depth.min(64) + 2);
            self.idle(delay);
            self.reset();
        }
        self.next_reset = self.words + self.rng.random_range(1..4 * self.ram.depth + 64);
    }

    /// Favours the latest writes, the scrubber's word and those just ahead of it, and words that a broken address bit would confuse.
    fn address(&mut self) -> usize {
        let (depth, sweep) = (self.ram.depth, self.schedule.sweep);
        let written = |age: usize| self.written.get(age).copied().unwrap_or(0);
        let address = match self.rng.random_range(0..16) {
            0..4 => written(0),
            4..6 => written(self.rng.random_range(0..HOT_ADDRESSES)),
            6..10 if self.scrubs => sweep + self.rng.random_range(0..3),
            10..12 => {
                [written(0), sweep][self.rng.random_range(0..2)]
                    ^ 1 << self.rng.random_range(0..=(depth - 1).ilog2())
            }
            12 => [0, depth - 1][self.rng.random_range(0..2)],
            13 => written(self.rng.random_range(0..=self.written.len())),
            _ => self.rng.random_range(0..depth),
        };
        address % depth
    }

    fn address_to_read(&mut self) -> usize {
        let unread = self.unread.front().filter(|_| self.rng.random()).map(|&(address, _)| address);
        unread.unwrap_or_else(|| self.address())
    }

    /// Where only the code's promises are judged, a word that fails has just one error too many, or none if that promises nothing.
    fn promised_errors(&mut self) -> Vec<bool> {
        let code = &self.ram.decoder.code;
        let (bits, count) =
            (code.symbol_bits(), if code.distance() > 2 * code.t() + 1 { code.t() + 1 } else { 0 });
        let mut inject = vec![false; code.n() * bits];
        for symbol in sample(&mut self.rng, code.n(), count) {
            inject[symbol * bits + self.rng.random_range(0..bits)] = true;
        }
        inject
    }

    fn write(&mut self, mut write: WriteRequest, is_directed: bool) {
        if self.rng.random_ratio(1, 16) {
            self.gaps = [0.0, 0.3, 0.6, 0.85][self.rng.random_range(0..4)];
            self.partials = [0.0, 0.2, 0.7][self.rng.random_range(0..3)];
            self.scrubs = self.ram.interface.has(Role::Scrub) && self.rng.random_ratio(3, 4);
        }
        while self.rng.random_bool(self.gaps) || self.unread.len() > HOT_ADDRESSES {
            let address = self.address_to_read();
            if self.rng.random() { self.read(address) } else { self.idle(1) }
        }
        self.wait_until_ready();
        write.address = self.address();
        if self.unread.contains(&(write.address, true)) {
            self.read(write.address);
        }
        if !is_directed && self.rng.random_bool(self.partials) {
            let lone = self.rng.random_range(0..=write.strobes.len());
            let (is_random, level): (bool, bool) = self.rng.random();
            for (index, strobe) in write.strobes.iter_mut().enumerate() {
                *strobe = if is_random { self.rng.random() } else { (index == lone) == level };
            }
        }
        let has_two_ports = self.ports.has(Role::ReadAddress) && self.ports.has(Role::Read);
        let read =
            (has_two_ports && self.rng.random()).then(|| match self.rng.random_ratio(1, 4) {
                true => write.address,
                false => self.address_to_read(),
            });
        self.unread.retain(|&(address, _)| Some(address) != read && address != write.address);
        self.unread.push_back((write.address, is_directed));
        self.written.push_front(write.address);
        self.written.truncate(REMEMBERED_ADDRESSES);
        self.hold(&Request { write: Some(write), read, scrub: self.scrubs }, 1);
    }

    /// Reads what is unread, and then all that was written after a whole pass of any scrubber.
    fn finish(&mut self) {
        while let Some((address, _)) = self.unread.pop_front() {
            self.read(address);
        }
        let pass = match self.wiring.is_generated {
            true if self.ram.depth > DEEPEST_WITH_A_PASS => 0,
            true => (self.ram.depth + 2) * (self.allowance.latency + 2),
            false => self.allowance.pass + 1,
        };
        if self.ram.interface.has(Role::Scrub) {
            self.scrubs = true;
            self.idle(pass);
        }
        self.scrubs = false;
        self.written.clone().into_iter().unique().for_each(|address| self.read(address));
        self.idle(self.allowance.latency + self.allowance.grace() + 2);
    }

    /// Stores a word, and shows what a read of it gives.
    fn write_and_read(&mut self, write: WriteRequest) {
        let address = self.words % self.ram.depth;
        self.wait_until_ready();
        self.hold(
            &Request { write: Some(WriteRequest { address, ..write }), ..Request::default() },
            1,
        );
        self.read(address);
        self.idle(self.allowance.latency - 1);
        self.idle(1);
        self.clocks.last_mut().expect("it was just added").shows_answer = true;
    }
}

impl Traffic for RamTraffic<'_> {
    fn next(&mut self, word: &Word, kind: WordKind, is_last: bool) -> Vec<HeldInputs> {
        if self.words == 0 {
            self.reset();
        }
        let [data, mut inject] = self.ram.codec.split(&word.symbols);
        if self.wiring.guaranteed_only && self.ram.codec.read_back(&data, &inject).status.failed {
            inject = self.promised_errors();
        }
        let write = WriteRequest {
            address: 0,
            data,
            strobes: vec![true; self.ports[Role::WriteStrobe].len()],
            inject,
        };
        match self.plan.is_quiet {
            true => self.write_and_read(write),
            false => self.write(write, kind == WordKind::Directed),
        }
        self.words += 1;
        if is_last && !self.plan.is_quiet {
            self.finish();
        } else if self.plan.has_resets && self.words == self.next_reset {
            while let Some(&(address, _)) =
                self.unread.iter().find(|&&(_, is_directed)| is_directed)
            {
                self.read(address);
            }
            self.reset_at_any_clock();
        }
        std::mem::take(&mut self.clocks)
    }
}
