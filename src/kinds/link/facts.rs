//! What `info` says of a link.

use itertools::Itertools;
use serde::Serialize;
use serde_json::Value;

use super::frames::{Link, Placed};
use crate::error::Result;
use crate::kind::link::Layer;
use crate::kind::stage::{Detail, Facts};
use crate::text::{Page, Table, plural};

#[derive(Serialize)]
struct LinkJson {
    code: String,
    family: &'static str,
    definition: String,
    message_bits: Option<usize>,
    sent_bits: Option<usize>,
    stages: Vec<Value>,
}

impl Link {
    pub fn describe(&self, detail: Detail) -> Result<Facts> {
        let (mut page, mut table, definition) =
            (Page::default(), Table::new(["stage", "takes", "sends"]), self.definition());
        for Placed { stage, place, nature, .. } in self.named() {
            let size = |side: usize| match (place.bits.map(|both| both[side]), place.symbol_bits) {
                (None, _) => "any length".into(),
                (Some(bits), _) if side == 1 && nature.layer == Layer::Marker => {
                    plural(bits, "bit")
                }
                (Some(bits), 1) => plural(bits, "bit"),
                (Some(bits), 8) => plural(bits / 8, "byte"),
                (Some(bits), width) => {
                    format!("{} of {width} bits", plural(bits / width, "symbol"))
                }
            };
            table.row([stage.to_string(), size(0), size(1)]);
        }
        page.section(&self.name);
        if definition != self.name {
            page.line(format_args!("It is {definition}"));
        }
        page.table(table);
        let parts: Vec<_> =
            self.named().map(|placed| placed.stage.facts(&placed.place, detail)).try_collect()?;
        let text =
            format!("{}\n{}", String::from(page), parts.iter().map(|facts| &facts.text).join("\n"));
        let json = LinkJson {
            code: self.name.clone(),
            family: "link",
            definition,
            message_bits: self.message_bits(),
            sent_bits: self.message_bits().map(|bits| self.sent_bits(bits)),
            stages: parts.into_iter().map(|facts| facts.json).collect(),
        };
        Ok(Facts::new(text, json))
    }
}
