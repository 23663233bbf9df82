//! The self-checking testbench: models/testbench.v, and a front end for each kind of export.

use super::{Export, Scope};
use crate::bench::Bench;
use panelgen_bsp::Target;
use panelgen_hdl::{
    Design,
    internal::{Feed, Port},
};
use panelgen_panel::{Axis, Depth, Lane, Link, Mapping};

/// The clocks in one of the testbench's milliseconds. It outlasts the slowest pixel source.
const SHORT_MS: u32 = 80;

/// A board runs a bit at a time, so a whole frame would take Icarus minutes.
const BOARD_LINES: u32 = 8;

pub(super) fn text(export: &Export, ports: &[Port]) -> String {
    let name = &export.name;
    let (front, after) = match &export.scope {
        Scope::Timing => (instance(export, ports) + TIMING, String::new()),
        Scope::Rgb => (instance(export, ports) + RGB, String::new()),
        Scope::Words(design) => (
            instance(export, ports) + &words(export, design),
            String::new(),
        ),
        Scope::Board(target) => (board(name, target), Bench::for_export(target, name)),
    };
    let (hint, body) = match &export.scope {
        Scope::Board(target) if target.design().is_edp() => ("", edp_board(name, target)),
        _ => (
            " Set LINES to run more or less of the picture.",
            format!(
                "{}{}\n{}\n{front}",
                figures(export),
                picture(export),
                include_str!("../../models/testbench.v")
            ),
        ),
    };
    let files = if export.options.source.is_some() {
        format!("{name}.v {name}_source.v")
    } else {
        format!("{name}.v")
    };
    format!(
        "// Checks {name}, and prints PASS or FAIL.{hint}
//
//   $ iverilog -g2005 -s {name}_tb {name}_tb.v {files} && vvp a.out
//   $ verilator --binary --top-module {name}_tb {name}_tb.v {files} && obj_dir/V{name}_tb

/* verilator lint_off WIDTH */
/* verilator lint_off PINMISSING */
module {name}_tb;
{body}endmodule
{after}"
    )
}

fn figures(export: &Export) -> String {
    let (panel, timing) = (&export.panel, export.panel.timing());
    let axis = |prefix: &str, axis: Axis| {
        let start = axis.active + axis.front_porch;
        format!(
            "    localparam {prefix}_ACTIVE = {}, {prefix}_SYNC_START = {start}, {prefix}_SYNC_END = {}, \
             {prefix}_TOTAL = {}, {prefix}_SYNC_HIGH = {};\n",
            axis.active,
            start + axis.sync,
            axis.total(),
            u8::from(axis.sync_active_high)
        )
    };
    let lines = if matches!(export.scope, Scope::Board(_)) {
        BOARD_LINES
    } else {
        timing.vertical().total() + 2
    };
    format!(
        "    parameter LINES = {lines};\n{}{}    localparam VESA = {}, PATIENCE = {};\n",
        axis("H", timing.horizontal()),
        axis("V", timing.vertical()),
        u8::from(matches!(
            panel.link(),
            Link::Lvds {
                mapping: Mapping::Vesa24,
                ..
            }
        )),
        (panel.power().cycle_ms() as u32 + 100) * SHORT_MS * 4,
    )
}

/// The function `picture`, and which of its bits are compared.
fn picture(export: &Export) -> String {
    let is_deep = export.panel.link().depth() == Depth::Eight;
    let bar = "{{8{x * 8 / H_ACTIVE % 4 < 2}}, {8{x * 8 / H_ACTIVE < 4}}, {8{x * 8 / H_ACTIVE % 2 == 0}}}";
    let known = match (export.feed(), export.options.pattern.name()) {
        _ if matches!(export.scope, Scope::Timing) => Some("0"),
        (Feed::Stream, _) => Some("{x[7:0], y[7:0], x[7:0] ^ y[7:0]}"),
        (Feed::Patterns, "bars") => Some(bar),
        (Feed::Patterns, "coords") if is_deep => Some("{x[7:0], y[7:0], y[11:8], x[11:8]}"),
        (Feed::Patterns, "coords") => Some("{x[5:0], 2'd0, y[5:0], 2'd0, y[8:6], x[8:6], 2'd0}"),
        _ => None,
    };
    let (checked, remark) = match known {
        None => (
            "000000",
            "\n    // The picture is not known here, so its colours need only be defined.",
        ),
        Some(_) if is_deep || matches!(export.scope, Scope::Rgb) => ("ffffff", ""),
        Some(_) => ("fcfcfc", ""),
    };
    format!(
        "{remark}
    localparam [23:0] CHECKED_BITS = 24'h{checked};
    function [23:0] picture(input integer x, input integer y);
        picture = {};
    endfunction
",
        known.unwrap_or("0")
    )
}

