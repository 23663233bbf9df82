//! The `panelgen` command.

fn main() {}
