//! LVDS: words from pixels, and bits from words.

pub mod pipeline;
pub mod serialiser;
pub mod words;
