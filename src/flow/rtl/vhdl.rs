//! A core in VHDL, as GHDL elaborates it with the user's generics.

use std::ffi::OsString;

use itertools::Itertools;
use regex::Regex;

use super::design::{Design, MARK, PLAYER};
use crate::error::{Result, bail};
use crate::flow::instance::number;
use crate::flow::sources::Staged;
use crate::flow::tool::{Finished, Workspace};
use crate::flow::{File, Setting, fill};
use crate::verify::monitor::{Pin, Pins};

const TEMPLATE: &str = include_str!("player.vhd");

/// In the order in which they are tried. Some older code has words that 2008 reserved.
const STANDARDS: [&str; 2] = ["--std=08", "--std=93c"];

/// What vendors' tools allow, and so what cores are written in.
const LENIENCY: [&str; 4] = ["-fsynopsys", "-fexplicit", "-frelaxed", "-C"];

pub(super) struct Entity {
    standard: &'static str,
    ports: Vec<VhdlPort>,
    /// Each of the user's, as it is written in a generic map.
    generics: Vec<String>,
    /// Those that declare the types of the generics.
    packages: Vec<String>,
}

struct VhdlPort {
    name: String,
    is_input: bool,
    form: Form,
}

enum Form {
    /// One bit, or an array with these indices from the right.
    Bits(Level, Option<Vec<i64>>),
    /// An integer of so many bits, with the range that it was declared with.
    Natural(usize, String),
}

#[derive(Clone, Copy)]
enum Level {
    Logic,
    Bit,
    Boolean,
}

impl Entity {
    pub fn read(design: &Design, workspace: &Workspace, sources: &Staged) -> Result<Self> {
        let top = design.top.as_str();
        let files = sources.arguments.iter().map(String::as_str).collect_vec();
        let make = |standard| -> Result<&'static str> {
            ghdl(design, workspace, "-i", standard, &files)?.success()?;
            let made = ghdl(design, workspace, "-m", standard, &[top])?;
            if made
                .log
                .contains(&format!("cannot find entity or configuration {}", top.to_lowercase()))
            {
                bail!("--top: there is no entity {top} in the files of --rtl");
            }
            made.success().map(|_| standard)
        };
        let standard = make(STANDARDS[0]).or_else(|error| make(STANDARDS[1]).map_err(|_| error))?;

