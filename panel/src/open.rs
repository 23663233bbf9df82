//! From what the user typed to a panel.

use crate::{Depth, Error, Link, Mapping, Panel, catalog, format::panel_file, refresh, text};
use std::path::Path;

/// One LVDS channel is specified up to 85 MHz; faster panels have two.
const ONE_CHANNEL_MAX_HZ: u64 = 85_000_000;

/// Choices that replace what a description says. Each is the flag of the same name.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Overrides {
    /// The name of one of the panel's modes.
    pub mode: Option<String>,
    /// A refresh rate to reach by changing the blanking.
    pub refresh_hz: Option<f64>,
    /// `lvds` or `edp`.
    pub link: Option<String>,
    /// The number of LVDS channels.
    pub channels: Option<u8>,
    /// The LVDS mapping.
    pub mapping: Option<Mapping>,
}

impl Panel {
    /// Opens a catalog name, a file, or `-` for standard input.
    pub fn open(argument: &str, overrides: &Overrides) -> Result<Self, Error> {
        let is_path = text::looks_like_path(argument);
        match catalog::find(argument) {
            Ok(panel) if !argument.contains('/') => {
                let mut panel = panel.clone();
                if is_path {
                    panel.assumptions.push(format!(
                        "took `{argument}` from the catalog; pass ./{argument} for the file"
                    ));
                }
                panel.overridden(overrides)
            }
            Err(unknown) if !is_path => Err(unknown),
            _ => {
                let bytes = text::read_input(Path::new(argument))?;
                let place = if argument == "-" {
                    "standard input"
                } else {
                    argument
                };
                Self::parse(&bytes, overrides).map_err(|error| error.within(place))
            }
        }
    }

    /// Reads the contents of a panel file.
    pub fn parse(bytes: &[u8], overrides: &Overrides) -> Result<Self, Error> {
        panel_file::read(bytes)?.overridden(overrides)
    }

    fn overridden(mut self, overrides: &Overrides) -> Result<Self, Error> {
        if let Some(name) = &overrides.mode {
            let modes = self.modes.iter().map(|mode| &mode.name).zip(0..);
            self.selected = text::choose("mode", name, modes)?;
            self.timing = self.mode().timing;
        }
        self.override_link(overrides)?;
        if let Some(hz) = overrides.refresh_hz {
            let in_pairs = matches!(self.link, Link::Lvds { channels: 2, .. });
            let before = self.timing;
            self.timing = refresh::retimed(&before, &self.limits(), hz, in_pairs)?;
            self.assumptions.push(format!(
                "for {:.2} Hz, the blanking of {} pixels and {} lines became {} and {}",
                self.timing.refresh_hz(),
                before.horizontal().blanking(),
                before.vertical().blanking(),
                self.timing.horizontal().blanking(),
                self.timing.vertical().blanking(),
            ));
        }
        Ok(self)
    }

    fn override_link(&mut self, overrides: &Overrides) -> Result<(), Error> {
        let described = self.link;
        let was_lvds = matches!(described, Link::Lvds { .. });
        let is_lvds = match &overrides.link {
            Some(kind) => text::choose("link", kind, [("lvds", true), ("edp", false)])?,
            None => was_lvds,
        };
        if is_lvds != was_lvds {
            let is_fast = self.timing.pixel_clock_hz() > ONE_CHANNEL_MAX_HZ;
            let width = 1 + u8::from(is_fast);
            self.link = match (is_lvds, described.depth()) {
                (true, Depth::Six) => Link::Lvds {
                    channels: width,
                    mapping: Mapping::Jeida18,
                },
                (true, Depth::Eight) => Link::Lvds {
                    channels: width,
                    mapping: Mapping::Vesa24,
                },
                (false, bits_per_colour) => Link::Edp {
                    lanes: width,
                    bits_per_colour,
                },
            };
            // The pinout was that of the other kind of link.
            self.connector = None;
        }
        if let Link::Lvds { channels, mapping } = &mut self.link {
            *channels = overrides.channels.unwrap_or(*channels);
            *mapping = overrides.mapping.unwrap_or(*mapping);
        } else if overrides.channels.is_some() || overrides.mapping.is_some() {
            return Err(Error::new(
                format!("{} has an eDP link", self.name),
                "--channels and --mapping describe LVDS.",
                "leave them out, or add --link lvds if the panel has an LVDS input",
            ));
        }
        self.link.check()?;
        if self.link != described {
            self.assumptions.push(format!(
                "sending {} to a panel described as {described}",
                self.link
            ));
        }
        Ok(())
    }
}
