//! A panel together with the choices that shape its gateware.

use crate::{Pattern, PixelSource, edp::schedule::Schedule, video::Feed};
use panelgen_panel::{Axis, Error, Lane, Link, Panel, Timing};

/// Choices about the gateware. Each is the flag of the same name.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The picture shown first.
    pub pattern: Pattern,
    /// Sends the leftmost pixel on channel 1.
    pub swap_channels: bool,
    /// Pairs whose plus and minus change places.
    pub invert: Vec<Lane>,
    /// Your own logic, in place of the patterns.
    pub source: Option<PixelSource>,
    /// Keeps eDP's usual scrambler seed, even if the panel offers the alternate one.
    pub no_assr: bool,
}

impl Options {
    #[doc(hidden)]
    pub fn feed(&self) -> Feed<'_> {
        self.source.as_ref().map_or(Feed::Patterns, Feed::Source)
    }
}

/// What to make gateware for: a panel fitted to its link, and options that suit it.
#[derive(Clone, Debug)]
pub struct Design {
    panel: Panel,
    options: Options,
    is_identify: bool,
    sent_pixel_clock_hz: f64,
}

impl Design {
    /// Checks that the link can carry the timing and has what the options name.
    pub fn new(panel: &Panel, mut options: Options) -> Result<Self, Error> {
        let link = panel.link();
        if options.swap_channels && !matches!(link, Link::Lvds { channels: 2, .. }) {
            return Err(Error::new(
                "--swap-channels needs two LVDS channels",
                format!("The link is {link}."),
                "leave it out, or pass --channels 2 if the panel has two LVDS channels",
            ));
        }
        if options.no_assr && !matches!(link, Link::Edp { .. }) {
            return Err(Error::new(
                "--no-assr is for eDP",
                format!("The link is {link}."),
                "leave it out",
            ));
        }
        let lanes = link.lvds_lanes();
        if let Some(lane) = options.invert.iter().find(|lane| !lanes.contains(lane)) {
            let names: Vec<String> = lanes.iter().map(Lane::to_string).collect();
            return Err(Error::new(
                format!("there is no lane {lane} to invert"),
                format!("The link is {link}."),
                if names.is_empty() {
                    "leave --invert out".into()
                } else {
                    format!("pass one of {}", names.join(", "))
                },
            ));
        }
        options.invert.sort();
        options.invert.dedup();
        let panel = panel.fitted_to_link()?;
        let sent_pixel_clock_hz = panel.timing().pixel_clock_hz() as f64;
        Self {
            panel,
            options,
            is_identify: false,
            sent_pixel_clock_hz,
        }
        .at_pixel_clock(sent_pixel_clock_hz)
    }

    /// The same design, for the pixel clock that a board really makes.
    #[doc(hidden)]
    pub fn at_pixel_clock(mut self, hz: f64) -> Result<Self, Error> {
        self.sent_pixel_clock_hz = hz;
        if self.edp_lanes() > 0 {
            Schedule::new(&self)?;
        }
        Ok(self)
    }

    #[doc(hidden)]
    pub fn sent_pixel_clock_hz(&self) -> f64 {
        self.sent_pixel_clock_hz
    }

    /// Whether the link is eDP.
    pub fn is_edp(&self) -> bool {
        matches!(self.panel.link(), Link::Edp { .. })
    }

    /// How many eDP lanes it drives.
    pub fn edp_lanes(&self) -> usize {
        match self.panel.link() {
            Link::Edp { lanes, .. } if !self.is_identify => lanes.into(),
            _ => 0,
        }
    }

    /// A design that only reads the EDID of an unknown panel with this kind of link. Its own
    /// [`Design::panel`] is a stand-in with the default power sequence.
    pub fn identify(link: Link) -> Result<Self, Error> {
        let timing = Timing::new(
            50_000_000,
            Axis::new(640, 16, 96, 48),
            Axis::new(480, 10, 2, 33),
        )?;
        let panel = Panel::new("identify", timing, link)?;
        Ok(Self {
            panel,
            options: Options::default(),
            is_identify: true,
            sent_pixel_clock_hz: 0.0,
        })
    }

    /// Whether it came from [`Design::identify`].
    pub fn is_identify(&self) -> bool {
        self.is_identify
    }

    /// The LVDS pairs that it drives.
    pub fn lvds_lanes(&self) -> Vec<Lane> {
        if self.is_identify {
            Vec::new()
        } else {
            self.panel.link().lvds_lanes()
        }
    }

    /// The panel, with the timing that is sent.
    pub fn panel(&self) -> &Panel {
        &self.panel
    }

    /// The options.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// How many pixels the pipeline makes in a clock cycle: 1 or 2.
    pub fn pixels_per_clock(&self) -> u32 {
        1 + u32::from(self.panel.link().carries_pairs())
    }

    /// How long a pixel takes to get through the pipeline.
    #[doc(hidden)]
    pub fn latency_seconds(&self) -> f64 {
        (self.options.feed().latency() + 8) as f64 / self.clock_hz()
    }

    /// The pipeline's clock, which is also that of an LVDS channel.
    pub fn clock_hz(&self) -> f64 {
        self.panel.timing().pixel_clock_hz() as f64 / f64::from(self.pixels_per_clock())
    }
}
