//! The Verilog that joins a user's core to our driver.

use itertools::Itertools;

use super::Design;
use super::instance::{module, number};
use super::pins::Pin;
use super::stream::{TICKS, most_blocks};
use crate::crc::Crc;
use crate::error::{Result, bail};
use crate::flow::template::{declarations, side_by_side, total_width};
use crate::flow::{File, Setting, fill};
use crate::outline::{Group, Outline, Role};
use crate::verify::monitor::Connection;

const TEMPLATE: &str = include_str!("harness.v");

/// A harness, and the ports and widths on each line of its log.
pub(super) struct Harness {
    pub file: File,
    pub logged: Vec<(Role, usize)>,
}

pub(super) fn harness(
    design: &Design,
    outline: &Outline,
    pins: &[Pin],
    connections: &[Connection],
) -> Result<Harness> {
    check_pins(design, pins, connections)?;
    let shape = outline.shape;
    let width = |port| {
        connections.iter().find(|found| found.port.role == port).map(|found| found.bits.len())
    };
    let has = |port| width(port).is_some();
    // The data of a combinational core may be narrower than a beat, and then lies at its first lane.
    let spare_bits = |port| match shape.msb_first && !shape.is_endless {
        true => shape.port_bits() - width(port).unwrap_or(0),
        false => 0,
    };

    let bare_crc = outline.bare_crc().map(|symbols| &symbols.crc);
    let is_whole_word = outline.options.combinational && bare_crc.is_none();
    let mut lines =
        bare_crc.map_or(Vec::new(), |crc| around_a_bare_crc(crc, outline.options.combinational));
    for (number, pin) in pins.iter().enumerate() {
        let declaration = format!("wire [{}:0] pin{number}", pin.width - 1);
        let uses = connections.iter().filter(|found| found.signal == pin.name);
        let sign = |connection: &Connection| if connection.inverted { "~" } else { "" };
        if pin.is_input {
            let drivers = uses.map(|connection @ Connection { port, bits, .. }| {
                let value = match (port.role, port.role.name()) {
                    (Role::InData, name) if bits.len() < shape.port_bits() => {
                        format!("{name}[{} +: {}]", spare_bits(port.role), bits.len())
                    }
                    (_, name) => name.into(),
                };
                format!("({{{}{value}}} << {})", sign(connection), bits.start)
            });
            let drivers = drivers.chain(tied_value(design, pin)?).join(" | ");
            lines.push(format!("{declaration} = {drivers};"));
            continue;
        }
        lines.push(format!("{declaration};"));
        for connection @ Connection { port, bits, .. } in uses {
            let name = port.role.name();
            let value =
                format!("{{{}pin{number}[{}:{}]}}", sign(connection), bits.end - 1, bits.start);
            lines.push(match port.role {
                Role::OutData if bare_crc.is_some() => format!("assign crc_out = {value};"),
                Role::OutData => {
                    format!("wire [DATA_BITS-1:0] {name} = {value} << {};", spare_bits(port.role))
                }
                _ => format!("wire [{}:0] {name} = {value};", bits.len() - 1),
            });
        }
    }
    // Escaped, a port's name may be anything.
    let mut joined =
        pins.iter().enumerate().map(|(number, pin)| format!(".\\{} (pin{number})", pin.name));
    lines.push(format!("{} core ({});", module(design), joined.join(", ")));

    let or_high = |port: Role| if has(port) { port.name() } else { "1'b1" };
    let out_valid = match () {
        () if bare_crc.is_some() => "has_crc".into(),
        () if is_whole_word => Role::InValid.name().into(),
        () if has(Role::OutValid) => Role::OutValid.name().into(),
        () => format!("{} || is_in_word", Role::OutStart.name()),
    };
    lines.push(format!("wire in_ready = {};", or_high(Role::InReady)));
    lines.push(format!("wire out_ready = {};", or_high(Role::OutReady)));
    lines.push(format!("wire out_valid = {out_valid};"));

    // Reset is logged even where the core has none, as the driver obeys it.
    let mut logged = vec![(Role::Reset, 1, Role::Reset.name())];
    if bare_crc.is_some() && outline.options.combinational {
        logged.extend([Role::Enable, Role::First].map(|role| (role, 1, role.name())));
    }
    if is_whole_word {
        logged.extend([(Role::InValid, 1, Role::InValid.name()), (Role::OutValid, 1, "out_valid")]);
    }
    logged.extend(connections.iter().filter_map(|found| match found.port.role {
        Role::Clock | Role::Reset | Role::InState => None,
        Role::OutData if bare_crc.is_some() => Some((Role::OutData, found.bits.len(), "crc")),
        port @ (Role::InData | Role::OutData) => Some((port, shape.port_bits(), port.name())),
        port => Some((port, found.bits.len(), port.name())),
    }));

    let needs_unbroken_words = !has(Role::InValid) && outline.has_streams();
    if needs_unbroken_words && design.symbol_gap > 0 {
        bail!(
            "--symbol-gap needs a signal for s_axis_tvalid, to tell the core which clocks carry a symbol"
        );
    }
    let streams = outline.as_streams();
    let filed = streams.payload(Group::InputStream);
    let text = fill(
        TEMPLATE,
        &[
            ("DATA_BITS", &shape.port_bits()),
            ("BEAT_BITS", &total_width(filed.clone())),
            ("BEAT_REGISTERS", &declarations("    reg", filed.clone(), ";")),
            ("BEAT", &side_by_side(filed.map(|port| port.name))),
            ("BEATS_IN", &shape.beats_in()),
            ("BEATS_OUT", &shape.beats_out()),
            ("MOST_BEATS", &(most_blocks(&shape) * shape.beats_in())),
            ("MOST_BLOCKS", &most_blocks(&shape)),
            ("TICKS", &TICKS),
            ("SYMBOL_GAP", &design.symbol_gap),
            ("WORD_GAP", &design.word_gap),
            ("RESET_CLOCKS", &design.reset_clocks),
            ("UNBROKEN_WORDS", &u8::from(design.unbroken_words || needs_unbroken_words)),
            ("PATIENCE", &design.patience),
            ("CORE", &lines.iter().map(|line| format!("    {line}")).join("\n")),
            ("LOGGED", &logged.iter().map(|(.., name)| name).join(", ")),
        ],
    );
    Ok(Harness {
        file: File { name: "fecgen_harness.v".into(), text },
        logged: logged.iter().map(|&(port, width, _)| (port, width)).collect(),
    })
}

