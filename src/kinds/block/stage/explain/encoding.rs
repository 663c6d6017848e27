//! An encoder's working: the long division by g(x), or the sum that stands for it.

use itertools::Itertools;

use crate::code::{Code, Structure};
use crate::error::{Result, bail};
use crate::field::{Poly, Symbol, SymbolNotation};
use crate::text::{Page, Table};

/// This bounds k times n - k, which is about the size of the working.
const MOST_SYMBOLS: usize = 1 << 17;

/// The rows of a longer word all start at the left, since a staircase would not fit a page.
const LONGEST_STAIRCASE: usize = 64;

pub(in crate::kinds::block::stage) fn check_encoding_size(code: &Code) -> Result<()> {
    if code.k() * code.parity() > MOST_SYMBOLS {
        bail!(Options: "--explain takes codes with k (n - k) up to {MOST_SYMBOLS}, and {code} has more; leave it out");
    }
    Ok(())
}

pub(in crate::kinds::block::stage) fn encoding(
    sent: &Code,
    message: &[Symbol],
    decimal: bool,
) -> String {
    let (code, mut page) = (sent.mother(), Page::default());
    let notation = SymbolNotation::new(code.alphabet(), decimal);
    let message = message.iter().map(|&symbol| code.from_wire(symbol)).collect_vec();
    let bits = |bits: &[Symbol]| bits.iter().join("");
    let chosen = || message.iter().positions(|&bit| bit == 1);
    let mut table = Table::default();
    match code.structure() {
        Structure::Roots { generator, .. } | Structure::Generator(generator) => {
            division(&mut page, &code, generator, &message, &notation)
        }
        Structure::Columns(columns) => {
            page.section(format_args!("{code} has no g(x). Its checks are the sum of a column of H for each 1 in the message"));
            let (skipped, width) = (code.k() - message.len(), code.parity());
            chosen().for_each(|bit| {
                table.row([
                    format!("+ column {bit}"),
                    format!("{:0width$b}", columns[skipped + bit]),
                ])
            });
            let sum = chosen().fold(0, |sum, bit| sum ^ columns[skipped + bit]);
            table.row(["checks".into(), format!("{sum:0width$b}")]);
        }
        Structure::Rows(linear) => {
            page.section("The codeword is the sum of a row of G for each 1 in the message");
            chosen().for_each(|bit| {
                table.row([format!("+ row {bit}"), bits(&linear.generator.rows[bit])])
            });
            table.row([
                "sum".into(),
                bits(&linear.generator.combine_rows(&message, code.alphabet())),
            ]);
        }
        Structure::Points(points) => {
            let polynomial = Poly::new(message.iter().rev().copied().collect());
            page.section(format_args!(
                "The codeword is the values of m(x) = {}",
                notation.poly(&polynomial)
            ));
            for &point in points.iter().rev() {
                let value = notation.symbol(polynomial.eval(point, code.alphabet()));
                table.row([format!("m({})", notation.symbol(point)), format!("= {value}")]);
            }
        }
    }
    page.table(table);
    sent.layer_sentences().into_iter().for_each(|sentence| page.line(sentence));
    page.into()
}

fn division(
    page: &mut Page,
    code: &Code,
    generator: &Poly,
    message: &[Symbol],
    notation: &SymbolNotation,
) {
    let (field, parity) = (code.alphabet(), generator.degree());
    let terms = generator.term_texts(|tap| notation.symbol(tap));
    page.section(format_args!("Division by g(x) = {}", terms.iter().rev().format(" + ")));
    if field.degree() > 1 {
        page.line(format_args!(
            "The symbols are in GF({}), where {}.",
            field.size(),
            field.alpha_text()
        ));
    }
    if code.has_dual_basis() {
        page.line("The working is in the conventional basis, and the words in the dual.");
    }
    page.line("The highest degree is on the left.");
    let mut rest = [message, &vec![0; parity]].concat();
    let mut rows = vec![
        ("message".to_owned(), 0, message.to_vec()),
        (format!("times x^{parity}"), 0, rest.clone()),
    ];
    let (sign, mut quotient) = (if field.characteristic() == 2 { '+' } else { '-' }, Vec::new());
    for place in 0..message.len() {
        let factor = rest[place];
        quotient.push(factor);
        if factor == 0 {
            continue;
        }
        if rows.len() > 2 {
            rows.push((String::new(), place, rest[place..=place + parity].to_vec()));
        }
        let multiple =
            generator.coefficients().iter().rev().map(|&tap| field.mul(tap, factor)).collect_vec();
        field.add_multiple(&mut rest[place..=place + parity], field.neg(1), &multiple);
        let times = if factor == 1 { String::new() } else { notation.symbol(factor) + " " };
        rows.push((format!("{sign} {times}g"), place, multiple));
    }
    let remainder = &rest[message.len()..];
    rows.push(("remainder".into(), message.len(), remainder.to_vec()));
    if sign == '-' {
        rows.push((
            "negated".into(),
            message.len(),
            remainder.iter().map(|&symbol| field.neg(symbol)).collect(),
        ));
    }
    rows.push(("quotient".into(), 0, quotient));

    let widest =
        rows.iter().flat_map(|row| &row.2).map(|&symbol| notation.symbol(symbol).len()).max();
    let pitch = if code.is_binary() { 1 } else { widest.unwrap_or(0) + 1 };
    let mut table = Table::default();
    for (label, start, symbols) in rows {
        let indent = if rest.len() <= LONGEST_STAIRCASE { start * pitch } else { 0 };
        let symbols =
            symbols.iter().map(|&symbol| format!("{:>pitch$}", notation.symbol(symbol))).join("");
        table.row([label, " ".repeat(indent) + &symbols]);
    }
    page.table(table);
}
