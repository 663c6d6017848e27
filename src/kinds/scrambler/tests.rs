//! The depth of DVB's descrambler, which the random cores seldom draw.

use itertools::iproduct;

use crate::interface::Options;
use crate::kind::Core;

#[test]
fn the_status_of_the_dvb_descrambler_is_cut_to_the_budget() {
    for (bits, levels) in iproduct!([1, 8, 64], 1..=3) {
        let options =
            Options { parallel: Some(bits), logic_levels: Some(levels), ..Options::default() };
        let mut too_deep =
            Core::named("scramble:dvb", &options).unwrap().netlist.deep_outside_loops();
        too_deep.retain(|name| name != "framing_error");
        assert_eq!(too_deep, [""; 0], "{options:?}");
    }
}
