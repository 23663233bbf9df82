//! The chips, and the balls of their packages.

use crate::family::FamilyKind::{self, Ecp5, Ice40};
use panelgen_panel::{Error, text::choose};
use std::collections::BTreeMap;

#[derive(Debug)]
pub(crate) struct Chip {
    pub name: &'static str,
    pub family: FamilyKind,
    /// nextpnr's flag for it.
    pub device: &'static str,
    /// Its name in packages/*.txt.
    pub die: &'static str,
}

const fn chip(
    name: &'static str,
    family: FamilyKind,
    device: &'static str,
    die: &'static str,
) -> Chip {
    Chip {
        name,
        family,
        device,
        die,
    }
}

const CHIPS: &[Chip] = &[
    chip("iCE40HX1K", Ice40, "--hx1k", "HX1K"),
    chip("iCE40HX4K", Ice40, "--hx4k", "HX4K"),
    chip("iCE40HX8K", Ice40, "--hx8k", "HX8K"),
    chip("LFE5U-12F", Ecp5, "--12k", "25F"),
    chip("LFE5U-25F", Ecp5, "--25k", "25F"),
    chip("LFE5U-45F", Ecp5, "--45k", "45F"),
    chip("LFE5U-85F", Ecp5, "--85k", "85F"),
    chip("LFE5UM-25F", Ecp5, "--um-25k", "25F"),
    chip("LFE5UM-45F", Ecp5, "--um-45k", "45F"),
    chip("LFE5UM-85F", Ecp5, "--um-85k", "85F"),
    chip("LFE5UM5G-25F", Ecp5, "--um5g-25k", "25F"),
    chip("LFE5UM5G-45F", Ecp5, "--um5g-45k", "45F"),
    chip("LFE5UM5G-85F", Ecp5, "--um5g-85k", "85F"),
];

impl Chip {
    pub fn named(name: &str) -> Result<&'static Self, Error> {
        choose("chip", name, CHIPS.iter().map(|chip| (chip.name, chip)))
    }
}

/// What one I/O ball can do.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ball {
    /// On ECP5 its bank. On iCE40 the PLL whose site it shares, if any.
    pub group: Option<u8>,
    /// Its partner, if it is the plus leg of a true LVDS output.
    pub minus: Option<&'static str>,
    /// On iCE40, the logic tile beside it, as nextpnr names it.
    pub tile: &'static str,
}

#[derive(Clone, Debug)]
pub(crate) struct Package {
    pub name: &'static str,
    pub balls: BTreeMap<&'static str, Ball>,
}

impl Package {
    pub fn named(chip: &Chip, name: &str) -> Result<Self, Error> {
        let table = match chip.family {
            Ice40 => include_str!("../../packages/ice40.txt"),
            Ecp5 => include_str!("../../packages/ecp5.txt"),
        };
        let rows = table.lines().filter_map(|line| {
            let (name, balls) = line.strip_prefix(chip.die)?.trim_start().split_once(' ')?;
            Some((name, (name, balls)))
        });
        let (name, balls) = choose(&format!("package of the {}", chip.name), name, rows)?;
        let read = |word: &'static str| {
            let (word, tile) = word.split_once('@').unwrap_or((word, ""));
            let mut parts = word.split(':');
            let name = parts.next()?;
            let group = parts.next().and_then(|number| number.parse().ok());
            Some((
                name,
                Ball {
                    group,
                    minus: parts.next(),
                    tile,
                },
            ))
        };
        Ok(Self {
            name,
            balls: balls.split(' ').filter_map(read).collect(),
        })
    }
}
