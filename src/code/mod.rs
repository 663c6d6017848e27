//! Code families, their names and presets.

mod advice;
mod as_sent;
mod basis;
mod bch;
mod bursts;
mod codewords;
mod columns;
mod cyclic;
mod definition;
mod distance;
mod families;
mod layer_keys;
mod layers;
mod linear;
mod mode_sets;
mod name;
mod preset;
mod presets;
mod reed_solomon;
mod rekey;
mod roots;
mod rows;
mod secded;
mod sizes;
mod variant;

use std::fmt;
use std::sync::Arc;

pub(crate) use as_sent::SentForm;
pub(crate) use basis::DUAL_BASIS_KEY;
pub(crate) use codewords::sum_of_columns;
pub(crate) use definition::{Family, MAX_SYNDROME_BITS, Structure, Syndrome};
pub(crate) use distance::{
    MAX_SEARCH_BITS, MAX_TABLE_PATTERNS, for_each_codeword, for_each_pattern, pack_bits,
};
pub(crate) use families::FAMILIES;
pub(crate) use layers::{Layers, Reach};
pub(crate) use linear::MAX_LINEAR_LENGTH;
pub(crate) use mode_sets::{MODE_SETS, ModeSet, all_presets};
#[cfg(feature = "cli")]
pub(crate) use name::field_named;
pub(crate) use preset::{Preset, Source};
pub(crate) use presets::PRESETS;
pub(crate) use roots::Roots;
pub(crate) use rows::LinearCode;
pub(crate) use sizes::MAX_LENGTH;

use self::basis::Basis;
use self::definition::{Distance, MotherCode};
use crate::field::{Field, Poly, Symbol};

/// An error-correcting code, made by parsing its name. Clones are cheap.
///
/// ```
/// let code: fecgen::Code = "bch:k=4096,t=8".parse()?;
/// assert_eq!((code.n(), code.k(), code.t()), (4200, 4096, 8));
/// assert_eq!(code.to_string(), "bch:4200,4096");
/// # Ok::<(), fecgen::Error>(())
/// ```
#[derive(Clone)]
pub struct Code {
    /// The definition of the mother code, which the layers lie around.
    definition: Arc<MotherCode>,
    layers: Arc<Layers>,
    /// The name by family and keys.
    name: Arc<str>,
    preset: Option<&'static Preset>,
    /// The preset that keys made it from, and that name with its keys.
    origin: Option<(&'static Preset, Arc<str>)>,
}

impl Code {
    /// The number of symbols in a codeword, as it is sent.
    pub fn n(&self) -> usize {
        self.layers.length(self.definition.n)
    }

    /// The number of symbols in a message.
    pub fn k(&self) -> usize {
        self.definition.k
    }

    /// The number of wrong symbols that decoding always corrects, wherever they are. It follows from
    /// [`distance`](Self::distance), unless the key `correct` lowers it. With `burst` it is 1.
    pub fn t(&self) -> usize {
        match self.layers.reach {
            Reach::Radius => self.radius(),
            Reach::Errors(errors) => errors,
            Reach::Burst(_) => 1,
        }
    }

    /// The length in bits of the one burst that decoding corrects, for a name with the key `burst`.
    pub fn burst(&self) -> Option<usize> {
        match self.layers.reach {
            Reach::Burst(bits) => Some(bits),
            _ => None,
        }
    }

    /// The errors that the distance allows to be corrected.
    pub(crate) fn radius(&self) -> usize {
        (self.distance() - 1) / 2
    }

    pub(crate) fn layers(&self) -> &Layers {
        &self.layers
    }

    pub(crate) fn has_layers(&self) -> bool {
        self.layers.changes_words() || self.layers.reach != Reach::Radius
    }

    /// Whether its words, once any mask is off, are decoded as the mother code's are.
    pub(crate) fn has_at_most_a_mask(&self) -> bool {
        !self.layers.is_extended && self.layers.punctured == 0 && self.layers.reach == Reach::Radius
    }

    /// The code with no layers. Its generator, roots and structure are also this one's.
    pub(crate) fn mother(&self) -> Self {
        if !self.has_layers() {
            return self.clone();
        }
        Self::bare(self.definition.clone())
    }

    fn bare(definition: Arc<MotherCode>) -> Self {
        let name = definition.name.as_str().into();
        Self { definition, layers: Arc::default(), name, preset: None, origin: None }
    }

    /// A sentence for each layer, from the inside out.
    pub(crate) fn layer_sentences(&self) -> Vec<String> {
        self.layers.sentences(&self.definition.name, self.symbol_bits())
    }

