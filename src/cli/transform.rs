//! `fecgen transform`: the Fourier transform over a finite field.

use std::io::{self, Write};

use clap::Args;
use itertools::Itertools;
use serde::Serialize;

use super::Exit;
use super::words::{name_or_file, parse_vector};
use crate::code::field_named;
use crate::error::{Context, Result, bail};
use crate::field::{Field, Poly, Symbol, SymbolNotation, Transform};
use crate::text::{Page, json_line};

const MAX_EXPLAINED_LENGTH: usize = 1024;

/// Fourier transform or cyclic convolution over a finite field
#[derive(Args)]
#[command(after_help = "Examples:
  fecgen transform gf:7 1,2,3,4,5,6
  fecgen transform gf:16 0,15,1,0,12 --kernel a^3 --explain
  fecgen transform gf:7 1,2,3,4,5,6 --convolve 1,2,1,2,1,2")]
pub(super) struct TransformCommand {
    /// The field, such as gf:16 or gf:9,poly=x^2+2x+2, or a code whose field to use
    #[arg(value_parser = name_or_file)]
    field: String,

    /// The symbols, lowest index first; their number must divide q - 1
    vector: String,

    /// An element whose order is the vector's length [default: alpha^((q - 1) / length)]
    #[arg(long, value_name = "SYMBOL")]
    kernel: Option<String>,

    /// Take the vector as a spectrum, and transform it back
    #[arg(long, conflicts_with = "convolve")]
    inverse: bool,

    /// Convolve cyclically with this vector
    #[arg(long, value_name = "VECTOR")]
    convolve: Option<String>,

    /// Show the locator, evaluator and key equation, or a convolution's spectra
    #[arg(long)]
    explain: bool,

    /// Show the working in numbers instead of powers of alpha
    #[arg(long, requires = "explain")]
    decimal: bool,

    /// Write a JSON object
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct TransformJson<'a> {
    result: &'a [Symbol],
    kernel: Symbol,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    working: Vec<String>,
}

impl TransformCommand {
    pub fn run(self) -> Result<Exit> {
        let field = field_named(&self.field)?;
        let (transform, vector) = self.transform_and_vector(&field)?;
        let other = |text| parse_vector(text, &field, vector.len());
        let other = self.convolve.as_deref().map(other).transpose();
        let other = other.context(|| "--convolve")?;
        let result = match &other {
            Some(other) => transform.convolve(&vector, other).context(|| "--convolve")?,
            None if self.inverse => transform.inverse(&vector)?,
            None => transform.forward(&vector)?,
        };

        let mut object =
            TransformJson { result: &result, kernel: transform.kernel(), working: Vec::new() };
        let mut text = result.iter().join(" ");
        if self.explain {
            if vector.len() > MAX_EXPLAINED_LENGTH {
                bail!("--explain takes vectors of up to {MAX_EXPLAINED_LENGTH} symbols");
            }
            let notation = SymbolNotation::new(&field, self.decimal);
            let signal = if self.inverse { &result } else { &vector };
            let working = match &other {
                Some(other) => spectra(&transform, [&vector, other, &result], &notation)?,
                None => key_equation(&transform, signal, &notation)?,
            };
            object.working = working.lines().map(String::from).collect();
            text = format!("{working}\n{text}");
        }
        writeln!(io::stdout(), "{}", if self.json { json_line(&object) } else { text })?;
        Ok(Exit::Success)
    }

    fn transform_and_vector(&self, field: &Field) -> Result<(Transform, Vec<Symbol>)> {
        let with_kernel = |text| Transform::with_kernel(field, field.parse_symbol(text)?);
        let chosen = self.kernel.as_deref().map(with_kernel).transpose();
        let chosen = chosen.context(|| "--kernel")?;
        let full_length = chosen.as_ref().map_or(field.size() - 1, |t| t.length());
        let vector = parse_vector(&self.vector, field, full_length)?;
        match chosen {
            Some(transform) => Ok((transform, vector)),
            None => Ok((Transform::new(field, vector.len())?, vector)),
        }
    }
}

fn page_with_kernel(transform: &Transform, notation: &SymbolNotation) -> Page {
    let (field, kernel, n) = (&notation.field, transform.kernel(), transform.length());
    let powers = |base| notation.list(&(0..n).map(|i| field.pow(base, i)).collect_vec());
    let mut page = Page::default();
    page.section(format!("Kernel w = {}, of order n = {n}", notation.symbol(kernel)));
    page.line(format!("w^i = {}", powers(kernel)));
    page.line(format!("w^-i = {}", powers(field.inv(kernel))));
    page.line(format!("1/n = {}", notation.symbol(field.inv(field.integer(n)))));
    page
}

fn spectra(
    transform: &Transform,
    [u, v, result]: [&[Symbol]; 3],
    notation: &SymbolNotation,
) -> Result<String> {
    let mut page = page_with_kernel(transform, notation);
    page.section("The convolution is the inverse transform of the product of the spectra");
    for (name, vector) in [("DFT(u)", u), ("DFT(v)", v), ("product", result)] {
        page.line(format!("{name} = {}", notation.list(&transform.forward(vector)?)));
    }
    Ok(page.into())
}

fn key_equation(
    transform: &Transform,
    vector: &[Symbol],
    notation: &SymbolNotation,
) -> Result<String> {
    let (field, n) = (&notation.field, transform.length());
    let spectrum = transform.forward(vector)?;
    let sigma = Poly::new(transform.locator(vector)?);
    let omega = Poly::new(transform.evaluator(vector)?);
    let support = vector.iter().positions(|&symbol| symbol != 0).collect_vec();

    let mut page = page_with_kernel(transform, notation);
    page.section("Spectrum, F_j = sum of V_i w^(ij)");
    page.line(format!("V = {}", notation.list(vector)));
    page.line(format!("F = {}", notation.list(&spectrum)));

    page.section(format!("Locator, the product of (1 - w^i x) over the support {support:?}"));
    page.line(format!("sigma(x) = {}", notation.poly(&sigma)));

    page.section("Evaluator, the sum of V_i sigma_(i), where sigma_(i) lacks factor i");
    for &i in &support {
        let factor = Poly::locating([field.pow(transform.kernel(), i)], field);
        let (rest, _) = sigma.div_rem(&factor, field);
        page.line(format!("sigma_({i})(x) = {}", notation.poly(&rest)));
    }
    page.line(format!("omega(x) = {}", notation.poly(&omega)));

    page.section(format!("Key equation, sigma(x) F(x) = omega(x) (1 - x^{n})"));
    let product = sigma.mul(&Poly::new(spectrum), field);
    page.line(format!("both sides = {}", notation.poly(&product)));
    let recurrence = sigma.coefficients()[1..].iter().map(|&c| field.neg(c));
    let recurrence = notation.recurrence("F", &recurrence.collect_vec());
    page.line(format!("{recurrence}, indices mod {n}"));
    Ok(page.into())
}
