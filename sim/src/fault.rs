//! What can be wrong between a board and its panel.

use crate::panel::{DdcFault, edp::Quirk};
use panelgen_panel::{Error, Lane, Mapping, Overrides, Panel, text::choose};
use std::str::FromStr;

/// A fault on the virtual cable, parsed from what `--fault` takes.
#[derive(Clone, Debug)]
pub struct Fault(pub(crate) Kind);

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    Dead(Lane),
    Inverted(Lane),
    SwappedChannels,
    /// The panel really has this mapping.
    Mapping(Mapping),
    /// The panel answers with this one's EDID.
    Attached(Box<Panel>),
    Ddc(DdcFault),
    Edp(Quirk),
    NoisyAux,
}

type Reader = fn(&str) -> Result<Kind, Error>;

const FORMS: &[(&str, Reader)] = &[
    ("dead:LANE", |lane| lane.parse().map(Kind::Dead)),
    ("inverted:LANE", |lane| lane.parse().map(Kind::Inverted)),
    ("swapped-channels", |_| Ok(Kind::SwappedChannels)),
    ("mapping:NAME", |name| name.parse().map(Kind::Mapping)),
    ("attached:PANEL", |name| {
        Ok(Kind::Attached(Box::new(Panel::open(
            name,
            &Overrides::default(),
        )?)))
    }),
    ("no-ddc", |_| Ok(Kind::Ddc(DdcFault::Absent))),
    ("slow-ddc", |_| Ok(Kind::Ddc(DdcFault::Stretching))),
    ("stuck-sda", |_| Ok(Kind::Ddc(DdcFault::StuckData))),
    ("stuck-scl", |_| Ok(Kind::Ddc(DdcFault::StuckClock))),
    ("noisy-aux", |_| Ok(Kind::NoisyAux)),
];

impl Fault {
    /// How each kind of fault is written.
    pub fn forms() -> impl Iterator<Item = &'static str> {
        let quirks = Quirk::NAMED.iter().map(|(name, _)| *name);
        FORMS.iter().map(|(form, _)| *form).chain(quirks)
    }
}

impl FromStr for Fault {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (name, value) = text.split_once([':', '=']).unwrap_or((text, ""));
        let named = Self::forms()
            .enumerate()
            .map(|entry| (entry.1.split(':').next().unwrap_or(""), entry));
        let (index, form) = choose("fault", name, named)?;
        if form.contains(':') == value.is_empty() {
            return Err(Error::new(
                format!("`{text}` is not a whole fault"),
                "",
                format!("write it as {form}"),
            ));
        }
        match FORMS.get(index) {
            Some((_, read)) => read(value).map(Self),
            None => Ok(Self(Kind::Edp(Quirk::NAMED[index - FORMS.len()].1))),
        }
    }
}
