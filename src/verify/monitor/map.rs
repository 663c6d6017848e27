//! Which of a core's signals plays each port.

use std::ops::{Index, IndexMut, Range};
use std::str::FromStr;

use itertools::Itertools;

use crate::error::{Error, Result, bail};
use crate::outline::{Outline, Port, Role};

/// A bit of a four-state simulation: `None` is X or Z.
pub(crate) type Bit = Option<bool>;

/// The value of each port just before a rising edge, lowest bit first. An absent port has no bits.
#[derive(Clone, Default)]
pub(crate) struct Sample([Vec<Bit>; Role::COUNT]);

impl Index<Role> for Sample {
    type Output = Vec<Bit>;

    fn index(&self, port: Role) -> &Vec<Bit> {
        &self.0[port as usize]
    }
}

impl IndexMut<Role> for Sample {
    fn index_mut(&mut self, port: Role) -> &mut Vec<Bit> {
        &mut self.0[port as usize]
    }
}

/// One `PORT=SIGNAL`.
#[derive(Clone)]
pub(crate) struct Mapping {
    port: String,
    /// Absent for `none`.
    signal: Option<String>,
    bits: Option<Range<usize>>,
    inverted: bool,
}

impl Mapping {
    /// Whether it says that every beat going in is whole.
    pub fn leaves_out_keep(&self) -> bool {
        ["keep", Role::InKeep.name()].contains(&self.port.as_str()) && self.signal.is_none()
    }
}

impl FromStr for Mapping {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let Some((port, signal)) = text.split_once('=').filter(|(_, signal)| !signal.is_empty())
        else {
            bail!(
                "write PORT=SIGNAL, as in s_axis_tdata=din, rst=~rst_n, failed=status[3] or s_axis_tlast=none"
            );
        };
        let plain = signal.trim().trim_start_matches(['~', '!']);
        let (name, bits) = match plain.strip_suffix(']').and_then(|rest| rest.rsplit_once('[')) {
            None => (plain, None),
            Some((name, range)) => {
                let (high, low) = range.split_once(':').unwrap_or((range, range));
                match (high.parse::<u16>(), low.parse::<u16>()) {
                    (Ok(high), Ok(low)) if high >= low => {
                        (name, Some(usize::from(low)..usize::from(high) + 1))
                    }
                    _ => bail!("write bits as [3] or [7:4], with 0 for the rightmost"),
                }
            }
        };
        Ok(Self {
            port: port.trim().into(),
            signal: (plain != "none").then(|| name.into()),
            bits,
            inverted: (signal.trim().len() - plain.len()) % 2 == 1,
        })
    }
}

/// A port, and the bits of a signal that play it.
#[derive(Clone, Debug)]
pub(crate) struct Connection {
    pub port: Port,
    pub signal: String,
    pub bits: Range<usize>,
    pub inverted: bool,
}

/// The ports that a core may have, with what the user said of each.
pub(crate) struct PortMap {
    ports: Vec<(Port, Option<Mapping>)>,
    /// `s_axis_tlast` ends a word, and so cannot be done without.
    needs_last: bool,
    is_crc: bool,
}

impl PortMap {
    pub fn new(outline: &Outline, mappings: &[Mapping]) -> Result<Self> {
        let ports = outline.possible_ports().into_iter();
        let mut ports = ports.map(|port| (port, None)).collect_vec();
        // A CRC's outline has lost that port already.
        let is_crc = outline.crc().is_some();
        for mapping in mappings.iter().filter(|mapping| !(is_crc && mapping.leaves_out_keep())) {
            let Some((Port { name, .. }, given)) =
                ports.iter_mut().find(|(port, _)| port.name == mapping.port)
            else {
                bail!(
                    "--map: {:?} is not a port of this kind of core. The left side is one of {}",
                    mapping.port,
                    ports.iter().map(|(port, _)| port.name).join(", ")
                );
            };
            if given.replace(mapping.clone()).is_some() {
                bail!("--map gives {name} twice");
            }
        }
        Ok(Self { ports, needs_last: outline.shape.is_variable, is_crc })
    }

