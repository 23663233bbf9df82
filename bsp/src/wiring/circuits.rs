//! What lies between the header, at x = 0, and the connector, at x = [`SPAN`].

use super::{
    Wire,
    canvas::{BLACK, Canvas},
    drawing::Drawing,
    panel_pins,
};

pub const SPAN: i32 = 460;
/// The height of a bare wire, and of one with a part that hangs below it.
const BARE: i32 = 28;
const TALL: i32 = 56;

const PLUS: &str = "#c0392b";
const MINUS: &str = "#1f5fbf";
const SUPPLY: &str = "#b36200";
const PULL_DOWN: &str = "4.7 kΩ";
const ALWAYS_ON: &str = "3.3 V, always on";

/// The labels at the ends of one wire.
pub struct Row {
    pub signal: String,
    pub y: i32,
    /// Signal, ball and header pin.
    pub board: Option<[String; 3]>,
    /// Connector pins and signal.
    pub panel: Option<[String; 2]>,
}

pub struct Circuits<'a> {
    drawing: &'a Drawing<'a>,
    /// The wires that are not drawn yet.
    waiting: Vec<&'a Wire>,
    pub canvas: Canvas,
    pub rows: Vec<Row>,
    /// Where the next wire goes.
    pub y: i32,
}

/// Every wire, then the supplies and grounds that no wire brings with it.
pub fn draw<'a>(drawing: &'a Drawing<'a>) -> Circuits<'a> {
    let mut circuits = Circuits {
        drawing,
        waiting: drawing.wiring.signals.iter().collect(),
        canvas: Canvas::default(),
        rows: Vec::new(),
        y: 0,
    };
    circuits.pairs();
    while !circuits.waiting.is_empty() {
        let wire = circuits.waiting.remove(0);
        circuits.single(wire);
    }
    let mut wires = drawing.wiring.signals.iter();
    if wires.any(|wire| wire.signal.starts_with("ddc_")) {
        circuits.supply("edid_supply", SUPPLY, &[ALWAYS_ON]);
        circuits.y += TALL - 12;
    }
    circuits.grounds();
    circuits
}

impl<'a> Circuits<'a> {
    fn pairs(&mut self) {
        for wire in &self.drawing.wiring.signals {
            let Some(name) = wire.signal.strip_suffix("_p") else {
                continue;
            };
            let circuit = match name {
                "edp_aux_drive" => continue,
                "edp_aux" => Self::aux,
                _ if name.starts_with("edp_lane") => Self::coupled,
                _ if name.starts_with("lvds") && !self.drawing.true_lvds => Self::divided,
                _ => Self::straight,
            };
            if let Some(minus) = self.take(&format!("{name}_n")) {
                self.take(&wire.signal);
                circuit(self, wire, minus);
            }
        }
    }

    fn single(&mut self, wire: &Wire) {
        match wire.signal.as_str() {
            "panel_power" => self.switch(wire, "vdd", ["Logic supply +", "3.3 V on laptops"]),
            "backlight_power" => self.switch(wire, "vled", ["LED supply +", &self.led_volts()]),
            "backlight_pwm" | "backlight_enable" => self.backlight_control(wire),
            "ddc_scl" | "ddc_sda" => self.pulled_up(wire, "4.7 kΩ"),
            "edp_hpd" => {
                let y = self.through(wire, BLACK, TALL);
                self.canvas.resistor(40, y, "4.7 kΩ");
                self.canvas.pull_down(260, y, "100 kΩ");
            }
            _ => {
                self.through(wire, BLACK, BARE);
            }
        }
    }

