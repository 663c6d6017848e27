//! A code's sizes, defaults and polynomials.

use itertools::Itertools;

use super::json::{FieldJson, LayersJson, RootsJson, SizesJson, StandardJson};
use super::writer::FactsWriter;
use crate::code::{Code, FAMILIES, Family, Roots, Source, Structure};
use crate::field::{Field, Poly, Symbol};
use crate::reference::Interleaving;
use crate::text::Table;

/// A longer polynomial is shown as its coefficients alone.
const MAX_WRITTEN_DEGREE: usize = 16;

impl FactsWriter {
    pub(super) fn parameters(&mut self, code: &Code) {
        let (n, k, t, d) = (code.n(), code.k(), code.t(), code.distance());
        let (q, bits) = (code.alphabet().size(), code.symbol_bits());
        let prefix = code.family_name().split(':').next();
        let family = FAMILIES.iter().find(|family| Some(family.prefix) == prefix);
        self.json.sizes = Some(SizesJson {
            code: code.to_string(),
            definition: code.family_name().into(),
            family: prefix.map(String::from),
            n,
            k,
            t,
            distance: d,
            distance_is_lower_bound: code.has_unknown_distance(),
            q,
            symbol_bits: bits,
            generator: code.generator().map(|g| self.coefficients(g)),
        });

        let mut table = Table::default();
        if let Some(preset) = code.preset() {
            table.row(["use", preset.used_by]);
            table.row(["definition", code.family_name()]);
        }
        table.row(["family", family.map_or("", |family| family.summary)]);
        table.row(["n, k", &format!("{n}, {k} (rate {:.3})", k as f64 / n as f64)]);
        let is_designed = matches!(code.family(), Family::Bch | Family::Hamming | Family::Secded);
        let kind = if is_designed { "designed distance" } else { "distance" };
        table.row([
            "t",
            &match code.has_unknown_distance() {
                true if t < code.radius() => format!("{t} (distance at least {d})"),
                true => format!("at least {t} (distance at least {d})"),
                false => format!("{t} ({kind} {d})"),
            },
        ]);
        table.row([
            "symbols",
            &if q == 2 { "bits".to_owned() } else { format!("GF({q}), {bits} bits each") },
        ]);
        if code.has_locators() {
            table.row(["field", &self.field_summary(code.field())]);
        }
        if code.has_dual_basis() {
            table.row(["basis", "dual (CCSDS) in words, conventional in polynomials and matrices"]);
        }
        if let Some(roots) = code.roots() {
            self.roots(roots, &mut table);
        }
        if let Structure::Points(points) = code.structure() {
            let note = default_note(!code.family_name().contains("points="));
            table.row(["points", &format!("{}{note}, from position 0", points.iter().join(" "))]);
            self.json.points = points.clone();
        }
        if let Some(generator) = code.generator() {
            self.polynomials(code, generator, &mut table);
        }
        self.page.section(code);
        self.page.table(table);

        self.modes(code);
        self.surroundings(code);
    }

    pub(super) fn interleaving(&mut self, code: &Code, interleaving: Interleaving) {
        if interleaving.depth > 1 {
            self.page.section("Interleaving");
            self.page.line(interleaving.sentence(code.n()));
            self.json.interleave = Some(interleaving.depth);
            self.json.apart = interleaving.apart.map(|apart| apart.to_string());
        }
    }

    fn modes(&mut self, code: &Code) {
        if code.mode_set().is_none() {
            return;
        }
        let mut table = Table::new(["mode", "n", "k", "t", "code"]);
        for (number, mode) in code.modes().iter().enumerate() {
            table.row(
                [number, mode.n(), mode.k(), mode.t()]
                    .map(|size| size.to_string())
                    .into_iter()
                    .chain([mode.to_string()]),
            );
        }
        self.page.section(format!(
            "Modes. The rest of this page is of mode 0; for another, name it as in {code},mode=1"
        ));
        self.page.table(table);
        self.json.modes = code.modes().iter().map(Code::to_string).collect();
    }

    /// What the keys and the standard put around the code, and where a standard's parameters were read.
    fn surroundings(&mut self, code: &Code) {
        let (layers, keys) = (code.layers(), code.layer_sentences());
        self.json.layers = Some(LayersJson {
            extended: layers.is_extended,
            punctured: layers.punctured,
            mask: layers.has_mask().then(|| layers.mask_number(code.symbol_bits())),
            burst: code.burst(),
        });
        let notes = code.notes();
        if keys.len() + notes.len() > 0 {
            self.page.section("Around the code");
            keys.iter().for_each(|key| self.page.line(key));
            if let Some(preset) = code.standard().filter(|_| code.preset().is_none()) {
                self.page.line(format!("It is made from {}: {}.", preset.name, preset.used_by));
            }
            notes.iter().for_each(|note| self.page.line(note));
        }
        if let Some(preset) = code.standard() {
            self.page.section("Source");
            self.page.line(preset.source.sentence());
            self.json.standard = Some(StandardJson {
                quirks: notes,
                source: preset.source.sentence(),
                second_hand: preset.source == Source::SecondHand,
            });
        }
    }

