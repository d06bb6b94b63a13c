//! The folder of `convoy run --out`: tidy CSV series, the summary and the resolved scenario.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::quoting::cell;
use crate::driving::Mode;
use crate::metrics::{Losses, Summary};
use crate::radio::{Access, Burst, BurstLog, Tech};
use crate::scenario::Scenario;
use crate::sim::{
    Alert, CONTROL_PERIOD, CarId, Error, Event, EventKind, Manoeuvre, Progress, Reason, SimTime,
};
use crate::simulation::Simulation;

const SCENARIO: &str = "scenario.ron";
const SUMMARY: &str = "summary.json";
const CARS: &str = "cars.csv";
const EVENTS: &str = "events.csv";
const BURSTS: &str = "bursts.csv";
const DELIVERY: &str = "pdr_by_distance.csv";
/// The first line of the resolved scenario, which marks the folder as one that may be rewritten.
const MARK: &str = "// Resolved by `convoy run --out`, which rewrites this folder's results on each run.\n";

pub fn summary_json(summary: &impl Serialize) -> String {
    serde_json::to_string_pretty(summary).expect("a summary is plain data with named keys") + "\n"
}

/// Series are streamed, so memory does not grow with the run.
pub struct ResultsFolder {
    folder: PathBuf,
    cars: Series,
    events: Series,
    /// In a single domain.
    bursts: Option<Series>,
    busy: SimTime,
    bursts_seen: u64,
    bursts_intact: u64,
}

#[derive(Serialize)]
struct BurstRow {
    start_s: f64,
    duration_s: f64,
    intact: bool,
    senders: String,
    waiting: usize,
    /// These two are since the start of the run.
    cbr: f64,
    success_per_burst: f64,
}

#[derive(Default, Serialize)]
#[serde(rename_all = "snake_case")]
enum EventName {
    #[default]
    Command,
    Collision,
    RanOffRoad,
    Hazard,
    Caution,
    ForwardAlert,
    BlindSpotAlert,
    HitPedestrian,
    Attached,
    HandedOver,
    Warned,
    FellBack,
    Reconnected,
    CutIn,
    NoCutIn,
    TowedAway,
    Split,
    Arrived,
    Removed,
    Began,
    Completed,
    Cancelled,
    Aborted,
    Application,
}

const EVENT_COLUMNS: [&str; 10] =
    ["time_s", "event", "car", "other_car", "command", "manoeuvre", "reason", "unit", "application", "text"];

/// In the order of the columns.
#[derive(Default, Serialize)]
struct EventRow {
    time_s: f64,
    event: EventName,
    car: Option<CarId>,
    other_car: Option<CarId>,
    command: Option<String>,
    manoeuvre: Option<Manoeuvre>,
    reason: Option<Reason>,
    unit: Option<usize>,
    application: Option<String>,
    text: Option<String>,
}

fn event_row(event: &Event) -> EventRow {
    let row = |name, other_car| EventRow {
        time_s: event.at.secs(),
        event: name,
        car: Some(event.car),
        other_car,
        ..EventRow::default()
    };
    match event.kind {
        EventKind::Collision { with } => row(EventName::Collision, Some(with)),
        EventKind::RanOffRoad => row(EventName::RanOffRoad, None),
        EventKind::Hazard => row(EventName::Hazard, None),
        EventKind::Alert { alert: Alert::Forward, about } => row(EventName::ForwardAlert, Some(about)),
        EventKind::Alert { alert: Alert::BlindSpot, about } => row(EventName::BlindSpotAlert, Some(about)),
        EventKind::Caution => row(EventName::Caution, None),
        EventKind::HitPedestrian { .. } => row(EventName::HitPedestrian, None),
        EventKind::Attached { unit } => EventRow { unit: Some(unit), ..row(EventName::Attached, None) },
        EventKind::HandedOver { unit } => EventRow { unit: Some(unit), ..row(EventName::HandedOver, None) },
        EventKind::Warned { by, .. } => row(EventName::Warned, Some(by)),
        EventKind::WarnedFromRoadside { .. } => row(EventName::Warned, None),
        EventKind::FellBack => row(EventName::FellBack, None),
        EventKind::Reconnected => row(EventName::Reconnected, None),
        EventKind::CutIn { by } => row(EventName::CutIn, Some(by)),
        EventKind::TowedAway => row(EventName::TowedAway, None),
        EventKind::NoCutIn => row(EventName::NoCutIn, None),
        EventKind::Application { ref application, unit, ref text } => EventRow {
            car: unit.is_none().then_some(event.car),
            unit,
            application: Some(application.clone()),
            text: Some(cell(text)),
            ..row(EventName::Application, None)
        },
        EventKind::Arrived => row(EventName::Arrived, None),
        EventKind::Removed => row(EventName::Removed, None),
        EventKind::Split => row(EventName::Split, None),
        EventKind::Manoeuvre(what, progress) => {
            let (name, reason) = match progress {
                Progress::Began => (EventName::Began, None),
                Progress::Completed => (EventName::Completed, None),
                Progress::Cancelled(reason) => (EventName::Cancelled, Some(reason)),
                Progress::Aborted(reason) => (EventName::Aborted, Some(reason)),
            };
            EventRow { manoeuvre: Some(what), reason, ..row(name, None) }
        }
    }
}

