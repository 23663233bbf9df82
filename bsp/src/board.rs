//! A board, as its TOML file describes it. docs/boards.md lists the keys.

use crate::family::{Chip, Family};
use panelgen_panel::{Error, text};
use serde::Deserialize;
use std::sync::LazyLock;

const FILES: [&str; 1] = [include_str!("../boards/alchitry-cu.toml")];

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Pin {
    /// What is printed on the board.
    pub name: Option<String>,
    pub ball: String,
    /// For a button or an LED.
    #[serde(default)]
    pub active_low: bool,
    /// For an input that has no resistor on the board.
    #[serde(default)]
    pub pull_up: bool,
}

impl Pin {
    pub fn label(&self) -> &str {
        self.name.as_deref().unwrap_or(&self.ball)
    }
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Pair {
    pub plus: Pin,
    pub minus: Pin,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Fpga {
    pub chip: String,
    pub package: String,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Oscillator {
    pub ball: String,
    pub hz: u64,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Controls {
    pub panel_power: Pin,
    pub backlight_power: Pin,
    pub backlight_pwm: Pin,
    pub backlight_enable: Pin,
    pub button: Option<Pin>,
    /// Lock, power and backlight.
    #[serde(default)]
    pub leds: Vec<Pin>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Programmer {
    /// openFPGALoader's name for the board.
    pub board: Option<String>,
    /// openFPGALoader's name for the cable.
    pub cable: Option<String>,
    pub loads_sram: Option<bool>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct BoardFile {
    #[serde(rename = "format")]
    _format: u32,
    pub name: String,
    #[serde(default)]
    pub description: String,
    #[serde(default)]
    pub notes: Vec<String>,
    pub pairs: Vec<Pair>,
    pub fpga: Fpga,
    pub oscillator: Oscillator,
    pub controls: Controls,
    pub programmer: Option<Programmer>,
}

/// A valid FPGA board.
#[derive(Clone, Debug)]
pub struct Board {
    pub(crate) file: BoardFile,
    pub(crate) chip: &'static Chip,
}

/// Every built-in board.
pub fn boards() -> &'static [Board] {
    static BOARDS: LazyLock<Vec<Board>> = LazyLock::new(|| {
        let read = |text: &str| Board::parse(text.as_bytes()).expect("built-in boards are valid");
        FILES.map(read).into()
    });
    &BOARDS
}

impl Board {
    /// Opens a built-in board by its name.
    pub fn open(argument: &str) -> Result<Self, Error> {
        let named = boards().iter().map(|board| (board.name(), board));
        text::choose("board", argument, named).cloned()
    }

    fn parse(bytes: &[u8]) -> Result<Self, Error> {
        let file: BoardFile = text::parse_toml(bytes, "docs/boards.md")?;
        let chip = Chip::named(&file.fpga.chip)?;
        Ok(Self { file, chip })
    }

    /// The name that `--board` takes. It is the user's text: escape it wherever it is written.
    pub fn name(&self) -> &str {
        &self.file.name
    }

    /// A line about the board, which may be empty.
    pub fn description(&self) -> &str {
        &self.file.description
    }

    /// The FPGA's part name.
    pub fn chip(&self) -> &str {
        self.chip.name
    }

    /// How many LVDS pairs it has.
    pub fn pairs(&self) -> usize {
        self.file.pairs.len()
    }

    /// The oscillator's frequency.
    pub fn oscillator_hz(&self) -> u64 {
        self.file.oscillator.hz
    }

    pub(crate) fn family(&self) -> &'static dyn Family {
        self.chip.family.rules()
    }
}
