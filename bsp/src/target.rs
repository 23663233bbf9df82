//! A design placed on a board: its pins, its clocks and its Verilog.

use crate::{
    Board,
    board::{Pair, Pin},
    clocks::{self, CYCLES_PER_WORD, ClockNet, Pll},
    family::FamilyKind,
    top::Top,
};
use panelgen_hdl::{
    Design,
    internal::{Pace, Printed, Style, print},
};
use panelgen_panel::{Error, Lane, text::megahertz};

/// What the LEDs show, in the order of `controls.leds`.
pub(crate) const LED_PORTS: [&str; 3] = ["led_lock", "led_power", "led_backlight"];

/// What a pin is used for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The board's clock.
    Oscillator,
    /// The plus leg of a pair.
    Plus(Lane),
    /// The minus leg of a pair.
    Minus(Lane),
    /// A power or backlight control.
    Control,
    /// The button.
    Button,
    /// An LED.
    Led,
}

/// A signal and the pin that carries it.
#[derive(Clone, Debug)]
pub struct Connection {
    /// The port's name.
    pub signal: String,
    /// What it is for.
    pub role: Role,
    /// What is printed on the board.
    pub board_pin: String,
    /// The pin of the FPGA's package.
    pub ball: String,
    /// For a button or an LED.
    pub active_low: bool,
    /// Whether the FPGA must pull it up.
    pub pull_up: bool,
}

/// A design that a board can carry. Making one runs no tool.
#[derive(Clone, Debug)]
pub struct Target {
    design: Design,
    board: Board,
    pll: Pll,
}

impl Target {
    /// Checks that the board has the pairs and can make the clock.
    pub fn new(design: Design, board: Board) -> Result<Self, Error> {
        let pll = clocks::solve_lvds(&design, &board)?;
        let link = design.panel().link();
        let needed = link.lvds_lanes().len();
        if needed > board.pairs() {
            return Err(Error::new(
                format!(
                    "the panel needs {needed} LVDS pairs and {} has {}",
                    board.name(),
                    board.pairs()
                ),
                format!("The link is {link}: a clock pair and its data pairs for each channel."),
                "use a board with more pairs; a jeida-24 panel also takes --mapping jeida-18, \
                 which leaves out the fourth data pair",
            ));
        }
        let target = Self { design, board, pll };
        Top::new(&target, target.pace())?;
        Ok(target)
    }

    /// The design.
    pub fn design(&self) -> &Design {
        &self.design
    }

    /// The board.
    pub fn board(&self) -> &Board {
        &self.board
    }

    /// The pixel clock of the whole screen, as the PLL makes it.
    pub fn pixel_clock_hz(&self) -> f64 {
        self.pll.output_hz() / CYCLES_PER_WORD * f64::from(self.design.pixels_per_clock())
    }

    /// A sentence on the pixel clock: what the PLL makes, how, and how far off it is.
    pub fn clock_summary(&self) -> String {
        let wanted_hz = self.design.panel().timing().pixel_clock_hz() as f64;
        format!(
            "pixel clock {} ({:+.2} % from {}); PLL {} / {} x {} / {} = {}",
            megahertz(self.pixel_clock_hz()),
            100.0 * (self.pixel_clock_hz() / wanted_hz - 1.0),
            megahertz(wanted_hz),
            megahertz(self.pll.input_hz),
            self.pll.input_divider,
            self.pll.multiplier,
            self.pll.output_divider,
            megahertz(self.pll.output_hz()),
        )
    }

    /// What the user should know of this board and its chip before wiring a panel to it.
    pub fn caveats(&self) -> Vec<String> {
        let mut caveats = self.board.file.notes.clone();
        caveats.extend(self.board.family().caveats(self));
        caveats
    }

    /// The PCF or LPF: every pin and every clock.
    pub fn constraints(&self) -> String {
        self.board.family().constraints(self)
    }

