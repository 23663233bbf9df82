//! Foreign descriptions, from bytes to a whole panel and back.

mod support;

use panelgen_panel::{Axis, Format, Link, Mapping, Overrides, Panel, catalog};
use support::{parse, random_panel};

const MODELINE: &str = "Modeline \"m\" 71.00 1280 1328 1360 1440 800 803 809 823 +hsync -vsync";

fn with(change: impl FnOnce(&mut Overrides), text: &str) -> Panel {
    let mut overrides = Overrides::default();
    change(&mut overrides);
    Panel::parse(text.as_bytes(), &overrides).unwrap()
}

#[test]
fn writing_and_reading_back_keeps_the_timing() {
    let mut random = fastrand::Rng::with_seed(4);
    for _ in 0..300 {
        let panel = random_panel(&mut random);
        for &(name, format) in Format::NAMED {
            let back = parse(panel.write(format).unwrap().bytes).unwrap();
            assert_eq!(back.timing(), panel.timing(), "{name}");
        }
    }
}

#[test]
fn a_panel_file_that_we_write_keeps_everything() {
    for panel in catalog() {
        assert_eq!(
            &parse(panel.write(Format::Toml).unwrap().bytes).unwrap(),
            panel
        );
    }
}

#[test]
fn a_hostile_name_stays_text() {
    let name = "\"; }; */ \\\n[[modes]]\nformat = 2 '''\"\"\" $(x) hactive = <1>; \u{1b}";
    let hd = &catalog()[0];
    let panel = Panel::new(name, hd.timing(), hd.link()).unwrap();
    for &(format_name, format) in Format::NAMED {
        let back = parse(panel.write(format).unwrap().bytes).unwrap();
        assert_eq!(back.timing(), hd.timing(), "{format_name}");
        assert!(format != Format::Toml || back.name() == name);
    }
}

#[test]
fn every_way_of_saving_text_reads_the_same() {
    let hd = &catalog()[0];
    let hex: String = hd
        .edid()
        .unwrap()
        .chunks(16)
        .map(|row| format!("{row:02x?}\n"))
        .collect();
    let [toml, modeline, dts] = [Format::Toml, Format::Modeline, Format::Dts]
        .map(|f| String::from_utf8(hd.write(f).unwrap().bytes).unwrap());
    for text in [toml, modeline, dts, hex] {
        let expected = parse(&text).unwrap().timing();
        let utf16 = |text: String, order: fn(u16) -> [u8; 2]| {
            text.encode_utf16().flat_map(order).collect::<Vec<u8>>()
        };
        for (name, bytes) in [
            ("BOM", format!("\u{feff}{text}").into_bytes()),
            (
                "colour codes",
                text.replace('\n', "\u{1b}[m\n\u{1b}[1;32m").into(),
            ),
            ("Markdown", format!("```\n{text}```\n").into()),
            ("CRLF", text.replace('\n', "\r\n").into()),
            ("upper case", text.to_uppercase().into()),
            ("non-breaking spaces", text.replace(' ', "\u{a0}").into()),
            (
                "Latin-1 spaces",
                text.bytes()
                    .map(|byte| if byte == b' ' { 0xa0 } else { byte })
                    .collect(),
            ),
            ("UTF-16", utf16(format!("\u{feff}{text}"), u16::to_le_bytes)),
            (
                "UTF-16 BE without BOM",
                utf16(text.clone(), u16::to_be_bytes),
            ),
        ] {
            assert_eq!(
                parse(bytes).map(|panel| panel.timing()),
                Ok(expected),
                "{name}\n{text}"
            );
        }
    }
}

#[test]
fn modelines_come_in_many_dresses() {
    let expected = parse(MODELINE).unwrap().timing();
    assert_eq!(
        expected.horizontal(),
        Axis::new(1280, 48, 32, 80).with_sync_active_high(true)
    );
    let other = "Modeline \"o\"x0.0 65.00 1024 1048 1184 1344 768 771 777 806 -hsync -vsync";
    for text in [
        "xrandr --newmode 1280 71,00 1280 1328 1360 1440 800 803 809 823 +HSync -VSync".to_owned(),
        MODELINE.replace(" 800", "\n   800"),
        MODELINE.replace(" +hsync", "\n+hsync"),
        format!("#{other}\n{MODELINE}"),
        format!("[ 1.0] {other} (48.4 kHz e)\n[ 1.0] {MODELINE} (49.3 kHz eP)\n{MODELINE}"),
        "[drm] Modeline \"1280x800\": 60 71000 1280 1328 1360 1440 800 803 809 823 0x48 0x9"
            .to_owned(),
    ] {
        assert_eq!(
            parse(&text).map(|panel| panel.timing()),
            Ok(expected),
            "{text}"
        );
    }

    let two = format!("{other}\n{MODELINE}");
    let question = parse(&two).unwrap_err();
    assert!(
        question.contains("1: 1024x768@60") && question.contains("--mode"),
        "{question}"
    );
    for choice in ["2", "1280x800@60"] {
        assert_eq!(
            with(|o| o.mode = Some(choice.into()), &two).timing(),
            expected
        );
    }
}

