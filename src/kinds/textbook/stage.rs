//! A field as a stage. It has facts and a multiplier, but nothing to encode.

use std::fmt;
use std::sync::Arc;

use super::core::Textbook;
use crate::codec::Codec;
#[cfg(feature = "cli")]
use crate::error::Context;
use crate::error::{Result, bail};
use crate::field::{Field, Symbol};
use crate::interface::{CoreKind, Options};
use crate::kind::stage::{CodecOptions, Detail, Facts, PacketFormats, Stage, StageKind};

use crate::kind::{Kind, Origin};
use crate::kinds::block::stage::field_facts;

const LISTED: &str = "`fecgen info CODE` describes a code, or a field such as gf:16.\n";

pub(crate) const KIND: StageKind = StageKind {
    claims: |name| name.starts_with("gf"),
    parse: |name| Ok(Arc::new(FieldStage { field: name.parse()?, constant: None })),
    list: || Ok(Facts::new(LISTED, ())),
};

pub(crate) struct FieldStage {
    pub field: Field,
    /// What its core multiplies by.
    pub constant: Option<Symbol>,
}

impl FieldStage {
    /// The field of this name, with the constant that `--by` gives.
    #[cfg(feature = "cli")]
    pub fn with_constant(name: &str, constant: &str, options: &Options) -> Result<Self> {
        if options.core != CoreKind::Multiplier {
            bail!(Options: "--by does not apply to the {} core; it goes with --core multiplier", options.core);
        }
        let field: Field = name.parse()?;
        Ok(Self { constant: Some(field.parse_symbol(constant).context(|| "--by")?), field })
    }

    fn no_code<T>(&self) -> Result<T> {
        bail!(Name: "'{self}' is a field; name a code, such as rs:15,11")
    }
}

impl Stage for FieldStage {
    fn formats(&self, _: &CodecOptions) -> Result<PacketFormats> {
        self.no_code()
    }

    fn encoder(&self, _: &CodecOptions) -> Result<Box<dyn Codec>> {
        self.no_code()
    }

    fn decoder(&self, _: &CodecOptions) -> Result<Box<dyn Codec>> {
        self.no_code()
    }

    fn facts(&self, detail: Detail) -> Result<Facts> {
        field_facts(&self.field, detail)
    }

    fn core(&self, options: &Options, origin: Origin) -> Result<Arc<dyn Kind>> {
        match (self.constant, options.core) {
            (Some(constant), _) => {
                Ok(Arc::new(Textbook::multiplier(&self.field, constant, options, origin)?))
            }
            (None, CoreKind::Multiplier) => {
                bail!(Options: "--core multiplier needs its constant, as in --by a^3")
            }
            (None, _) => {
                bail!(Options: "{self} is a field, and its only core is --core multiplier --by ELEMENT")
            }
        }
    }
}

impl fmt::Display for FieldStage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.field.fmt(f)
    }
}
