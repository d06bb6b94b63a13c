//! Reads a drive cycle from a table of times and speeds, as spreadsheets and the EPA write them.

mod header;

use std::ops::Range;

use super::Error;
use super::source::Source;
use super::table::{self, Row, Table};
use crate::driving::CycleSettings;
use crate::sim::check::{MAX_SPEED_MPS, MAX_TIME_S};
use header::Columns;

const MAX_LINE_BYTES: usize = 1 << 16;

/// What is wrong with a table, and where.
struct Fault {
    bytes: Range<usize>,
    cause: String,
    remedy: String,
}

impl Row {
    fn fault(&self, cause: impl Into<String>, remedy: impl Into<String>) -> Fault {
        Fault { bytes: self.bytes.clone(), cause: cause.into(), remedy: remedy.into() }
    }
}

/// Times in s, strictly rising, with speeds in m/s. There are at least two.
pub fn read(source: &Source, settings: &CycleSettings) -> Result<Vec<(f64, f64)>, Error> {
    samples(&source.text, settings)
        .map_err(|fault| Error::at(&source.name, &source.text, fault.bytes, fault.cause, fault.remedy))
}

fn samples(text: &str, settings: &CycleSettings) -> Result<Vec<(f64, f64)>, Fault> {
    if let Some(line) = text.split('\n').find(|line| line.len() > MAX_LINE_BYTES) {
        let start = text.find(line).unwrap_or(0);
        let (cause, remedy) =
            ("this line is longer than 64 kB".to_owned(), "put each sample on a line of its own".to_owned());
        return Err(Fault { bytes: start..start, cause, remedy });
    }
    let table = Table::detect(text).ok_or_else(|| Fault {
        bytes: 0..0,
        cause: "there are no rows of numbers".to_owned(),
        remedy: "write a header such as `time_s,speed_kmh`, then a time and a speed on each line".to_owned(),
    })?;
    let columns = Columns::identify(&table, settings)?;
    let mut samples: Vec<(f64, f64)> = Vec::new();
    for row in table.data() {
        if table.header.iter().any(|header| header.cells == row.cells) {
            continue;
        }
        let (time_s, speed_mps) = sample(&row, &columns)?;
        match samples.last() {
            Some(&last) if last == (time_s, speed_mps) => {}
            Some(&(last_s, _)) if time_s - last_s < 1e-6 => {
                let cause = format!("the time goes from {last_s} s to {time_s} s");
                return Err(row.fault(cause, "list one trip in rising time, without thousands separators"));
            }
            Some(_) if time_s - samples[0].0 > MAX_TIME_S => {
                return Err(
                    row.fault("the cycle lasts over 30 days", "name the time's unit, as in `time_ms`")
                );
            }
            _ => samples.push((time_s, speed_mps)),
        }
    }
    if samples.len() < 2 {
        return Err(table.first.fault("there is only one sample", "give at least two rows"));
    }
    Ok(samples)
}

fn sample(row: &Row, columns: &Columns) -> Result<(f64, f64), Fault> {
    if row.cells.len() > columns.count {
        let cause = format!("the row has {} cells, and the table {} columns", row.cells.len(), columns.count);
        return Err(row.fault(cause, "with decimal commas, separate the cells by semicolons or tabs"));
    }
    let cell = |index: usize| row.cells.get(index).map_or("", String::as_str);
    let unreadable = |what: &str, index: usize| {
        let cause = match cell(index) {
            "" => format!("the {what} is missing"),
            written => format!("the {what} `{written}` is not a number"),
        };
        row.fault(cause, "correct the row or remove it")
    };
    let time_s = table::clock_time_s(cell(columns.time))
        .or_else(|| Some(table::number(cell(columns.time))? * columns.time_unit_s))
        .ok_or_else(|| unreadable("time", columns.time))?;
    let speed = table::number(cell(columns.speed)).ok_or_else(|| unreadable("speed", columns.speed))?;
    let speed_mps = speed * columns.speed_unit.in_mps();
    if !(0.0..=MAX_SPEED_MPS).contains(&speed_mps) {
        let cause = format!("the speed {speed} is {speed_mps:.1} m/s");
        return Err(
            row.fault(cause, format!("keep speeds from 0 to {MAX_SPEED_MPS} m/s, and check the unit"))
        );
    }
    Ok((time_s, speed_mps))
}

#[cfg(test)]
mod tests;
