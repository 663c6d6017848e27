//! What every function does at the edge: it checks pointers and lengths, and turns errors and panics into text.

use std::cell::RefCell;
use std::error::Error;
use std::ffi::{CStr, CString, c_char, c_int};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// The call could not be carried out.
pub const FECGEN_ERROR: c_int = -2;

pub(crate) type Result<T> = std::result::Result<T, Box<dyn Error>>;

thread_local! {
    static LATEST: RefCell<CString> = RefCell::default();
}

/// Gives the cause of this thread's latest error. The text lasts until the thread's next error.
#[unsafe(no_mangle)]
pub extern "C" fn fecgen_error() -> *const c_char {
    LATEST.try_with(|text| text.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

pub(crate) fn guarded<T>(on_error: T, work: impl FnOnce() -> Result<T>) -> T {
    let outcome = catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err("this is a fault in fecgen".into()));
    outcome.unwrap_or_else(|error| {
        let text = CString::new(error.to_string().replace('\0', " ")).unwrap_or_default();
        _ = LATEST.try_with(|latest| latest.replace(text));
        on_error
    })
}

/// Runs the body of a function that returns a number.
pub(crate) fn number<T: TryInto<c_int>>(work: impl FnOnce() -> Result<T>) -> c_int {
    guarded(FECGEN_ERROR, || {
        Ok(work()?.try_into().map_err(|_| "the result is too large for an int")?)
    })
}

/// Runs the body of a function that makes a handle from a name.
pub(crate) unsafe fn new_handle<T>(
    name: *const c_char,
    make: impl FnOnce(&str) -> Result<T>,
) -> *mut T {
    guarded(std::ptr::null_mut(), || {
        let name =
            (!name.is_null()).then(|| unsafe { CStr::from_ptr(name) }).ok_or("the name is NULL")?;
        Ok(Box::into_raw(Box::new(make(&name.to_string_lossy())?)))
    })
}

pub(crate) unsafe fn free<T>(handle: *mut T) {
    guarded((), || {
        drop((!handle.is_null()).then(|| unsafe { Box::from_raw(handle) }));
        Ok(())
    })
}

pub(crate) unsafe fn handle<'a, T>(handle: *const T) -> Result<&'a T> {
    Ok(unsafe { handle.as_ref() }.ok_or("the handle is NULL")?)
}

fn check_buffer<T>(what: &str, start: *const T, length: usize) -> Result<()> {
    match length {
        0 => Ok(()),
        _ if start.is_null() || !start.is_aligned() => {
            Err(format!("{what} is NULL or is not aligned").into())
        }
        // A negative int that is passed as a length ends up here.
        _ if c_int::try_from(length).is_err() => {
            Err(format!("{what} cannot have a length of {length}").into())
        }
        _ => Ok(()),
    }
}

/// The slice must be done with before any output is written, since the caller may give one buffer for both.
pub(crate) unsafe fn input<'a, T>(what: &str, start: *const T, length: usize) -> Result<&'a [T]> {
    check_buffer(what, start, length)?;
    Ok(if length == 0 { &[] } else { unsafe { std::slice::from_raw_parts(start, length) } })
}

/// Copies symbols into a buffer that has `room` for them, and gives their number.
pub(crate) unsafe fn output(
    what: &str,
    start: *mut u16,
    room: usize,
    symbols: &[u16],
) -> Result<usize> {
    check_buffer(what, start, room)?;
    if room < symbols.len() {
        return Err(
            format!("{what} has room for {room} symbols, and needs {}", symbols.len()).into()
        );
    }
    if !symbols.is_empty() {
        unsafe { start.copy_from_nonoverlapping(symbols.as_ptr(), symbols.len()) };
    }
    Ok(symbols.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_is_an_error_of_its_own_thread() {
        let text = || unsafe { CStr::from_ptr(fecgen_error()) }.to_str().unwrap();
        assert_eq!(number::<c_int>(|| panic!("on purpose")), FECGEN_ERROR);
        assert_eq!(text(), "this is a fault in fecgen");
        assert_eq!(std::thread::spawn(text).join().unwrap(), "");
    }
}
