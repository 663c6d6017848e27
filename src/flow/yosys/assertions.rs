//! Takes a core's own assertions and messages out of its text, since Yosys cannot parse most of them.
//!
//! Only whole statements of a known form go. Anything else stays, for Yosys to refuse.

use std::ops::Range;

use itertools::Itertools;

use crate::flow::tokens::{Tokens, after_pair, tokens};

const ASSERTIONS: [&str; 4] = ["assert", "assume", "cover", "restrict"];
const DECLARATIONS: [&str; 3] = ["property", "sequence", "covergroup"];
/// The system tasks that change no signal. Some have variants that end in a radix.
const MESSAGES: &str = "$display $write $strobe $monitor $fdisplay $fwrite $fstrobe $fmonitor \
    $info $warning $error $fatal $finish $stop";

/// Leaves an empty statement for each one in preprocessed Verilog. Every line keeps its number.
pub(super) fn without_assertions(verilog: &str) -> String {
    let (tokens, mut rewrite) = tokens(verilog);
    statements(&tokens).into_iter().for_each(|statement| rewrite.replace(statement, ";".into()));
    rewrite.finish()
}

/// Finds the tokens of each statement that is to go.
fn statements(tokens: &[&str]) -> Vec<Range<usize>> {
    let (mut found, mut blocks, mut at) = (Vec::new(), Vec::new(), 0);
    while at < tokens.len() {
        let rest = &tokens[at..];
        // Directly inside a `case`, what looks like a label chooses the branch.
        let is_in_case = blocks.last().is_some_and(|&block| block != "begin");
        let unlabelled = if is_in_case { rest } else { after_label(rest) };
        let after = after_assertion(unlabelled)
            .or_else(|| after_message(rest))
            .or_else(|| after_declaration(rest));
        match rest[0] {
            "begin" | "case" | "casex" | "casez" => blocks.push(rest[0]),
            "end" | "endcase" => drop(blocks.pop()),
            _ => {}
        }
        let end = after.map(|after| tokens.len() - after.len());
        found.extend(end.map(|end| at..end));
        at = end.unwrap_or(at + 1);
    }
    found
}

// Each function below returns the tokens that follow what it reads.

fn after_label<'a>(tokens: Tokens<'a>) -> Tokens<'a> {
    match tokens {
        [_, ":", rest @ ..] => rest,
        _ => tokens,
    }
}

fn after_assertion<'a>(tokens: Tokens<'a>) -> Option<Tokens<'a>> {
    let (_, rest) = tokens.split_first().filter(|(word, _)| ASSERTIONS.contains(word))?;
    let condition = match rest {
        ["property" | "sequence" | "final", rest @ ..] | ["#", "0", rest @ ..] => rest,
        _ => rest,
    };
    let otherwise = match after_pair(condition, "(", ")")? {
        // An `else` after this belongs to an `if`.
        [";", rest @ ..] => return Some(rest),
        rest @ ["else", ..] => rest,
        rest => after_action(rest)?,
    };
    match otherwise {
        ["else", rest @ ..] => after_action(rest),
        _ => Some(otherwise),
    }
}

fn after_action<'a>(tokens: Tokens<'a>) -> Option<Tokens<'a>> {
    let block = || after_pair(tokens, "begin", "end").map(after_end_label);
    tokens.strip_prefix(&[";"]).or_else(|| after_message(tokens)).or_else(block)
}

fn after_message<'a>(tokens: Tokens<'a>) -> Option<Tokens<'a>> {
    let (task, rest) = tokens.split_first().filter(|(task, _)| task.starts_with('$'))?;
    let stem = task.strip_suffix(['b', 'h', 'o']).unwrap_or(task);
    let is_message = MESSAGES.split(' ').any(|known| known == *task || known == stem);
    after_pair(rest, "(", ")").unwrap_or(rest).strip_prefix(&[";"]).filter(|_| is_message)
}

fn after_declaration<'a>(tokens: Tokens<'a>) -> Option<Tokens<'a>> {
    let kind = tokens.first().filter(|word| DECLARATIONS.contains(word))?;
    let closer = format!("end{}", kind.trim_start_matches("cover"));
    let (end, _) = tokens.iter().find_position(|&&word| word == closer || word == "endmodule")?;
    (tokens[end] == closer).then(|| after_end_label(&tokens[end + 1..]))
}

fn after_end_label<'a>(tokens: Tokens<'a>) -> Tokens<'a> {
    match tokens {
        [":", _, rest @ ..] => rest,
        _ => tokens,
    }
}

#[cfg(test)]
mod tests {
    use super::without_assertions;

    #[test]
    fn whole_statements_go_and_the_logic_stays() {
        for (verilog, left) in [
            ("if (a) assert (b); else c <= 1;", "if (a) ; else c <= 1;"),
            ("if (a) assert (b) else $error(\");\"); else c <= 1;", "if (a) ; else c <= 1;"),
            ("assume #0 (a) $info; else begin : b begin end end : b c = 1;", "; c = 1;"),
            ("ok: cover property (@(posedge clk) a |=> (b)); wire c;", "; wire c;"),
            ("case (a) B: assert (c); D: begin e: assert (f); end", "case (a) B: ; D: begin ; end"),
            ("property p; a ##1 b; endproperty : p wire c;", "; wire c;"),
            ("$displayh(a); $finish; $readmemh(\"f\", m);", "; ; $readmemh(\"f\", m);"),
        ] {
            let squeezed = |text: &str| text.replace(' ', "");
            assert_eq!(squeezed(&without_assertions(verilog)), squeezed(left));
        }
        assert_eq!(without_assertions("assert\n(a)\n;\nb"), ";\n\n\nb");
    }

    #[test]
    fn anything_else_is_left_alone() {
        for verilog in [
            "wire cover, property; assign cover = (a); /* assert (a); */ // assume (b);",
            "parameter S = \"assert (a);\"; wire \\assert (a);",
            "if (a) assert (b) else if (c) d = 1; else e = 1;",
            "assert ((a);",
        ] {
            assert_eq!(without_assertions(verilog), verilog);
        }
    }
}
