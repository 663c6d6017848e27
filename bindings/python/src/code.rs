//! Block codes and CRCs, which keep no state and so can be shared by threads.

use fecgen::Reference;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::{PyBytes, PyList};

use crate::symbols::{self, Words};
use crate::value_error;

/// A block code, by any name that the command takes, such as `rs:255,239` or `dvb-t`.
///
/// With `interleave`, each word is a block of so many codewords. With `variable_length`, it may be shortened.
#[pyclass(frozen, module = "fecgen")]
pub(crate) struct Code {
    code: fecgen::Code,
    reference: Reference,
    depth: usize,
}

/// What decoding made of a word. One that has failed is as it was received.
///
/// `positions` are the degrees of the symbols that changed, so the last symbol's is 0.
#[pyclass(frozen, get_all, module = "fecgen")]
pub(crate) struct Decoded {
    codeword: Py<PyAny>,
    message: Py<PyAny>,
    failed: bool,
    corrected: usize,
    positions: Vec<usize>,
}

/// The fields of `Decoded`, with a row or an item for each word.
#[pyclass(frozen, get_all, module = "fecgen")]
pub(crate) struct DecodedWords {
    codeword: Py<PyAny>,
    message: Py<PyAny>,
    failed: Py<PyAny>,
    corrected: Py<PyAny>,
    positions: Vec<Vec<usize>>,
}

impl Decoded {
    fn of<'py, T>(
        decoded: fecgen::Decoded<T>,
        convert: impl Fn(&[T]) -> PyResult<Bound<'py, PyAny>>,
    ) -> PyResult<Self> {
        Ok(Self {
            codeword: convert(&decoded.codeword)?.unbind(),
            message: convert(&decoded.message)?.unbind(),
            failed: decoded.failed,
            corrected: decoded.corrected(),
            positions: decoded.positions,
        })
    }
}

#[pymethods]
impl Decoded {
    fn __repr__(&self, py: Python) -> PyResult<String> {
        let (failed, message) =
            (if self.failed { "True" } else { "False" }, self.message.bind(py).repr()?);
        Ok(format!("Decoded(message={message}, failed={failed}, positions={:?})", self.positions))
    }
}

/// Works on each of many words with the interpreter's lock released. An error names its word.
fn for_each<T: Send>(
    py: Python,
    count: usize,
    work: impl Fn(usize) -> fecgen::Result<T> + Sync,
) -> PyResult<Vec<T>> {
    let named = |index| work(index).map_err(|error| value_error(format!("word {index}: {error}")));
    py.detach(|| (0..count).map(named).collect())
}

#[pymethods]
impl Code {
    #[new]
    #[pyo3(signature = (name, *, interleave = 1, variable_length = false))]
    fn new(py: Python, name: &str, interleave: usize, variable_length: bool) -> PyResult<Self> {
        let build = || -> fecgen::Result<Self> {
            let code = name.parse()?;
            let reference = Reference::new(&code)?.interleaved(interleave)?;
            let reference = if variable_length { reference.variable_length()? } else { reference };
            Ok(Self { code, reference, depth: interleave })
        };
        py.detach(build).map_err(value_error)
    }

    #[getter]
    fn n(&self) -> usize {
        self.code.n()
    }

    #[getter]
    fn k(&self) -> usize {
        self.code.k()
    }

    #[getter]
    fn t(&self) -> usize {
        self.code.t()
    }

    /// The number of values that a symbol can have.
    #[getter]
    fn alphabet_size(&self) -> usize {
        self.code.alphabet().size()
    }

