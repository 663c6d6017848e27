//! The fields of `info --json` for a code or a field.

use serde::Serialize;
use serde_json::{Map, Value};

use crate::field::Symbol;

type Rows = Vec<Vec<Symbol>>;

/// A part that does not apply, or is too large, is left out.
#[derive(Default, Serialize)]
pub(super) struct InfoJson {
    #[serde(flatten)]
    pub sizes: Option<SizesJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub field: Option<FieldJson>,
    #[serde(flatten)]
    pub roots: Option<RootsJson>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub points: Vec<Symbol>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub check_polynomial: Vec<Symbol>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub modes: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub interleave: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub apart: Option<String>,
    #[serde(flatten)]
    pub layers: Option<LayersJson>,
    #[serde(flatten)]
    pub standard: Option<StandardJson>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub same_sizes: Vec<&'static str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub cosets: Vec<CosetJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub generator_matrix: Option<Rows>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub check_matrix: Option<Rows>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub syndrome_table: Vec<LeaderJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub true_distance: Option<usize>,
    #[serde(skip_serializing_if = "Map::is_empty")]
    pub weights: Map<String, Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bounds: Option<BoundsJson>,
}

#[derive(Serialize)]
pub(super) struct SizesJson {
    pub code: String,
    pub definition: String,
    pub family: Option<String>,
    pub n: usize,
    pub k: usize,
    pub t: usize,
    pub distance: usize,
    pub distance_is_lower_bound: bool,
    pub q: usize,
    pub symbol_bits: usize,
    pub generator: Option<Vec<Symbol>>,
}

#[derive(Serialize)]
pub(super) struct FieldJson {
    pub name: String,
    pub size: usize,
    pub characteristic: usize,
    pub degree: usize,
    pub polynomial: u32,
    pub alpha: Symbol,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub powers: Vec<Symbol>,
}

#[derive(Serialize)]
pub(super) struct RootsJson {
    pub first_root: usize,
    pub root_step: usize,
}

#[derive(Serialize)]
pub(super) struct LayersJson {
    pub extended: bool,
    pub punctured: usize,
    pub mask: Option<String>,
    pub burst: Option<usize>,
}

#[derive(Serialize)]
pub(super) struct StandardJson {
    pub quirks: Vec<&'static str>,
    pub source: String,
    pub second_hand: bool,
}

#[derive(Serialize)]
pub(super) struct CosetJson {
    pub exponents: Vec<usize>,
    pub minimal_polynomial: Vec<Symbol>,
    pub divides_generator: Option<bool>,
}

#[derive(Serialize)]
pub(super) struct LeaderJson {
    pub syndrome: Vec<usize>,
    pub leader: Vec<usize>,
}

#[derive(Serialize)]
pub(super) struct BoundsJson {
    pub sphere_volume: Value,
    pub perfect: bool,
    pub singleton: usize,
    pub mds: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hamming: Option<Value>,
}
