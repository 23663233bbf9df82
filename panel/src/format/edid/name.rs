//! The model name, which panels keep in several places.

pub(super) const PRODUCT_NAME: u8 = 0xfc;
const FREE_TEXT: u8 = 0xfe;

pub(super) fn read(base: &[u8], descriptors: &[[u8; 18]]) -> String {
    let texts = |tag: u8| {
        let tagged = descriptors.iter().filter(move |d| d[..4] == [0, 0, 0, tag]);
        tagged.filter_map(|descriptor| text(&descriptor[5..]))
    };
    texts(PRODUCT_NAME)
        .next()
        .or_else(|| likeliest_model(texts(FREE_TEXT)))
        .unwrap_or_else(|| maker_and_product(base))
}

/// Makers' names have one digit at most, as in "CSOT T3".
pub(super) fn likeliest_model(texts: impl Iterator<Item = String>) -> Option<String> {
    let digits = |text: &String| text.bytes().filter(u8::is_ascii_digit).count();
    texts
        .filter(|text| digits(text) >= 2)
        .max_by_key(|text| digits(text).min(3))
}

/// Dell's panels put a part number and a revision byte first, so the last printable run counts.
fn text(field: &[u8]) -> Option<String> {
    let line = field.split(|&byte| byte == b'\n').next()?;
    line.rsplit(|byte| !(b' '..=b'~').contains(byte))
        .map(|run| String::from_utf8_lossy(run.trim_ascii()).into_owned())
        .find(|run| !run.is_empty())
}

fn maker_and_product(base: &[u8]) -> String {
    let maker = u16::from_be_bytes([base[8], base[9]]);
    let letter = |shift: u16| match (maker >> shift & 31) as u8 {
        number @ 1..=26 => char::from(b'@' + number),
        _ => 'X',
    };
    let product = u16::from_le_bytes([base[10], base[11]]);
    format!("{}{}{}{product:04X}", letter(10), letter(5), letter(0))
}
