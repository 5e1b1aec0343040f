//! Numbers as people write them: `1.5`, `1,5`, `1 234,5`, `1,234.5`, `９`.

/// Why some text gives no number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum NoNumber {
    Malformed,
    /// Such as `1,234`, where the mark may be decimal or group thousands.
    Ambiguous,
}

/// The mark that is known to be the decimal one in a column.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Marks(Option<char>);

impl Marks {
    /// By those of the column's `values` that leave no doubt, or else by the file's delimiter.
    pub fn of<'a>(delimiter: Option<u8>, values: impl Iterator<Item = &'a str>) -> Self {
        let (mut point, mut comma) = (false, false);
        for value in values.filter(|value| Self(None).parse(value).is_ok()) {
            let mark = decimal_mark(value);
            (point, comma) = (point || mark == Some('.'), comma || mark == Some(','));
        }
        Self(match (delimiter, point, comma) {
            (None, ..) | (_, true, false) | (Some(b','), false, false) => Some('.'),
            (_, false, true) | (Some(b';'), false, false) => Some(','),
            _ => None,
        })
    }

    pub fn parse(self, text: &str) -> Result<f64, NoNumber> {
        if let Ok(whole) = text.parse::<u32>() {
            return Ok(whole.into());
        }
        let text: String = text.chars().map(narrow).collect();
        let mark = decimal_mark(&text);
        let (whole, fraction) = mark.and_then(|m| text.split_once(m)).unwrap_or((&text, ""));
        let digits = whole.trim_start_matches(['-', '+']);
        let groups: Vec<_> = digits.split([',', '.', ' ', '\'']).collect();
        let leads = (1..=3).contains(&groups[0].len()) && !groups[0].starts_with('0');
        let is_group = |text: &str| text.len() == 3 && text.bytes().all(|b| b.is_ascii_digit());
        if groups.len() > 1 && !(leads && groups[1..].iter().all(|group| is_group(group))) {
            return Err(NoNumber::Malformed);
        }
        let sign = &whole[..whole.len() - digits.len()];
        let point = if mark.is_some() { "." } else { "" };
        match format!("{sign}{}{point}{fraction}", groups.concat()).parse::<f64>() {
            Ok(_) if groups.len() == 1 && leads && is_group(fraction) && mark != self.0 => {
                Err(NoNumber::Ambiguous)
            }
            Ok(number) if number.is_finite() => Ok(number),
            _ => Err(NoNumber::Malformed),
        }
    }
}

/// The last mark, unless it occurs twice and so groups thousands.
fn decimal_mark(text: &str) -> Option<char> {
    text.chars().rfind(|c| matches!(c, '.' | ',')).filter(|&mark| text.matches(mark).count() == 1)
}

/// The ASCII form of a full-width character, a minus sign or a typographic space.
pub(super) fn narrow(c: char) -> char {
    match c {
        '\u{FF01}'..='\u{FF5E}' => char::from((u32::from(c) - 0xFEE0) as u8),
        '\u{2212}' => '-',
        '\u{A0}' | '\u{2009}' | '\u{202F}' | '\u{3000}' => ' ',
        '\u{2019}' => '\'',
        _ => c,
    }
}
