//! Tells how a text file is encoded, from its first bytes.

use std::str::FromStr;

use encoding_rs::{SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// A text encoding, by any of its usual names: `utf-8`, `utf-16le`, `shift-jis`, `cp1252`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(pub(crate) &'static encoding_rs::Encoding);

/// A name that no encoding has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("no encoding has this name; try utf-8, utf-16le, shift-jis, cp1252, cp1251 or gbk")]
pub struct UnknownEncoding;

impl FromStr for Encoding {
    type Err = UnknownEncoding;

    fn from_str(name: &str) -> Result<Self, UnknownEncoding> {
        let name = if name.eq_ignore_ascii_case("cp932") { "shift-jis" } else { name };
        let encoding = encoding_rs::Encoding::for_label_no_replacement(name.as_bytes());
        encoding.map(Self).ok_or(UnknownEncoding)
    }
}

impl Encoding {
    /// The encoding that `head` shows. When in doubt it is UTF-8, in which the doubtful bytes
    /// become U+FFFD: a reader can then refuse just the values that it needs.
    pub(crate) fn of(head: &[u8]) -> Self {
        let zeros = |from| head.iter().skip(from).step_by(2).filter(|&&byte| byte == 0).count();
        Self(match (zeros(0), zeros(1)) {
            (even, odd) if odd > head.len() / 8 && odd > 4 * even => UTF_16LE,
            (even, odd) if even > head.len() / 8 && even > 4 * odd => UTF_16BE,
            _ if is_mostly_utf8(head) => UTF_8,
            _ => match (is_japanese(head), is_western(head)) {
                (true, false) => SHIFT_JIS,
                (false, true) => WINDOWS_1252,
                _ => UTF_8,
            },
        })
    }
}

fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut good, mut bad) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        good += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        bad += usize::from(!chunk.invalid().is_empty());
    }
    good >= bad
}

/// Valid Shift-JIS with a word in it. Western accents give only lone or rare characters.
fn is_japanese(bytes: &[u8]) -> bool {
    // The last byte may be half of a character.
    let (text, _) = SHIFT_JIS.decode_without_bom_handling(bytes);
    let text = text.strip_suffix(char::REPLACEMENT_CHARACTER).unwrap_or(&text);
    let kana = |c: char| matches!(c, '\u{3041}'..='\u{30FF}');
    let common = |c: char| {
        let mut utf8 = [0; 4];
        matches!(*SHIFT_JIS.encode(c.encode_utf8(&mut utf8)).0, [0x81..=0x98, _])
    };
    let mut pairs = text.chars().zip(text.chars().skip(1));
    !text.contains(char::REPLACEMENT_CHARACTER)
        && (text.contains(kana) || pairs.any(|(a, b)| common(a) && common(b)))
}

/// Accents, signs and punctuation among ASCII letters. Other scripts give long runs of high bytes.
fn is_western(bytes: &[u8]) -> bool {
    let usual =
        |&byte: &u8| matches!(byte, 0x80 | 0x84 | 0x85 | 0x91..=0x97 | 0x99 | 0x9C | 0xA0..);
    bytes.split(u8::is_ascii).all(|run| run.len() <= 3 && run.iter().all(usual))
}