    /// Warns of a distance that is only a bound, and of a standard that the user may have meant.
    pub(super) fn cautions(&mut self, code: &Code) {
        if code.has_unknown_distance() {
            self.page.section("The distance is a lower bound");
            self.page.line("The search for it reached its limit. The bound is proven, and decoding works up to it.");
            if let Some((name, t)) = code.bch_name().filter(|&(_, t)| t > code.t()) {
                self.page.line(format!("{name} has the same codewords, and corrects {t} errors."));
            }
        }
        let lookalikes = code.lookalikes();
        if !lookalikes.is_empty() {
            self.page.section("A standard has these sizes, but another field, roots or basis");
            lookalikes.iter().for_each(|standard| self.page.line(standard));
            self.json.same_sizes = lookalikes.into_iter().map(|standard| standard.name).collect();
        }
    }

    pub(super) fn field_summary(&mut self, field: &Field) -> String {
        let (size, p, m) = (field.size(), field.characteristic(), field.degree());
        self.json.field = Some(FieldJson {
            name: field.to_string(),
            size,
            characteristic: p,
            degree: m,
            polynomial: field.polynomial(),
            alpha: field.alpha_pow(1),
            powers: Vec::new(),
        });
        let note = default_note(field.has_default_polynomial());
        match m {
            1 => format!("GF({size}), a = {}{note}", field.alpha_pow(1)),
            _ => format!(
                "GF({size}) = GF({p}^{m}), poly = {} = {}{note}{}",
                field.polynomial_number(),
                field.polynomial_text(),
                field.chosen_alpha().map_or(String::new(), |alpha| format!(", a = {alpha}"))
            ),
        }
    }

    fn roots(&mut self, roots: &Roots, table: &mut Table) {
        let (first, step, last) = (roots.first, roots.step, roots.first + roots.count - 1);
        table.row(["first-root", &format!("{first}{}", default_note(first == 1))]);
        table.row(["root-step", &format!("{step}{}", default_note(step == 1))]);
        table.row([
            "roots",
            &match step {
                1 => format!("a^j for j = {first}..{last}"),
                _ => format!("a^({step} j) for j = {first}..{last}"),
            },
        ]);
        self.json.roots = Some(RootsJson { first_root: first, root_step: step });
    }

    /// Shows g, and h = (x^N - 1) / g for the length N before shortening.
    fn polynomials(&mut self, code: &Code, generator: &Poly, table: &mut Table) {
        let (n, alphabet) = (code.mother().n(), code.alphabet());
        let full_length = code.full_length();
        if let Some(full) = full_length.filter(|&full| full > n) {
            let shortened = format!("by {}, from ({full}, {})", full - n, full - n + code.k());
            table.row(["shortened", &shortened]);
        }
        let note =
            default_note(code.family() == Family::Hamming && !code.family_name().contains("poly="));
        table.row(["g(x)", &(self.polynomial(generator, alphabet) + note)]);
        if let Some(full) = full_length
            && self.has_room("h(x)", full, [64, 4096])
        {
            let (check, _) =
                (Poly::monomial(full).sub(&Poly::one(), alphabet)).div_rem(generator, alphabet);
            table.row(["h(x)", &self.polynomial(&check, alphabet)]);
            self.json.check_polynomial = self.coefficients(&check);
        }
    }

    pub(super) fn coefficients(&self, polynomial: &Poly) -> Vec<Symbol> {
        self.ordered(polynomial.coefficients().iter().rev().copied())
    }

    pub(super) fn written_out(&self, polynomial: &Poly) -> String {
        let terms = polynomial.term_texts(|c| c.to_string());
        self.ordered(terms.into_iter().rev()).join(" + ")
    }

    fn polynomial(&self, polynomial: &Poly, alphabet: &Field) -> String {
        match (alphabet.size(), polynomial.degree()) {
            (2, ..=MAX_WRITTEN_DEGREE) => {
                format!("{} = {}", polynomial.to_hex(), self.written_out(polynomial))
            }
            (2, _) => polynomial.to_hex(),
            (_, ..MAX_WRITTEN_DEGREE) => self.written_out(polynomial),
            _ => format!("coefficients {}", self.coefficients(polynomial).iter().join(" ")),
        }
    }
}

fn default_note(is_default: bool) -> &'static str {
    if is_default { " (default)" } else { "" }
}
