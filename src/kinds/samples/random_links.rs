//! Small links of every form, for the property tests and the soak to draw from.

use itertools::Itertools;
use proptest::prelude::*;
use proptest::sample::select;

use crate::interface::{CoreKind, Options};
use crate::kind::Core;

/// Each has the stages before the scrambler.
const FRAMES: [&str; 20] = [
    "bch:15,5",
    "rs:7,3",
    "rs:15,11,interleave=2",
    "rs:12,6,m=8",
    "rs:6,4,m=8,interleave=3",
    "rs:6,4,m=8,interleave=3,apart=message",
    "rs:7,3,interleave=2,apart=parity",
    "rs:7,3,mask=0x5/0x0/0x1F",
    "crc-8 then rs:10,6,m=8",
    "crc-5/usb then bch:31,21",
    "rs:7,3 then bch:31,21",
    "secded:40,32",
    "frame:3",
    "rs:12,8,m=8 then forney:3,2",
    "frame:10 then blocks:rs:8,4,m=8",
    "crc-16",
    "crc-16,skip=2,swap=1 then frame:8",
    "crc-16/xmodem then blocks:rs:9,5,m=8",
    "blocks:ccsds-tc,fill=0x55",
    "blocks:bch:k=16,t=2",
];

pub(super) fn any_link_core() -> impl Strategy<Value = Core> {
    let marker = (select(vec![2, 3, 4, 6, 8, 8, 8, 16]), any::<u64>()).prop_map(
        |(digits, bits): (usize, _)| format!("sync:0x{:01$X}", bits >> (64 - 4 * digits), digits),
    );
    let tail = select(vec![",tail=0xB5D9", ",tail=0x034776C7", ",tail=0xC5C5C5C5C5C5C579"]);
    let level = select(vec![
        "nrzm",
        "scramble:poly=x^7+x^4+1,self-sync=1",
        "scramble:poly=x^17+x^12+1,seed=0,self-sync=1",
    ]);
    let code = select(vec![
        "conv:7/5",
        "conv:15/13,invert=01",
        "conv:15/17,rate=3/4",
        "conv:13/15/17",
        "conv:23/35,rate=2/3",
        "conv:7/5,tail=zero",
    ]);
    let numbers = (select(vec![1, 1, 2, 3, 4, 8]), 1..=5_usize, select(vec![1, 1, 2]));
    (select(FRAMES.to_vec()), (marker, tail, level, code), numbers, any::<[bool; 12]>())
        .prop_filter_map(
            "no such core",
            |(frames, (marker, tail, level, code), (lanes, soft_bits, clocks), wanted)| {
                let has_any_length = (frames.starts_with("crc-16") && !frames.contains("frame:"))
                    || frames.starts_with("blocks");
                let (has_marker, has_code, is_receiver) =
                    (wanted[1] || wanted[2], wanted[4], wanted[5] || wanted[6]);
                let stages = [
                    Some(frames.into()),
                    wanted[0].then(|| "scramble:ccsds".into()),
                    has_marker.then(|| marker + if has_any_length { tail } else { "" }),
                    (wanted[3] || !(wanted[0] || has_marker || has_code)).then(|| level.into()),
                    has_code.then(|| {
                        format!("{code}{}", if has_marker && wanted[7] { ",qpsk=1" } else { "" })
                    }),
                ];
                let decodes = has_code && is_receiver;
                let options = Options {
                    core: if is_receiver { CoreKind::Decoder } else { CoreKind::Encoder },
                    parallel: Some(lanes),
                    msb_first: wanted[8],
                    low_latency: is_receiver && wanted[9] && wanted[10],
                    logic_levels: (wanted[10] && wanted[11]).then_some(2),
                    soft_bits: decodes.then_some(soft_bits),
                    clocks_per_bit: decodes.then_some(clocks),
                    traceback: decodes.then_some(16),
                    ..Options::default()
                };
                Core::named(&stages.into_iter().flatten().join(" then "), &options).ok()
            },
        )
}
