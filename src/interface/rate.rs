//! How the lengths of a packet's two sides relate, where one is a multiple of the other.

/// Each symbol of a message is a step, which sends some symbols.
#[derive(Clone, Debug)]
pub(crate) struct Rate {
    /// The symbols that each step of a repeating pattern sends. None is 0.
    pub sent: Vec<usize>,
    /// The steps that follow a message.
    pub tail: usize,
}

impl Rate {
    /// The steps of the pattern, and the symbols that they send.
    pub fn fraction(&self) -> (usize, usize) {
        (self.sent.len(), self.sent.iter().sum())
    }

    /// The symbols that are sent for a message, with its tail.
    pub fn sent_for(&self, message: usize) -> usize {
        let ((period, sent), steps) = (self.fraction(), message + self.tail);
        steps / period * sent + self.sent[..steps % period].iter().sum::<usize>()
    }

    /// Gives how many of some bits were sent, if the others only fill up the last byte after a message
    /// of whole bytes.
    pub fn without_padding(&self, bits: usize) -> Option<usize> {
        let bytes = self.message_in(bits) / 8;
        let mut lengths = (1..=bytes).rev().take(2).map(|bytes| self.sent_for(8 * bytes));
        lengths.find(|&sent| sent <= bits && bits < sent + 8)
    }

    /// The length of the message in so many symbols. A step that has only begun counts.
    pub fn message_in(&self, symbols: usize) -> usize {
        let (period, sent) = self.fraction();
        let starts =
            self.sent.iter().scan(0, |sum, sent| Some(std::mem::replace(sum, *sum + sent)));
        let begun = starts.take_while(|&start| start < symbols % sent).count();
        (symbols / sent * period + begun).saturating_sub(self.tail)
    }
}
