//! Numbers as they are written in different countries.

/// The decimal mark. The other of the two may group thousands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mark {
    Point,
    Comma,
}

/// What a column's cells show about their decimal mark, by the first row to
/// show each thing. Arrays are indexed by [`Mark`].
#[derive(Clone, Copy, Default)]
pub(super) struct Evidence {
    /// A cell that is no number.
    pub(super) text: Option<usize>,
    pub(super) any_number: bool,
    /// A cell that is a number with this mark only: `1.5`, `1,5`.
    pub(super) only: [Option<usize>; 2],
    /// One of those that also groups thousands: `1,234.5`, `1.234,5`.
    pub(super) grouped: [bool; 2],
    /// A cell in which this mark could as well group thousands: `1.234`, `1,234`.
    pub(super) doubtful: [Option<usize>; 2],
}

impl Evidence {
    pub(super) fn add(&mut self, row: usize, cell: &str) {
        if is_missing(cell) {
            return;
        }
        let mut note = |mark: Mark, other: char| {
            self.only[mark as usize].get_or_insert(row);
            self.grouped[mark as usize] |= cell.contains(other);
        };
        match (parse(cell, Mark::Point), parse(cell, Mark::Comma)) {
            (None, None) => {
                self.text.get_or_insert(row);
                return;
            }
            (Some(_), None) => note(Mark::Point, ','),
            (None, Some(_)) => note(Mark::Comma, '.'),
            (Some(a), Some(b)) if a == b => {}
            _ => {
                self.doubtful[usize::from(cell.contains(','))].get_or_insert(row);
            }
        }
        self.any_number = true;
    }
}

/// Whether a cell among numbers stands for no value.
pub(crate) fn is_missing(cell: &str) -> bool {
    const WORDS: [&str; 14] = [
        "", "n/a", "#n/a", "na", "n.a.", "<na>", "nan", "-nan", "null", "none", "-", "–", "—", ".",
    ];
    WORDS.iter().any(|word| word.eq_ignore_ascii_case(cell))
}

pub(crate) fn is_number(cell: &str) -> bool {
    parse(cell, Mark::Point)
        .or_else(|| parse(cell, Mark::Comma))
        .is_some()
}

/// Whether reading a cell as a number would lose part of it, as with `007`.
pub(super) fn is_code(cell: &str) -> bool {
    cell.bytes().all(|byte| byte.is_ascii_digit())
        && cell.len() > 1
        && (cell.starts_with('0') || !cell.parse::<u64>().is_ok_and(|n| n as f64 as u64 == n))
}

pub(super) fn parse(cell: &str, mark: Mark) -> Option<f64> {
    let (decimal, group) = if mark == Mark::Point {
        ('.', ',')
    } else {
        (',', '.')
    };
    let groups = [group, ' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];
    let plain = |text: &str| text.parse().ok().filter(|value: &f64| !value.is_nan());
    if !cell.contains(group)
        && let Some(value) = plain(cell)
    {
        return Some(value);
    }
    let (sign, digits) = match cell.strip_prefix(['-', '−', '–']) {
        Some(digits) => (-1.0, digits),
        None => (1.0, cell.strip_prefix('+').unwrap_or(cell)),
    };
    let (whole, fraction) = digits.split_once(decimal).unwrap_or((digits, ""));
    if !digits.starts_with(|c: char| c.is_ascii_digit() || c == decimal)
        || fraction.contains(groups)
    {
        return None;
    }
    if let Some((first, rest)) = whole.split_once(groups) {
        let three = |part: &str| part.len() == 3 && part.bytes().all(|b| b.is_ascii_digit());
        if first.len() > 3 || first.starts_with('0') || !rest.split(groups).all(three) {
            return None;
        }
    }
    plain(
        &digits
            .replace(groups, "")
            .replace(decimal, ".")
            .replace('−', "-"),
    )
    .map(|value| sign * value)
}
