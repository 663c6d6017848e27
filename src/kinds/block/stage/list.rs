//! The presets and the families, for `list`.

use serde::Serialize;

use crate::code::{Code, FAMILIES, Source, all_presets};
use crate::error::Result;
use crate::kind::stage::Facts;
use crate::text::Table;

const SOURCES: &str = "Parameters are from the standard's text, from a public implementation, or \
                       second-hand from what cites the standard.";

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum ListJson<'a> {
    Preset {
        name: &'a str,
        n: usize,
        k: usize,
        t: usize,
        symbol_bits: usize,
        definition: &'a str,
        description: &'a str,
        modes: Option<Vec<String>>,
        quirks: &'a [&'a str],
        source: String,
        second_hand: bool,
    },
    Family {
        name: &'a str,
        example: &'a str,
        keys: &'a [&'a str],
        description: &'a str,
    },
}

pub(crate) fn list() -> Result<Facts> {
    let mut objects = Vec::new();
    let mut presets = Table::new(["preset", "n", "k", "t", "bits", "source", "use"]);
    let mut around = Table::new(["preset", "around the code"]);
    for preset in all_presets() {
        let code: Code = preset.name.parse()?;
        let [n, k, t, bits] = [code.n(), code.k(), code.t(), code.symbol_bits()];
        let sizes = [n, k, t, bits].map(|size| size.to_string());
        let sizes = sizes.iter().map(String::as_str);
        presets.row(
            [preset.name].into_iter().chain(sizes).chain([preset.source.label(), preset.used_by]),
        );
        for (index, quirk) in preset.quirks.iter().enumerate().filter(|_| !preset.is_rate()) {
            around.row([if index == 0 { preset.name } else { "" }, quirk]);
        }
        objects.push(ListJson::Preset {
            name: preset.name,
            n,
            k,
            t,
            symbol_bits: bits,
            definition: preset.definition,
            description: preset.used_by,
            modes: code.mode_set().map(|set| (set.modes)()),
            quirks: preset.quirks,
            source: preset.source.sentence(),
            second_hand: preset.source == Source::SecondHand,
        });
    }
    let mut families = Table::new(["family", "example", "keys"]);
    for family in FAMILIES {
        families.row([family.summary, family.example, &family.keys.join(" ")]);
        objects.push(ListJson::Family {
            name: family.prefix,
            example: family.example,
            keys: family.keys,
            description: family.summary,
        });
    }
    Ok(Facts::new(format!("{presets}{SOURCES}\n\n{around}\n{families}\n"), objects))
}
