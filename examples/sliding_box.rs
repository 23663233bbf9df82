//! A moving picture in rust-hdl, simulated on a board: `cargo run --example sliding_box`.
//!
//! `target.build(...)` would make its bitstream instead.

use panelgen_bsp::{Board, Target};
use panelgen_hdl::{Design, Options, PixelSource};
use panelgen_panel::{Overrides, Panel};
use panelgen_sim::{Report, Simulation};
use panelgen_toolchain::Toolchain;
use rust_hdl::prelude::*;
use std::{error::Error, path::Path};

/// An orange box on blue, which slides 4 pixels a frame.
#[derive(LogicBlock, Default)]
struct SlidingBox {
    clock: Signal<In, Clock>,
    x: Signal<In, Bits<14>>,
    y: Signal<In, Bits<14>>,
    frame: Signal<In, Bits<16>>,
    red: Signal<Out, Bits<8>>,
    green: Signal<Out, Bits<8>>,
    blue: Signal<Out, Bits<8>>,
    left: Signal<Local, Bits<14>>,
    in_box: DFF<Bit>,
}

impl Logic for SlidingBox {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, in_box);
        self.left.next = bit_cast::<14, 8>(self.frame.val().get_bits::<8>(0)) << 2;
        self.in_box.d.next =
            ((self.x.val() - self.left.val()) < 200) & ((self.y.val() - 300) < 200);
        self.red.next = 0.into();
        self.green.next = 0.into();
        self.blue.next = 130.into();
        if self.in_box.q.val() {
            self.red.next = 255.into();
            self.green.next = 130.into();
            self.blue.next = 0.into();
        }
    }
}

fn simulate_into(out: &Path) -> Result<Report, Box<dyn Error>> {
    let mut options = Options::default();
    // One register lies between the position and the colour.
    options.source = Some(PixelSource::from_block(SlidingBox::default(), 1)?);
    let design = Design::new(&Panel::open("hd", &Overrides::default())?, options)?;
    let target = Target::new(design, Board::open("ulx3s-25f")?)?;
    Ok(Simulation::on_board(target).run(&Toolchain::new()?, out)?)
}

fn main() -> Result<(), Box<dyn Error>> {
    let report = simulate_into("out/sliding-box".as_ref())?;
    println!("passed: {}; pictures: {:?}", report.passed, report.frames);
    Ok(())
}

#[test]
fn the_box_slides() {
    let out = tempfile::tempdir().unwrap();
    let report = simulate_into(out.path()).unwrap();
    assert!(report.passed);
    for (path, left) in report.frames.iter().zip([0, 4]) {
        let file = std::io::Cursor::new(std::fs::read(path).unwrap());
        let mut rgb = vec![0; 1366 * 768 * 3];
        png::Decoder::new(file)
            .read_info()
            .unwrap()
            .next_frame(&mut rgb)
            .unwrap();
        let orange: Vec<usize> = (0..1366)
            .filter(|x| rgb[3 * (1366 * 400 + x)] == 255)
            .collect();
        assert_eq!(orange, Vec::from_iter(left..left + 200));
    }
}
