//! The built-in panels.

use crate::{Error, Panel, format::panel_file, text::choose};
use std::sync::LazyLock;

const FILES: [&str; 6] = [
    include_str!("../catalog/b140xw03-v1.toml"),
    include_str!("../catalog/b156xtn03.2.toml"),
    include_str!("../catalog/b140rtn01.0.toml"),
    include_str!("../catalog/fhd.toml"),
    include_str!("../catalog/b140han01.0.toml"),
    include_str!("../catalog/b156htn03.8.toml"),
];

/// Every built-in panel, in its default mode.
pub fn catalog() -> &'static [Panel] {
    static PANELS: LazyLock<Vec<Panel>> = LazyLock::new(|| {
        let read = |text: &str| panel_file::read(text).expect("the catalog is valid");
        FILES.map(read).into()
    });
    &PANELS
}

pub(crate) fn find(name: &str) -> Result<&'static Panel, Error> {
    let named = catalog().iter().flat_map(|panel| {
        let names = panel.aliases.iter().chain([&panel.name]);
        names.map(move |name| (name, panel))
    });
    choose("panel", name, named)
}
