//! A virtual LCD panel, and a Verilator runner that drives it.
//!
//! ```no_run
//! use panelgen_hdl::{Design, Options};
//! use panelgen_panel::{Overrides, Panel};
//! use panelgen_sim::Simulation;
//! use panelgen_toolchain::Toolchain;
//!
//! let design = Design::new(&Panel::open("hd", &Overrides::default())?, Options::default())?;
//! let report = Simulation::ideal(design).run(&Toolchain::new()?, "out/hd".as_ref())?;
//! assert!(report.passed);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bench;
mod error;
mod export;
mod fault;
mod frames;
mod generator;
mod live;
mod model;
mod netlist;
pub mod panel;
mod picture;
#[doc(hidden)]
mod receiver;
mod report;
#[doc(hidden)]
mod rig;
#[doc(hidden)]
mod serial;
mod simulation;
mod trace;

pub use error::Error;
pub use export::{Export, Stage};
pub use fault::Fault;
pub use generator::GeneratorCheck;
pub use live::Live;
pub use report::Report;
pub use simulation::Simulation;

/// What panelgen's tests and benchmarks build on. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::bench::{Bench, board_pins, stimulus};
    pub use crate::model::Model;
    pub use crate::picture::expected_picture;
    pub use crate::receiver::Receiver;
    pub use crate::rig::Rig;
}
