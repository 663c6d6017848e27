//! A drawing as a file of its own.

use super::canvas::{Anchor, Canvas, LINE_HEIGHT, STYLE, escaped, text_width};
use super::equations::GateLogic;
use super::sections::sections;
use crate::kind::Core;
use crate::netlist::TOP;

/// A paragraph is as wide as what is above it, within these numbers of letters.
const LETTERS_A_LINE: [usize; 2] = [56, 110];

/// Writes a paragraph under all that the sheet has, after a gap.
pub(super) fn paragraph(sheet: &mut Canvas, gap: i32, class: &str, text: &str) {
    let top = sheet.size().1 + gap + LINE_HEIGHT / 2;
    let letters = (sheet.size().0 / text_width("0")) as usize;
    let letters = letters.clamp(LETTERS_A_LINE[0], LETTERS_A_LINE[1]);
    let heights = (top..).step_by(LINE_HEIGHT as usize);
    for (line, y) in textwrap::wrap(text, letters).iter().zip(heights) {
        sheet.text(class, (0, y), Anchor::Start, line);
    }
}

/// A header has `--`, which no comment in XML may have.
pub(super) fn file(sheet: &Canvas, title: &str, header: &str) -> String {
    let (title, header) = (escaped(title), escaped(header));
    sheet.svg(&format!(
        "<title>{title}</title>\n<desc>\n{header}</desc>\n<style>\n{STYLE}\n</style>\n"
    ))
}

/// Draws a core's circuit as an SVG file.
pub(crate) fn drawing(core: &Core, header: &str) -> String {
    // The stages are on the left, and the figures under each other on the right.
    let (logic, mut columns) = (GateLogic::new(core), [Canvas::default(), Canvas::default()]);
    for section in sections(&logic, core.name(), false) {
        let column = &mut columns[usize::from(section.figure.is_some())];
        let title = match section.figure.map_or(TOP, |figure| figure.module) {
            TOP => section.title,
            module => format!("{}, in `{}`", section.title, core.netlist.module_path(module)),
        };
        column.widen(section.canvas.size().0);
        paragraph(column, if column.size().1 > 0 { 28 } else { 0 }, "title", &title);
        column.place((0, column.size().1 + 12), &section.canvas);
        paragraph(column, 14, "note", &section.notes.join(" "));
    }
    let ([stages, figures], mut body) = (columns, Canvas::default());
    body.place((0, 0), &stages);
    body.place((stages.size().0 + if stages.size().0 > 0 { 32 } else { 0 }, 0), &figures);

    let mut sheet = Canvas::default();
    sheet.widen(body.size().0);
    paragraph(&mut sheet, 0, "title", core.name());
    paragraph(&mut sheet, 2, "name", &format!("{} {}", core.summary(), core.timing()));
    sheet.place((0, sheet.size().1 + 24), &body);
    file(&sheet, core.name(), header)
}
