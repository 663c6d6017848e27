//! A core in VHDL, as GHDL elaborates it with the user's generics.
//!
//! GHDL can set only some generics from outside, and reads their values without their types. So each
//! value is written into a copy of the entity as its default. Types and ports are read off a probe,
//! which has the entity's header and an empty architecture.

mod generics;
mod library;
mod ports;
mod source;
mod types;

use std::process::Command;

use itertools::Itertools;

use super::design::{Design, MARK, PLAYER, PROBE};
use crate::error::{Context, Result, bail};
use crate::flow::Setting;
use crate::flow::sources::Staged;
use crate::flow::template::{context, render};
use crate::flow::tool::{Finished, Workspace};
use crate::verify::foreign::{Pins, Tie};
use library::{Library, write};
use ports::{PlayerWiring, PortParts, VhdlPin};
use source::{EntityHeader, LIBRARY, VhdlFile};
use types::{Bases, RtiDump, VhdlType};

const TEMPLATE: &str = include_str!("player.vhd");

/// These are tried in turn. Some older code has words that 2008 reserved.
const STANDARDS: [&str; 2] = ["--std=08", "--std=93c"];

/// These allow what vendors' tools allow, since cores are written for those.
const LENIENCY: [&str; 4] = ["-fsynopsys", "-fexplicit", "-frelaxed", "-C"];

pub(super) struct Entity {
    standard: &'static str,
    files: Vec<String>,
    ports: Vec<PortParts>,
}

/// GHDL, with one standard, in the workspace.
struct Ghdl<'a> {
    design: &'a Design,
    workspace: &'a Workspace,
    standard: &'static str,
}

impl Entity {
    pub fn read(design: &Design, workspace: &Workspace, staged: &Staged) -> Result<Self> {
        let top = design.top.as_str();
        if [PROBE, PLAYER].iter().any(|ours| top.eq_ignore_ascii_case(ours)) {
            bail!("--top: {top} is the name of fecgen's own testbench; rename the core");
        }
        let Library { sources, gaps } = Library::join(workspace, &staged.files)?;
        let mut found = sources
            .iter()
            .filter_map(|(file, source)| Some((file, source, source.find_entity(top)?)));
        let Some((file, source, start)) = found.next() else {
            bail!("--top: there is no entity {top} in the files of --rtl");
        };
        if let Some((other, ..)) = found.next() {
            bail!("--top: both {file} and {other} declare {top}; leave one out");
        }
        let files = sources.iter().map(|(file, _)| file.clone()).collect_vec();
        let [newer, older] = STANDARDS.map(|standard| Ghdl { design, workspace, standard });
        let finished = newer.try_make(&files, top)?;
        let ghdl = if finished.succeeded {
            newer
        } else if older.try_make(&files, top)?.succeeded {
            older
        } else {
            // A unit that is missing matters only in a file that the core needs.
            let gap = gaps.iter().find(|(file, _)| finished.log.contains(&format!("{file}:")));
            let advice = gap.map(|(file, unit)| {
                format!(
                    "\n{file} uses {unit}, which is in none of the files of --rtl; add its source"
                )
            });
            return Err(finished.failure().followed_by(advice.unwrap_or_default()));
        };

        let mut header = source.header(start);
        let bases = sources.iter().flat_map(|(_, source)| source.subtypes()).collect();
        ghdl.set_generics(&mut header, &bases)?;
        let dump = ghdl.probe(&header, header.generics.len(), &header.ports, "")?;
        write(workspace, file, &source.with_generics_of(&header))?;
        let mut entity = Self { standard: ghdl.standard, files, ports: Vec::new() };
        for port in RtiDump::new(&dump, &header.context, &bases).ports() {
            entity.ports.push(PortParts::of(top, &port)?);
        }
        if let Some(name) = entity.vhdl_pins().map(|pin| &pin.name).duplicates().next() {
            bail!(
                "{top} has a port and an element of a record that would both be called {name}; rename one"
            );
        }
        Ok(entity)
    }

    fn vhdl_pins(&self) -> impl Iterator<Item = &VhdlPin> {
        self.ports.iter().flat_map(|port| &port.pins)
    }

    pub fn pins(&self) -> Pins {
        Pins::new(self.vhdl_pins().map(VhdlPin::pin).collect())
    }

    /// The player would put another value in place of one that is outside a port's range.
    pub fn check_ties(&self, ties: &[Tie]) -> Result<()> {
        for Tie { name, value } in ties {
            let pin = self.vhdl_pins().find(|pin| pin.name.eq_ignore_ascii_case(name));
            if let Some(values) = pin.and_then(|pin| pin.range_broken_by(value)) {
                let form = if *values.start() < 0 { ", in two's complement" } else { "" };
                bail!("--tie {name}={value}: give {} to {}{form}", values.start(), values.end());
            }
        }
        Ok(())
    }

    pub fn build(&self, design: &Design, pins: &Pins, workspace: &Workspace) -> Result<()> {
        let mut wiring = PlayerWiring::default();
        for port in &self.ports {
            for pin in &port.pins {
                let first = pins.place(&pin.name).map_or(0, |place| place.start);
                pin.join(first - if pin.is_input { 0 } else { pins.input_bits() }, &mut wiring);
            }
            wiring.associations.extend(port.empty.iter().cloned());
        }
        let PlayerWiring { signals, mut statements, associations } = wiring;
        statements.push(format!(
            "    core : entity work.{} port map (\n        {});",
            design.top,
            associations.join(",\n        ")
        ));
        let text = render(
            TEMPLATE,
            context! {
                inputs => pins.input_bits(),
                outputs => pins.bits() - pins.input_bits(),
                signals => signals.join("\n"),
                core => statements.join("\n"),
                mark => MARK,
            },
        );
        let file = format!("{PLAYER}.vhd");
        write(workspace, &file, &text)?;
        let ghdl = Ghdl { design, workspace, standard: self.standard };
        ghdl.try_make(&[&self.files[..], &[file]].concat(), PLAYER)?.success().map(drop)
    }

