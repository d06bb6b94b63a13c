//! Finds the columns of time and speed, and their units, from the words above them.

use super::Fault;
use crate::driving::{CycleSettings, SpeedUnit};
use crate::scenario::table::label::{Label, SPEED_UNITS, SPEED_WORDS, TIME_WORDS};
use crate::scenario::table::{Row, Table};

const UNIT_REMEDY: &str = "name it in the header as mph, km/h or m/s, or set the platoon's \
                           `cycle.speed_unit` to Mph, Kmh or Mps";

pub struct Columns {
    pub count: usize,
    pub time: usize,
    pub time_unit_s: f64,
    pub speed: usize,
    pub speed_unit: SpeedUnit,
}

impl Columns {
    pub fn identify(table: &Table, settings: &CycleSettings) -> Result<Self, Fault> {
        let (row, labels) = labels(table);
        let only = |what: &str, remedy: &str, matches: &dyn Fn(&Label) -> bool| {
            let found: Vec<usize> = (0..labels.len()).filter(|&index| matches(&labels[index])).collect();
            match found[..] {
                [] => Ok(None),
                [index] => Ok(Some(index)),
                _ => Err(row.fault(format!("{} columns could be the {what}", found.len()), remedy)),
            }
        };
        let choose = "name the one to use in the platoon's `cycle.speed_column`";
        let speed = match &settings.speed_column {
            Some(name) => {
                let wanted = Label::new(name);
                let named = only("speed", choose, &|label| label.0 == wanted.0)?;
                Some(named.ok_or_else(|| row.fault(format!("no column is called `{name}`"), choose))?)
            }
            None => only("speed", choose, &Label::is_speed)?,
        };
        let rename = "call one column `time_s`, and no other by a name for time";
        let time = only("time", rename, &Label::is_time)?;
        let (time, speed) = match (time, speed, labels.len()) {
            (Some(time), Some(speed), _) if time != speed => (time, speed),
            (Some(time), None, 2) => (time, 1 - time),
            (None, None, 2) => (0, 1),
            (None, Some(speed), 2) => (1 - speed, speed),
            (_, None, _) => return Err(row.fault("no column is named as a speed", choose)),
            _ => return Err(row.fault("no column is named as a time", rename)),
        };
        let time_unit_s = labels[time].time_unit_s().ok_or_else(|| {
            row.fault(
                "the unit of time is unknown",
                "call the column `time_s`, `time_ms`, `time_min` or `time_h`",
            )
        })?;
        let speed_unit = match (labels[speed].unit(SPEED_UNITS), settings.speed_unit) {
            (Some(named), Some(set)) if named != set => {
                let cause = format!("the header says {named:?}, and `cycle.speed_unit` says {set:?}");
                return Err(row.fault(cause, "remove `cycle.speed_unit`, or correct the header"));
            }
            (named, set) => {
                named.or(set).ok_or_else(|| row.fault("the unit of speed is unknown", UNIT_REMEDY))?
            }
        };
        Ok(Self { count: labels.len(), time, time_unit_s, speed, speed_unit })
    }
}

/// The row to blame, and a label for each column.
fn labels<'a>(table: &'a Table) -> (&'a Row, Vec<Label>) {
    let blank = vec![Label::default(); table.first.cells.len()];
    // Rules of dashes are not headers, and comments are only when nothing else is.
    let wordy = || table.header.iter().rev().filter(|row| table.line(row).contains(char::is_alphabetic));
    let commented = wordy().all(|row| table.line(row).starts_with('#'));
    let mut rows = wordy().filter(|row| commented || !table.line(row).starts_with('#'));
    let Some(last) = rows.next() else { return (&table.first, blank) };
    let of_row = |row: &Row| row.cells.iter().map(|cell| Label::new(cell)).collect::<Vec<Label>>();

    // Names may have a row of units under them.
    let is_unit = |label: &Label| {
        label.0.split_whitespace().count() <= 3 && !label.has(TIME_WORDS) && !label.has(SPEED_WORDS)
    };
    if let Some(names) = rows.next().filter(|names| of_row(names).iter().any(|label| label.has(SPEED_WORDS)))
        && names.cells.len() >= blank.len()
        && of_row(last).iter().all(is_unit)
    {
        let unit = |index: usize| last.cells.get(index).map_or("", String::as_str);
        let joined = names
            .cells
            .iter()
            .enumerate()
            .map(|(index, name)| Label::new(&format!("{name} {}", unit(index))));
        return (last, joined.collect());
    }
    // The EPA's header is one cell, and in a table set with spaces a name can be several.
    let whole = Label::new(table.line(last));
    if blank.len() == 2
        && (last.cells.len() < 2
            || !of_row(last).iter().any(|label| label.unit(SPEED_UNITS).is_some() && label.has(SPEED_WORDS)))
        && last.cells.len() != 2
        && let Some(at) = SPEED_WORDS.iter().filter_map(|word| whole.0.find(&format!(" {word} "))).min()
        && let (time, speed) = (Label(whole.0[..=at].to_owned()), Label(whole.0[at..].to_owned()))
        && time.has(TIME_WORDS)
    {
        return (last, vec![time, speed]);
    }
    if last.cells.len() < 2 { (last, blank) } else { (last, of_row(last)) }
}
