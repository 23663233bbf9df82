//! The bitstream itself, turned back into Verilog by IceStorm and run in real time.

use crate::support::*;
use panelgen_bsp::{Board, Target};
use panelgen_panel::{Overrides, Panel};
use panelgen_sim::{
    Simulation,
    internal::{Bench, expected_picture},
};
use panelgen_toolchain::Tool;
use std::process::Command;

/// icebox_vlog declares its ports again as wires, which is legal only after an old-style header.
fn with_old_style_ports(verilog: &str) -> String {
    let (header, body) = verilog.split_once(");").unwrap();
    let (module, ports) = header.split_once('(').unwrap();
    let names = ports
        .replace("input ", "")
        .replace("output ", "")
        .replace("inout ", "");
    format!("{module}({names});\n{};{body}", ports.replace(',', ";"))
}

fn assert_bitstream_lights(panel: &Panel) {
    let target = Target::new(design(panel, "coords"), Board::open("alchitry-cu").unwrap()).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let build = target.build(&tools(), folder.path()).unwrap();
    assert!(build.bitstream.is_some(), "{:?}", build.clocks);
    tools()
        .run(
            Tool::Iceunpack,
            &["panelgen.bin", "unpacked.asc"],
            folder.path(),
            "unpack.log",
        )
        .unwrap();
    let decompiled = Command::new("icebox_vlog")
        .args([
            "-s",
            "-n",
            "panelgen",
            "-d",
            "cb132",
            "-p",
            "panelgen.pcf",
            "unpacked.asc",
        ])
        .current_dir(folder.path())
        .output()
        .expect("this test needs icebox_vlog, from IceStorm");
    assert!(
        decompiled.status.success(),
        "{}",
        String::from_utf8_lossy(&decompiled.stderr)
    );

    let bench = Bench::around(&target).source(
        "panelgen.v",
        &with_old_style_ports(&String::from_utf8(decompiled.stdout).unwrap()),
    );
    let mut rig = Simulation::on_board(target)
        .real_time(true)
        .rig(bench.start(&tools(), None).unwrap())
        .unwrap();
    let expected = expected_picture("coords", panel, 0).unwrap();
    let deadline = (panel.power().cycle_ms() * 1e-3 + 0.1) * rig.model.ticks_per_second();
    while rig.panel.status().pwm_periods < 2 || rig.panel.status().frames == 0 {
        assert!((rig.model.ticks() as f64) < deadline, "the panel never lit");
        rig.step(u64::MAX, 0).unwrap();
        while let Some(frame) = rig.panel.take_frame() {
            assert!(frame.rgb == expected, "the picture is wrong");
        }
    }
    // Powering down takes a second of holding the button, too long at gate level.
    assert_eq!(failures(&rig.finish().checks), ["power down"]);
}

fn open(name: &str) -> Panel {
    Panel::open(name, &Overrides::default()).unwrap()
}

#[test]
fn a_bitstream_with_short_delays_shows_every_pixel() {
    assert_bitstream_lights(&open("hd+").with_power(brisk_power()).unwrap());
}

#[test]
#[ignore = "takes minutes; scripts/bench runs it"]
fn the_catalog_s_bitstreams_show_every_pixel() {
    for name in ["hd", "hd+", "fhd"] {
        assert_bitstream_lights(&open(name));
    }
}