    /// Connects each port that has a signal. `width_of` looks a signal up by name.
    pub fn connect(&self, width_of: impl Fn(&str) -> Option<usize>) -> Result<Vec<Connection>> {
        let mut connections: Vec<Connection> = Vec::new();
        for (port @ Port { role, name, .. }, mapping) in &self.ports {
            // A signal that happens to be called `failed` does not displace a status port,
            // and one that the user gave another role keeps only that.
            let has_status = connections.iter().any(|found| found.port.role == Role::OutStatus);
            let is_displaced = has_status && matches!(role, Role::Failed | Role::Corrected);
            let mapped = self.ports.iter().filter_map(|(_, mapping)| mapping.as_ref());
            let is_taken = mapped.filter_map(|other| other.signal.as_deref()).contains(name);
            let signal = match mapping {
                Some(mapping) => mapping.signal.as_deref(),
                None => width_of(name).filter(|_| !is_displaced && !is_taken).and(Some(*name)),
            };
            let Some(signal) = signal else { continue };
            let Some(width) = width_of(signal) else {
                bail!("--map {name}: there is no signal {signal:?}");
            };
            let bits = mapping.as_ref().and_then(|mapping| mapping.bits.clone());
            let bits = bits.unwrap_or(0..width);
            if bits.end > width {
                bail!("--map {name}: {signal} has no bit {}", bits.end - 1);
            }
            check_width(port, signal, bits.len())?;
            connections.push(Connection {
                port: *port,
                signal: signal.into(),
                bits,
                inverted: mapping.as_ref().is_some_and(|mapping| mapping.inverted),
            });
        }
        self.check_enough(&connections)?;
        Ok(connections)
    }

    /// How many of the signals that are looked for exist, to tell which scope was probably meant.
    pub fn resemblance(&self, exists: impl Fn(&str) -> bool) -> usize {
        let signals = self.ports.iter().filter_map(|(port, mapping)| match mapping {
            Some(mapping) => mapping.signal.as_deref(),
            None => Some(port.name),
        });
        signals.filter(|signal| exists(signal)).count()
    }

    fn check_enough(&self, connections: &[Connection]) -> Result<()> {
        let has = |port| connections.iter().any(|found| found.port.role == port);
        let is_missing = |port| match port {
            Role::Clock | Role::InData | Role::OutData | Role::InErased => !has(port),
            Role::InKeep | Role::InMode | Role::InTag => !has(port),
            Role::Enable | Role::First | Role::InState => !has(port),
            Role::InLast => !has(port) && self.needs_last,
            Role::InValid => !has(port) && (!has(Role::InStart) || has(Role::InReady)),
            Role::OutValid => !has(port) && (!has(Role::OutStart) || has(Role::OutReady)),
            _ => false,
        };
        let missing = self.ports.iter().filter(|(port, ..)| is_missing(port.role));
        let missing = missing.map(|(port, _)| port.name).collect_vec();
        if let Some(first) = missing.first() {
            let keep = missing.iter().find(|name| name.ends_with("keep")).filter(|_| self.is_crc);
            let or = keep.map_or(String::new(), |keep| {
                format!(". If it takes only whole beats, give {keep}=none")
            });
            bail!(
                "no signal was found for {}; name each, as in --map {first}=SIGNAL{or}",
                missing.iter().join(", ")
            );
        }
        Ok(())
    }

    /// What a pass says nothing about, for want of a port.
    pub fn unchecked(&self, connections: &[Connection]) -> Vec<&'static str> {
        let width = |port| {
            let found = connections.iter().find(|found| found.port.role == port);
            found.map_or(0, |found| found.bits.len())
        };
        let status = width(Role::OutStatus);
        let gaps = [
            ("the failure flag", Role::Failed, status + width(Role::Failed) == 0),
            (
                "the count of corrections",
                Role::Corrected,
                status < 2 && width(Role::Corrected) == 0,
            ),
        ];
        let is_looked_for = |role| self.ports.iter().any(|(port, _)| port.role == role);
        let gaps = gaps.into_iter().filter(|&(_, role, is_gap)| is_gap && is_looked_for(role));
        let of_frames = [Role::OutKeep, Role::OutMode, Role::OutTag, Role::OutErrors];
        let absent = self
            .ports
            .iter()
            .filter(|(port, _)| of_frames.contains(&port.role) && width(port.role) == 0);
        gaps.map(|(what, ..)| what).chain(absent.map(|(port, _)| port.name)).collect()
    }
}

fn check_width(port: &Port, signal: &str, width: usize) -> Result<()> {
    let name = port.name;
    let needed = match port.role {
        // A count may be as wide as its designer liked.
        Role::OutStatus | Role::Corrected => width.min(64),
        _ => port.width,
    };
    if width != needed {
        bail!(
            "{signal} has a width of {width}, but {name} needs {needed}; check the code, --core and --parallel, or choose bits, as in --map '{name}={signal}[{}:0]'",
            needed - 1
        );
    }
    Ok(())
}