        let overrides = design
            .parameters
            .iter()
            .map(|Setting { name, value }| format!("-g{name}={}", plain(value)));
        let overrides = overrides.collect_vec();
        let shown = ["--dump-rti", "--disp-tree=port", "--stop-time=0ns"];
        let arguments = [top].into_iter().chain(overrides.iter().map(String::as_str)).chain(shown);
        let finished = ghdl(design, workspace, "-r", standard, &arguments.collect_vec())?;
        for Setting { name, .. } in &design.parameters {
            if finished
                .log
                .contains(&format!("cannot find in top entity generic '{}'", name.to_lowercase()))
            {
                bail!("--parameter: {top} has no generic {name}");
            }
        }
        // With nothing on its inputs it may well stop at time 0, but by then it has been described.
        let is_described = finished.log.contains("ghdl_rtik_entity");
        let dump = if is_described {
            finished.log
        } else {
            Finished { succeeded: false, ..finished }.success()?
        };
        Self::from_dump(design, standard, &dump)
    }

    fn from_dump(design: &Design, standard: &'static str, dump: &str) -> Result<Self> {
        let pattern = Regex::new(r"^ *ghdl_rtik_(port|generic), .*?; (\w+): (.*?) :=(.*)")
            .expect("it is valid");
        let lines = dump.lines().skip_while(|line| !line.contains("ghdl_rtik_entity")).skip(2);
        let declared =
            lines.map_while(|line| Some(pattern.captures(line)?.extract::<4>().1)).collect_vec();
        let mut ports = Vec::new();
        for [_, name, kind, value] in declared.iter().filter(|[class, ..]| *class == "port") {
            // The top's own ports are at the root of the tree.
            let is_input =
                dump.lines().any(|line| line.get(2..) == Some(&format!("{name} [port in]")));
            match Form::of(kind, value.trim()) {
                Some(form) if form.width() > 0 => {
                    ports.push(VhdlPort { name: name.to_string(), is_input, form })
                }
                _ if is_input => bail!(
                    "{}'s input {name} is {kind}, and ports must be bits, vectors of them or naturals; give every generic with --parameter, or wrap it in an entity with plain ports",
                    design.top
                ),
                _ => {}
            }
        }
        let generic = |Setting { name, value }: &Setting| {
            let found = declared
                .iter()
                .find(|[class, own, ..]| *class == "generic" && own.eq_ignore_ascii_case(name));
            match found.map_or("", |[.., shown]| shown.trim()) {
                shown if shown.starts_with('"') => {
                    format!("{name} => \"{}\"", plain(value).replace('"', "\"\""))
                }
                // GHDL has read the value, so this is a number or the name of one.
                shown => format!("{name} => {shown}"),
            }
        };
        let is_given = |name: &str| {
            design.parameters.iter().any(|given| given.name.eq_ignore_ascii_case(name))
        };
        let given =
            declared.iter().filter(|[class, name, ..]| *class == "generic" && is_given(name));
        let packages =
            given.filter_map(|[_, _, kind, _]| package_with_type(dump, kind)).unique().collect();
        Ok(Self {
            standard,
            ports,
            generics: design.parameters.iter().map(generic).collect(),
            packages,
        })
    }

    pub fn pins(&self) -> Pins {
        let pin = |port: &VhdlPort| Pin {
            name: port.name.clone(),
            width: port.form.width(),
            is_input: port.is_input,
        };
        Pins::new(self.ports.iter().map(pin).collect())
    }

    pub fn build(&self, design: &Design, pins: &Pins, workspace: &Workspace) -> Result<()> {
        let (mut signals, mut statements, mut joined) = (Vec::new(), Vec::new(), Vec::new());
        for VhdlPort { name, is_input, form } in &self.ports {
            let first = pins.place(name).map_or(0, |place| place.start)
                - if *is_input { 0 } else { pins.input_bits() };
            let bus = if *is_input { "inputs" } else { "outputs" };
            let mut convert = |kind: &str,
                               bit: usize,
                               into: String,
                               back: &dyn Fn(&str) -> String,
                               pin: String| {
                let own = format!("{bus}_{bit}");
                signals.push(format!("    signal {own} : {kind};"));
                statements.push(if *is_input {
                    format!("    {own} <= {into};")
                } else {
                    format!("    {pin} <= {};", back(&own))
                });
                own
            };
            match form {
                Form::Natural(width, kind) => {
                    let pin = format!("{bus}({} downto {first})", first + width - 1);
                    // What is on an idle bus may lie outside the range.
                    let high =
                        kind.rsplit_once(" to ").map(|(_, high)| format!(" mod ({high} + 1)"));
                    let into = format!("to_integer(unsigned({pin})){}", high.unwrap_or_default());
                    let back =
                        |own: &str| format!("std_ulogic_vector(to_unsigned({own}, {width}))");
                    joined.push(format!(
                        "{name} => {}",
                        convert(kind, first, into, &back, pin.clone())
                    ));
                }
                Form::Bits(level, indices) => {
                    let formals = indices.iter().flatten().map(|index| format!("{name}({index})"));
                    for (formal, bit) in
                        formals.chain(indices.is_none().then(|| name.clone())).zip(first..)
                    {
                        let pin = format!("{bus}({bit})");
                        let actual = match level {
                            Level::Logic => pin,
                            Level::Bit => convert(
                                "bit",
                                bit,
                                format!("to_bit({pin})"),
                                &|own| format!("to_stdulogic({own})"),
                                pin,
                            ),
                            Level::Boolean => convert(
                                "boolean",
                                bit,
                                format!("{pin} = '1'"),
                                &|own| format!("level({own})"),
                                pin,
                            ),
                        };
                        joined.push(format!("{formal} => {actual}"));
                    }
                }
            }
        }
        let generics = if self.generics.is_empty() {
            String::new()
        } else {
            format!("generic map ({})", self.generics.join(", "))
        };
        statements.push(format!(
            "    core : entity work.{} {generics} port map (\n        {});",
            design.top,
            joined.join(",\n        ")
        ));
        let text = fill(
            TEMPLATE,
            &[
                ("INPUTS", &pins.input_bits()),
                ("OUTPUTS", &(pins.bits() - pins.input_bits())),
                (
                    "PACKAGES",
                    &self.packages.iter().map(|name| format!("use work.{name}.all;")).join("\n"),
                ),
                ("SIGNALS", &signals.join("\n")),
                ("CORE", &statements.join("\n")),
                ("MARK", &MARK),
            ],
        );
        let file = File { name: format!("{PLAYER}.vhd"), text };
        workspace.write(&file)?;
        ghdl(design, workspace, "-i", self.standard, &[&file.name])?.success()?;
        ghdl(design, workspace, "-m", self.standard, &[PLAYER])?.success().map(drop)
    }

    /// The program and arguments that run the player, from any folder.
    pub fn command(&self, workspace: &Workspace) -> (OsString, Vec<OsString>) {
        let running = ["--unbuffered", "--ieee-asserts=disable"].map(OsString::from);
        // Only some builds of GHDL make a program.
        let program = workspace.path(PLAYER).with_extension(std::env::consts::EXE_EXTENSION);
        if program.exists() {
            return (program.into(), running.into());
        }
        let folder: OsString =
            ["--workdir=".into(), workspace.path("").into_os_string()].into_iter().collect();
        let options = ["-r", self.standard].into_iter().chain(LENIENCY).map(OsString::from);
        ("ghdl".into(), options.chain([folder, PLAYER.into()]).chain(running).collect())
    }
}

