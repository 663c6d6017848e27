//! How the commands show a scrambler's core. The defaults suit it.

use super::core::ScramblerCore;
use crate::kind::diagnosis::Diagnosable;
use crate::kind::words::Presented;

impl Presented for ScramblerCore {}

impl Diagnosable for ScramblerCore {}
