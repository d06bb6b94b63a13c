//! Splits text into rows and cells, whatever separates them, and reads the numbers in them.

pub mod label;

use std::ops::Range;

/// Only this many lines are looked at to find the separator and the header.
const SNIFFED_LINES: usize = 200;

#[derive(Clone, Debug)]
pub struct Row {
    pub bytes: Range<usize>,
    /// Trimmed, and without the empty ones at the end.
    pub cells: Vec<String>,
}

impl Row {
    fn is_data(&self) -> bool {
        self.cells.iter().filter(|cell| number(cell).or_else(|| clock_time_s(cell)).is_some()).count() >= 2
    }

    fn is_damaged_data(&self, columns: usize) -> bool {
        let numeric = |cell: &String| cell.contains(char::is_numeric) && !cell.contains(char::is_alphabetic);
        let could_be = self.cells.len() > 1 && !is_comment(&self.cells);
        could_be && (numeric(&self.cells[0]) || self.cells.len() == columns && self.cells.iter().any(numeric))
    }
}

#[derive(Clone, Copy, Debug)]
enum Separator {
    Byte(u8),
    Spaces,
}

pub struct Table<'a> {
    text: &'a str,
    separator: Separator,
    /// The rows before the data: titles, names and units.
    pub header: Vec<Row>,
    pub first: Row,
}

impl<'a> Table<'a> {
    /// Takes the separator that turns the most lines into rows of numbers. The comma comes late,
    /// so that it loses a tie in which it is a decimal mark.
    pub fn detect(text: &'a str) -> Option<Self> {
        let separators =
            [b';', b'\t', b'|', b','].map(Separator::Byte).into_iter().chain([Separator::Spaces]);
        let score = |&separator: &Separator| {
            rows(text, 0, separator).take(SNIFFED_LINES).filter(Row::is_data).count()
        };
        let separator = separators.rev().max_by_key(score)?;
        let mut header: Vec<Row> = rows(text, 0, separator).take(SNIFFED_LINES).collect();
        let mut first = header.iter().position(Row::is_data)?;
        // A first row with a bad cell is still data, and must not vanish into the header.
        while first > 0 && header[first - 1].is_damaged_data(header[first].cells.len()) {
            first -= 1;
        }
        let first = header.drain(first..).next()?;
        Some(Self { text, separator, header, first })
    }

    /// Of a line that is not in its text.
    pub fn cells(&self, line: &str) -> Vec<String> {
        split(line, self.separator)
    }

    pub fn line(&self, row: &Row) -> &str {
        &self.text[row.bytes.clone()]
    }

    pub fn data(&self) -> impl Iterator<Item = Row> {
        rows(self.text, self.first.bytes.start, self.separator).filter(|row| !is_comment(&row.cells))
    }
}

/// A spreadsheet's errors, such as `#N/A` and `#DIV/0!`, start like a comment, and must not hide their row.
pub fn is_comment(cells: &[String]) -> bool {
    let is_error = |name: &str| {
        let is_shouted = !name.contains(|c: char| c.is_lowercase() || c.is_whitespace());
        is_shouted && name.ends_with(['!', '?']) || ["N/A", "NV", "N/D", "N/B"].contains(&name)
    };
    cells.first().and_then(|first| first.strip_prefix('#')).is_some_and(|rest| !is_error(rest))
}

/// The rows that are not blank, from a byte on.
fn rows(text: &str, from: usize, separator: Separator) -> impl Iterator<Item = Row> {
    let lines = text[from..].split('\n').scan(from, |next, line| {
        let start = std::mem::replace(next, *next + line.len() + 1);
        Some((start..start + line.len(), line))
    });
    let rows = lines.map(move |(bytes, line)| Row { bytes, cells: split(line, separator) });
    rows.filter(|row| !row.cells.is_empty())
}

fn split(line: &str, separator: Separator) -> Vec<String> {
    let clean = |cell: &str| {
        cell.trim_matches(|c: char| c.is_whitespace() || "\"'\u{feff}\u{200b}".contains(c)).to_owned()
    };
    let mut cells: Vec<String> = match separator {
        Separator::Spaces => line.split_whitespace().map(clean).collect(),
        Separator::Byte(byte) if !line.contains('"') => line.split(char::from(byte)).map(clean).collect(),
        Separator::Byte(byte) => {
            let mut format = csv::ReaderBuilder::new();
            format.has_headers(false).delimiter(byte).buffer_capacity(256);
            let record = format.from_reader(line.as_bytes()).into_records().flatten().next();
            record.iter().flatten().map(clean).collect()
        }
    };
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    cells
}

/// A finite number with a decimal point or comma. If it has both, the first groups thousands.
pub fn number(cell: &str) -> Option<f64> {
    let parsed = cell.parse().or_else(|_| {
        let mut plain = cell.replace(['\u{a0}', '\u{202f}', '\u{2009}', '\''], "").replace('\u{2212}', "-");
        if let (Some(point), Some(comma)) = (plain.rfind('.'), plain.rfind(',')) {
            plain = plain.replace(if point < comma { '.' } else { ',' }, "");
        }
        plain.replace(',', ".").parse::<f64>()
    });
    parsed.ok().filter(|value| value.is_finite())
}

/// A time written as `h:mm:ss`. With one colon it could be hours or minutes, so that is no time.
pub fn clock_time_s(cell: &str) -> Option<f64> {
    let (hours, rest) = cell.split_once(':')?;
    let (minutes, seconds) = rest.split_once(':')?;
    Some(3_600.0 * number(hours)? + 60.0 * number(minutes)? + number(seconds)?)
}
