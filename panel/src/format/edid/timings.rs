//! The two layouts of a timing: EDID's 18 bytes and DisplayID's 20.

use crate::format::found::{FoundMode, axis_within_blanking, unsupported_scan};
use crate::{Axis, Timing};

/// Far more than any display lists. It bounds the search for repeats.
pub(super) const MAX_MODES: usize = 128;

/// Active, front porch, sync and blanking, and whether the sync is active high.
pub(super) type Figures = ([u32; 4], bool);

pub(super) fn mode(clock_hz: u64, h: Figures, v: Figures, is_interlaced: bool) -> FoundMode {
    if is_interlaced {
        return FoundMode::new(None, Err(unsupported_scan("interlace")));
    }
    let mut notes = Vec::new();
    let h = axis_within_blanking("horizontal", h.0, &mut notes).with_sync_active_high(h.1);
    let v = axis_within_blanking("vertical", v.0, &mut notes).with_sync_active_high(v.1);
    FoundMode {
        notes,
        ..FoundMode::new(None, Timing::new(clock_hz, h, v))
    }
}

/// E-EDID table 3.21. `None` for other descriptors and filler. As in Linux, borders are ignored.
pub(super) fn detailed(bytes: &[u8; 18]) -> Option<FoundMode> {
    if bytes[..2] == [0, 0] || bytes.iter().all(|&byte| byte == bytes[0]) {
        return None;
    }
    let d = bytes.map(u32::from);
    let h = [
        d[2] | (d[4] >> 4) << 8,
        d[8] | (d[11] >> 6) << 8,
        d[9] | (d[11] >> 4 & 3) << 8,
        d[3] | (d[4] & 15) << 8,
    ];
    let v = [
        d[5] | (d[7] >> 4) << 8,
        d[10] >> 4 | (d[11] >> 2 & 3) << 4,
        d[10] & 15 | (d[11] & 3) << 4,
        d[6] | (d[7] & 15) << 8,
    ];
    let clock_hz = u64::from(d[0] | d[1] << 8) * 10_000;
    let flag = |bit: u32| d[17] >> bit & 1 == 1;
    Some(mode(clock_hz, (h, flag(1)), (v, flag(2)), flag(7)))
}

/// DisplayID types I and VII, which store each figure less one. `bytes` holds at least 20.
pub(super) fn displayid(bytes: &[u8], unit_hz: u64) -> FoundMode {
    let word = |at: usize| u32::from(u16::from_le_bytes([bytes[at], bytes[at + 1]]));
    let axis = |at: usize| {
        let stored = [word(at), word(at + 4) & 0x7fff, word(at + 6), word(at + 2)];
        (stored.map(|figure| figure + 1), word(at + 4) >> 15 == 1)
    };
    let clock = u64::from(word(0)) + (u64::from(bytes[2]) << 16) + 1;
    mode(clock * unit_hz, axis(4), axis(12), bytes[3] & 0x10 != 0)
}

fn figures(axis: Axis) -> [u32; 4] {
    [axis.active, axis.front_porch, axis.sync, axis.blanking()]
}

/// The clock is rounded to 10 kHz. `None` if a figure is too large.
pub(super) fn to_detailed(timing: Timing) -> Option<[u8; 18]> {
    let clock = u16::try_from((timing.pixel_clock_hz() + 5_000) / 10_000).ok()?;
    let (h, v) = (figures(timing.horizontal()), figures(timing.vertical()));
    let fits = |f: [u32; 4], most: u32| f[0].max(f[3]) <= 4095 && f[1].max(f[2]) <= most;
    if !fits(h, 1023) || !fits(v, 63) {
        return None;
    }
    let packed = [
        u32::from(clock),
        u32::from(clock >> 8),
        h[0],
        h[3],
        (h[0] >> 8) << 4 | h[3] >> 8,
        v[0],
        v[3],
        (v[0] >> 8) << 4 | v[3] >> 8,
        h[1],
        h[2],
        (v[1] & 15) << 4 | v[2] & 15,
        (h[1] >> 8) << 6 | (h[2] >> 8) << 4 | (v[1] >> 4) << 2 | v[2] >> 4,
    ];
    let mut bytes = [0; 18];
    bytes[..12].copy_from_slice(&packed.map(|field| field as u8));
    // Separate digital syncs, and their polarities.
    bytes[17] = 0x18
        | u8::from(timing.vertical().sync_active_high) << 2
        | u8::from(timing.horizontal().sync_active_high) << 1;
    Some(bytes)
}

/// A preferred type VII timing, with the clock rounded to 1 kHz. `None` if a figure is zero.
pub(super) fn to_displayid(timing: Timing) -> Option<Vec<u8>> {
    const PREFERRED_WITH_ASPECT_FROM_SIZE: u8 = 0x88;
    let clock = (timing.pixel_clock_hz() + 500) / 1_000 - 1;
    let mut bytes = clock.to_le_bytes()[..3].to_vec();
    bytes.push(PREFERRED_WITH_ASPECT_FROM_SIZE);
    for axis in [timing.horizontal(), timing.vertical()] {
        let porch = axis.front_porch.checked_sub(1)? | u32::from(axis.sync_active_high) << 15;
        let sync = axis.sync.checked_sub(1)?;
        for field in [axis.active - 1, axis.blanking() - 1, porch, sync] {
            bytes.extend((field as u16).to_le_bytes());
        }
    }
    Some(bytes)
}
