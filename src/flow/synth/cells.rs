//! Counts the cells of Yosys's netlist, and shares them out among the stages.
//!
//! Synthesis flattens the design, and keeps any one of a net's names. But a flip-flop keeps the
//! line that it came from, and a memory its name. So each stage gets those, and the logic that feeds them.

use std::collections::{HashMap, VecDeque};

use itertools::Itertools;

use crate::flow::File;
use crate::flow::yosys::json::{Cell, JsonBit, JsonModule};
use crate::kind::Core;
use crate::netlist::{Driver, ModuleId, TOP};

#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize)]
pub(crate) struct CellCounts {
    pub luts: usize,
    pub flip_flops: usize,
    pub block_rams: usize,
    /// These are carry cells, and LUTs that are used as memory or shift registers.
    pub other_cells: usize,
    /// The LUTs that those memories and shift registers take up.
    pub memory_luts: usize,
}

impl CellCounts {
    fn of(kind: &str) -> Self {
        let is =
            |prefixes: &[&str]| usize::from(prefixes.iter().any(|prefix| kind.starts_with(prefix)));
        let luts = is(&["SB_LUT", "LUT", "INV"]);
        let flip_flops = is(&["SB_DFF", "TRELLIS_FF", "FD"]);
        let block_rams = is(&["SB_RAM", "DP16KD", "PDPW16KD", "RAMB"]);
        Self {
            luts,
            flip_flops,
            block_rams,
            other_cells: 1 - luts - flip_flops - block_rams - is(&["BUFG", "$scopeinfo"]),
            memory_luts: match kind {
                "SRL16E" | "SRLC32E" | "RAM32X1S" | "RAM64X1S" => 1,
                "RAM32X1D" | "RAM64X1D" | "RAM128X1S" => 2,
                "RAM32M" | "RAM64M" | "RAM128X1D" | "RAM256X1S" | "TRELLIS_DPR16X4" => 4,
                _ => 0,
            },
        }
    }
}

impl std::iter::Sum for CellCounts {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), |a, b| Self {
            luts: a.luts + b.luts,
            flip_flops: a.flip_flops + b.flip_flops,
            block_rams: a.block_rams + b.block_rams,
            other_cells: a.other_cells + b.other_cells,
            memory_luts: a.memory_luts + b.memory_luts,
        })
    }
}

/// Lists the nets on a cell's inputs, or on its outputs.
fn nets(cell: &Cell, are_inputs: bool) -> impl Iterator<Item = usize> {
    cell.bits(are_inputs).filter_map(JsonBit::net)
}

/// Finds the stage whose module each line of the Verilog is in.
fn stages_by_line(core: &Core, verilog: &str) -> Vec<Option<ModuleId>> {
    let netlist = &core.netlist;
    let stage_named = |name: &str| {
        let mut stages = std::iter::once(TOP).chain(netlist.stages());
        stages.find(|&stage| netlist.definition_name(stage, core.name()) == name)
    };
    let mut stage = None;
    let follow = |line: &str| {
        if let Some(heading) = line.strip_prefix("module ") {
            stage = heading.split([' ', '(']).next().and_then(stage_named);
        }
        stage
    };
    verilog.lines().map(follow).collect()
}

/// Finds the stage of a flip-flop whose `src` is such as `core.v:12.5-14.8|ff_map.v:2.51-2.90`.
fn stage_by_source(cell: &Cell, file: &str, stages: &[Option<ModuleId>]) -> Option<ModuleId> {
    let stage_at = |place: &str| {
        let line = place.strip_prefix(file)?.strip_prefix(':')?.split('.').next()?;
        *stages.get(line.parse::<usize>().ok()?.checked_sub(1)?)?
    };
    // The lines of the instances above it may be listed too, and an inner module has a higher number.
    let places = cell.attributes.src.as_ref()?.split('|');
    places.filter_map(stage_at).max()
}

/// Finds the stage of a cell that holds part of a memory, and is named such as `buffer.words.0.1`.
fn stage_by_memory(core: &Core, cell_name: &str) -> Option<ModuleId> {
    let netlist = &core.netlist;
    netlist.live_signals().find_map(|(id, signal)| {
        let Driver::Read { memory, .. } = signal.driver else { return None };
        let path = netlist.path(id);
        let inside = cell_name.strip_prefix(path.strip_suffix(&signal.name)?)?;
        let part = inside.strip_prefix(&netlist.memories[memory].name)?;
        part.starts_with(['.', '[']).then_some(signal.module)
    })
}

pub(super) fn by_stage(
    core: &Core,
    verilog: &File,
    module: &JsonModule,
) -> Vec<(String, CellCounts)> {
    let (netlist, cells) = (&core.netlist, module.cells.values().collect_vec());
    let drivers: HashMap<usize, usize> = cells
        .iter()
        .enumerate()
        .flat_map(|(index, cell)| nets(cell, false).map(move |net| (net, index)))
        .collect();

    let stages = stages_by_line(core, &verilog.text);
    let own_stage = |(name, cell): (&String, &Cell)| match CellCounts::of(&cell.kind) {
        CellCounts { luts: 1, .. } => None,
        CellCounts { flip_flops: 1, .. } => {
            stage_by_source(cell, &verilog.name, &stages).or_else(|| stage_by_memory(core, name))
        }
        _ => stage_by_memory(core, name),
    };
    let mut owners: Vec<_> = module.cells.iter().map(own_stage).collect();

    // A cell that synthesis made, such as a shift register or a memory's output, has neither.
    // Where its output kept a register's name, that tells.
    let mut pending: VecDeque<(usize, ModuleId)> = VecDeque::new();
    for (id, signal) in netlist.live_signals().filter(|(_, signal)| signal.driver.is_clocked()) {
        let bits = module.netnames.get(&netlist.path(id)).into_iter().flat_map(|name| &name.bits);
        pending.extend(bits.filter_map(JsonBit::net).map(|net| (net, signal.module)));
    }
    // The search then spreads from all of them at once, so that a cell goes to the nearest one it feeds.
    let owned = cells.iter().zip(&owners).filter_map(|(cell, &owner)| Some((cell, owner?)));
    for (cell, stage) in owned.sorted_by_key(|&(_, stage)| stage) {
        pending.extend(nets(cell, true).map(|net| (net, stage)));
    }
    while let Some((net, stage)) = pending.pop_front() {
        if let Some(&index) = drivers.get(&net).filter(|&&index| owners[index].is_none()) {
            owners[index] = Some(stage);
            pending.extend(nets(cells[index], true).map(|net| (net, stage)));
        }
    }

    let count = |stage: ModuleId| {
        let owned = cells.iter().zip(&owners).filter(|(_, owner)| owner.unwrap_or(TOP) == stage);
        let name = if stage == TOP { "top level".into() } else { netlist.module_path(stage) };
        (name, owned.map(|(cell, _)| CellCounts::of(&cell.kind)).sum())
    };
    // With no register to go by, all the logic is the top level's.
    std::iter::once(TOP)
        .chain(netlist.stages().filter(|_| netlist.is_clocked()))
        .map(count)
        .collect()
}
