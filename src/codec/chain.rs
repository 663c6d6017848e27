//! Codecs one after another.

use super::{Codec, Emit, Packet, Regroup, WordStatus};
use crate::error::Result;

/// Gives each codec's packets to the next. A packet comes out with one status, which has failed if any codec failed it.
#[derive(Clone, Default)]
pub(crate) struct Chain(Vec<Member>);

#[derive(Clone)]
struct Member {
    /// A failure is reported under this name.
    name: String,
    codec: Box<dyn Codec>,
}

impl Chain {
    /// Puts a codec in front. One with no name reports its failures as they are.
    pub fn after(self, name: impl ToString, codec: impl Codec + 'static) -> Self {
        self.after_boxed(name, Box::new(codec))
    }

    pub fn after_boxed(mut self, name: impl ToString, codec: Box<dyn Codec>) -> Self {
        self.0.insert(0, Member { name: name.to_string(), codec });
        self
    }

    /// Makes a chain of one codec, which may hold other chains.
    pub fn of(codec: impl Codec + 'static) -> Self {
        Self::default().after("", codec)
    }

    /// Puts in front a change from symbols of one width to another, if they differ.
    pub fn regrouping(self, from: usize, to: usize) -> Self {
        if from == to { self } else { self.after("", Regroup::new(from, to)) }
    }

    /// Copies its first codec.
    pub fn first(&self) -> Self {
        Self(self.0[..1].into())
    }

    /// Gives what comes out for a whole packet, from codecs that give one for each.
    pub fn answer(&mut self, mut packet: Packet) -> Result<Packet> {
        let (mut pieces, mut whole) = (Packet::default(), Packet::default());
        self.push(&mut packet, &mut |packet| {
            if packet.gather(&mut pieces) {
                whole = std::mem::take(packet);
            }
            Ok(())
        })?;
        Ok(whole)
    }
}

impl Codec for Chain {
    fn push(&mut self, packet: &mut Packet, emit: Emit) -> Result<()> {
        push_through(&mut self.0, packet, emit)
    }

    fn finish(&mut self, emit: Emit) -> Result<()> {
        let mut members = &mut self.0[..];
        while let [Member { name, codec }, rest @ ..] = members {
            codec.finish(&mut |packet| pass_on(name, 0, rest, packet, emit))?;
            members = rest;
        }
        Ok(())
    }

    fn advice(&self, all_failed: bool) -> Vec<String> {
        self.0.iter().flat_map(|member| member.codec.advice(all_failed)).collect()
    }

    fn lock_changes(&self) -> usize {
        self.0.iter().map(|member| member.codec.lock_changes()).sum()
    }
}

fn push_through(members: &mut [Member], packet: &mut Packet, emit: Emit) -> Result<()> {
    let [Member { name, codec }, rest @ ..] = members else { return emit(packet) };
    let earlier = packet.statuses.len();
    codec.push(packet, &mut |packet| pass_on(name, earlier, rest, packet, emit))
}

/// Merges the statuses that the codec `name` has added with the `earlier` one, and goes on.
fn pass_on(
    name: &str,
    earlier: usize,
    rest: &mut [Member],
    packet: &mut Packet,
    emit: Emit,
) -> Result<()> {
    if packet.statuses.len() > earlier {
        let corrected = packet.corrected();
        // The first failure is the cause of any others.
        let failure = packet.statuses.drain(..).enumerate().find_map(|(index, status)| {
            let reason = status.failure?;
            Some(if index < earlier || name.is_empty() {
                reason
            } else {
                format!("{name}: {reason}").into()
            })
        });
        packet.statuses.push(WordStatus { corrected, failure, ..WordStatus::default() });
    }
    push_through(rest, packet, emit)
}