impl ResultsFolder {
    /// Replaces the results of an earlier run, and never a file that something else wrote.
    pub fn create(folder: &Path, scenario: &Scenario) -> Result<Self, Error> {
        fs::create_dir_all(folder).map_err(|error| Error::unwritable(folder, error))?;
        let paths = [SCENARIO, SUMMARY, CARS, EVENTS, BURSTS, DELIVERY].map(|name| folder.join(name));
        let ours = fs::read_to_string(&paths[0]).is_ok_and(|text| text.starts_with(MARK));
        for path in paths.iter().filter(|path| path.exists()) {
            if !ours {
                let cause = "this file is in the way, and is not from an earlier `convoy run --out`";
                return Err(Error::new(path.display(), cause, "move it, or choose another folder"));
            }
            // If this run is cut short, no old summary may stand beside its series.
            fs::remove_file(path).map_err(|error| Error::unwritable(path, error))?;
        }
        write(&paths[0], &format!("{MARK}{}", scenario.to_ron()))?;
        let mut events = Series::create(folder.join(EVENTS))?;
        events.row(EVENT_COLUMNS)?;
        let bursts = (scenario.settings.radio.tech == Tech::SingleDomain)
            .then(|| Series::create(folder.join(BURSTS)))
            .transpose()?;
        let cars = Series::create(folder.join(CARS))?;
        Ok(Self {
            folder: folder.to_owned(),
            cars,
            events,
            bursts,
            busy: SimTime::ZERO,
            bursts_seen: 0,
            bursts_intact: 0,
        })
    }

    fn log_bursts(&mut self, log: &BurstLog) -> Result<(), Error> {
        for Burst { start, end, senders, is_intact, waiting } in log.bursts.iter().cloned() {
            self.busy += end - start;
            (self.bursts_seen, self.bursts_intact) =
                (self.bursts_seen + 1, self.bursts_intact + u64::from(is_intact));
            let senders = log.senders[senders].iter().map(|(car, access)| match access {
                Access::AtOnce => car.to_string(),
                Access::AfterAifs => format!("{car}/aifs"),
                Access::BackedOff(counter) => format!("{car}/drew{counter}"),
            });
            let row = BurstRow {
                start_s: start.secs(),
                duration_s: (end - start).secs(),
                intact: is_intact,
                senders: senders.collect::<Vec<_>>().join(" "),
                waiting,
                cbr: self.busy.secs() / end.secs(),
                success_per_burst: self.bursts_intact as f64 / self.bursts_seen as f64,
            };
            self.bursts.iter_mut().try_for_each(|series| series.row(&row))?;
        }
        Ok(())
    }

    /// Call at the start and after every step.
    pub fn observe(&mut self, simulation: &Simulation) -> Result<(), Error> {
        for (at, command) in simulation.applied_commands() {
            let row =
                EventRow { time_s: at.secs(), command: Some(command.to_string()), ..EventRow::default() };
            self.events.row(row)?;
        }
        simulation.radio().bursts().into_iter().try_for_each(|log| self.log_bursts(log))?;
        for event in simulation.events() {
            self.events.row(event_row(event))?;
        }
        if simulation.now().is_multiple_of(CONTROL_PERIOD) || simulation.is_finished() {
            simulation
                .snapshot()
                .cars
                .iter()
                .filter(|car| car.mode != Mode::Absent)
                .try_for_each(|car| self.cars.row(car))?;
        }
        Ok(())
    }

    pub fn finish(self, summary: &Summary) -> Result<(), Error> {
        let mut delivery = Series::create(self.folder.join(DELIVERY))?;
        let causes = Losses::default().by_key().map(|(key, _)| format!("loss_{key}"));
        delivery.row((["distance_m", "pairs", "pdr"], causes))?;
        for bin in &summary.link.pdr_by_distance {
            delivery.row((bin.distance_m, bin.pairs, bin.pdr, bin.loss.by_key().map(|(_, share)| share)))?;
        }
        [self.cars, self.events, delivery].into_iter().chain(self.bursts).try_for_each(Series::finish)?;
        write(&self.folder.join(SUMMARY), &summary_json(summary))
    }
}

struct Series {
    path: PathBuf,
    writer: csv::Writer<File>,
}

impl Series {
    fn create(path: PathBuf) -> Result<Self, Error> {
        let writer = csv::Writer::from_path(&path).map_err(|error| Error::unwritable(&path, error))?;
        Ok(Self { path, writer })
    }

    fn row(&mut self, row: impl Serialize) -> Result<(), Error> {
        self.writer.serialize(row).map_err(|error| Error::unwritable(&self.path, error))
    }

    fn finish(mut self) -> Result<(), Error> {
        self.writer.flush().map_err(|error| Error::unwritable(&self.path, error))
    }
}

fn write(path: &Path, text: &str) -> Result<(), Error> {
    fs::write(path, text).map_err(|error| Error::unwritable(path, error))
}
