//! What a core is made from.

use crate::code::Code;
use crate::field::{Field, Symbol};

#[derive(Clone)]
pub(crate) enum Subject {
    Code(Code),
    Multiplier { field: Field, constant: Symbol },
}
