//! The layouts that the generator would choose, found without building them.

use super::BlockCore;
use super::decoder::algebraic;
use crate::circuit::ports::budget;
use crate::code::Code;
use crate::error::Result;
use crate::interface::Options;
use crate::kind::Origin;
use crate::netlist::Netlist;

/// The solver's layout for a decoder of this strength, field and budget, if its words had 1, 2, ..
/// beats. The list ends where the solver stops changing.
pub(crate) fn solver_layouts(code: &Code, options: &Options) -> Result<Vec<String>> {
    let (core, mut layouts) =
        (BlockCore::new(code.to_string(), code, options, Origin::Generated)?, Vec::new());
    Netlist::build("", budget(options)?, |m| layouts = algebraic::solver_layouts(m, &core.plan()));
    Ok(layouts)
}
