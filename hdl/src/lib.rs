//! Portable rust-hdl gateware for LCD panels.
