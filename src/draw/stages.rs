//! A core as its stages, from the input down to the output, with the buses that carry data between them.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::canvas::{Anchor, Canvas, LINE_HEIGHT, text_width};
use super::equations::GateLogic;
use crate::netlist::{Contents, Driver, ModuleId, Netlist, SignalId, TOP};
use crate::text::plural;

const LETTERS_A_LINE: usize = 50;
const BOX_WIDTH: i32 = 388;
const GAP: i32 = 36;
/// A bus that passes other stages runs in a lane beside them, and meets a box at one of its pins.
const LANE_PITCH: i32 = 34;
const PIN_PITCH: i32 = 16;

/// Every choice of sides is tried for so many buses, and the others repeat it.
const MOST_SIDES_TRIED: usize = 10;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum StageBox {
    Input,
    Stage(ModuleId),
    /// The top module's own logic, on the way to the ports.
    Top,
    Output,
}

/// Gives the stage directly under the top module that holds a module, or the top module for itself.
pub(crate) fn top_stage(netlist: &Netlist, module: ModuleId) -> ModuleId {
    match netlist.modules[module].parent {
        None | Some(TOP) => module,
        Some(parent) => top_stage(netlist, parent),
    }
}

/// Counts the bits of data that go from each node to each other, straight or through the top module's registers.
fn buses(logic: &GateLogic) -> BTreeMap<(StageBox, StageBox), usize> {
    let (netlist, steers) = (logic.netlist, logic.netlist.steering());
    // A count, such as a locator's length, depends on the data only through multiplexers. So may a link's handshake.
    let depends = netlist.made_of(netlist.inputs().filter(|&id| logic.carries_data[id]), true);
    let is_data = |id: SignalId| match (netlist.signals[id].width, netlist.signals[id].driver) {
        (_, Driver::Input) => logic.carries_data[id],
        (1, _) => logic.carries_data[id] && !steers[id] && !is_handshake(netlist, id),
        _ => depends[id],
    };
    let stage = |id: SignalId| top_stage(netlist, netlist.signals[id].module);
    let mut readers = netlist.live_signals().map(|(id, _)| id).into_group_map_by(|&id| stage(id));
    readers.insert(TOP, netlist.outputs().collect());
    let is_own_work =
        |id: SignalId| netlist.signals[id].driver.is_clocked() || netlist.sum_in(id).is_some();
    let last =
        if netlist.stages().next().is_none() || data_outputs(logic).into_iter().any(is_own_work) {
            StageBox::Top
        } else {
            StageBox::Output
        };
    let mut bits = BTreeSet::new();
    for (module, mut pending) in readers {
        let (to, mut seen) =
            (if module == TOP { last } else { StageBox::Stage(module) }, BTreeSet::new());
        while let Some(reader) = pending.pop() {
            for source in netlist.sources_of(reader, true) {
                let id = source.signal;
                let from = match (netlist.signals[id].driver, stage(id)) {
                    _ if !is_data(id) => continue,
                    (Driver::Input, _) => StageBox::Input,
                    (_, TOP) => {
                        pending.extend(seen.insert(id).then_some(id));
                        continue;
                    }
                    (_, own) => StageBox::Stage(own),
                };
                bits.extend(source.bits().filter(|_| from != to).map(|bit| ((from, to), id, bit)));
            }
        }
    }
    bits.into_iter().map(|(ends, ..)| ends).counts().into_iter().collect()
}

/// Says what a stage stores, and when it works.
fn facts(netlist: &Netlist, stage: ModuleId) -> Vec<String> {
    let own = netlist.live_signals().filter(|(_, own)| top_stage(netlist, own.module) == stage);
    let (mut flip_flops, mut memories) = (0, Vec::new());
    for (_, signal) in own {
        match signal.driver {
            Driver::Register { .. } => flip_flops += signal.width,
            Driver::Read { memory, .. } => memories.push(&netlist.memories[memory]),
            _ => {}
        }
    }
    let is_ram = |contents: &Contents| matches!(contents, Contents::Written { .. });
    let [rams, tables] = [(true, "RAM"), (false, "table")].map(|(wanted, noun)| {
        match memories.iter().filter(|own| is_ram(&own.contents) == wanted).collect_vec()[..] {
            [] => None,
            [only] => Some(format!("a {noun} of {} x {}", only.words, only.width)),
            ref all => Some(plural(all.len(), noun)),
        }
    });
    let stores = [(flip_flops > 0).then(|| plural(flip_flops, "flip-flop")), rams, tables];
    let module = &netlist.modules[stage];
    // As in a simulation, clock 0 is the reset.
    let time = match module.clocks.clone().filter(|_| stage != TOP && module.pace.is_empty()) {
        Some(clocks) if clocks.len() == 1 => format!("clock {}", clocks.end),
        Some(clocks) => format!("clocks {} to {}", clocks.start + 1, clocks.end),
        None => module.pace.clone(),
    };
    [time, stores.into_iter().flatten().join(", ")]
        .into_iter()
        .filter(|own| !own.is_empty())
        .collect()
}

