//! GPS logs: a table with a time, a latitude and a longitude on each row, of one vehicle or of many.

use chrono::{DateTime, NaiveDate, NaiveDateTime};

use super::spooler::{Sample, Spooler};
use super::text::Text;
use super::{Flaw, TraceSettings};
use crate::scenario::table::label::{Label, SPEED_UNITS};
use crate::scenario::table::{self, Table};

const HEADER_REMEDY: &str = "start with a header such as `time_s,node,lat_deg,lon_deg,speed_mps,heading_deg`";
const LATITUDE: &[&str] = &["lat", "latitude", "breite", "breitengrad"];
const LONGITUDE: &[&str] = &["lon", "lng", "long", "longitude", "länge", "längengrad"];
const VEHICLE: &[&str] = &["node", "vehicle", "veh", "car", "id", "device", "name"];
/// Beside one of those, the first words still mean a vehicle, and the second do not.
const OF_A_VEHICLE: &[&str] =
    &["no", "nr", "num", "number", "taxi", "bus", "truck", "track", "trip", "user", "unit"];
const OF_SOMETHING_ELSE: &[&str] =
    &["lane", "road", "street", "link", "edge", "segment", "cell", "row", "point", "record", "frame", "type"];
/// These make a column something other than the car's own speed or direction.
const DERIVED: &[&str] = &[
    "accel",
    "acceleration",
    "error",
    "accuracy",
    "limit",
    "vertical",
    "wind",
    "max",
    "avg",
    "average",
    "mean",
];
const DATE: &[&str] = &["date", "datum"];
/// What phones write for a speed or a heading that they do not know.
const UNKNOWN: f64 = -1.0;
const HEADING: &[&str] = &["heading", "bearing", "course"];
const MOMENT: &[&str] = &["datetime", "utc"];
/// As seconds of Unix time, this is past the year 5000.
const LARGEST_TIME_S: f64 = 1e11;

struct Columns {
    count: usize,
    time: usize,
    /// Of a time that is a plain number.
    time_unit_s: Option<f64>,
    date: Option<usize>,
    latitude: usize,
    longitude: usize,
    /// Those of `N/S` and `E/W`.
    hemispheres: [Option<usize>; 2],
    vehicle: Option<usize>,
    /// With its unit. One without a unit is not read, and speeds come from the positions.
    speed: Option<(usize, f64)>,
    heading: Option<usize>,
}

impl Columns {
    fn identify(table: &Table) -> Result<Self, Flaw> {
        let is_header = |row: &table::Row| row.cells.iter().any(|cell| Label::new(cell).has(LATITUDE));
        let at = table.header.iter().rposition(is_header);
        let rows = &table.header
            [at.ok_or_else(|| Flaw::new("no column is named as a latitude", HEADER_REMEDY))?..];
        // Names may have a row of units under them.
        let under =
            |index: usize| rows.get(1).and_then(|units| units.cells.get(index)).map_or("", String::as_str);
        let labels: Vec<Label> = rows[0]
            .cells
            .iter()
            .enumerate()
            .map(|(index, name)| Label::new(&format!("{name} {}", under(index))))
            .collect();
        let only = |what: &str, matches: &dyn Fn(&Label) -> bool| {
            let mut found = (0..labels.len()).filter(|&index| matches(&labels[index]));
            match (found.next(), found.next()) {
                (_, Some(_)) => Err(Flaw::new(
                    format!("several columns could be the {what}"),
                    "rename or remove all but one",
                )),
                (first, None) => Ok(first),
            }
        };
        let needed = |what: &str, matches: &dyn Fn(&Label) -> bool| {
            only(what, matches)?
                .ok_or_else(|| Flaw::new(format!("no column is named as a {what}"), HEADER_REMEDY))
        };
        let is_angle = |words: &'static [&str]| move |label: &Label| label.has(words) && !label.has(DERIVED);
        let is_date = |label: &Label| label.has(DATE) && !label.is_time();
        let time = needed("time", &|label| label.is_time() || label.has(MOMENT) && !is_date(label))?;
        let speed = only("speed", &|label| {
            label.is_speed() && label.unit(SPEED_UNITS).is_some() && !label.has(DERIVED)
        })?;
        let is_measure = |label: &Label| {
            label.is_speed() || [LATITUDE, LONGITUDE, HEADING].iter().any(|words| label.has(words))
        };
        let may_be_vehicle = |label: &Label| {
            label.has(VEHICLE) && !label.has(OF_SOMETHING_ELSE) && !is_measure(label) && !label.is_time()
        };
        let is_plain = |label: &Label| {
            label.0.split_whitespace().all(|word| VEHICLE.contains(&word) || OF_A_VEHICLE.contains(&word))
        };
        let vehicle = only("vehicle", &|label| may_be_vehicle(label) && is_plain(label))?;
        if let Some(index) = labels.iter().position(may_be_vehicle).filter(|_| vehicle.is_none()) {
            let cause = format!("it is unclear whether `{}` tells vehicles apart", rows[0].cells[index]);
            return Err(Flaw::new(cause, "rename it to `vehicle` if it does, or remove it"));
        }
        Ok(Self {
            count: labels.len(),
            time,
            time_unit_s: labels[time].time_unit_s(),
            latitude: needed("latitude", &is_angle(LATITUDE))?,
            longitude: needed("longitude", &is_angle(LONGITUDE))?,
            date: only("date", &is_date)?,
            hemispheres: [
                only("hemisphere", &|label| label.has(&["n s"]))?,
                only("hemisphere", &|label| label.has(&["e w", "ew"]))?,
            ],
            vehicle,
            speed: speed.and_then(|index| Some((index, labels[index].unit(SPEED_UNITS)?.in_mps()))),
            heading: only("heading", &|label| is_angle(HEADING)(label) && !label.has(&["rad"]))?,
        })
    }