    /// The mask, with a symbol for each of the word's.
    pub(crate) fn whole_mask(&self) -> Vec<Symbol> {
        let mut word = vec![0; self.n()];
        self.layers.toggle_mask(&mut word);
        word
    }

    /// Whether its mask changes from word to word.
    pub(crate) fn has_masks_in_turn(&self) -> bool {
        !self.layers.masks_in_turn.is_empty()
    }

    /// The code of each word in turn, over and over. With one mask or none, that is itself.
    pub(crate) fn turns(&self) -> Vec<Self> {
        match &self.layers.masks_in_turn[..] {
            [] => vec![self.clone()],
            masks => masks.chunks(1).map(|mask| self.with_masks(mask)).collect(),
        }
    }

    /// The code that lies under any masks in turn.
    pub(crate) fn without_turns(&self) -> Self {
        if self.has_masks_in_turn() { self.with_masks(&[]) } else { self.clone() }
    }

    /// Whether its name asks for the mask that makes the word of all ones a codeword.
    pub(crate) fn has_erased_mask(&self) -> bool {
        self.name.contains(",mask=erased")
    }

    /// The d of the decoding rule, 2 errors + erasures < d.
    ///
    /// It is the designed distance of a BCH, Hamming or SECDED code, and the
    /// true minimum distance of any other. That of a `cyclic` or `linear` code is searched for on
    /// first use, which may take seconds. Where the search is too costly, this is a proven lower bound.
    pub fn distance(&self) -> usize {
        let mother = self.found_distance().value();
        mother + usize::from(self.layers.is_extended && mother % 2 == 1) - self.layers.punctured
    }

    /// Whether the search for the distance ended with only a lower bound.
    pub(crate) fn has_unknown_distance(&self) -> bool {
        matches!(self.found_distance(), Distance::AtLeast(_))
    }

    fn found_distance(&self) -> Distance {
        *self.definition.distance.get_or_init(|| distance::find(&self.definition))
    }

    /// The field of the symbols: GF(2) for a binary code.
    pub fn alphabet(&self) -> &Field {
        &self.definition.alphabet
    }

    pub(crate) fn is_binary(&self) -> bool {
        self.alphabet().size() == 2
    }

    /// The bits that hold one symbol.
    pub(crate) fn symbol_bits(&self) -> usize {
        self.alphabet().symbol_bits()
    }

    pub(crate) fn family(&self) -> Family {
        self.definition.family
    }

    pub(crate) fn structure(&self) -> &Structure {
        &self.definition.structure
    }

    /// The preset that it was named by, unless keys made another code of it.
    pub(crate) fn preset(&self) -> Option<&'static Preset> {
        self.preset
    }

