//! The 8b/10b encoder against LiteX's.

use panelgen_hdl::internal::Encoder;
use rust_hdl::prelude::*;
use std::process::Command;

/// BS, BE, FS, FE, SS, SE, SR and BF.
const CONTROLS: [u32; 8] = [0x1bc, 0x1fb, 0x1fe, 0x1f7, 0x15c, 0x1fd, 0x11c, 0x17c];

fn ours(symbols: &[u32]) -> Vec<u32> {
    let (mut encoder, mut codes) = (Encoder::default(), Vec::new());
    for pair in symbols.chunks(2) {
        for (input, symbol) in encoder.symbols.iter_mut().zip(pair) {
            input.next = symbol.to_bits();
        }
        for level in [false, true] {
            encoder.clock.next = level.into();
            assert!(simulate(&mut encoder, 100));
        }
        let word = encoder.codes.val().index() as u32;
        codes.extend([word & 0x3ff, word >> 10]);
    }
    codes
}

#[test]
fn every_symbol_is_coded_as_litex_codes_it_at_both_disparities() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut symbols: Vec<u32> = (0..20).flat_map(|_| (0..256).chain(CONTROLS)).collect();
    random.shuffle(&mut symbols);
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/outside/litex_codes.py");
    // Each encoder starts at a disparity of its own: one K28.5 more turns LiteX's round.
    let theirs = [0, 1].map(|turns| {
        let words = [0x1bc]
            .repeat(turns)
            .into_iter()
            .chain(symbols.clone())
            .map(|symbol: u32| symbol.to_string());
        let output = Command::new("python3")
            .arg(script)
            .args(words)
            .output()
            .unwrap();
        assert!(
            output.status.success(),
            "{}",
            String::from_utf8_lossy(&output.stderr)
        );
        let codes = String::from_utf8(output.stdout).unwrap();
        codes
            .lines()
            .skip(turns + 2)
            .map(|code| code.parse().unwrap())
            .collect::<Vec<u32>>()
    });
    let ours = ours(&symbols);
    let agreeing = theirs.iter().filter(|theirs| **theirs == ours[2..]);
    assert_eq!(
        agreeing.count(),
        1,
        "{:?} {:?}",
        &ours[..12],
        &theirs[0][..12]
    );
    let distinct: std::collections::BTreeSet<_> = ours[2..].iter().collect();
    // 72 bytes have one code for both disparities.
    assert_eq!(distinct.len(), 2 * (256 + CONTROLS.len()) - 72);
}
