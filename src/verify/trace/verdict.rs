//! A whole trace through the checker, and the rules by which it passes.

use std::io::{self, Read};

use super::reader::{Trace, TraceEvent};
use super::signals::Adviser;
use super::timescale::Timescale;
use crate::error::{Context, ErrorKind, Result};
use crate::interface::Role;
use crate::simd::Simd;
use crate::text::{decoded, plural};
use crate::verify::foreign::{Harness, Pins, Setup, TraceChecker};
use crate::verify::report::NOTHING_JUDGED;
use crate::verify::{Bit, Mismatch, Report, Spec};

/// This much of a trace is held, to try other readings on: the bits of its clocks, each clock counted with a few more.
const MOST_BITS_HELD: usize = 1 << 23;

/// What a [`TraceCheck`](super::TraceCheck) found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TraceReport {
    /// The counts of words and mismatches, and the first mismatch.
    pub report: Report,
    /// The reasons why the trace cannot pass even with no mismatch, such as a word still in flight.
    pub incomplete: Vec<String>,
    /// The things that a pass says nothing about, since the trace has no signal for them.
    pub unchecked: Vec<&'static str>,
    /// The assumptions that had to be made, such as the order of a bus that is dumped bit by bit.
    pub remarks: Vec<String>,
    /// The scope in which the core's ports were found.
    pub scope: String,
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub(crate) in_flight: usize,
}

impl TraceReport {
    /// Whether the trace is complete and has no mismatch.
    pub fn passed(&self) -> bool {
        self.report.mismatches == 0 && self.incomplete.is_empty()
    }
}

/// A trace whose core has been found, and whose first clocks have been read.
pub(crate) struct OpenTrace<'a> {
    pub trace: Trace<Box<dyn Read + 'a>>,
    pub head: Head,
    /// This is the given setup, with `resync` if the first clocks show that the core keeps that rule.
    pub setup: Setup,
    pub spec: Spec,
    unchecked: Vec<&'static str>,
    /// An error in the trace starts with this.
    name: String,
}

/// The first clocks of a trace.
pub(crate) struct Head {
    times: Vec<u64>,
    pub clocks: Vec<Vec<Bit>>,
    /// It is there if the trace has no more clocks.
    ending: Option<TraceEnd>,
}

/// It says what is missing from the trace, if anything is.
type TraceEnd = Option<String>;

impl<'a> OpenTrace<'a> {
    /// Finds the core in `scope`, or else wherever its ports are.
    pub fn open(
        vcd: impl Read + 'a,
        name: String,
        given: &Setup,
        scope: Option<&str>,
        advise: Adviser,
    ) -> Result<Self> {
        let interface = given.interface("trace")?;
        let map = given.port_map(&interface)?;
        // PowerShell saves what a command prints with a byte-order mark, and often as UTF-16.
        let text: Box<dyn Read> = Box::new(decoded(vcd));
        let mut trace = in_trace(&name, Trace::open(text, &map, scope, advise))?;
        map.check_verdict(&trace.wiring)?;
        let head = in_trace(&name, Head::read(&mut trace))?;
        let setup = head.with_framing(given, &trace.pins);
        let (spec, unchecked) =
            (setup.spec("trace", Simd::widest())?, map.unchecked(&trace.wiring));
        Ok(Self { trace, head, setup, spec, unchecked, name })
    }

