//! The code of a core whose codewords can be seen.

use itertools::Itertools;

use super::guess::other_name;
use crate::code::Code;
use crate::field::Symbol;
use crate::identify::{Reading, identify};
use crate::kind::check::Mismatch;
use crate::kind::diagnosis::CoreName;
use crate::kinds::block::BlockCore;

/// An encoder's words show its code, and so do a decoder's if it sends them whole.
pub(super) fn code_of_outputs(
    typed: &BlockCore,
    wrong: &[Mismatch],
    words: usize,
    fits: &dyn Fn(&CoreName) -> bool,
) -> Option<CoreName> {
    let code = &typed.code;
    let pairs = wrong.iter().filter_map(|mismatch| {
        let got: Vec<Symbol> =
            mismatch.got.as_ref()?.symbols.iter().copied().collect::<Option<_>>()?;
        Some((mismatch.case.as_ref()?, got))
    });
    let pairs = pairs.collect_vec();
    let fits = |code: Code| other_name(typed, &code).filter(fits);

    let ((_, due), got) = pairs.first()?;
    let mask = itertools::izip!(
        got.iter().rev(),
        due.symbols.iter().rev(),
        code.whole_mask().into_iter().rev()
    )
    .map(|(got, due, mask)| got ^ due ^ mask);
    let masked = code.with_mask(&mask.collect_vec().into_iter().rev().collect_vec());
    let erased = code
        .with_keys(&[("mask", "erased")])
        .filter(|erased| Some(erased) == masked.as_ref() && code.parity() > 8);
    // One word alone fits some mask.
    if let Some(found) =
        erased.or(masked).filter(|_| words > 1 && !typed.options.is_decoder).and_then(fits)
    {
        return Some(found);
    }

    let is_systematic = pairs.iter().all(|((message, _), got)| {
        got.starts_with(&message.symbols[..message.symbols.len() - typed.interface.parity_slots])
    });
    let words = match typed.options.is_decoder {
        false if is_systematic => pairs.into_iter().map(|(_, got)| got).collect(),
        false => return None,
        true if typed.options.strip_parity => pairs
            .into_iter()
            .map(|((word, _), got)| [&got, &word.symbols[got.len()..]].concat())
            .collect(),
        true => pairs.into_iter().map(|(_, got)| got).collect(),
    };
    let reading = Reading { has_usual_layout: true, ..Reading::new(words, code.symbol_bits()) };
    let findings = identify(vec![reading], None);
    let candidates = findings.named.into_iter().chain(findings.doubtful);
    candidates.filter_map(|candidate| candidate.code.parse().ok()).find_map(fits)
}