    /// The preset that it was named by, with or without keys.
    pub(crate) fn standard(&self) -> Option<&'static Preset> {
        self.preset.or(self.origin.as_ref().map(|&(preset, _)| preset))
    }

    /// A name that parses back to the same code and the same [`standard`](Self::standard).
    pub(crate) fn name_with_standard(&self) -> String {
        self.origin.as_ref().map_or_else(|| self.to_string(), |(_, name)| name.to_string())
    }

    /// What its standard does around the code.
    pub(crate) fn notes(&self) -> Vec<&'static str> {
        let notes = self.standard().into_iter().flat_map(|preset| preset.quirks).copied();
        notes.filter(|&note| note != presets::DUAL_BASIS || self.has_dual_basis()).collect()
    }

    /// The standard that it was named by, if that has several modes.
    pub(crate) fn mode_set(&self) -> Option<&'static ModeSet> {
        MODE_SETS.iter().find(|set| Some(set.preset.name) == self.preset.map(|preset| preset.name))
    }

    /// The codes that its name stands for: itself, or each mode of a standard that has several.
    pub(crate) fn modes(&self) -> Vec<Self> {
        let parse = |name: String| name.parse().expect("the modes of a standard are valid");
        self.mode_set().map_or_else(
            || vec![self.clone()],
            |set| (set.modes)().into_iter().map(parse).collect(),
        )
    }

    /// The symbols that encoding adds.
    pub(crate) fn parity(&self) -> usize {
        self.n() - self.k()
    }

    /// Why its words cannot be shortened one by one, if they cannot.
    pub(crate) fn obstacle_to_shortening(&self) -> Option<&'static str> {
        if self.generator().is_none() {
            return Some("it has no generator polynomial");
        }
        let mut masks = self.layers.masks_in_turn.iter().chain([&self.layers.mask]);
        masks
            .any(|mask| mask.len() > self.parity())
            .then_some("its mask covers more than its parity")
    }

    /// The name by family and parameters, even for a preset.
    pub(crate) fn family_name(&self) -> &str {
        &self.name
    }

    /// The consecutive roots of a BCH or Reed-Solomon code.
    pub(crate) fn roots(&self) -> Option<&Roots> {
        match self.structure() {
            Structure::Roots { roots, .. } => Some(roots),
            _ => None,
        }
    }

    /// Whether it is a BCH or Reed-Solomon code of either kind, whose positions are field elements.
    pub(crate) fn has_locators(&self) -> bool {
        matches!(self.structure(), Structure::Roots { .. } | Structure::Points(_))
    }

    /// The length of the cyclic code that the mother code is, or is shortened from.
    pub(crate) fn full_length(&self) -> Option<usize> {
        match self.structure() {
            Structure::Roots { roots, .. } => Some(roots.full_length()),
            Structure::Generator(generator) => cyclic::full_length(generator, self.definition.n),
            _ => None,
        }
    }

    /// The field that decoding works in: that of the roots, or else the alphabet.
    pub fn field(&self) -> &Field {
        self.roots().map_or(self.alphabet(), |roots| &roots.field)
    }

    /// The coefficients of g(x), highest degree first, for a BCH, Reed-Solomon, cyclic or Hamming code.
    ///
    /// Like the roots and the matrices, it is in the field's own basis, whatever the key `basis` says.
    ///
    /// ```
    /// let code: fecgen::Code = "rs:7,3".parse()?;
    /// assert_eq!(code.generator_polynomial(), Some(vec![1, 3, 1, 2, 3]));
    /// assert_eq!(code.consecutive_roots(), Some(vec![2, 4, 3, 6]));
    /// # Ok::<(), fecgen::Error>(())
    /// ```
    pub fn generator_polynomial(&self) -> Option<Vec<Symbol>> {
        self.generator().map(|g| g.coefficients().iter().rev().copied().collect())
    }

    /// The run of roots that defines a BCH or Reed-Solomon code, as elements of its [`field`](Self::field).
    /// A BCH code's g(x) also has their conjugates.
    pub fn consecutive_roots(&self) -> Option<Vec<Symbol>> {
        let roots = self.roots()?;
        Some((0..roots.count).map(|i| roots.field.alpha_pow(roots.exponent(i) as i64)).collect())
    }

    /// The monic g(x) of a BCH, Reed-Solomon, cyclic or Hamming code.
    pub(crate) fn generator(&self) -> Option<&Poly> {
        self.definition.generator()
    }

    /// Whether symbols are sent in another basis than the field's own.
    pub(crate) fn has_dual_basis(&self) -> bool {
        self.definition.basis == Basis::Dual
    }

    /// An element of the field as it is sent.
    pub(crate) fn to_wire(&self, symbol: Symbol) -> Symbol {
        self.definition.basis.express(symbol)
    }

    /// The element of the field that a received symbol stands for.
    #[allow(clippy::wrong_self_convention, reason = "the inverse of to_wire")]
    pub(crate) fn from_wire(&self, symbol: Symbol) -> Symbol {
        self.definition.basis.element(symbol)
    }

    /// For a binary code, the column of a full-rank H for each bit in transmission order.
    /// The parity bits have unit columns: the last one sent has its 1 in row 0.
    pub(crate) fn check_columns(&self) -> Vec<Vec<bool>> {
        let columns = columns::whole(&self.definition);
        if self.layers.is_extended { columns::extended(columns) } else { columns }
    }

    /// [`Self::check_columns`] with row j as bit j, for a binary code whose syndrome fits.
    pub(crate) fn packed_check_columns(&self) -> Option<Vec<Syndrome>> {
        let fits = self.is_binary() && self.n() - self.k() <= MAX_SYNDROME_BITS;
        fits.then(|| self.folded_check_columns())
    }

    /// The packed columns of H for any binary code, with the rows that do not fit folded into those that do.
    pub(crate) fn folded_check_columns(&self) -> Vec<Syndrome> {
        match self.layers.is_extended {
            true => columns::fold_columns(self.check_columns().into_iter(), self.n() - self.k()),
            false => columns::folded(&self.definition),
        }
    }
}

impl PartialEq for Code {
    fn eq(&self, other: &Self) -> bool {
        let has_same_mother = match (self.structure(), other.structure()) {
            (Structure::Rows(own), Structure::Rows(other)) => {
                own.generator.rows == other.generator.rows
            }
            _ => self.definition.name == other.definition.name,
        };
        has_same_mother && self.layers == other.layers
    }
}

impl Eq for Code {}

/// A name that parses back to the same code.
impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.preset.map_or(self.family_name(), |preset| preset.name))
    }
}

impl fmt::Debug for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Code({self})")
    }
}