    /// Reads the rest, and shows each mismatch as it is found.
    pub fn check(self, mut show: impl FnMut(Mismatch) -> io::Result<()>) -> Result<TraceReport> {
        let Self { mut trace, head, setup, spec, unchecked, name } = self;
        let harness = Harness::new(&spec, trace.wiring.clone(), &setup.protocol, &trace.pins);
        let (mut checker, timescale) = (TraceChecker::new(&harness), trace.timescale);
        for (&time, values) in head.times.iter().zip(&head.clocks) {
            checker.clock(time, values).into_iter().try_for_each(&mut show)?;
        }
        let mut ending = head.ending;
        while ending.is_none() {
            match in_trace(&name, trace.next_event())? {
                TraceEvent::Edge(time, values) => {
                    checker.clock(time, values).into_iter().try_for_each(&mut show)?
                }
                TraceEvent::Gap(_) if checker.report.words == 0 && checker.overdue() == 0 => {}
                event => ending = ending_at(event, timescale),
            }
        }

        let (in_flight, mut incomplete) = (checker.overdue(), Vec::from_iter(ending.flatten()));
        if in_flight > 0 {
            incomplete.push(format!("the trace ends with {} in flight", plural(in_flight, "word")));
        }
        if checker.report.clocks == 0 && trace.wiring.has(Role::Clock) {
            incomplete.push("there are no words in the trace, as its clock never rises".into());
        } else if !checker.has_seen_output() {
            incomplete.push("there are no whole words in the trace".into());
        }
        incomplete.extend(checker.report.has_judged_nothing().then(|| NOTHING_JUDGED.into()));
        let Trace { scope, remarks, .. } = trace;
        Ok(TraceReport { report: checker.report, incomplete, unchecked, remarks, scope, in_flight })
    }
}

fn in_trace<T>(name: &str, result: Result<T>) -> Result<T> {
    result.or_kind(ErrorKind::Input).context(|| name)
}

impl Head {
    fn read(trace: &mut Trace<impl Read>) -> Result<Self> {
        let (mut head, timescale) =
            (Self { times: Vec::new(), clocks: Vec::new(), ending: None }, trace.timescale);
        let most = MOST_BITS_HELD / (trace.pins.bits() + 64);
        let inputs =
            [Role::InValid, Role::InStart, Role::Enable].map(|port| trace.wiring.of(port).cloned());
        let strobe = inputs.into_iter().flatten().next();
        let mut has_begun = false;
        while head.ending.is_none() && head.clocks.len() < most {
            match trace.next_event()? {
                TraceEvent::Edge(time, values) => {
                    has_begun |= strobe.as_ref().is_none_or(|strobe| strobe.is_high(values));
                    head.times.push(time);
                    head.clocks.push(values.into());
                }
                // Nothing is lost before the first word.
                TraceEvent::Gap(_) if !has_begun => {}
                event => head.ending = ending_at(event, timescale),
            }
        }
        Ok(head)
    }

    /// Says whether these clocks are all that the trace has.
    #[cfg(feature = "cli")]
    pub fn is_whole(&self) -> bool {
        self.ending.is_some()
    }

    /// Reports on them as far as its first fault, if the setup can give a verdict.
    pub fn read_as(&self, setup: &Setup, pins: &Pins) -> Option<Report> {
        let spec = setup.spec("", Simd::widest()).ok()?;
        let harness = setup.passive_harness(&spec, pins).ok()?;
        setup.port_map(&spec.interface).ok()?.check_verdict(&harness.wiring).ok()?;
        let mut checker = TraceChecker::new(&harness);
        for (&time, values) in self.times.iter().zip(&self.clocks) {
            if !checker.clock(time, values).is_empty() {
                break;
            }
        }
        Some(checker.report)
    }

    /// Without `--resync`, a core may meet a wrong `tlast` by counting on, or by the framing rule.
    /// It is held to whichever it keeps for longer.
    fn with_framing(&self, typed: &Setup, pins: &Pins) -> Setup {
        let resyncing = Setup { resync: true, ..typed.clone() };
        let counted =
            self.read_as(typed, pins).filter(|report| report.coverage.misframed_beats > 0);
        let keeps_the_rule = counted.and_then(|report| report.first).is_some_and(|fault| {
            let report = self.read_as(&resyncing, pins);
            report.is_some_and(|report| report.first.is_none_or(|other| other.time > fault.time))
        });
        if keeps_the_rule { resyncing } else { typed.clone() }
    }
}

fn ending_at(event: TraceEvent, timescale: Timescale) -> Option<TraceEnd> {
    match event {
        TraceEvent::Edge(..) => None,
        TraceEvent::Gap(time) => Some(Some(format!(
            "dumping was off before {}, and the rest was not checked",
            timescale.text(time)
        ))),
        TraceEvent::CutOff => Some(Some("the file is cut off".into())),
        TraceEvent::End => Some(None),
    }
}
