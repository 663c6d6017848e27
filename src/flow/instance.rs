//! The start of an instance of a user's module, and the values that go into it.

use itertools::Itertools;
use num_bigint::BigUint;

use super::Setting;

/// The top module's name and parameters, as they begin an instance.
pub(crate) fn module(top: &str, parameters: &[Setting]) -> String {
    let parameter = |Setting { name, value }: &Setting| format!(".{name}({})", constant(value));
    match parameters.iter().map(parameter).join(", ") {
        parameters if parameters.is_empty() => top.into(),
        parameters => format!("{top} #({parameters})"),
    }
}

/// A number as Verilog writes it, and anything else as a string.
fn constant(text: &str) -> String {
    let is_real = text.contains('.') && text.parse::<f64>().is_ok_and(f64::is_finite);
    match number(text.strip_prefix('-').unwrap_or(text)) {
        Some(value) if text.starts_with("0x") => format!("{}'h{value:x}", value.bits().max(32)),
        Some(value) if text.starts_with("-0x") => format!("-{value}"),
        Some(_) => text.into(),
        None if is_real => text.into(),
        None => {
            let text =
                text.strip_prefix('"').and_then(|text| text.strip_suffix('"')).unwrap_or(text);
            format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
        }
    }
}

/// Reads `200`, `0xC8` or `8'hC8`.
pub(crate) fn number(text: &str) -> Option<BigUint> {
    let (radix, digits) = match text.split_once('\'') {
        Some((size, based)) if size.bytes().all(|digit| digit.is_ascii_digit()) => {
            let (base, digits) = based.trim_start_matches(['s', 'S']).split_at_checked(1)?;
            let bases = [("b", 2), ("o", 8), ("d", 10), ("h", 16)];
            (bases.iter().find(|(letter, _)| base.eq_ignore_ascii_case(letter))?.1, digits)
        }
        _ => text.strip_prefix("0x").map_or((10, text), |digits| (16, digits)),
    };
    BigUint::parse_bytes(digits.as_bytes(), radix)
}

#[cfg(test)]
mod tests {
    use super::constant;

    #[test]
    fn a_parameter_is_a_number_or_a_string_and_never_code() {
        for number in ["12", "-3", "8'hFF", "'b1_0", "1.5"] {
            assert_eq!(constant(number), number);
        }
        assert_eq!(constant("0x11D"), "32'h11d");
        assert_eq!(constant("-0x10"), "-16");
        assert_eq!(constant("\"fast\""), "\"fast\"");
        assert_eq!(constant(r#"1), .B("\"#), r#""1), .B(\"\\""#);
    }
}