    /// Gives the codeword of a message. The first symbol is sent first, and bytes hold a symbol each.
    fn encode<'py>(&self, symbols: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        let (py, field) = (symbols.py(), self.code.alphabet());
        let (message, sort) = symbols::word(symbols, field)?;
        sort.of(py, &py.detach(|| self.reference.encode(&message)).map_err(value_error)?, field)
    }

    /// Decodes a word. `erased` has the indices of any unknown symbols, or a truth value for each symbol.
    #[pyo3(signature = (symbols, erased = None))]
    fn decode(&self, symbols: &Bound<PyAny>, erased: Option<&Bound<PyAny>>) -> PyResult<Decoded> {
        let (py, field) = (symbols.py(), self.code.alphabet());
        let (word, sort) = symbols::word(symbols, field)?;
        let erased =
            erased.map_or(Ok(Vec::new()), |erased| symbols::erasures(erased, word.len()))?;
        let decoded = py.detach(|| self.reference.decode_with_erasures_at(&word, &erased));
        Decoded::of(decoded.map_err(value_error)?, |symbols| sort.of(py, symbols, field))
    }

    /// Encodes each row of an array, or each word of a list.
    fn encode_many<'py>(&self, words: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        let (py, field) = (words.py(), self.code.alphabet());
        let words = Words::read(words, field)?;
        let codewords =
            for_each(py, words.rows.len(), |index| self.reference.encode(&words.rows[index]))?;
        words.of(py, codewords.iter().map(Vec::as_slice), self.n() * self.depth, field)
    }

    /// Decodes each row of an array, or each word of a list. `erased` has an entry for each.
    #[pyo3(signature = (words, erased = None))]
    fn decode_many(
        &self,
        words: &Bound<PyAny>,
        erased: Option<&Bound<PyAny>>,
    ) -> PyResult<DecodedWords> {
        let (py, field) = (words.py(), self.code.alphabet());
        let words = Words::read(words, field)?;
        let mut erasures = vec![Vec::new(); words.rows.len()];
        if let Some(erased) = erased {
            if erased.len()? != erasures.len() {
                return Err(value_error(format!(
                    "erased has {} entries for {} words",
                    erased.len()?,
                    erasures.len()
                )));
            }
            for ((indices, given), row) in
                erasures.iter_mut().zip(erased.try_iter()?).zip(&words.rows)
            {
                *indices = symbols::erasures(&given?, row.len())?;
            }
        }
        let decode = |index: usize| {
            self.reference.decode_with_erasures_at(&words.rows[index], &erasures[index])
        };
        let all = for_each(py, words.rows.len(), decode)?;
        let [n, k] = [self.n(), self.k()].map(|symbols| symbols * self.depth);
        Ok(DecodedWords {
            codeword: words.of(py, all.iter().map(|word| &word.codeword[..]), n, field)?.unbind(),
            message: words.of(py, all.iter().map(|word| &word.message[..]), k, field)?.unbind(),
            failed: words
                .each(PyList::new(py, all.iter().map(|word| word.failed))?, "bool")?
                .unbind(),
            corrected: words
                .each(PyList::new(py, all.iter().map(|word| word.corrected()))?, "int64")?
                .unbind(),
            positions: all.into_iter().map(|word| word.positions).collect(),
        })
    }

    /// Encodes the bytes of `--format raw`, in which a binary code has 8 bits to a byte.
    fn encode_packed(&self, py: Python, message: PyBackedBytes) -> PyResult<Vec<u8>> {
        py.detach(|| self.reference.encode_bytes(&message)).map_err(value_error)
    }

    /// Decodes the bytes of `--format raw`.
    fn decode_packed(&self, py: Python, word: PyBackedBytes) -> PyResult<Decoded> {
        let decoded = py.detach(|| self.reference.decode_bytes(&word)).map_err(value_error)?;
        Decoded::of(decoded, |bytes| Ok(PyBytes::new(py, bytes).into_any()))
    }

    fn __repr__(&self) -> String {
        format!("<fecgen.Code {}>", self.code)
    }
}

/// A CRC, by its name in the catalogue or by its parameters.
#[pyclass(frozen, module = "fecgen")]
pub(crate) struct Crc(fecgen::Crc);

#[pymethods]
impl Crc {
    #[new]
    fn new(name: &str) -> PyResult<Self> {
        name.parse().map(Self).map_err(value_error)
    }

    /// The bits of a checksum.
    #[getter]
    fn width(&self) -> usize {
        self.0.width()
    }

    /// Gives the CRC of some bytes. An `Encoder` appends it, in the order of sending.
    fn checksum(&self, data: &Bound<PyAny>) -> PyResult<u128> {
        let bytes =
            symbols::as_bytes(data).map_or_else(|| symbols::integers(data, "a byte"), Ok)?;
        Ok(data.py().detach(|| self.0.checksum(&bytes)))
    }

    fn __repr__(&self) -> String {
        format!("<fecgen.Crc {}>", self.0)
    }
}
