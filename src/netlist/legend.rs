//! The comment above a module: what it does, then its ports and constants, grouped and explained.
//! rust_hdl's declarations have no room for comments between them.

use itertools::Itertools;

use super::design::{CLOCK_GROUP, CLOCK_MEANING, ModuleId, TOP};
use super::hierarchy::{Hierarchy, ModulePort};
use super::wrap::wrapping;

/// Lines of this width leave a comment nothing more to wrap.
const WIDTH: usize = 93;

struct Entry {
    group: String,
    /// The direction and the range, for a port.
    kind: String,
    name: String,
    meaning: String,
}

/// Gives its text, with no marks. A back end says how it spells a name, and the range of a width.
pub(super) fn legend(
    hierarchy: &Hierarchy,
    module: ModuleId,
    spelt: impl Fn(&str) -> String,
    range: impl Fn(usize) -> String,
) -> String {
    let (netlist, definition) = (hierarchy.netlist, &hierarchy[module]);
    let declares_ports = !netlist.declared_ports(module).is_empty();
    let port = |&ModulePort { signal: id, is_input }: &ModulePort| {
        let signal = &netlist.signals[id];
        let group = match signal.module {
            _ if declares_ports && !signal.group.is_empty() => signal.group.into(),
            _ if netlist.declared_ports(module).contains(&id) => "Ports".into(),
            _ if !is_input => "Outputs".into(),
            TOP => FROM_THE_TOP.into(),
            owner => format!("From {}", netlist.module_path(owner)),
        };
        let range =
            if signal.width > 1 { format!(" {}", range(signal.width)) } else { String::new() };
        Entry {
            group,
            kind: format!("{}{range}", if is_input { "in " } else { "out" }),
            name: spelt(&netlist.name_in(id, module)),
            meaning: signal.meaning.clone(),
        }
    };
    let clock = definition.has_clock.then(|| Entry {
        group: if declares_ports { CLOCK_GROUP } else { FROM_THE_TOP }.into(),
        kind: "in".into(),
        name: "clk".into(),
        meaning: CLOCK_MEANING.into(),
    });
    let constants = definition.constants.iter().map(|constant| Entry {
        group: "Constants".into(),
        kind: String::new(),
        name: spelt(&constant.name),
        meaning: constant.meaning.clone(),
    });
    let ports = definition.ports.iter().map(port);
    let entries = clock.into_iter().chain(ports).chain(constants).collect_vec();

    let mut lines = vec![netlist.modules[module].summary.clone()];
    for group in entries.chunk_by(|a, b| a.group == b.group) {
        lines.extend([String::new(), group[0].group.clone()]);
        let widest = |part: fn(&Entry) -> usize| group.iter().map(part).max().unwrap_or(0);
        let (kinds, names) = (widest(|entry| entry.kind.len()), widest(|entry| entry.name.len()));
        for Entry { kind, name, meaning, .. } in group {
            let head = format!("  {}  ", format!("{kind:kinds$} {name:names$}").trim_start());
            let below = " ".repeat(head.len());
            let options = wrapping(WIDTH).initial_indent(&head).subsequent_indent(&below);
            lines.push(textwrap::fill(meaning, options));
        }
    }
    lines.join("\n")
}

const FROM_THE_TOP: &str = "From the top level";
