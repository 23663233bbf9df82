//! Symbols before 8b/10b: a byte, with bit 8 set for a control symbol.

use rust_hdl::prelude::*;

pub const BS: u64 = 0x1bc;
pub const BE: u64 = 0x1fb;
pub const FS: u64 = 0x1fe;
pub const FE: u64 = 0x1f7;
pub const SS: u64 = 0x15c;
pub const SE: u64 = 0x1fd;
pub const SR: u64 = 0x11c;
pub const BF: u64 = 0x17c;

pub fn constant(symbol: u64) -> Constant<Bits<9>> {
    Constant::new(symbol.to_bits())
}