    /// The extension of the constraint file.
    pub fn constraints_extension(&self) -> &'static str {
        self.board.family().flow().constraints
    }

    pub(crate) fn pll(&self) -> Pll {
        self.pll
    }

    pub(crate) fn clocks(&self) -> Vec<ClockNet> {
        let mut clocks = vec![ClockNet {
            name: "oscillator",
            net: "oscillator",
            hz: self.pll.input_hz,
        }];
        if clocks::control_halvings(&self.board) > 0 {
            clocks.push(ClockNet {
                name: "control",
                net: "clock_control",
                hz: self.pace().clock_hz,
            });
        }
        clocks.extend(self.board.family().link_clocks(&self.pll));
        clocks
    }

    /// The fourth data lanes come last, so the other lanes keep their pins at any colour depth.
    pub(crate) fn lane_pairs(&self) -> Vec<(Lane, &Pair)> {
        let mut lanes = self.design.panel().link().lvds_lanes();
        lanes.sort_by_key(|lane| lane.data() == Some(3));
        let mut paired: Vec<_> = lanes.into_iter().zip(&self.board.file.pairs).collect();
        paired.sort_by_key(|(lane, _)| *lane);
        paired
    }

    #[doc(hidden)]
    pub fn family_kind(&self) -> FamilyKind {
        self.board.chip.family
    }

    #[doc(hidden)]
    pub fn pace(&self) -> Pace {
        let halvings = clocks::control_halvings(&self.board);
        Pace::real(self.board.oscillator_hz() as f64 / f64::from(1 << halvings))
    }

    #[doc(hidden)]
    pub fn connections(&self) -> Vec<Connection> {
        let file = &self.board.file;
        let controls = &file.controls;
        let oscillator = Pin {
            name: None,
            ball: file.oscillator.ball.clone(),
            active_low: false,
            pull_up: false,
        };
        let mut pins = vec![("oscillator".to_owned(), Role::Oscillator, &oscillator)];
        for (lane, pair) in self.lane_pairs() {
            pins.push((format!("{lane}_p"), Role::Plus(lane), &pair.plus));
            pins.push((format!("{lane}_n"), Role::Minus(lane), &pair.minus));
        }
        for (signal, pin) in [
            ("panel_power", &controls.panel_power),
            ("backlight_power", &controls.backlight_power),
            ("backlight_pwm", &controls.backlight_pwm),
            ("backlight_enable", &controls.backlight_enable),
        ] {
            pins.push((signal.into(), Role::Control, pin));
        }
        pins.extend(
            controls
                .button
                .iter()
                .map(|pin| ("button".into(), Role::Button, pin)),
        );
        let leds = LED_PORTS.iter().zip(&controls.leds);
        pins.extend(leds.map(|(&port, pin)| (port.into(), Role::Led, pin)));
        let connect = |(signal, role, pin): (String, Role, &Pin)| Connection {
            signal,
            role,
            board_pin: pin.label().to_owned(),
            ball: pin.ball.clone(),
            active_low: pin.active_low,
            pull_up: pin.pull_up,
        };
        pins.into_iter().map(connect).collect()
    }

    /// The whole design, with `name` as its top module.
    #[doc(hidden)]
    pub fn verilog(&self, name: &str, pace: Pace) -> Result<Printed, crate::Error> {
        let mut style = Style::named(name);
        let renamed = &mut style.renamed_ports;
        for (index, (lane, _)) in self.lane_pairs().iter().enumerate() {
            renamed.push((format!("plus_{index}"), format!("{lane}_p")));
            renamed.push((format!("minus_{index}"), format!("{lane}_n")));
        }
        for (index, port) in LED_PORTS.iter().enumerate() {
            renamed.push((format!("leds_{index}"), (*port).into()));
        }
        renamed.push(("buttons_0".into(), "button".into()));
        Ok(print(&mut Top::new(self, pace)?, &style)?)
    }
}
