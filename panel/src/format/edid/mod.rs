//! edid
