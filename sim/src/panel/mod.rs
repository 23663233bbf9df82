//! The virtual panel: an LVDS receiver that judges what is on the cable.
//!
//! It is written from the data sheets and shares no code with the gateware. A deserialiser turns
//! samples into pixels, a [`VideoChecker`] turns pixels into frames, and a power checker times
//! the control pins against the video.
//!
//! ```
//! use panelgen_panel::{Overrides, Panel};
//! use panelgen_sim::panel::{Setup, VirtualPanel};
//!
//! let hd = Panel::open("hd", &Overrides::default())?;
//! let mut panel = VirtualPanel::new(&hd, Setup::new(504e6))?;
//! panel.feed(&[0; 1000]);
//! assert!(panel.take_frame().is_none());
//! assert!(!panel.finish().passed(), "a dead cable does not pass");
//! # Ok::<(), panelgen_panel::Error>(())
//! ```

mod ddc;
mod deserialiser;
pub mod edp;
mod findings;
mod frame;
mod gauge;
pub mod pins;
mod power;
mod pwm;
mod receiver;
mod sync;
mod video;
mod word;

#[doc(hidden)]
pub use ddc::{DdcFault, Eeprom};
pub use findings::{Check, Findings, Measured};
pub use frame::Frame;
pub use receiver::{Setup, Status, VirtualPanel};
pub use video::VideoChecker;