/// Puts a CRC's core with no handshake on the driver's streams. A combinational one is given its register.
fn around_a_bare_crc(crc: &Crc, is_combinational: bool) -> Vec<String> {
    let top = crc.width - 1;
    let mut lines = vec![
        "wire enable = s_axis_tvalid, first = s_axis_start;".into(),
        format!("wire [{top}:0] crc_out;"),
        "reg has_crc = 0;".into(),
        "always @(posedge clk) has_crc <= enable && s_axis_tlast;".into(),
    ];
    lines.extend(match is_combinational {
        true => vec![
            format!("reg [{top}:0] state = 0;"),
            format!(
                "wire [{top}:0] state_in = first ? {} : state;",
                crc.literal(crc.oriented(crc.init))
            ),
            "always @(posedge clk) if (enable) state <= crc_out;".into(),
            format!("wire [{top}:0] crc = state ^ {};", crc.literal(crc.xorout)),
        ],
        false => vec![format!("wire [{top}:0] crc = crc_out;")],
    });
    lines
}

fn tied_value(design: &Design, pin: &Pin) -> Result<Option<String>> {
    let Some(Setting { name, value }) = design.ties.iter().find(|tie| tie.name == pin.name) else {
        return Ok(None);
    };
    match number(value) {
        Some(number) if number.bits() <= pin.width as u64 => {
            Ok(Some(format!("{}'h{number:x}", pin.width)))
        }
        Some(_) => bail!("--tie {name}={value}: that does not fit in a width of {}", pin.width),
        None => bail!("--tie {name}={value}: give a number, such as 1, 0xFF or 8'd3"),
    }
}

/// Every input needs just one driver, and every role a port that points the right way.
fn check_pins(design: &Design, pins: &[Pin], connections: &[Connection]) -> Result<()> {
    let is_input = |name: &str| pins.iter().any(|pin| pin.name == name && pin.is_input);
    let is_connected = |name: &str| connections.iter().any(|found| found.signal == name);
    if let Some(wrong) =
        connections.iter().find(|found| found.port.is_input != is_input(&found.signal))
    {
        let direction = if wrong.port.is_input { "an input" } else { "an output" };
        bail!("{} must be {direction} of the core, and {} is not", wrong.port.name, wrong.signal);
    }
    let inputs = connections.iter().filter(|found| found.port.is_input);
    let overlap = |(a, b): &(&Connection, &Connection)| {
        a.signal == b.signal && a.bits.start < b.bits.end && b.bits.start < a.bits.end
    };
    if let Some((a, b)) = inputs.tuple_combinations().find(overlap) {
        bail!("--map gives {} to both {} and {}", a.signal, a.port.name, b.port.name);
    }
    for Setting { name, .. } in &design.ties {
        if !is_input(name) {
            bail!("--tie: the core has no input {name}");
        }
        if let Some(role) = connections.iter().find(|found| found.signal == *name) {
            let port = role.port.name;
            bail!("--tie: {name} is driven as {port}; to tie it, add --map {port}=none");
        }
    }
    let is_tied = |name: &str| design.ties.iter().any(|tie| tie.name == name);
    let loose =
        pins.iter().filter(|pin| pin.is_input && !is_connected(&pin.name) && !is_tied(&pin.name));
    let loose = loose.map(|pin| &pin.name).collect_vec();
    if let Some(first) = loose.first() {
        bail!(
            "nothing drives {}; give each a role with --map PORT={first}, or a value with --tie {first}=0",
            loose.iter().join(", ")
        );
    }
    Ok(())
}