    fn time_s(&self, cell: &str) -> Result<f64, Flaw> {
        let moment = || {
            let zoned = DateTime::parse_from_rfc3339(cell).map(|moment| moment.naive_utc());
            let plain = |_| {
                NaiveDateTime::parse_from_str(
                    &cell.replace('T', " ").replace(',', "."),
                    "%Y-%m-%d %H:%M:%S%.f",
                )
            };
            zoned.or_else(plain).ok().map(|moment| moment.and_utc().timestamp_micros() as f64 / 1e6)
        };
        let counted =
            || Some(table::number(cell)? * self.time_unit_s?).filter(|time_s| time_s.abs() < LARGEST_TIME_S);
        counted().or_else(|| table::clock_time_s(cell)).or_else(moment).ok_or_else(|| {
            let remedy = "write it as 2026-01-31T12:00:00.5Z, or as a number under `time_s` or `time_ms`";
            Flaw::new(format!("the time `{cell}` cannot be read, or its unit is unknown"), remedy)
        })
    }
}

/// From the first row's date to another's. A date that never changes need not be understood.
fn days_between(first: &str, date: &str) -> Result<f64, Flaw> {
    let read = |text: &str| {
        // Two digits would pass for a year.
        let is_year_first = text.find(['-', '/']) == Some(4);
        let format = if is_year_first { "%Y-%m-%d" } else { "%d.%m.%Y" };
        NaiveDate::parse_from_str(&text.replace('/', "-"), format).map_err(|_| {
            Flaw::new(
                format!("the order of day and month in `{text}` is unknown"),
                "write dates as 2026-01-31",
            )
        })
    };
    Ok(if first == date { 0.0 } else { (read(date)? - read(first)?).num_days() as f64 })
}

pub fn read(
    head: &str,
    text: &mut Text,
    settings: &TraceSettings,
    spooler: &mut Spooler,
) -> Result<(), Flaw> {
    let remedy = "name a file of SUMO's floating car data, an ns-2 mobility trace, or a GPS log as CSV";
    let table = Table::detect(head).ok_or_else(|| Flaw::new("there are no rows of numbers", remedy))?;
    let columns = Columns::identify(&table)?;
    for _ in head[..table.first.bytes.start].matches('\n') {
        text.next_line()?;
    }
    let mut first_date = None;
    while let Some(line) = text.next_line()? {
        let cells = table.cells(line);
        if cells.is_empty()
            || table::is_comment(&cells)
            || table.header.iter().any(|header| header.cells == cells)
        {
            continue;
        }
        if cells.len() > columns.count {
            let cause = format!("the row has {} cells, and the table {} columns", cells.len(), columns.count);
            return Err(Flaw::new(cause, "with decimal commas, separate the cells by semicolons or tabs"));
        }
        let cell = |index: usize| cells.get(index).map_or("", String::as_str);
        let number = |index: usize| {
            table::number(cell(index)).ok_or_else(|| {
                Flaw::new(format!("`{}` is not a number", cell(index)), "correct the row or remove it")
            })
        };
        let optional = |index: Option<usize>| {
            let given = index.filter(|&index| !cell(index).is_empty()).map(number).transpose();
            given.map(|value| value.filter(|&value| value != UNKNOWN))
        };
        let degrees = |index: usize, hemisphere: Option<usize>| {
            let is_negative = hemisphere.is_some_and(|side| matches!(cell(side), "S" | "s" | "W" | "w"));
            number(index).map(|degrees| if is_negative { -degrees.abs() } else { degrees })
        };
        let mut time_s = columns.time_s(cell(columns.time))?;
        if let Some(date) =
            columns.date.map(cell).filter(|_| table::clock_time_s(cell(columns.time)).is_some())
        {
            time_s +=
                86_400.0 * days_between(first_date.get_or_insert_with(|| date.to_owned()).as_str(), date)?;
        }
        let [north_south, east_west] = columns.hemispheres;
        let position = spooler
            .project(degrees(columns.latitude, north_south)?, degrees(columns.longitude, east_west)?)?;
        let speed_mps = optional(columns.speed.map(|speed| speed.0))?
            .zip(columns.speed)
            .map(|(speed, (_, unit))| speed * unit);
        let sample = Sample { time_s, position, speed_mps, bearing_deg: optional(columns.heading)? };
        spooler.add(columns.vehicle.map_or("0", cell), sample, settings.max_gap_s)?;
    }
    Ok(())
}
