//! The one error type of the crate.

use std::fmt::{self, Display};
use std::io;

/// Bad input, a missing tool or a failed read or write.
///
/// Its text names the cause and, where there is one, the fix. The text may change, so a program
/// should go by the [`kind`](Self::kind).
///
/// ```
/// use fecgen::{Code, ErrorKind};
///
/// assert_eq!("rs:7,9".parse::<Code>().unwrap_err().kind(), ErrorKind::Name);
/// ```
#[derive(Debug)]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// What an [`Error`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A name stands for no code, CRC, field or link.
    Name,
    /// An option is out of range, or does not suit the code or another option.
    Options,
    /// A word has the wrong length or a symbol outside its alphabet, or other input is malformed.
    Input,
    /// Input could be meant in two ways, so what was made of its earlier words is in doubt too.
    Ambiguous,
    /// A read or a write failed.
    Io,
    /// The reader of the output went away, as `head` does.
    ClosedPipe,
    /// An outside program is missing, or failed.
    Tool,
    /// None of the other kinds applies. A later release may give such an error a kind of its own.
    Other,
}

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self::of(ErrorKind::Other, message)
    }

    pub(crate) fn of(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into() }
    }

    /// What it is about.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Adds text to the end of the message.
    pub(crate) fn followed_by(self, text: impl Display) -> Self {
        Self { message: format!("{}{text}", self.message), ..self }
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        let is_closed = error.kind() == io::ErrorKind::BrokenPipe;
        Self::of(if is_closed { ErrorKind::ClosedPipe } else { ErrorKind::Io }, error.to_string())
    }
}

/// Adds what the caller knows to an error.
pub(crate) trait Context<T> {
    /// Puts what was being done in front of the error's text.
    fn context<D: Display>(self, doing: impl FnOnce() -> D) -> Result<T>;

    /// Gives the error a kind, unless it has one.
    fn or_kind(self, kind: ErrorKind) -> Result<T>;
}

impl<T, E: Into<Error>> Context<T> for Result<T, E> {
    fn context<D: Display>(self, doing: impl FnOnce() -> D) -> Result<T> {
        self.map_err(|error| {
            let error = error.into();
            Error { message: format!("{}: {}", doing(), error.message), ..error }
        })
    }

    fn or_kind(self, kind: ErrorKind) -> Result<T> {
        self.map_err(|error| match error.into() {
            Error { kind: ErrorKind::Other, message } => Error { kind, message },
            error => error,
        })
    }
}

/// Returns an [`Error`] with a formatted message. Its kind may come first: `bail!(Input: "..")`.
macro_rules! bail {
    ($kind:ident: $($message:tt)*) => {
        return Err($crate::error::Error::of($crate::error::ErrorKind::$kind, format!($($message)*)))
    };
    ($($message:tt)*) => {
        return Err($crate::error::Error::new(format!($($message)*)))
    };
}
pub(crate) use bail;