/// The clocks, a reset as short as is allowed, the design, and a stream source if it takes one.
fn instance(export: &Export, ports: &[Port]) -> String {
    let reset_clocks = if export.control_hz.is_some() { 8 } else { 1 };
    let mut text = format!(
        "    reg clock = 0, reset = 1;
    always #10 clock = !clock;
    initial begin
        repeat ({reset_clocks}) @(posedge clock);
        #1 reset = 0;
    end
"
    );
    for port in ports {
        let value = match port.name.as_str() {
            "clock" | "reset" => continue,
            "control_clock" => {
                text +=
                    "    reg control_clock = 0;\n    always #13 control_clock = !control_clock;\n";
                continue;
            }
            "locked" => " = 1",
            "power_down" => " = 0",
            _ => "",
        };
        text += &format!("    wire [{}:0] {}{value};\n", port.width - 1, port.name);
    }
    let connections: Vec<String> = ports
        .iter()
        .map(|port| format!(".{0}({0})", port.name))
        .collect();
    text += &format!(
        "    {} dut (\n        {}\n    );\n\n",
        export.name,
        connections.join(",\n        ")
    );
    if let Some(data) = ports.iter().find(|port| port.name == "s_axis_tdata") {
        text += &format!(
            "    localparam STEP = {};
    integer beat_x = 0, beat_y = 0;
    assign s_axis_tdata = {{picture(beat_x + 1, beat_y), picture(beat_x, beat_y)}};
    assign s_axis_tvalid = 1, s_axis_tuser = beat_x == 0 && beat_y == 0, s_axis_tlast = beat_x + STEP == H_ACTIVE;
    always @(posedge clock) if (s_axis_tready) begin
        beat_x <= (beat_x + STEP) % H_ACTIVE;
        if (s_axis_tlast) beat_y <= (beat_y + 1) % V_ACTIVE;
    end
    always @(negedge clock) if (!reset && underflow !== 1'b0) fail(\"underflow\");

",
            data.width / 24
        );
    }
    text
}

const TIMING: &str = "    always @(negedge clock) if (!reset) begin
        if (de && (x !== at_x || y !== at_y)) fail(\"the position\");
        see(de, hsync, vsync, 24'd0);
        conclude(1);
    end
";

const RGB: &str = "    always @(negedge clock) if (!reset) begin
        see(de, hsync, vsync, {red, green, blue});
        conclude(1);
    end
";

/// Calls of `see_words`, left pixel first. `word` names the word of a lane before any inversion.
fn decode(design: &Design, word: impl Fn(Lane) -> String) -> String {
    let (lanes, options) = (design.panel().link().lvds_lanes(), design.options());
    let straight = |lane: &Lane| {
        format!(
            "{}{}",
            if options.invert.contains(lane) {
                "~"
            } else {
                ""
            },
            word(*lane)
        )
    };
    let mut calls = Vec::new();
    for channel in lanes.chunk_by(|a, b| a.channel() == b.channel()) {
        let mut words: Vec<String> = channel.iter().map(straight).collect();
        words.resize(5, "7'd0".into());
        calls.push(format!(
            "            if ({{{}}} !== 7'b1100011) fail(\"the clock lane\");\n            see_words({});\n",
            words[0],
            words[1..].join(", ")
        ));
    }
    if options.swap_channels {
        calls.reverse();
    }
    calls.concat()
}

/// Forces a short millisecond onto the sequencer at `power`, whose real one would take too long.
fn short_millisecond(power: &str, cycles: u32) -> String {
    format!(
        "    // The power delays count milliseconds, which are shortened here.
    integer ms_cycle = 0, ms = 0;
    always @(posedge {power}.clock) ms_cycle <= (ms_cycle + 1) % {cycles};
    always @(negedge {power}.clock)
        if (ms_cycle == {}) begin
            force {power}.millisecond.due = 1'b1;
            ms = ms + 1;
        end else force {power}.millisecond.due = 1'b0;

",
        cycles - 1
    )
}

/// `prefix` leads to the power pins, and `driven` says whether any lane is.
fn power_checks(design: &Design, prefix: &str, driven: &str) -> String {
    let power = design.panel().power();
    format!(
        "        if ({prefix}panel_power !== 1'b0 && ms < {}) fail(\"the off time\");
        if ({prefix}panel_power !== 1'b1 && ({driven}) !== 1'b0) fail(\"a lane, driven without VDD,\");
        if (!counting && {{{prefix}backlight_power, {prefix}backlight_pwm, {prefix}backlight_enable}} !== 3'd0)
            fail(\"the backlight, on before the picture,\");
",
        (power.vdd_fall_max_ms + power.off_time_ms).ceil()
    )
}

fn words(export: &Export, design: &Design) -> String {
    let lanes: Vec<String> = export
        .panel
        .link()
        .lvds_lanes()
        .iter()
        .map(Lane::to_string)
        .collect();
    format!(
        "{}    always @(negedge clock) if (!reset) begin\n{}        if (lanes_on) begin\n{}        end\n        \
         conclude(backlight_enable);\n    end\n",
        short_millisecond("dut.lvds_0.power", SHORT_MS),
        power_checks(design, "", &format!("|{{lanes_on, {}}}", lanes.join(", "))),
        decode(design, |lane| lane.to_string()),
    )
}

/// Drives the bench that `sim --board` uses, and finds words from the clock lane.
fn board(name: &str, target: &Target) -> String {
    let design = target.design();
    let bit_hz = target.pixel_clock_hz() / f64::from(design.pixels_per_clock()) * 7.0;
    let half_period = (1000.0 * bit_hz / 2.0 / target.board().oscillator_hz() as f64).round();
    let first_clock = design.options().invert.iter().any(|lane| lane.index() == 0);
    format!(
        "    reg fast = 0, oscillator = 0;
    always #1000 fast = !fast;
    always #{half_period} oscillator = !oscillator;
    wire [63:0] pins;
    {name}_bench bench (.fast(fast), .oscillator(oscillator), .stimulus(64'd0), .pins(pins));

{}    reg [6:0] bits [0:9];
    integer lane, slot = 0, driven_bits = 0;
    initial #500 forever begin
        #1000;
        for (lane = 0; lane < 10; lane = lane + 1) bits[lane] = {{bits[lane][5:0], pins[lane]}};
        driven_bits = |pins[19:0] ? driven_bits + 1 : 0;
        slot = (slot + 1) % 7;
        if (!counting && driven_bits < 21) slot = bits[0] === {}7'b1100011 ? 0 : slot;
{}        if (slot == 0 && driven_bits >= 21) begin
            if (|(pins[9:0] & pins[19:10])) fail(\"a pair\");
{}        end
        if (slot == 0) conclude(bench.backlight_enable);
    end
",
        short_millisecond(
            "bench.board.core.controller.supply",
            target
                .pace()
                .shortened(design.latency_seconds())
                .cycles_per_ms
        ),
        if first_clock { "~" } else { "" },
        power_checks(design, "bench.", "|pins[19:0]"),
        decode(design, |lane| format!("bits[{}]", lane.index())),
    )
}

/// A microsecond is 270 symbol times.
fn edp_board(name: &str, target: &Target) -> String {
    let (design, power) = (target.design(), target.design().panel().power());
    let cycles_per_ms = target
        .pace()
        .shortened(design.latency_seconds())
        .cycles_per_ms;
    format!(
        "    localparam US = 270_000, OFF_MS = {};
    reg fast = 0, oscillator = 0, hpd = 0;
    always #1000 fast = !fast;
    always #{} oscillator = !oscillator;
    {name}_bench bench (.fast(fast), .oscillator(oscillator), .stimulus({{57'd0, hpd, 6'd0}}));

{}{}",
        (power.vdd_fall_max_ms + power.off_time_ms).ceil(),
        (135e9 / target.board().oscillator_hz() as f64).round(),
        short_millisecond("bench.board.core.controller.supply", cycles_per_ms),
        include_str!("../../models/edp_testbench.v"),
    )
}
