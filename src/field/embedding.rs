//! A field GF(q) inside its extension GF(q^m).

use std::iter::successors;

use super::{Field, Poly, Symbol};

/// Carries symbols between a code's alphabet and the field of its roots.
#[derive(Clone, Debug)]
pub(crate) struct Embedding {
    extension: Field,
    images: Vec<Symbol>,
    preimages: Vec<Option<Symbol>>,
}

impl Embedding {
    /// Sends the subfield's alpha to the first power of the extension's alpha
    /// that is a root of the subfield's polynomial. In its own field, an element is itself.
    pub fn new(subfield: &Field, extension: &Field) -> Self {
        let p = subfield.characteristic();
        // Both fields write the elements of GF(p) alike.
        let digits = |number: usize| {
            let rest = successors(Some(number), |&rest| (rest >= p).then_some(rest / p));
            Poly::new(rest.map(|rest| (rest % p) as Symbol).collect())
        };
        let polynomial = digits(subfield.polynomial() as usize);
        let root = match subfield == extension {
            true => extension.alpha_pow(1),
            false => (0..extension.size() as i64)
                .map(|exponent| extension.alpha_pow(exponent))
                .find(|&element| polynomial.eval(element, extension) == 0)
                .expect("an extension holds the roots of its subfield's polynomial"),
        };

        let mut images = vec![0; subfield.size()];
        let mut preimages = vec![Some(0); 1];
        preimages.resize(extension.size(), None);
        for exponent in 0..subfield.size() - 1 {
            let symbol = subfield.alpha_pow(exponent as i64);
            let image = extension.pow(root, exponent);
            images[usize::from(symbol)] = image;
            preimages[usize::from(image)] = Some(symbol);
        }
        Self { extension: extension.clone(), images, preimages }
    }

    pub fn extension(&self) -> &Field {
        &self.extension
    }

    pub fn up(&self, symbol: Symbol) -> Symbol {
        self.images[usize::from(symbol)]
    }

    /// The symbol whose image is `element`, if it lies in the subfield.
    pub fn down(&self, element: Symbol) -> Option<Symbol> {
        self.preimages[usize::from(element)]
    }

    /// The cyclotomic coset e, eq, eq^2, ...: the exponents of the conjugates of alpha^e.
    pub fn coset(&self, exponent: usize) -> Vec<usize> {
        let (q, period) = (self.images.len(), self.extension.size() - 1);
        let first = exponent % period;
        let next = |&e: &usize| Some(e * q % period).filter(|&next| next != first);
        successors(Some(first), next).collect()
    }

    /// The monic polynomial over the subfield, of least degree, with the root alpha^exponent.
    pub fn minimal_polynomial(&self, exponent: usize) -> Poly {
        let conjugates = self.coset(exponent).into_iter();
        let roots = conjugates.map(|e| self.extension.alpha_pow(e as i64));
        let product = Poly::with_roots(roots, &self.extension);
        let down = |&c| self.down(c).expect("conjugation fixes the coefficients");
        Poly::new(product.coefficients().iter().map(down).collect())
    }
}
