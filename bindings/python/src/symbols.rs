//! Symbols as bytes, as lists and as numpy arrays. A result is of the same sort as what was given.
//!
//! An array is copied whole through its own methods, so numpy is needed only by those who pass one.

use fecgen::{Field, Symbol};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyByteArray, PyBytes, PyList};

use crate::value_error;

pub(crate) enum Sort {
    Bytes,
    List,
    /// This has the array's dtype.
    Array(Py<PyAny>),
}

fn is_array(value: &Bound<PyAny>) -> PyResult<bool> {
    value.hasattr("__array_interface__")
}

/// Reads any sequence of integers that fit `T`. `what` names one of them, for a message.
pub(crate) fn integers<T: TryFrom<i64>>(values: &Bound<PyAny>, what: &str) -> PyResult<Vec<T>> {
    let integer = |value: PyResult<Bound<PyAny>>| {
        let value = value?;
        let number = value.extract::<i64>().ok().and_then(|number| T::try_from(number).ok());
        number.ok_or_else(|| value_error(format!("{value:?} is not {what}")))
    };
    values.try_iter()?.map(integer).collect()
}

/// Gives the bytes of an array with so many dimensions as another dtype, which must hold every element.
fn array_bytes(
    array: &Bound<PyAny>,
    dimensions: usize,
    dtype: &str,
    what: &str,
) -> PyResult<Vec<u8>> {
    let array = array.py().import("numpy")?.call_method1("asarray", (array,))?;
    let given: usize = array.getattr("ndim")?.extract()?;
    if given != dimensions {
        let fix = "one word has 1, and encode_many and decode_many take 2";
        return Err(value_error(format!("the array has {given} dimensions; {fix}")));
    }
    let own = array.getattr("dtype")?;
    if !["b", "i", "u"].contains(&own.getattr("kind")?.extract::<String>()?.as_str()) {
        return Err(value_error(format!("a {own} is not {what}; give an array of integers")));
    }
    let cast = array.call_method1("astype", (dtype,))?;
    let lost = array.get_item(cast.call_method1("__ne__", (&array,))?)?;
    if !lost.is_empty()? {
        return Err(value_error(format!("{} is not {what}", lost.get_item(0)?)));
    }
    Ok(cast.call_method0("tobytes")?.cast::<PyBytes>()?.as_bytes().into())
}

fn array_symbols(array: &Bound<PyAny>, dimensions: usize) -> PyResult<(Vec<Symbol>, Sort)> {
    let bytes = array_bytes(array, dimensions, "uint16", "a symbol")?;
    let symbols = bytes.as_chunks().0.iter().copied().map(Symbol::from_ne_bytes).collect();
    Ok((symbols, Sort::Array(array.getattr("dtype")?.unbind())))
}

pub(crate) fn as_bytes(value: &Bound<PyAny>) -> Option<Vec<u8>> {
    let fixed = value.cast::<PyBytes>().map(|bytes| bytes.as_bytes().into());
    fixed.or_else(|_| value.cast::<PyByteArray>().map(|bytes| bytes.to_vec())).ok()
}

/// Reads one word. `out` is the field of the results, which bytes must be able to hold.
pub(crate) fn word(value: &Bound<PyAny>, out: &Field) -> PyResult<(Vec<Symbol>, Sort)> {
    match as_bytes(value) {
        Some(_) if out.size() > 256 => Err(value_error(format!(
            "a symbol of GF({}) does not fit a byte; give a list or an array",
            out.size()
        ))),
        Some(bytes) => Ok((bytes.into_iter().map(Symbol::from).collect(), Sort::Bytes)),
        None if is_array(value)? => array_symbols(value, 1),
        None => Ok((integers(value, "a symbol")?, Sort::List)),
    }
}

/// Reads soft values from integers, or from the bytes of an `s8` file.
pub(crate) fn soft_values(value: &Bound<PyAny>) -> PyResult<(Vec<i8>, Sort)> {
    const WHAT: &str = "a soft value, which is an integer from -128 to 127";
    let signed = |bytes: Vec<u8>| bytes.into_iter().map(|byte| byte as i8).collect();
    Ok(match as_bytes(value) {
        Some(bytes) => (signed(bytes), Sort::Bytes),
        None if is_array(value)? => {
            let uint8 = "uint8".into_pyobject(value.py())?.into_any().unbind();
            (signed(array_bytes(value, 1, "int8", WHAT)?), Sort::Array(uint8))
        }
        None => (integers(value, WHAT)?, Sort::List),
    })
}

