//! Which pictures a core gets: its stages, and each figure that is small enough to read.

use itertools::Itertools;

use super::canvas::Canvas;
use super::equations::GateLogic;
use super::notes::notes;
use super::system::System;
use super::{columns, crossbar, divider, shift_register, stages};
use crate::netlist::{Figure, TOP};

/// The most cells of a figure that stands alone, and of one among other stages: of bits, and of wider elements.
const MOST_CELLS: [[usize; 2]; 2] = [[64, 32], [32, 8]];

pub(crate) struct Panel<'a> {
    /// The stages have none.
    pub figure: Option<&'a Figure>,
    pub title: String,
    pub canvas: Canvas,
    pub notes: Vec<String>,
}

/// Draws the core called `name`. With `is_live` there are places for values.
pub(crate) fn sections<'a>(logic: &'a GateLogic<'a>, name: &str, is_live: bool) -> Vec<Panel<'a>> {
    let netlist = logic.netlist;
    let has_stages = netlist.stages().next().is_some();
    let is_large = netlist.children(TOP).count() > 3;
    let draw = |figure: &'a Figure| {
        let most = MOST_CELLS[usize::from(is_large)][usize::from(figure.field.degree() > 1)];
        let is_small = figure.cells.len() <= most && figure.outputs.len() <= MOST_CELLS[0][0];
        let system = System::new(logic, Some(figure).filter(|_| is_small)?)?;
        let forms: &[fn(&mut Canvas, &System) -> Option<()>] = match figure.field.degree() {
            1 if is_large => &[shift_register::draw, divider::draw],
            1 => &[shift_register::draw, divider::draw, crossbar::draw],
            _ => &[columns::draw, divider::draw],
        };
        let canvas = forms.iter().find_map(|form| {
            let mut canvas = Canvas::new(is_live);
            form(&mut canvas, &system).map(|()| canvas)
        })?;
        Some(Panel {
            figure: Some(figure),
            title: figure.title.clone(),
            canvas,
            notes: notes(&system),
        })
    };
    let is_built = |figure: &&Figure| {
        figure.cells.iter().chain(&figure.outputs).any(|&own| logic.is_live(own))
    };
    let figures = netlist.figures.iter().filter(is_built).map(draw);
    // Some figures without the others would give a wrong idea of a large core.
    let mut sections = match is_large {
        true => figures.collect::<Option<_>>().unwrap_or_default(),
        false => figures.flatten().collect_vec(),
    };
    if has_stages || sections.is_empty() {
        let mut canvas = Canvas::new(is_live);
        let left_out = stages::draw(&mut canvas, logic, name);
        let mut notes = vec!["Only data is drawn, and a bus has its width beside it.".to_owned()];
        if netlist.children(TOP).any(|own| {
            netlist.modules[own].clocks.is_some() && netlist.modules[own].pace.is_empty()
        }) {
            notes.push("A word starts to come in on clock 1.".into());
        }
        notes.extend(
            left_out.iter().map(|&own| {
                format!("`{}` only steers, and is not drawn.", netlist.modules[own].name)
            }),
        );
        sections.insert(0, Panel { figure: None, title: "Stages".into(), canvas, notes });
    }
    sections
}
