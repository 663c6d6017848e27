//! The codeword of a whole message, with no register.

use crate::circuit::remainder::{Modulus, from_wire, to_wire};
use crate::circuit::{mask, matrix};
use crate::code::{Code, Structure};
use crate::netlist::{Builder, Linear, Net};

/// Returns the codeword as it is sent, with its first symbol lowest.
pub(crate) fn codeword(m: &mut Builder, code: &Code, message: Net) -> Net {
    unmasked_codeword(m, code, message) ^ mask::constant(&code.whole_mask(), code.symbol_bits())
}

pub(crate) fn unmasked_codeword(m: &mut Builder, code: &Code, message: Net) -> Net {
    let codeword = match code.structure() {
        Structure::Rows(linear) => by_rows(m, code, &linear.generator.rows, message.into()),
        _ if code.is_binary() => by_checks(m, code, message.into()),
        _ => by_division(m, code, message.into()),
    };
    m.xors("codeword", codeword)
}

fn by_rows(m: &mut Builder, code: &Code, rows: &[Vec<u16>], message: Linear) -> Linear {
    // Past the end of a row is the parity bit of an extended code.
    let entry = |row: usize, column: usize| match rows[row].get(column) {
        Some(&bit) => bit == 1,
        None => rows[row].iter().fold(0, |sum, bit| sum ^ bit) == 1,
    };
    let heading =
        "The codeword is the message times G. Row i of G is added if bit i of the message is set.";
    m.comment(matrix::comment(heading, code.k(), code.n(), entry));
    message.transform(code.n(), |position, row| entry(row, position))
}

fn by_checks(m: &mut Builder, code: &Code, message: Linear) -> Linear {
    // The parity bits have unit columns in H, the last bit's in row 0.
    let (columns, parity) = (code.check_columns(), code.n() - code.k());
    let heading = "The message, then check bits that make H times the codeword zero. Column j of H is bit j of the codeword.";
    m.comment(matrix::comment(heading, parity, code.n(), |row, column| columns[column][row]));
    let checks = message.transform(parity, |bit, position| columns[position][parity - 1 - bit]);
    Linear::concat([message, checks])
}

fn by_division(m: &mut Builder, code: &Code, message: Linear) -> Linear {
    m.comment("The message, then the remainder of x^(n-k) times the message modulo g(x).");
    let modulus = Modulus::new(code, 1);
    let remainder = modulus.reduce(from_wire(code, message.clone()), modulus.degree() as i64);
    let (_, parity) = modulus.shift_out(remainder, code.n() - code.k());
    Linear::concat([message, to_wire(code, parity)])
}