/// Reads the indices of a word's erasures, or a truth value for each of its symbols.
pub(crate) fn erasures(value: &Bound<PyAny>, length: usize) -> PyResult<Vec<usize>> {
    let listed = if is_array(value)? { value.call_method0("tolist")? } else { value.clone() };
    let items = listed.try_iter()?.collect::<PyResult<Vec<_>>>()?;
    let are_flags = items.iter().any(|item| item.is_instance_of::<PyBool>());
    let numbers = integers(PyList::new(value.py(), items)?.as_any(), "the index of a symbol")?;
    match numbers.len() {
        _ if !are_flags => Ok(numbers),
        flags if flags == length => Ok((0..length).filter(|&index| numbers[index] != 0).collect()),
        flags => Err(value_error(format!("there are {flags} erasure flags for {length} symbols"))),
    }
}

impl Sort {
    pub fn clone_ref(&self, py: Python) -> Self {
        match self {
            Self::Bytes => Self::Bytes,
            Self::List => Self::List,
            Self::Array(dtype) => Self::Array(dtype.clone_ref(py)),
        }
    }

    /// An array keeps its dtype if that can hold every symbol of the field.
    pub fn of<'py>(
        &self,
        py: Python<'py>,
        symbols: &[Symbol],
        field: &Field,
    ) -> PyResult<Bound<'py, PyAny>> {
        Ok(match self {
            Self::Bytes if field.size() <= 256 => {
                PyBytes::new(py, &symbols.iter().map(|&symbol| symbol as u8).collect::<Vec<_>>())
                    .into_any()
            }
            Self::Bytes | Self::List => PyList::new(py, symbols)?.into_any(),
            Self::Array(dtype) => {
                let (numpy, least) =
                    (py.import("numpy")?, if field.size() > 256 { "uint16" } else { "uint8" });
                let bytes: Vec<_> =
                    symbols.iter().flat_map(|symbol| symbol.to_ne_bytes()).collect();
                let array =
                    numpy.call_method1("frombuffer", (PyBytes::new(py, &bytes), "uint16"))?;
                array.call_method1(
                    "astype",
                    (numpy.call_method1("promote_types", (dtype, least))?,),
                )?
            }
        })
    }
}

/// Many words: the rows of an array, or a sequence of words that each have their own sort.
pub(crate) struct Words {
    pub rows: Vec<Vec<Symbol>>,
    sorts: Vec<Sort>,
    is_array: bool,
}

impl Words {
    pub fn read(value: &Bound<PyAny>, out: &Field) -> PyResult<Self> {
        if !is_array(value)? {
            let (rows, sorts) =
                value.try_iter()?.map(|row| word(&row?, out)).collect::<PyResult<_>>()?;
            return Ok(Self { rows, sorts, is_array: false });
        }
        let ((symbols, sort), count) = (array_symbols(value, 2)?, value.len()?);
        let length = symbols.len() / count.max(1);
        let rows = (0..count).map(|row| symbols[row * length..][..length].into()).collect();
        Ok(Self { rows, sorts: vec![sort], is_array: true })
    }

    /// Gives a row for each word. An array with no rows is given the width `usual`.
    pub fn of<'a, 'py>(
        &self,
        py: Python<'py>,
        rows: impl Iterator<Item = &'a [Symbol]>,
        usual: usize,
        field: &Field,
    ) -> PyResult<Bound<'py, PyAny>> {
        let rows: Vec<_> = rows.collect();
        if self.is_array {
            let shape = (rows.len(), rows.first().map_or(usual, |row| row.len()));
            return self.sorts[0].of(py, &rows.concat(), field)?.call_method1("reshape", (shape,));
        }
        let words = self.sorts.iter().zip(rows).map(|(sort, row)| sort.of(py, row, field));
        Ok(PyList::new(py, words.collect::<PyResult<Vec<_>>>()?)?.into_any())
    }

    /// Gives a value for each word, as a list or as an array of this dtype.
    pub fn each<'py>(
        &self,
        values: Bound<'py, PyList>,
        dtype: &str,
    ) -> PyResult<Bound<'py, PyAny>> {
        match self.is_array {
            true => values.py().import("numpy")?.call_method1("array", (values, dtype)),
            false => Ok(values.into_any()),
        }
    }
}
