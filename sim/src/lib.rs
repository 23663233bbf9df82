//! A virtual LCD panel, and a Verilator runner that drives it.

pub mod panel;
