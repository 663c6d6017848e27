//! The error-rate curves as an SVG.

use std::ops::Range;

use itertools::Itertools;
use plotters::coord::Shift;
use plotters::coord::ranged1d::{DefaultFormatting, KeyPointHint};
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;

use crate::error::{Error, Result};
use crate::flow::MARK;
use crate::flow::checksum::BLANK;
use crate::verify::ber::{Estimate, Measurement, bit_error_probability};

// Colours that stay apart for the colour-blind. One code has the first two, for its words and its bits.
const COLOURS: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(0, 0, 0),
];
const UNCODED: RGBColor = RGBColor(110, 110, 110);

const FONT: &str = "sans-serif";
const CURVE_STEPS: usize = 40;

type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// What is known of one code.
pub(super) struct Curve<'a> {
    pub name: String,
    /// Each point comes with its p or Eb/N0, as that was given.
    pub points: Vec<(f64, Measurement)>,
    /// It gives the word error rate and the bound on the bit error rate at any x.
    pub theory: Box<dyn Fn(f64) -> [Option<f64>; 2] + 'a>,
}

/// One rate of one code, in one colour.
struct RateSeries<'a> {
    curve: &'a Curve<'a>,
    is_of_bits: bool,
    /// Its measurements' name in the legend, and its theory's.
    labels: [String; 2],
    colour: RGBColor,
}

impl RateSeries<'_> {
    fn estimates(&self) -> impl Iterator<Item = (f64, Estimate)> {
        let own = |point: &Measurement| {
            if self.is_of_bits { point.bit_error_rate } else { point.word_error_rate }
        };
        self.curve.points.iter().map(move |(x, point)| (*x, own(point)))
    }
}

struct Plot<'a> {
    in_decibels: bool,
    series: Vec<RateSeries<'a>>,
    /// These values of x are evenly spaced across the picture.
    xs: Vec<f64>,
}

/// Several codes are compared by their bits alone, since their words differ in length.
fn series_of<'a>(curves: &'a [Curve]) -> Vec<RateSeries<'a>> {
    let rates = match curves {
        [curve] => vec![
            (curve, false, ["words, measured".into(), "words, in theory".into()]),
            (curve, true, ["bits, measured".into(), "bits, union bound".into()]),
        ],
        _ => curves
            .iter()
            .map(|curve| (curve, true, [cut(&curve.name), "its union bound".into()]))
            .collect(),
    };
    let coloured = rates.into_iter().zip(COLOURS.into_iter().cycle());
    coloured
        .map(|((curve, is_of_bits, labels), colour)| RateSeries {
            curve,
            is_of_bits,
            labels,
            colour,
        })
        .collect()
}

fn cut(name: &str) -> String {
    name.chars().take(80).collect()
}

pub(super) fn draw(curves: &[Curve], in_decibels: bool) -> Result<String> {
    let (least, most) =
        curves[0].points.iter().map(|&(x, _)| x).minmax().into_option().unwrap_or((0.1, 0.1));
    let (left, right) = if in_decibels {
        (least - 0.25, most + 0.25)
    } else {
        (least / 1.2, (most * 1.2).min(1.0))
    };
    let between = |share: f64| {
        if in_decibels { left + share * (right - left) } else { left * (right / left).powf(share) }
    };
    let xs = (0..=CURVE_STEPS)
        .map(|step| between(step as f64 / CURVE_STEPS as f64).min(right))
        .collect();
    let plot = Plot { in_decibels, series: series_of(curves), xs };

    let mut svg = String::new();
    let area = SVGBackend::with_string(&mut svg, (860, 600)).into_drawing_area();
    let title = if let [curve] = curves { cut(&curve.name) } else { "Bit error rates".into() };
    let drawn = plot.draw(&area, &title).and_then(|()| area.present());
    drawn.map_err(|error| Error::new(format!("cannot draw the plot: {error}")))?;
    drop(area);
    Ok(format!("<!-- {MARK}. {BLANK} -->\n{svg}"))
}

