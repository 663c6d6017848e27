//! What `info` has to say, as it is gathered.

use serde_json::Value;

use crate::cli::explain::Page;

/// The same facts as text and as JSON.
pub(super) struct Facts {
    pub page: Page,
    pub json: Value,
    pub full: bool,
    pub low_first: bool,
    pub left_out: Vec<&'static str>,
}

impl Facts {
    /// Whether to show a part of this size, given its limits without and with `--full`.
    pub fn has_room(&mut self, part: &'static str, size: usize, [brief, full]: [usize; 2]) -> bool {
        if !self.full && (brief + 1..=full).contains(&size) {
            self.left_out.push(part);
        }
        size <= if self.full { full } else { brief }
    }

    /// Items given highest degree first, in the order shown.
    pub fn ordered<T>(&self, items: impl IntoIterator<Item = T>) -> Vec<T> {
        let mut items: Vec<_> = items.into_iter().collect();
        if self.low_first {
            items.reverse();
        }
        items
    }
}
