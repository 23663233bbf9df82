//! The forms in which a panel is written down.

pub(crate) mod panel_file;
