//! The GTKWave save file that opens a trace on the signals that matter.

use std::fmt::Write;
use std::path::Path;

use itertools::Itertools;

use super::File;
use crate::interface::{Group, Role};
use crate::kind::Core;
use crate::netlist::{Radix, SignalId, TOP};
use crate::sim::CLOCK_PERIOD;

// GTKWave's flags for a trace.
const HEX: u32 = 0x2;
const DECIMAL: u32 = 0x4;
const BINARY: u32 = 0x8;
const RIGHT_JUSTIFIED: u32 = 0x20;
const REVERSED: u32 = 0x80;
const HEADING: u32 = 0x200;
const SIGNED: u32 = 0x400;
const TRANSLATED: u32 = 0x2000;

/// The most clocks that the first view shows; with more, values would not fit their boxes.
const CLOCKS_IN_VIEW: u64 = 36;

/// Makes the save file for `trace`, and then the files that give its values their names. All go in the trace's folder.
pub(crate) fn files(core: &Core, trace: &Path, clocks: u64) -> Vec<File> {
    // A save file has no way to quote a line break.
    let plain = |text: &std::ffi::OsStr| text.to_string_lossy().replace(char::is_control, "_");
    let stem = plain(trace.file_stem().unwrap_or_default());
    let (netlist, shape) = (&core.netlist, &core.interface.shape);
    let mut filters = Vec::<File>::new();

    let mut text = core.header("[*] ");
    let mut line =
        |line: std::fmt::Arguments| writeln!(text, "{line}").expect("a string takes any text");
    line(format_args!("[dumpfile] \"{}\"", plain(trace.file_name().unwrap_or_default())));
    line(format_args!("[savefile] \"{stem}.gtkw\""));
    line(format_args!("[timestart] 0\n[size] 1600 900\n[sst_expanded] 0\n[signals_width] 260"));
    let span = (clocks.min(CLOCKS_IN_VIEW) + 1) * CLOCK_PERIOD;
    line(format_args!("*{:.6} -1{}", -(span as f64 / 1300.0 * 200.0).log2(), " -1".repeat(26)));
    if let Some(clock) = core.interface.port(Role::Clock) {
        line(format_args!("@{:x}\n{}.{}", BINARY | RIGHT_JUSTIFIED, core.name(), clock.name));
    }

    // The generator shows the data, in a radix that suits it. The other ports come first.
    let is_shown = |id| netlist.shown.iter().any(|shown| shown.signal == id);
    let signals = core
        .pins()
        .filter(|&(port, id)| !is_shown(id) && !matches!(port.role, Role::InData | Role::OutData))
        .map(|(_, id)| (id, Radix::Number))
        .chain(netlist.shown.iter().map(|shown| (shown.signal, shown.radix)))
        .collect_vec();
    let outputs = core
        .pins()
        .filter(|(port, _)| matches!(port.group, Group::OutputStream | Group::Status))
        .map(|(_, id)| id)
        .collect_vec();
    let place = |&(id, _): &(SignalId, Radix)| match &netlist.signals[id] {
        signal if signal.module != TOP => (1, netlist.module_path(signal.module)),
        _ if netlist.stages().next().is_some() && outputs.contains(&id) => (2, "output".into()),
        _ => (0, String::new()),
    };
    for ((_, heading), group) in
        &signals.into_iter().sorted_by_key(|signal| place(signal).0).chunk_by(place)
    {
        if !heading.is_empty() {
            line(format_args!("@{HEADING:x}\n-{heading}"));
        }
        for (id, radix) in group {
            let width = netlist.signals[id].width;
            let (flags, names) = match radix {
                Radix::Stages => (BINARY | REVERSED, None),
                Radix::Number | Radix::Symbols if width == 1 => (BINARY, None),
                // A packet of any length is bytes, and not a code's symbols.
                Radix::Symbols if shape.is_endless || width > shape.input.symbol_bits => {
                    (HEX, None)
                }
                Radix::Number | Radix::Symbols => (if width <= 16 { DECIMAL } else { HEX }, None),
                Radix::Signed(bits) => (if bits == width { SIGNED } else { BINARY }, None),
                Radix::Element => {
                    let field =
                        core.kind.field().expect("a core that shows elements has their field");
                    let names = (0..field.size()).map(|element| field.power_name(element as u16));
                    (DECIMAL | TRANSLATED, Some(("alpha".into(), names.collect_vec())))
                }
                Radix::States(names) => (
                    DECIMAL | TRANSLATED,
                    Some((names.join("_"), names.iter().map(|name| name.to_string()).collect())),
                ),
            };
            line(format_args!("@{:x}", flags | RIGHT_JUSTIFIED));
            if let Some((kind, names)) = names {
                let name = format!("{stem}.{kind}.txt");
                let known = filters.iter().position(|filter| filter.name == name);
                line(format_args!("^{} {name}", known.unwrap_or(filters.len()) + 1));
                if known.is_none() {
                    let entries = (0..).zip(names).map(|(value, name)| format!("{value} {name}\n"));
                    filters.push(File {
                        name,
                        text: core.header("# ") + &entries.collect::<String>(),
                    });
                }
            }
            // GTKWave names a value only if it is a vector, so a state of one bit is made into one.
            let path = format!("{}.{}", core.name(), netlist.path(id));
            match width {
                1 if flags & TRANSLATED != 0 => line(format_args!("#{{{path}}} {path}")),
                1 => line(format_args!("{path}")),
                _ => line(format_args!("{path}[{}:0]", width - 1)),
            }
        }
    }
    std::iter::once(File { name: format!("{stem}.gtkw"), text }).chain(filters).collect()
}
