//! Shared by the format tests and the checks against outside tools.

use fastrand::Rng;
use panelgen_panel::{Axis, Link, Mapping, Overrides, Panel, Timing};

pub fn parse(bytes: impl AsRef<[u8]>) -> Result<Panel, String> {
    Panel::parse(bytes.as_ref(), &Overrides::default()).map_err(|error| error.to_string())
}

/// Of a laptop's size, with figures that every format can hold.
pub fn random_panel(random: &mut Rng) -> Panel {
    let mut axis = |active: std::ops::Range<u32>, most: u32| {
        let [front, sync, back] = [(); 3].map(|()| random.u32(1..most));
        Axis::new(random.u32(active), front, sync, back).with_sync_active_high(random.bool())
    };
    let (line, frame) = (axis(800..2600, 300), axis(480..1600, 60));
    let clock_hz = u64::from(line.total() * frame.total()) * random.u64(40..75) / 10_000 * 10_000;
    let link = Link::Lvds {
        channels: random.u8(1..=2),
        mapping: *random.choice(Mapping::ALL).unwrap(),
    };
    Panel::new("Random", Timing::new(clock_hz, line, frame).unwrap(), link).unwrap()
}