    fn take(&mut self, signal: &str) -> Option<&'a Wire> {
        let index = self.waiting.iter().position(|wire| wire.signal == signal)?;
        Some(self.waiting.remove(index))
    }

    fn straight(&mut self, plus: &Wire, minus: &Wire) {
        self.through(plus, PLUS, 22);
        self.through(minus, MINUS, 38);
    }

    /// Makes LVDS levels from two 3.3 V outputs. The values are those of `pair_network`.
    fn divided(&mut self, plus: &Wire, minus: &Wire) {
        let legs = [self.through(plus, PLUS, 48), self.through(minus, MINUS, 60)];
        self.canvas.across(150, legs[0], legs[1], "150 Ω");
        for y in legs {
            self.canvas.resistor(40, y, "220 Ω");
            self.canvas.pull_down(260, y, "680 Ω");
        }
    }

    fn coupled(&mut self, plus: &Wire, minus: &Wire) {
        for y in [self.through(plus, PLUS, 30), self.through(minus, MINUS, 44)] {
            self.canvas.capacitor(300, y, "100 nF");
        }
    }

    /// The driving pins lie outside the pair, so that no wires cross.
    fn aux(&mut self, plus: &Wire, minus: &Wire) {
        let above = self
            .take("edp_aux_drive_p")
            .map(|wire| self.stub(wire, BARE));
        let top = self.through(plus, PLUS, 72);
        let bottom = self.through(minus, MINUS, BARE);
        let below = self
            .take("edp_aux_drive_n")
            .map(|wire| self.stub(wire, BARE));
        self.y += 16;
        for (drive, leg, colour) in [(above, top, PLUS), (below, bottom, MINUS)] {
            if let Some(y) = drive {
                self.canvas.line(colour, &[(0, y), (140, y), (140, leg)]);
                self.canvas.resistor(40, y, "220 Ω");
                self.canvas.junction(140, leg);
            }
            self.canvas.capacitor(380, leg, "100 nF");
        }
        self.canvas.across(190, top, bottom, "100 Ω");
        self.canvas.pull_down(260, top, "10 kΩ");
        let (x, y) = self.canvas.branch(260, bottom, "10 kΩ");
        self.canvas.text(x + 6, y, "3.3 V");
    }

    fn pulled_down(&mut self, wire: &Wire, value: &str) {
        let y = self.through(wire, BLACK, TALL);
        self.canvas.pull_down(40, y, value);
    }

    fn pulled_up(&mut self, wire: &Wire, value: &str) {
        let y = self.through(wire, BLACK, TALL);
        let (x, y) = self.canvas.branch(40, y, value);
        self.canvas.part(x, y, 160, &[ALWAYS_ON]);
    }

    fn backlight_control(&mut self, wire: &Wire) {
        let y = self.y;
        self.pulled_down(wire, PULL_DOWN);
        if !self
            .drawing
            .panel
            .backlight()
            .logic_high_volts
            .contains(3.3)
        {
            self.canvas.part(260, y, 150, &["Level shifter"]);
        }
    }

    /// A supply that reaches `rail` through a switch, which `control` turns on.
    fn switch(&mut self, control: &Wire, rail: &str, source: [&str; 2]) {
        self.y += 8;
        let rail_y = self.supply(rail, SUPPLY, &source);
        self.y += 40;
        let y = self.stub(control, TALL);
        self.canvas.line(BLACK, &[(0, y), (330, y), (330, rail_y)]);
        self.canvas.pull_down(40, y, PULL_DOWN);
        let name = if rail == "vdd" {
            "VDD load"
        } else {
            "LED supply"
        };
        self.canvas.part(275, rail_y, 110, &[name, "switch"]);
        self.canvas.text(252, rail_y - 11, "in");
        self.canvas.text(392, rail_y - 11, "out");
        self.canvas.text(338, rail_y + 31, "on when high");
    }

    fn led_volts(&self) -> String {
        let volts = &self.drawing.panel.backlight().vled_volts;
        if volts.is_open() {
            return "see data sheet".into();
        }
        volts.describe(1.0, "V")
    }

    fn grounds(&mut self) {
        let led = self.supply("led_ground", BLACK, &["LED supply -"]);
        self.y += 36;
        let logic = self.y;
        self.canvas.line(BLACK, &[(30, logic), (330, logic)]);
        self.canvas.part(30, logic, 200, &["Logic supply -"]);
        self.y += 36;
        let board = ["ground", "", "GND"].map(str::to_owned);
        let y = self.row("ground", Some(board), Some(self.rail_pins("ground")), 44);
        self.canvas.line(BLACK, &[(0, y), (SPAN, y)]);
        self.canvas.line(BLACK, &[(330, led), (330, y + 6)]);
        self.canvas.ground(330, y + 6);
        for y in [led, logic, y] {
            self.canvas.junction(330, y);
        }
    }

    /// A wire from a supply to the connector. The caller leaves room below it.
    fn supply(&mut self, rail: &str, colour: &str, source: &[&str]) -> i32 {
        let y = self.row(rail, None, Some(self.rail_pins(rail)), 0);
        self.canvas.line(colour, &[(30, y), (SPAN, y)]);
        self.canvas.part(30, y, 200, source);
        y
    }

    /// A wire from the header to the connector.
    fn through(&mut self, wire: &Wire, colour: &str, height: i32) -> i32 {
        let pins = self.pins(wire.panel_pin.as_slice());
        let y = self.row(&wire.signal, Some(header(wire)), Some(pins), height);
        self.canvas.line(colour, &[(0, y), (SPAN, y)]);
        y
    }

    /// A header pin that does not reach the connector. The caller draws its wire.
    fn stub(&mut self, wire: &Wire, height: i32) -> i32 {
        self.row(&wire.signal, Some(header(wire)), None, height)
    }

    /// Labels a row, and returns its `y`.
    fn row(
        &mut self,
        signal: &str,
        board: Option<[String; 3]>,
        pins: Option<String>,
        height: i32,
    ) -> i32 {
        let y = self.y;
        self.y += height;
        self.rows.push(Row {
            signal: signal.into(),
            y,
            board,
            panel: pins.map(|pins| [pins, signal.into()]),
        });
        y
    }

    fn rail_pins(&self, rail: &str) -> String {
        self.pins(panel_pins(self.drawing.panel, rail))
    }

    fn pins(&self, pins: &[u16]) -> String {
        match (pins, &self.drawing.wiring.connector) {
            ([], None) => "not known".into(),
            ([], Some(_)) => "not listed".into(),
            _ => Vec::from_iter(pins.iter().map(u16::to_string)).join(", "),
        }
    }
}

fn header(wire: &Wire) -> [String; 3] {
    [&wire.signal, &wire.ball, &wire.board_pin].map(String::clone)
}
