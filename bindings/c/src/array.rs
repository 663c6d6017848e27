//! C arrays that `fecgen_pkg.sv` fills and reads an item at a time. They are no part of the header.
//!
//! The DPI's open arrays would need glue that is compiled against each simulator, and for an array of
//! a fixed size Verilator writes a line of C++ for every item.

use std::ffi::{c_int, c_void};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicI8, AtomicU16, AtomicU32};

use crate::boundary::{Result, free, guarded, handle, number};

/// The items are atomic because they are also written through the pointer to them.
pub enum FecgenArray {
    SoftValues(Vec<AtomicI8>),
    Symbols(Vec<AtomicU16>),
    Indices(Vec<AtomicU32>),
}

fn zeros<T: Default>(length: c_int) -> Result<Vec<T>> {
    Ok((0..usize::try_from(length)?).map(|_| T::default()).collect())
}

fn item<T>(items: &[T], index: c_int) -> Result<&T> {
    Ok(items.get(usize::try_from(index)?).ok_or("the index is past the end of the array")?)
}

/// Makes an array of zeros whose items have so many bits.
#[unsafe(no_mangle)]
pub extern "C" fn fecgen_array_new(bits: c_int, length: c_int) -> *mut FecgenArray {
    guarded(std::ptr::null_mut(), || {
        Ok(Box::into_raw(Box::new(match bits {
            8 => FecgenArray::SoftValues(zeros(length)?),
            16 => FecgenArray::Symbols(zeros(length)?),
            32 => FecgenArray::Indices(zeros(length)?),
            _ => return Err("an item has 8, 16 or 32 bits".into()),
        })))
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn fecgen_array_free(array: *mut FecgenArray) {
    unsafe { free(array) }
}

/// Gives the pointer that the other functions take.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fecgen_array_items(array: *const FecgenArray) -> *const c_void {
    guarded(std::ptr::null(), || {
        Ok(match unsafe { handle(array) }? {
            FecgenArray::SoftValues(items) => items.as_ptr().cast(),
            FecgenArray::Symbols(items) => items.as_ptr().cast(),
            FecgenArray::Indices(items) => items.as_ptr().cast(),
        })
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn fecgen_array_set(
    array: *const FecgenArray,
    index: c_int,
    value: i64,
) -> c_int {
    number(|| {
        match unsafe { handle(array) }? {
            FecgenArray::SoftValues(items) => item(items, index)?.store(value.try_into()?, Relaxed),
            FecgenArray::Symbols(items) => item(items, index)?.store(value.try_into()?, Relaxed),
            FecgenArray::Indices(items) => item(items, index)?.store(value.try_into()?, Relaxed),
        }
        Ok(0)
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn fecgen_array_symbol(array: *const FecgenArray, index: c_int) -> c_int {
    number(|| match unsafe { handle(array) }? {
        FecgenArray::Symbols(items) => Ok(item(items, index)?.load(Relaxed)),
        _ => Err("the array holds no symbols".into()),
    })
}