#[test]
fn a_sync_that_overruns_is_shortened() {
    let panel = parse(MODELINE.replace("1360", "1450")).unwrap();
    assert_eq!(
        panel.timing().horizontal(),
        Axis::new(1280, 48, 112, 0).with_sync_active_high(true)
    );
    assert!(panel.assumptions()[0].contains("overruns"));
}

#[test]
fn a_size_keeps_its_exact_width() {
    let open = |size| Panel::open(size, &Overrides::default()).unwrap().timing();
    assert_eq!(open("1280x800@60"), parse(MODELINE).unwrap().timing());
    assert_eq!(open("1366X768@60Hz").horizontal().active, 1366);
}

#[test]
fn a_known_edid_takes_the_rest_from_the_catalog() {
    for known in catalog() {
        let Some(edid) = known.edid() else { continue };
        let panel = parse(edid).unwrap();
        assert_eq!(
            (panel.link(), panel.connector(), panel.power()),
            (known.link(), known.connector(), known.power())
        );
        assert_eq!(panel.timing(), known.modes()[1].timing);
    }
}

#[test]
fn each_assumption_names_the_flag_that_changes_it() {
    let panel = parse("1920x1200@60").unwrap();
    assert_eq!(
        panel.link(),
        Link::Lvds {
            channels: 2,
            mapping: Mapping::Jeida18
        }
    );
    assert!(panel.connector().is_none());
    for flag in ["--link", "--channels", "--mapping", "--format toml"] {
        assert!(
            panel.assumptions().iter().any(|note| note.contains(flag)),
            "{flag}"
        );
    }
    let told = with(|o| o.channels = Some(1), "1920x1200@60");
    assert!(
        !told
            .assumptions()
            .iter()
            .any(|note| note.contains("channel"))
    );
}

#[test]
fn what_cannot_be_used_says_why() {
    for (input, complaint) in [
        (Vec::new(), "it is empty"),
        (vec![0xff; 256], "erased"),
        (b"Dear sir,".to_vec(), "Expected an EDID"),
        (format!("{MODELINE} Interlace").into(), "uses interlace"),
        (format!("{MODELINE} DoubleScan").into(), "uses doublescan"),
        (
            MODELINE.replace("1440", "99999999999").into(),
            "at most 16384",
        ),
        (MODELINE.replace("1328", "48").into(), "not porch widths"),
        (MODELINE[..40].into(), "copy the whole line"),
        (b"20000x100@60".to_vec(), "at most 16384"),
        (
            format!("format = 1\na = {}", "[".repeat(65)).into(),
            "more than 64 deep",
        ),
        (format!("/dts-v1/;\n/ {{{}", "a {".repeat(65)).into(), "64"),
        (b"format = 1\n\nnmae = \"x\"".to_vec(), "line 3"),
    ] {
        let error = parse(&input).unwrap_err();
        assert!(error.contains(complaint), "{error}");
    }
}

#[test]
fn mutated_descriptions_give_a_sound_panel_or_an_error() {
    let mut random = fastrand::Rng::with_seed(5);
    let (mut accepted, mut refused) = (0, 0);
    for _ in 0..60 {
        let panel = random_panel(&mut random);
        let mut samples: Vec<Vec<u8>> = Format::NAMED
            .iter()
            .map(|(_, format)| panel.write(*format).unwrap().bytes)
            .collect();
        samples.push(format!("{:02x?}", samples[3]).into());
        for sample in samples.iter().cycle().take(100) {
            let mut bytes = sample.clone();
            for _ in 0..random.usize(1..4) {
                let at = random.usize(..bytes.len());
                match random.u8(..4) {
                    0 => bytes[at] = random.u8(..),
                    1 => bytes.truncate(at + 1),
                    2 => bytes.insert(at, *random.choice(b"0123456789{}<>\"\n").unwrap()),
                    _ => bytes.extend_from_within(at..),
                }
            }
            let Ok(read) = parse(&bytes) else {
                refused += 1;
                continue;
            };
            accepted += 1;
            assert_eq!(
                parse(read.write(Format::Toml).unwrap().bytes).map(|p| p.timing()),
                Ok(read.timing())
            );
        }
    }
    assert!(
        accepted > 500 && refused > 500,
        "{accepted} accepted, {refused} refused"
    );
}

#[test]
fn a_table_may_have_its_addresses_last() {
    let hd = &catalog()[0];
    let rows = hd
        .edid()
        .unwrap()
        .iter()
        .enumerate()
        .map(|(at, byte)| format!("{byte} | {byte:08b} | {byte:02X} | {at:02X}\n"));
    assert_eq!(
        parse(rows.collect::<String>()).unwrap().timing(),
        hd.modes()[1].timing
    );
}
