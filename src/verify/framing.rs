//! The sideband of a stream's beats, and how a core must read it, whatever arrives.

use crate::interface::{Interface, Role};
use crate::kind::check::{Coverage, Frame, FramingError, kept_symbols};

/// After so many words running that end with `tlast`, a decoder flags any that does not.
const WORDS_TO_NEED_LAST: usize = 2;

/// The framing ports of one beat going in.
#[derive(Clone, Debug, Default)]
pub(super) struct InputSideband {
    pub last: bool,
    /// It is empty if the core has no `tkeep`.
    pub keep: Vec<bool>,
    pub mode: usize,
    pub tag: u64,
}

impl InputSideband {
    /// Makes that of a beat of a word, which has `last` if it ends its packet with `tlast`.
    #[inline]
    pub fn of_beat(interface: &Interface, frame: Frame, beat: usize, last: bool) -> Self {
        let (shape, format) = (&interface.shape, &interface.shape.input);
        let left = frame.symbols * shape.depth - beat * format.lanes;
        let keep = if interface.has(Role::InKeep) { format.keep(left) } else { Vec::new() };
        let mut sideband = Self { last, keep, mode: frame.mode, tag: frame.tag };
        match frame.framing_error {
            FramingError::Overrun => sideband.keep.fill(true),
            FramingError::BrokenKeep(bits) => {
                let kept = sideband.keep.iter().filter(|&&bit| bit).count();
                for (bit, level) in sideband.keep.iter_mut().enumerate() {
                    let order = if format.whole_bytes { bit } else { format.lane(bit) };
                    if left > format.lanes || order == 0 || order > kept {
                        *level = bits.rotate_right((bit + 7 * beat) as u32) & 1 == 1;
                    }
                }
            }
            FramingError::NoMode(number) => sideband.mode = number,
            FramingError::Restless(bits) if beat > 0 => {
                sideband.mode ^= bits.rotate_right(beat as u32) as usize % (1 << shape.mode_bits());
                sideband.tag ^= bits.rotate_left(beat as u32);
            }
            FramingError::None | FramingError::Restless(_) => {}
        }
        sideband
    }

    /// Gives a bit of `s_axis_tkeep`, `s_axis_tid` or `s_axis_tdest`.
    #[inline(always)]
    pub fn bit(&self, port: Role, bit: usize) -> bool {
        match port {
            Role::InKeep => self.keep[bit],
            Role::InMode => self.mode >> bit & 1 == 1,
            _ => self.tag >> bit & 1 == 1,
        }
    }
}

/// Gives a bit of `m_axis_tkeep`, `m_axis_tid` or `m_axis_tdest`, on a beat that has `left`
/// symbols of its packet still to come.
pub(super) fn sideband_out(
    interface: &Interface,
    frame: Frame,
    left: usize,
    port: Role,
    bit: usize,
) -> bool {
    match port {
        Role::OutKeep => interface.shape.output.kept_by(bit) < left,
        Role::OutMode => frame.mode >> bit & 1 == 1,
        _ => frame.tag >> bit & 1 == 1,
    }
}

/// The answers that the framing rule allows for a word.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Allowed {
    pub right: bool,
    /// From a decoder this is a flagged word with any data, and from an encoder any data.
    pub spoilt: bool,
    pub missing: bool,
    /// The word had `tlast` inside it. Its answer may wait for beats of the next word to fill it.
    pub has_slipped: bool,
}

impl Allowed {
    pub const RIGHT: Self = Self { right: true, spoilt: false, missing: false, has_slipped: false };
    pub const LOST: Self = Self { right: false, missing: true, ..Self::RIGHT };
}

/// The framing rule, and what it remembers of the words since reset.
#[derive(Clone, Copy)]
pub(super) struct FramingRule {
    is_kept: bool,
    /// Our cores keep the rule in one known way. Other people's may keep it in any.
    is_exact: bool,
    is_decoder: bool,
    can_refuse: bool,
    /// The words running that have ended with `tlast`. It stops at [`WORDS_TO_NEED_LAST`].
    marked: usize,
    /// This count leaves out a word that a core may have dropped unseen.
    surely_marked: usize,
    /// The beats after a slip that a core may drop. Each word that begins among them goes whole.
    droppable_beats: usize,
}

impl FramingRule {
    pub fn new(interface: &Interface, is_exact: bool) -> Self {
        Self {
            is_kept: interface.resyncs,
            is_exact,
            is_decoder: interface.is_decoder(),
            can_refuse: interface.has(Role::InReady),
            marked: 0,
            surely_marked: 0,
            droppable_beats: 0,
        }
    }

    /// Says whether a decoder may flag a word that ends without `tlast`.
    pub fn needs_last(&self) -> bool {
        self.marked == WORDS_TO_NEED_LAST
    }

    /// Says whether one more word with `tlast` would make it so.
    pub fn nearly_needs_last(&self) -> bool {
        self.marked + 1 == WORDS_TO_NEED_LAST
    }

    /// Says whether the core may drop the word that is going in, or is the next to.
    pub fn may_drop_word(&self) -> bool {
        self.droppable_beats > 0
    }

    /// Says whether it is sure to.
    pub fn drops_word(&self) -> bool {
        self.is_exact && self.may_drop_word()
    }