    /// Makes the command that runs the player, from any folder.
    pub fn command(&self, workspace: &Workspace) -> Command {
        // Only some builds of GHDL make a program.
        let program = workspace.path(PLAYER).with_extension(std::env::consts::EXE_EXTENSION);
        let mut command = Command::new(&program);
        if !program.exists() {
            command = Command::new("ghdl");
            command.args(options("-r", self.standard)).arg(workspace.option("--workdir=", ""));
            command.arg(PLAYER);
        }
        command.args(["--unbuffered", "--ieee-asserts=disable"]);
        command
    }
}

fn options(command: &str, standard: &str) -> impl Iterator<Item = String> {
    let ours = [command.into(), standard.into(), format!("--work={LIBRARY}")];
    ours.into_iter().chain(LENIENCY.into_iter().chain(["-fno-caret-diagnostics"]).map_into())
}

impl Ghdl<'_> {
    /// Makes each `--parameter` its generic's default. A type may depend on the generics before it.
    fn set_generics(&self, header: &mut EntityHeader, bases: &Bases) -> Result<()> {
        let Design { top, parameters, .. } = self.design;
        let names = header.generics.iter().map(|generic| generic.name.clone()).collect_vec();
        let given = parameters.iter().map(|setting| setting.name.to_lowercase());
        if let Some(name) = given.clone().duplicates().next() {
            bail!("--parameter gives {name} twice");
        }
        if let Some((setting, _)) =
            parameters.iter().zip(given).find(|(_, name)| !names.contains(name))
        {
            let own = if names.is_empty() { "none".into() } else { names.join(", ") };
            bail!("--parameter: {top} has no generic {}; it has {own}", setting.name);
        }
        for (place, own) in names.iter().enumerate() {
            let setting = parameters.iter().find(|setting| setting.name.eq_ignore_ascii_case(own));
            let generic = &header.generics[place];
            match (setting, &generic.subtype) {
                (Some(Setting { name, value }), subtype) => {
                    let kind =
                        subtype.as_ref().map(|subtype| self.type_of(header, place, subtype, bases));
                    let kind = kind.transpose()?.unwrap_or(VhdlType::Unknown);
                    let literal = generics::literal(&kind, value);
                    header.generics[place].default =
                        Some(literal.context(|| format!("--parameter {name}={value}"))?);
                }
                (None, Some(_)) if generic.default.is_none() => {
                    bail!("{top}'s generic {own} has no default; give --parameter {own}=VALUE")
                }
                (None, _) => {}
            }
        }
        Ok(())
    }

    /// Finds what a subtype indication means after the first `place` generics.
    fn type_of(
        &self,
        header: &EntityHeader,
        place: usize,
        subtype: &str,
        bases: &Bases,
    ) -> Result<VhdlType> {
        let declaration = format!("subtype fecgen_subtype is {subtype};");
        let dump = self.probe(header, place, "", &declaration)?;
        let mut bases = bases.clone();
        bases.extend(VhdlFile::new(declaration).subtypes());
        Ok(RtiDump::new(&dump, &header.context, &bases).type_of("fecgen_subtype"))
    }

    /// Returns the dump of an entity with the first `generics` of the header.
    fn probe(
        &self,
        header: &EntityHeader,
        generics: usize,
        ports: &str,
        declarations: &str,
    ) -> Result<String> {
        let generics = match source::declarations(&header.generics[..generics]) {
            list if list.is_empty() => list,
            list => format!("generic ({list});"),
        };
        let file = format!("{PROBE}.vhd");
        let text = format!(
            "{}\nentity {PROBE} is {generics}\n{ports}\nend;\narchitecture empty of {PROBE} is {declarations}\nbegin end;\n",
            header.context
        );
        write(self.workspace, &file, &text)?;
        let shown = [PROBE, "--dump-rti", "--disp-tree=port", "--stop-time=0ns"];
        let mut finished = self.try_make(std::slice::from_ref(&file), PROBE)?;
        if finished.succeeded {
            finished = self.run("-r", &shown)?;
        }
        if !finished.succeeded {
            let in_probe = regex::Regex::new(&format!(r"{file}:\d+:\d+: ?")).expect("it is valid");
            finished.log = in_probe.replace_all(&finished.log, "").replace(PROBE, &self.design.top);
        }
        finished.success()
    }

    /// Imports the files, and compiles all that `unit` needs.
    fn try_make(&self, files: &[String], unit: &str) -> Result<Finished> {
        let imported = self.run("-i", &files.iter().map(String::as_str).collect_vec())?;
        if imported.succeeded { self.run("-m", &[unit]) } else { Ok(imported) }
    }

    /// The log of a run that failed has only its errors.
    fn run(&self, command: &str, rest: &[&str]) -> Result<Finished> {
        let arguments = options(command, self.standard).chain(rest.iter().copied().map_into());
        let limit = Some(self.design.timeout * 6);
        let mut finished = self.workspace.try_run("ghdl", &arguments.collect_vec(), limit)?;
        if finished.timed_out {
            bail!(
                Tool: "ghdl did not finish reading the design; if it is just large, give a longer --timeout"
            );
        }
        if !finished.succeeded {
            // Its errors are the lines that are not marked as something less.
            let is_error = |line: &&str| !line.contains(":warning:") && !line.contains(":note:");
            let errors = finished.log.lines().filter(is_error);
            finished.log = errors.map(|line| format!("error: {line}")).join("\n");
        }
        Ok(finished)
    }
}
