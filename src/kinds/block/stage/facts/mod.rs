//! Everything about a code or a field that is short enough to read.

mod field;
mod json;
mod matrices;
mod parameters;
mod weights;
mod writer;

use self::writer::FactsWriter;
use crate::code::Code;
use crate::error::Result;
use crate::field::{Embedding, Field};
use crate::kind::stage::{Detail, Facts};
use crate::reference::Interleaving;

pub(super) fn code_facts(code: &Code, interleaving: Interleaving, detail: Detail) -> Facts {
    let mut writer = FactsWriter::new(detail);
    writer.parameters(code);
    writer.interleaving(code, interleaving);
    writer.cautions(code);
    if code.field().size() > 2 {
        writer.field_table(code.field());
    }
    writer.generator_factors(code);
    writer.matrices(code);
    writer.syndrome_table(code);
    writer.weights_and_bounds(code);
    writer.finish()
}

pub(crate) fn field_facts(field: &Field, detail: Detail) -> Result<Facts> {
    let mut writer = FactsWriter::new(detail);
    writer.field_parameters(field);
    writer.field_table(field);
    if field.degree() > 1 {
        let prime_field = Field::new(field.characteristic(), 1, None)?;
        writer.cosets(&Embedding::new(&prime_field, field), None);
    }
    Ok(writer.finish())
}