/// Gives a box's heading, and the paragraphs under it with their classes.
fn caption(logic: &GateLogic, name: &str, node: StageBox) -> (String, Vec<(&'static str, String)>) {
    let netlist = logic.netlist;
    let ports = |ports: Vec<SignalId>| {
        let data = ports.into_iter().filter(|&id| logic.carries_data[id]);
        data.map(|id| &netlist.signals[id].name).join(", ")
    };
    let (heading, summary, module) = match node {
        StageBox::Input => return (ports(netlist.inputs().collect()), Vec::new()),
        StageBox::Output => return (ports(data_outputs(logic)), Vec::new()),
        StageBox::Stage(module) => {
            (netlist.modules[module].name.clone(), netlist.modules[module].summary.clone(), module)
        }
        StageBox::Top => {
            let is_of_a_stage =
                |&id: &SignalId| netlist.signals[id].module != TOP && logic.carries_data[id];
            let own = netlist.live_signals().filter(|(_, own)| own.module == TOP);
            let sum = own
                .filter_map(|(id, _)| netlist.sum_in(id))
                .find(|both| both.iter().all(is_of_a_stage));
            let summary = match sum.map(|both| both.map(|id| netlist.path(id))) {
                Some([a, b]) => format!("Adds {a} and {b}."),
                None if netlist.stages().next().is_some() => "Holds what goes in and out.".into(),
                None => String::new(),
            };
            (
                if netlist.stages().next().is_some() { "top level" } else { name }.into(),
                summary,
                TOP,
            )
        }
    };
    let facts = facts(netlist, module).into_iter().map(|fact| ("note", fact));
    (
        heading,
        [("name", summary)].into_iter().filter(|own| !own.1.is_empty()).chain(facts).collect(),
    )
}

fn is_handshake(netlist: &Netlist, id: SignalId) -> bool {
    ["valid", "ready", "last"].iter().any(|end| netlist.signals[id].name.ends_with(end))
}

fn data_outputs(logic: &GateLogic) -> Vec<SignalId> {
    let netlist = logic.netlist;
    let is_flag = |id| {
        is_handshake(netlist, id)
            || ["locked", "framing_error"].contains(&&*netlist.signals[id].name)
    };
    netlist.outputs().filter(|&id| logic.carries_data[id] && !is_flag(id)).collect()
}

/// A bus that passes at least one box, or runs upward.
struct Bypass {
    from: usize,
    to: usize,
    bits: usize,
    /// It is -1 on the left, and 1 on the right.
    side: i32,
    lane: i32,
}

impl Bypass {
    fn span(&self) -> (usize, usize) {
        (self.from.min(self.to), self.from.max(self.to))
    }
}

/// Gives the buses the sides on which they cross the least, and each a lane outside the shorter ones there.
fn in_lanes(buses: impl Iterator<Item = (usize, usize, usize)>) -> Vec<Bypass> {
    let buses = buses.sorted_by_key(|&(from, to, _)| from.abs_diff(to)).collect_vec();
    let layout = |sides: usize| {
        let (mut placed, mut crossings) = (Vec::<Bypass>::new(), 0);
        for (index, &(from, to, bits)) in buses.iter().enumerate() {
            let side = if sides >> (index % MOST_SIDES_TRIED) & 1 == 0 { 1 } else { -1 };
            let (top, bottom) = (from.min(to), from.max(to));
            let beside = placed
                .iter()
                .filter(|own| own.side == side && own.span().0 < bottom && top < own.span().1);
            crossings +=
                beside.clone().filter(|own| own.span().0 < top || bottom < own.span().1).count();
            let lane = beside.map(|own| own.lane).max().unwrap_or(0) + 1;
            placed.push(Bypass { from, to, bits, side, lane });
        }
        ((crossings, placed.iter().map(|own| own.lane).sum::<i32>()), placed)
    };
    let best =
        (0..1 << buses.len().min(MOST_SIDES_TRIED)).map(layout).min_by_key(|(cost, _)| *cost);
    best.map(|(_, placed)| placed).unwrap_or_default()
}

/// Draws the stages of the core called `name`. Returns those that carry no data, and so are not drawn.
pub(super) fn draw(canvas: &mut Canvas, logic: &GateLogic, name: &str) -> Vec<ModuleId> {
    let (netlist, mut buses) = (logic.netlist, buses(logic));
    let bits_out = data_outputs(logic).iter().map(|&id| netlist.signals[id].width).sum();
    if buses.keys().any(|&(_, to)| to == StageBox::Top) {
        buses.insert((StageBox::Top, StageBox::Output), bits_out);
    }
    let nodes = buses.keys().flat_map(|&(from, to)| [from, to]).sorted().dedup().collect_vec();
    let row = |node: StageBox| nodes.partition_point(|&own| own < node);
    let buses = buses.iter().map(|(&(from, to), &bits)| (row(from), row(to), bits));
    let (straight, others): (Vec<_>, Vec<_>) = buses.partition(|&(from, to, _)| to == from + 1);
    let bypasses = in_lanes(others.into_iter());

    // The buses from above take the upper pins, the nearest lane first, so that none crosses another at the box.
    let pins = |row: usize, side: i32| {
        let own = bypasses
            .iter()
            .enumerate()
            .filter(|(_, own)| own.side == side && [own.from, own.to].contains(&row));
        let order = |own: &Bypass| if own.span().1 == row { (0, own.lane) } else { (1, -own.lane) };
        own.sorted_by_key(|(_, own)| order(own)).map(|(index, _)| index).collect_vec()
    };
    let mut boxes: Vec<(i32, i32)> = Vec::new();
    for (row, &node) in nodes.iter().enumerate() {
        let (heading, paragraphs) = caption(logic, name, node);
        let paragraphs = [("title", heading)].into_iter().chain(paragraphs);
        let lines = paragraphs.flat_map(|(class, text)| {
            textwrap::wrap(&text, LETTERS_A_LINE)
                .into_iter()
                .map(|line| (class, line.into_owned()))
                .collect_vec()
        });
        let (lines, top) =
            (lines.collect_vec(), boxes.last().map_or(0, |&(_, bottom)| bottom + GAP));
        let most_pins = pins(row, -1).len().max(pins(row, 1).len()) as i32;
        let height = (lines.len() as i32 * LINE_HEIGHT).max(most_pins * PIN_PITCH) + 14;
        let (attributes, class, corner, x, anchor) = match node {
            StageBox::Input | StageBox::Output => {
                ("class=\"port\"".into(), "gate", 14, BOX_WIDTH / 2, Anchor::Middle)
            }
            StageBox::Top => (format!("data-stage=\"{TOP}\""), "cell", 3, 12, Anchor::Start),
            StageBox::Stage(module) => {
                (format!("data-stage=\"{module}\""), "cell", 3, 12, Anchor::Start)
            }
        };
        canvas.group(&attributes, |canvas| {
            canvas.rectangle(class, (0, top), (BOX_WIDTH, height), corner);
            for ((class, line), y) in lines.iter().zip((top + 15..).step_by(LINE_HEIGHT as usize)) {
                canvas.text(class, (x, y), anchor, line);
            }
        });
        boxes.push((top, top + height));
    }

    let class = |bits| if bits > 1 { "bus" } else { "wire" };
    let width_mark = |canvas: &mut Canvas, (x, y): (i32, i32), side: i32, bits: usize| {
        if bits == 1 {
            return;
        }
        canvas.path("slash", &[(x - 5, y + 4), (x + 5, y - 4)]);
        let (text, anchor) = (bits.to_string(), if side < 0 { Anchor::End } else { Anchor::Start });
        canvas.text("power", (x + 8 * side, y), anchor, &text);
    };
    for (from, to, bits) in straight {
        canvas
            .arrow_of(class(bits), &[(BOX_WIDTH / 2, boxes[from].1), (BOX_WIDTH / 2, boxes[to].0)]);
        width_mark(canvas, (BOX_WIDTH / 2, boxes[from].1 + 14), 1, bits);
    }
    let widest = bypasses
        .iter()
        .map(|own| text_width(&own.bits.to_string()) + 16)
        .fold(LANE_PITCH, i32::max);
    for (index, &Bypass { from, to, bits, side, lane }) in bypasses.iter().enumerate() {
        let height = |row: usize| {
            let (pins, (top, bottom)) = (pins(row, side), boxes[row]);
            let place = pins.iter().position(|&own| own == index).unwrap_or(0) as i32;
            (top + bottom) / 2 + PIN_PITCH * (2 * place + 1 - pins.len() as i32) / 2
        };
        let edge = if side < 0 { 0 } else { BOX_WIDTH };
        let x = edge + side * (widest * lane - 10);
        canvas.arrow_of(
            class(bits),
            &[(edge, height(from)), (x, height(from)), (x, height(to)), (edge, height(to))],
        );
        width_mark(canvas, (x, boxes[from.min(to)].1 + GAP / 2), side, bits);
    }
    netlist.children(TOP).filter(|&module| !nodes.contains(&StageBox::Stage(module))).collect()
}