fn ghdl(
    design: &Design,
    workspace: &Workspace,
    command: &str,
    standard: &str,
    rest: &[&str],
) -> Result<Finished> {
    let arguments = [&[command, standard], &LENIENCY[..], rest].concat();
    let finished = workspace.try_run("ghdl", &arguments, Some(design.timeout * 6))?;
    if finished.timed_out {
        bail!(
            "ghdl did not finish reading the design; if it is just large, give a longer --timeout"
        );
    }
    // Its errors are the lines that are not marked as something less.
    let lines = finished.log.lines().filter(|line| {
        !line.contains(":warning:")
            && !line.contains(":note:")
            && line.split(':').count() > 1
            && !line.starts_with(' ')
    });
    let log = if finished.succeeded || command == "-r" {
        finished.log.clone()
    } else {
        lines.map(|line| format!("error: {line}")).join("\n")
    };
    Ok(Finished { log, ..finished })
}

/// The user's package that declares a type, if one does.
fn package_with_type(dump: &str, kind: &str) -> Option<String> {
    let before = &dump[..dump.find(&format!(": {kind} is "))?];
    let (heading, file) = before.rsplit_once("ghdl_rtik_package,")?.1.lines().next_tuple()?;
    file.contains(": source").then(|| heading.rsplit(' ').next().map(String::from))?
}

/// A generic's value with no quotes. Hex digits stand for four bits each of a vector.
fn plain(value: &str) -> String {
    match (value.strip_prefix("0x"), number(value)) {
        (Some(digits), Some(bits)) => format!("{bits:0width$b}", width = 4 * digits.len()),
        _ => {
            value.strip_prefix('"').and_then(|text| text.strip_suffix('"')).unwrap_or(value).into()
        }
    }
}

impl Form {
    /// From a type as GHDL prints it, and a value of it.
    fn of(kind: &str, value: &str) -> Option<Self> {
        let pattern = Regex::new(r"(-?\d+) (to|downto) (-?\d+)\)?$").expect("it is valid");
        let range = pattern.captures(kind).and_then(|found| {
            let (_, [left, direction, right]) = found.extract();
            Some((left.parse::<i64>().ok()?, direction == "to", right.parse::<i64>().ok()?))
        });
        let level = if kind.starts_with("bit") { Level::Bit } else { Level::Logic };
        match (kind, range) {
            ("boolean", _) => Some(Self::Bits(Level::Boolean, None)),
            ("natural" | "integer", _) => Some(Self::Natural(31, kind.into())),
            (_, None) => value.starts_with('\'').then_some(Self::Bits(level, None)),
            (_, Some((left, rises, right))) if value.starts_with('"') || value.is_empty() => {
                let indices =
                    if rises { (left..=right).rev().collect() } else { (right..=left).collect() };
                Some(Self::Bits(level, Some(indices)))
            }
            (_, Some((0, true, high @ 1..))) if value.parse::<i64>().is_ok() => {
                Some(Self::Natural(high.ilog2() as usize + 1, format!("integer range 0 to {high}")))
            }
            _ => None,
        }
    }

    fn width(&self) -> usize {
        match self {
            Self::Bits(_, indices) => indices.as_ref().map_or(1, Vec::len),
            Self::Natural(width, _) => *width,
        }
    }
}