impl Plot<'_> {
    /// Where p or Eb/N0 lies on the horizontal axis.
    fn place(&self, x: f64) -> f64 {
        if self.in_decibels { x } else { x.log10() }
    }

    /// Round values of p or Eb/N0, a dozen at the most.
    fn ticks(&self) -> Vec<f64> {
        let shown = self.xs[0]..=self.xs[CURVE_STEPS];
        let choices: Vec<Vec<f64>> = if self.in_decibels {
            [0.1, 0.25, 0.5, 1.0, 2.0, 5.0]
                .map(|step| (-400..400).map(|count| f64::from(count) * step).collect())
                .into()
        } else {
            let decades = |digits: &[f64], step| {
                (-300..=0)
                    .step_by(step)
                    .flat_map(|power| digits.iter().map(move |digit| digit * 10_f64.powi(power)))
                    .collect()
            };
            vec![
                decades(&[1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 6.0, 8.0], 1),
                decades(&[1.0, 2.0, 5.0], 1),
                decades(&[1.0], 1),
                decades(&[1.0], 30),
            ]
        };
        let mut choices = choices
            .into_iter()
            .map(|ticks| ticks.into_iter().filter(|tick| shown.contains(tick)).collect_vec());
        choices.find(|ticks| ticks.len() <= 12).unwrap_or_default()
    }

    fn draw(&self, area: &DrawingArea<SVGBackend, Shift>, title: &str) -> Drawn {
        let x_axis = Axis {
            range: self.place(self.xs[0])..self.place(self.xs[CURVE_STEPS]),
            ticks: self.ticks().into_iter().map(|x| self.place(x)).collect(),
        };
        let Self { in_decibels, ref series, ref xs } = *self;
        let uncoded = |x: f64| if in_decibels { bit_error_probability(x, 1.0) } else { x };
        let estimates = series.iter().flat_map(RateSeries::estimates);
        let lows = estimates.flat_map(|(x, estimate)| [estimate.low, estimate.high, uncoded(x)]);
        let floor =
            10_f64.powf(lows.filter(|&low| low > 1e-20).fold(0.1, f64::min).log10().floor());

        area.fill(&WHITE)?;
        let mut chart = ChartBuilder::on(area)
            .caption(title, (FONT, 22))
            .margin(18)
            .x_label_area_size(48)
            .y_label_area_size(70)
            .build_cartesian_2d(x_axis, (floor..1.0).log_scale())?;
        chart
            .configure_mesh()
            .x_desc(if in_decibels { "Eb/N0 (dB), BPSK" } else { "channel bit error probability" })
            .y_desc("error rate")
            .x_label_formatter(&|&x| {
                if in_decibels {
                    format!("{x:.2}")
                } else {
                    format!("{:.1e}", 10_f64.powf(x)).replace(".0", "")
                }
            })
            .y_label_formatter(&|y| format!("{y:.0e}"))
            .label_style((FONT, 16))
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.12))
            .draw()?;

        let line = |rate: &dyn Fn(f64) -> Option<f64>| {
            let points = xs
                .iter()
                .filter_map(|&x| Some((self.place(x), rate(x).filter(|&rate| rate >= floor)?)));
            points.collect_vec()
        };
        let stroke = |colour: RGBColor| {
            move |(x, y)| PathElement::new([(x, y), (x + 20, y)], colour.stroke_width(2))
        };
        let uncoded = LineSeries::new(line(&|x| Some(uncoded(x))), UNCODED.stroke_width(2));
        chart.draw_series(uncoded)?.label("bits, uncoded").legend(stroke(UNCODED));
        let mut has_unseen = false;
        for own @ &RateSeries { colour, labels: [ref measured, ref in_theory], .. } in series {
            let (seen, unseen): (Vec<_>, Vec<_>) = own
                .estimates()
                .map(|(x, estimate)| (self.place(x), estimate))
                .partition(|(_, estimate)| estimate.rate > 0.0);
            let bars = seen.iter().map(|&(x, Estimate { rate, low, high })| {
                ErrorBar::new_vertical(x, low.max(floor), rate, high, colour.filled(), 9)
            });
            chart
                .draw_series(bars)?
                .label(measured)
                .legend(move |(x, y)| Circle::new((x + 10, y), 4, colour.filled()));
            let theory = line(&|x| (own.curve.theory)(x)[usize::from(own.is_of_bits)]);
            if !theory.is_empty() {
                chart
                    .draw_series(LineSeries::new(theory, colour.stroke_width(2)))?
                    .label(in_theory)
                    .legend(stroke(colour));
            }
            has_unseen |= !unseen.is_empty();
            chart.draw_series(
                unseen.iter().map(|&(x, estimate)| {
                    Cross::new((x, estimate.high), 5, colour.stroke_width(2))
                }),
            )?;
        }
        if has_unseen {
            let mark = |(x, y)| Cross::new((x + 10, y), 5, UNCODED.stroke_width(2));
            chart
                .draw_series(None::<Cross<(f64, f64), i32>>)?
                .label("no error: 95% upper bound")
                .legend(mark);
        }

        let corner = if in_decibels {
            SeriesLabelPosition::LowerLeft
        } else {
            SeriesLabelPosition::LowerRight
        };
        chart
            .configure_series_labels()
            .position(corner)
            .label_font((FONT, 16))
            .background_style(WHITE)
            .border_style(UNCODED)
            .draw()
    }
}

/// A linear axis with ticks of our choosing, since plotters crowds the labels of a short logarithmic one.
struct Axis {
    range: Range<f64>,
    ticks: Vec<f64>,
}

impl Ranged for Axis {
    type FormatOption = DefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, pixels: (i32, i32)) -> i32 {
        RangedCoordf64::from(self.range()).map(value, pixels)
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.max_num_points() == 0 { Vec::new() } else { self.ticks.clone() }
    }

    fn range(&self) -> Range<f64> {
        self.range.clone()
    }
}
