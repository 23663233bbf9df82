//! The forms in which a panel is written down.

pub(crate) mod dts;
pub(crate) mod edid;
pub(crate) mod found;
pub(crate) mod panel_file;
