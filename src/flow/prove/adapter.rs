//! A module with our ports around one that has its own, so that the same properties hold it.

use itertools::Itertools;

use crate::error::{Result, bail};
use crate::flow::template::declarations;
use crate::interface::{Interface, Role, Shape};
use crate::verify::foreign::{Connection, Pins, Setup, Tap, Wiring};

pub(super) const ADAPTER: &str = "fecgen_adapter";

/// Returns the interface with just the ports that the core has. A proof speaks of all of ours,
/// unless its kind `may_lack_ports`.
pub(super) fn narrowed(
    interface: &Interface,
    wiring: &Wiring,
    may_lack_ports: bool,
) -> Result<Interface> {
    for Connection { port, signal, .. } in &wiring.0 {
        let is_wider = wiring.of(port.role).is_some_and(|found| found.width() > port.width);
        if signal.shift != 0 || is_wider || !(interface.has(port.role) || may_lack_ports) {
            bail!(
                "{}={signal} has no place in a proof, which is of the ports of a generated core; use `fecgen verify`",
                port.name
            );
        }
    }
    // A run leaves unchecked what a narrow status lacks. A proof would take that for zeros.
    let is_narrow =
        |found: &&Connection| found.terms.len() == 1 && found.width() < found.port.width;
    let mut statuses =
        [Role::OutStatus, Role::Corrected].into_iter().filter_map(|role| wiring.of(role));
    if let Some(found @ Connection { port, signal, .. }) = statuses.find(is_narrow) {
        bail!(
            "{signal} has a width of {}, but a proof needs all {} bits of {}; use `fecgen verify`",
            found.width(),
            port.width,
            port.name
        );
    }
    if let Some(port) =
        interface.ports.iter().find(|port| !wiring.has(port.role) && !may_lack_ports)
    {
        bail!(
            "a proof needs a signal for {0}; name it with --map {0}=SIGNAL, or use `fecgen verify`",
            port.name
        );
    }
    Ok(Interface {
        ports: wiring.0.iter().map(|found| found.port).unique_by(|port| port.role).collect(),
        ..interface.clone()
    })
}

/// Writes the adapter. `module` is the start of an instance of the core.
pub(super) fn verilog(
    module: &str,
    interface: &Interface,
    setup: &Setup,
    wiring: &Wiring,
    pins: &Pins,
) -> String {
    let sign = |tap: &Tap| if tap.inverted { "~" } else { "" };
    let Shape { input, output, .. } = interface.shape;
    // A data port that is narrower than a beat lies at its first lane.
    let lowest_bit = |found: &Connection| match found.port.role {
        Role::InData if input.msb_first => found.port.width - found.width(),
        Role::OutData | Role::OutErrors if output.msb_first => found.port.width - found.width(),
        _ => 0,
    };
    let constant = |level: bool| format!("1'b{}", u8::from(level));
    let mut drivers = setup.resting_levels(pins).into_iter().map(constant).collect_vec();
    for found @ Connection { port, terms, .. } in wiring.inputs() {
        let taps = terms[0].iter().zip(lowest_bit(found)..);
        for (tap, bit) in taps.filter_map(|(tap, bit)| Some((tap.as_ref()?, bit))) {
            let index = if port.width > 1 { format!("[{bit}]") } else { String::new() };
            drivers[tap.bit] = format!("{}{}{index}", sign(tap), port.name);
        }
    }
    let term = |taps: &Vec<Option<Tap>>| {
        let mut bits = taps
            .iter()
            .rev()
            .map(|tap| tap.map_or("1'b0".into(), |tap| format!("{}pins[{}]", sign(&tap), tap.bit)));
        format!("{{{}}}", bits.join(", "))
    };
    let outputs = wiring.0.iter().filter(|found| !found.port.is_input).map(|found| {
        let signs = found.operators().iter().map(|operator| format!(" {} ", operator.sign()));
        format!(
            "    assign {} = ({}) << {};",
            found.port.name,
            found.terms.iter().map(term).interleave(signs).join(""),
            lowest_bit(found)
        )
    });
    let joined = pins
        .iter()
        .map(|(pin, place)| format!(".\\{} (pins[{} +: {}])", pin.name, place.start, pin.width));
    let ports =
        |is_input: bool| interface.ports.iter().filter(move |port| port.is_input == is_input);
    [
        format!("module {ADAPTER} ({});", interface.ports.iter().map(|port| port.name).join(", ")),
        declarations("    input wire", ports(true), ";"),
        declarations("    output wire", ports(false), ";"),
        format!("    wire [{}:0] pins;", pins.bits() - 1),
        format!(
            "    assign pins[{}:0] = {{{}}};",
            drivers.len() - 1,
            drivers.iter().rev().join(", ")
        ),
        format!("    {module} core ({});", joined.format(", ")),
    ]
    .into_iter()
    .chain(outputs)
    .chain(["endmodule\n".into()])
    .join("\n")
}
