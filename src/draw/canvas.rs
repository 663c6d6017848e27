//! The symbols of a circuit diagram, as SVG. A canvas grows to hold whatever is put on it.

use std::fmt::Write;

use itertools::Itertools;

use crate::netlist::BitRange;

pub(super) type Point = (i32, i32);

/// All text is in a font of fixed pitch, so that its width is known.
pub(crate) const STYLE: &str = "\
.fecgen text{font:12px 'DejaVu Sans Mono',Menlo,Consolas,monospace;fill:#1b2430;white-space:pre}
.fecgen .title{font-weight:bold}.fecgen .note{fill:#4f5b6b}.fecgen .power{fill:#1a5fb4}
.fecgen path,.fecgen circle,.fecgen rect{fill:none;stroke:#1b2430;stroke-width:1.3}
.fecgen .solid{fill:#1b2430;stroke:none}.fecgen .gate{fill:#fff}.fecgen .cell{fill:#e8f0fb}
.fecgen .bus{stroke-width:2.4}.fecgen .faint{stroke:#d3d9e1}.fecgen .paper{fill:#fff;stroke:none}";

pub(super) const LINE_HEIGHT: i32 = 16;
pub(super) const XOR_RADIUS: i32 = 9;
pub(super) const CELL_HEIGHT: i32 = 38;

#[derive(Clone, Copy)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
}

#[derive(Default)]
pub(crate) struct Canvas {
    body: String,
    /// The top left corner and the bottom right one.
    bounds: Option<[Point; 2]>,
    /// It has places for values, which a page fills in.
    pub(super) is_live: bool,
    /// What each of those places shows, by its attribute `data-value`.
    pub values: Vec<BitRange>,
}

pub(crate) fn escaped(text: &str) -> String {
    html_escape::encode_text(text).into()
}

pub(super) fn text_width(text: &str) -> i32 {
    (text.chars().count() as i32 * 29 + 3) / 4
}

/// Gives the width of a value in the widest notation: its bits, or a power such as a^254.
fn value_width(bits: usize) -> i32 {
    text_width(&"0".repeat(if bits == 1 { 1 } else { bits.max(2 + (1 << bits).to_string().len()) }))
}

impl Canvas {
    pub(super) fn new(is_live: bool) -> Self {
        Self { is_live, ..Self::default() }
    }

    /// Makes one that starts at the origin at least so wide.
    pub(super) fn widen(&mut self, width: i32) {
        let (own, height) = self.size();
        self.bounds = Some([(0, 0), (own.max(width), height)]);
    }

    fn add(&mut self, corners: [Point; 2], element: std::fmt::Arguments) {
        let [(left, top), (right, bottom)] = self.bounds.unwrap_or(corners);
        let [(x0, y0), (x1, y1)] = corners;
        self.bounds = Some([(left.min(x0), top.min(y0)), (right.max(x1), bottom.max(y1))]);
        writeln!(self.body, "{element}").expect("a string takes any text");
    }

    pub(super) fn size(&self) -> Point {
        self.bounds.map_or((0, 0), |[(left, top), (right, bottom)]| (right - left, bottom - top))
    }

    /// Puts another canvas on this one, with its top left corner at a point.
    pub(super) fn place(&mut self, (x, y): Point, other: &Self) {
        let ([(left, top), _], (width, height)) = (other.bounds.unwrap_or_default(), other.size());
        let (dx, dy, body) = (x - left, y - top, &other.body);
        let corners = [(x, y), (x + width, y + height)];
        self.add(corners, format_args!("<g transform=\"translate({dx} {dy})\">\n{body}</g>"));
    }

    /// Gives the whole element, with a margin. `head` comes first inside it.
    pub fn svg(&self, head: &str) -> String {
        const MARGIN: i32 = 12;
        let ([(left, top), _], (width, height)) = (self.bounds.unwrap_or_default(), self.size());
        let (x, y, width, height) =
            (left - MARGIN, top - MARGIN, width + 2 * MARGIN, height + 2 * MARGIN);
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"fecgen\" width=\"{width}\" height=\"{height}\" viewBox=\"{x} {y} {width} {height}\">\n\
             {head}<rect class=\"paper\" x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\"/>\n{}</svg>\n",
            self.body
        )
    }

    /// Wraps what `draw` adds in a group with these attributes.
    pub(super) fn group(&mut self, attributes: &str, draw: impl FnOnce(&mut Self)) {
        self.body += &format!("<g {attributes}>\n");
        draw(self);
        self.body += "</g>\n";
    }

    pub(super) fn path(&mut self, class: &str, points: &[Point]) {
        let range = |part: fn(&Point) -> i32| points.iter().map(part).minmax().into_option();
        let Some(((x0, x1), (y0, y1))) = range(|own| own.0).zip(range(|own| own.1)) else { return };
        let steps = points.iter().map(|(x, y)| format!("{x} {y}")).join("L");
        self.add([(x0, y0), (x1, y1)], format_args!("<path class=\"{class}\" d=\"M{steps}\"/>"));
    }

    pub(super) fn wire(&mut self, points: &[Point]) {
        self.path("wire", points);
    }

    pub(super) fn arrow(&mut self, points: &[Point]) {
        self.arrow_of("wire", points);
    }

    /// Draws a path whose last piece, which runs along an axis, ends in a head.
    pub(super) fn arrow_of(&mut self, class: &str, points: &[Point]) {
        let [ref start @ .., (x0, y0), (x, y)] = *points else { return };
        let (dx, dy) = ((x - x0).signum(), (y - y0).signum());
        let (bx, by) = (x - 8 * dx, y - 8 * dy);
        self.path(class, &[start, &[(x0, y0), (bx, by)]].concat());
        self.path("solid", &[(x, y), (bx + 4 * dy, by + 4 * dx), (bx - 4 * dy, by - 4 * dx)]);
    }

    fn circle(&mut self, class: &str, (x, y): Point, radius: i32) {
        let corners = [(x - radius, y - radius), (x + radius, y + radius)];
        self.add(
            corners,
            format_args!("<circle class=\"{class}\" cx=\"{x}\" cy=\"{y}\" r=\"{radius}\"/>"),
        );
    }

    /// Marks a junction.
    pub(super) fn dot(&mut self, at: Point) {
        self.circle("solid", at, 3);
    }

    /// Marks an inversion.
    pub(super) fn bubble(&mut self, at: Point) {
        self.circle("gate bubble", at, 4);
    }

    /// Puts an inverter over a wire that runs to the right from this point.
    pub(super) fn inverter(&mut self, (x, y): Point) {
        self.path("gate", &[(x, y - 7), (x + 12, y), (x, y + 7), (x, y - 7)]);
        self.bubble((x + 16, y));
    }

    /// Puts a small box over a wire, with what it does.
    pub(super) fn block(&mut self, (x, y): Point, text: &str) {
        let half = text_width(text) / 2 + 5;
        self.rectangle("gate", (x - half, y - 11), (2 * half, 22), 3);
        self.text("power", (x, y), Anchor::Middle, text);
    }

    pub(super) fn xor(&mut self, (x, y): Point) {
        self.circle("gate xor", (x, y), XOR_RADIUS);
        self.path("plus", &[(x - XOR_RADIUS, y), (x + XOR_RADIUS, y)]);
        self.path("plus", &[(x, y - XOR_RADIUS), (x, y + XOR_RADIUS)]);
    }

    /// Puts a constant multiplier over a wire.
    pub(super) fn multiplier(&mut self, at: Point, constant: &str) {
        self.circle("gate multiplier", at, multiplier_radius(constant));
        self.text("power", at, Anchor::Middle, constant);
    }

    pub(super) fn rectangle(
        &mut self,
        class: &str,
        (x, y): Point,
        (width, height): Point,
        corner: i32,
    ) {
        self.add(
            [(x, y), (x + width, y + height)],
            format_args!("<rect class=\"{class}\" x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" rx=\"{corner}\"/>"),
        );
    }

    /// Draws an AND gate that takes its inputs on its flat top.
    pub(super) fn and_gate(&mut self, (x, y): Point, (width, height): Point) {
        let (half, bend) = (width / 2, 2 * height / 3);
        let outline = format!("M{x} {y}h{width}v{}a{half} {bend} 0 0 1 -{width} 0z", height - bend);
        self.add(
            [(x, y), (x + width, y + height)],
            format_args!("<path class=\"gate and\" d=\"{outline}\"/>"),
        );
    }

    /// Writes a line whose middle is at the point's height.
    pub(super) fn text(&mut self, class: &str, at: Point, anchor: Anchor, text: &str) {
        self.line_of(&format!("class=\"{class}\""), at, anchor, text_width(text), text);
    }

    fn line_of(&mut self, attributes: &str, (x, y): Point, anchor: Anchor, width: i32, text: &str) {
        let (left, anchor) = match anchor {
            Anchor::Start => (x, "start"),
            Anchor::Middle => (x - width / 2, "middle"),
            Anchor::End => (x - width, "end"),
        };
        self.add(
            [(left, y - LINE_HEIGHT / 2), (left + width, y + LINE_HEIGHT / 2)],
            format_args!(
                "<text {attributes} x=\"{x}\" y=\"{}\" text-anchor=\"{anchor}\">{}</text>",
                y + 4,
                escaped(text)
            ),
        );
    }

    /// Leaves a place for a value, if a page will fill it in.
    pub(super) fn value(&mut self, at: Point, anchor: Anchor, slice: BitRange) {
        if self.is_live {
            let attributes = format!("class=\"value\" data-value=\"{}\"", self.values.len());
            self.values.push(slice);
            self.line_of(&attributes, at, anchor, value_width(slice.width), "");
        }
    }

    /// Names a signal, with a place for its value below the name.
    pub(super) fn signal(&mut self, (x, y): Point, anchor: Anchor, name: &str, slice: BitRange) {
        let shift = if self.is_live { LINE_HEIGHT / 2 } else { 0 };
        self.text("name", (x, y - shift), anchor, name);
        self.value((x, y + shift), anchor, slice);
    }

    /// Gives half the width of a cell that has room for any of these labels, and for its value.
    pub(super) fn half_cell(&self, labels: impl Iterator<Item = String>, bits: usize) -> i32 {
        let value = if self.is_live { value_width(bits) } else { 0 };
        labels.map(|label| text_width(&label)).fold(value.max(22), i32::max) / 2 + 7
    }

    /// Draws a stage of a register around a point.
    pub(super) fn cell(&mut self, (x, y): Point, half: i32, label: &str, slice: BitRange) {
        self.group("class=\"register\"", |canvas| {
            canvas.rectangle("cell", (x - half, y - CELL_HEIGHT / 2), (2 * half, CELL_HEIGHT), 2);
            canvas.signal((x, y), Anchor::Middle, label, slice);
        });
    }
}

pub(super) fn multiplier_radius(constant: &str) -> i32 {
    (text_width(constant) / 2 + 4).max(14)
}
