//! Telling the user of `decode` that a file which does not decode looks like flash pages.

use super::words::{Capture, WordArgs};
use crate::identify::dumps::{Dump, Thoroughness};
use crate::reference::PageSize;

/// A smaller file is too likely to be whole pages by chance.
const FEWEST_PAGES_FOR_A_GUESS: usize = 4;

/// The file is read a second time, so a pipe gets no hint.
pub(super) fn hint_of_pages(words: &WordArgs, word_bytes: usize) -> Option<String> {
    let size = words.file_size().filter(|_| !words.is_from_standard_input())?;
    let sizes = Dump::page_sizes(size);
    let capture = (!sizes.is_empty()).then(|| Capture::read(words, None).ok())??;
    let dump = Dump { bytes: capture.raw_bytes()?.0, sizes, field: None };
    if let Some(found) = dump.search(Thoroughness::Clean) {
        let options = found.options().join(" ");
        return Some(format!(
            "Note: this file looks like flash pages of {}; add {options}.",
            found.name
        ));
    }
    let is_likely = |page: &&PageSize| {
        Dump::is_usual(**page) && size >= FEWEST_PAGES_FOR_A_GUESS * page.bytes()
    };
    let page = dump.sizes.iter().find(is_likely).filter(|_| !size.is_multiple_of(word_bytes))?;
    Some(format!(
        "Note: this file is not whole words, but looks like flash pages. If it is, add --page, as in --page {page}; `fecgen identify` can find its layout."
    ))
}