    /// Takes the end of a word that had so many beats, and lacked so many.
    pub fn end_word(&mut self, has_last: bool, beats: usize, missing_beats: usize) -> Allowed {
        if self.drops_word() {
            self.droppable_beats = self.droppable_beats.saturating_sub(beats);
            return Allowed::LOST;
        }
        let (has_slipped, is_after_slip) = (missing_beats > 0, self.may_drop_word());
        self.droppable_beats = match self.is_exact {
            // With no ready port, ours fill a slipped word with the beats that follow it.
            true if self.can_refuse => 0,
            true => missing_beats,
            false => has_slipped.into(),
        };
        let lacks_last = |marked| self.is_decoder && !has_last && marked == WORDS_TO_NEED_LAST;
        let allowed = Allowed {
            right: !has_slipped && !lacks_last(self.surely_marked),
            spoilt: has_slipped || is_after_slip || lacks_last(self.marked),
            missing: is_after_slip || (has_slipped && !self.is_decoder && !self.is_exact),
            has_slipped,
        };
        let is_marked = has_last && !has_slipped;
        for (run, counts) in
            [(&mut self.marked, is_marked), (&mut self.surely_marked, is_marked && !is_after_slip)]
        {
            if *run < WORDS_TO_NEED_LAST {
                *run = if counts { *run + 1 } else { 0 };
            }
        }
        if self.is_kept { allowed } else { Allowed::RIGHT }
    }
}

/// What a core must make of a beat.
#[derive(Clone, Copy)]
pub(super) struct BeatReading {
    pub symbols: usize,
    /// `framing_error` must follow.
    pub is_misframed: bool,
    /// If the beat ends a word, these are the answers that will do for that.
    pub end: Option<Allowed>,
    /// The beats that a word which it cuts short still lacks.
    pub missing_beats: usize,
}

/// Finds the words in the beats that go in.
pub(super) struct WordFinder {
    pub rule: FramingRule,
    /// The symbols of the block so far.
    symbols: usize,
    pub mode: usize,
    pub tag: u64,
}

impl WordFinder {
    pub fn new(rule: FramingRule) -> Self {
        Self { rule, symbols: 0, mode: 0, tag: 0 }
    }

    #[inline(always)]
    fn mode_with(&self, interface: &Interface, offered: usize) -> usize {
        match self.symbols {
            0 if offered < interface.shape.modes => offered,
            0 => 0,
            _ => self.mode,
        }
    }

    /// Counts the symbols that the block still has room for, if its next beat has this mode.
    #[inline(always)]
    pub fn room(&self, interface: &Interface, offered_mode: usize) -> usize {
        let longest = interface.longest_in(self.mode_with(interface, offered_mode));
        longest.map_or(usize::MAX, |longest| longest * interface.shape.depth - self.symbols)
    }

    #[inline(always)]
    pub fn take(
        &mut self,
        interface: &Interface,
        sideband: &InputSideband,
        coverage: &mut Coverage,
    ) -> BeatReading {
        let (shape, room) = (&interface.shape, self.room(interface, sideband.mode));
        let is_no_mode = self.symbols == 0 && sideband.mode >= shape.modes;
        if self.symbols == 0 {
            let mode = self.mode_with(interface, sideband.mode);
            coverage.mode_changes += u64::from(mode != self.mode);
            (self.mode, self.tag) = (mode, sideband.tag);
        }
        let (given, is_broken) = self.given(interface, sideband);
        let (symbols, at_limit, last) = (given.min(room), room <= shape.input.lanes, sideband.last);
        let (ends, is_wrong_last) = match shape.is_variable {
            true => (last || at_limit, (at_limit && !last) || given > room),
            false => (at_limit || (last && interface.resyncs), last != at_limit),
        };
        self.symbols += symbols;
        coverage.misframed_beats += u64::from(is_wrong_last);
        coverage.broken_keeps += u64::from(is_broken);
        coverage.no_modes += u64::from(is_no_mode);
        let is_misframed = is_wrong_last || is_broken || is_no_mode;
        if !ends {
            return BeatReading { symbols, is_misframed, end: None, missing_beats: 0 };
        }
        let length = std::mem::take(&mut self.symbols);
        let missing_beats = if shape.is_variable { 0 } else { shape.input.beats(room - symbols) };
        let is_too_short = shape.is_variable && interface.is_too_short(self.mode, length);
        coverage.too_short += u64::from(is_too_short);
        coverage.shortened +=
            u64::from(shape.is_variable && symbols < room && !is_too_short && !shape.is_endless);
        coverage.slips += u64::from(missing_beats > 0);
        coverage.count_last_beat(shape, length);
        let end = Some(self.rule.end_word(last, shape.input.beats(length), missing_beats));
        BeatReading { symbols, is_misframed: is_misframed || is_too_short, end, missing_beats }
    }

    /// Gives the symbols that `tlast` and `tkeep` give a beat, and whether `tkeep` breaks the rules.
    #[inline(always)]
    fn given(
        &self,
        interface: &Interface,
        InputSideband { keep, last, .. }: &InputSideband,
    ) -> (usize, bool) {
        let format = &interface.shape.input;
        if keep.is_empty() || !last {
            return (format.lanes, keep.contains(&false));
        }
        let symbols = kept_symbols(format, keep);
        (symbols - interface.padding_in(self.mode), *keep != format.keep(symbols))
    }
}
