//! From a scenario's text and its overrides to a checked scenario, with the files that it names.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use bevy::math::DVec2;

use super::builtin::Kind;
use super::loaded::Scenario;
use super::overrides::Override;
use super::platoon::{self, Lineup, PlatoonSettings};
use super::registry::Registry;
use super::ron_file;
use super::settings::{MAX_VEHICLES, SCENARIO_VERSION, Settings};
use super::source::{Attachment, Source};
use super::town::{self, Town, TownOutline, TownStreets};
use crate::driving::DriveCycle;
use crate::import::maps::{self, ImportedMap};
use crate::import::sumo::{DemandFiles, Window, read_demand};
use crate::import::{Outline, Trace, TraceSettings, cycle};
use crate::metrics::Expectation;
use crate::mobility::{TrafficSettings, demand};
use crate::road::{Earth, Geodetic, MAP_VERSION, MapSettings, Road};
use crate::sim::check::{Checked, Invalid, MAX_TIME_S, Under, within};
use crate::sim::{Chosen, Error};
use crate::v2x::beaconing::first_interval;
use crate::v2x::{BeaconSettings, Beaconing, Policy};

/// Knows where each setting came from: to blame the right place, and to find relative paths.
pub struct Loader<'a> {
    source: Source,
    overrides: Vec<Override<'a>>,
    registry: &'a Registry,
    pub attachments: Vec<Attachment>,
    /// Whether it is for a replay, which needs only the outline of a trace, and none of a user's code.
    pub only_to_show: bool,
    /// On how the files were read.
    notes: Vec<String>,
}

impl<'a> Loader<'a> {
    pub fn new(source: Source, overrides: &[&'a str], registry: &'a Registry) -> Result<Self, Error> {
        registry.check()?;
        let overrides = overrides.iter().map(|setting| Override::parse(setting));
        Ok(Self {
            source,
            registry,
            overrides: overrides.collect::<Result<_, _>>()?,
            attachments: Vec::new(),
            only_to_show: false,
            notes: Vec::new(),
        })
    }

    pub fn load(mut self) -> Result<Scenario, Error> {
        let mut settings: Settings = ron_file::read(&self.source, SCENARIO_VERSION)?;
        settings.complete_choices(self.registry);
        for setting in &self.overrides {
            settings = setting.apply(&settings)?;
            settings.complete_choices(self.registry);
        }
        self.blame(settings.check())?;
        let policy = self.blame(self.make_policy(&settings).under("beacons"))?;
        let mut applications = Vec::new();
        for index in (0..settings.applications.len()).filter(|_| !self.only_to_show) {
            applications.push(
                self.blame(
                    settings.make_application(index, self.registry).under(index).under("applications"),
                )?,
            );
        }
        let town = self.load_town(&mut settings)?;
        let (road, origin) = match &town {
            Some(town) => (town.road_of(0), None),
            None => self.load_road(&mut settings.map)?,
        };
        if town.is_none() {
            self.blame(settings.check_for_one_road())?;
        }
        let of_map =
            town.as_ref().and_then(|town| town.driven()?.network.earth).filter(|_| settings.origin.is_none());
        let origin = settings.origin.or(origin);
        let mut lineups = Vec::new();
        for (index, platoon) in settings.platoons.iter_mut().enumerate() {
            let route = town.as_ref().map(|town| town.road_of(index));
            lineups.push(self.line_up(index, platoon, route.as_ref().unwrap_or(&road))?);
        }
        self.blame(match town {
            Some(_) => town::check_no_overlap(&settings.platoons, &lineups),
            None => platoon::check_no_overlap(&settings.platoons, &lineups, &road),
        })?;
        let background = self.blame(demand::Plan::new(&settings.traffic, &road).under("traffic"))?;
        let trace = (!settings.trace.file.is_empty())
            .then(|| {
                self.load_trace(
                    &mut settings.trace,
                    origin.or(of_map.map(|earth| earth.geodetic_from_world(DVec2::ZERO))),
                )
            })
            .transpose()?;
        let census = settings.census(
            town.as_ref().map_or(background.vehicles(), |town| town.outline.pool),
            trace.as_ref().map_or(0, |trace| trace.outline.cars),
        );
        let census = town.as_ref().map_or(census, |town| town.with_units(census));
        self.blame(settings.check_cars(census))?;
        let earth = of_map.unwrap_or(Earth::new(
            origin.or(trace.as_ref().and_then(|trace| trace.outline.origin)).unwrap_or_default(),
        ));
        let (name, attachments) = (self.source.name.clone(), std::mem::take(&mut self.attachments));
        let mut notes = settings.notes(&lineups, census.radios > census.units);
        notes.extend(self.source.stand_in.iter().flatten().cloned());
        notes.append(&mut self.notes);
        notes.extend(
            town.iter().filter_map(Town::driven).flat_map(|town| settings.network_notes(&town.network)),
        );
        notes.extend(trace.iter().flat_map(|trace| trace.outline.notes.clone()));
        if let Some(jumps @ 1..) = trace.as_ref().map(|trace| trace.outline.jumps) {
            notes.push(format!("{jumps} times a vehicle of the trace jumps, and goes on as a new one"));
        }
        let scenario = Scenario {
            name,
            settings,
            road,
            town,
            earth,
            lineups,
            background,
            trace,
            census,
            attachments,
            notes,
            policy,
            applications,
            registry: self.registry.clone(),
        };
        if !self.only_to_show {
            self.blame(Expectation::check_all(&scenario.settings.expect, &scenario.shape()).under("expect"))?;
        }
        for (index, entry) in scenario.settings.timeline.iter().enumerate() {
            if self.only_to_show && entry.command.choice().is_some() {
                continue;
            }
            let checked = within("at_s", entry.at_s, 0.0..=MAX_TIME_S)
                .and_then(|()| entry.command.check(&scenario).under("command"));
            self.blame(checked.under(index).under("timeline"))?;
        }
        Ok(scenario)
    }

    fn make_policy(&self, settings: &Settings) -> Checked<Chosen<dyn Beaconing>> {
        let BeaconSettings { policy, adaptive, .. } = &settings.beacons;
        match settings.make_policy(policy, self.registry).under("policy") {
            Ok(policy) => settings.beacons.check_jitter(first_interval(&*policy.code)).map(|()| policy),
            Err(_) if self.only_to_show => {
                Ok(Chosen { choice: policy.clone(), code: Policy::Cam.code(*adaptive) })
            }
            Err(invalid) => Err(invalid),
        }
    }

    fn load_road(&mut self, name: &mut String) -> Result<(Road, Option<Geodetic>), Error> {
        let source = self.open(Kind::Map, "map", name)?;
        let map: MapSettings = ron_file::read(&source, MAP_VERSION)?;
        Ok((map.build().map_err(|invalid| ron_file::locate(&source, &invalid))?, map.origin))
    }

    /// `None` if the map is one road.
    fn load_town(&mut self, settings: &mut Settings) -> Result<Option<Town>, Error> {
        let attached: Vec<_> = self
            .attachments
            .extract_if(.., |attached| matches!(attached.kind, Kind::Network | Kind::StreetMap))
            .collect();
        let text_of = |kind| {
            attached.iter().find(|attached| attached.kind == kind).map(|attached| attached.text.as_str())
        };
        if let Some((outline, streets)) =
            text_of(Kind::Network).zip(text_of(Kind::StreetMap)).filter(|_| self.only_to_show)
        {
            let damaged = |error| {
                Error::new(
                    &settings.map,
                    format!("its outline is damaged: {error}"),
                    "copy the recording again",
                )
            };
            let streets = TownStreets::Drawn(Arc::new(serde_json::from_str(streets).map_err(damaged)?));
            let mut outline: TownOutline = serde_json::from_str(outline).map_err(damaged)?;
            outline.pool = outline.pool.min(MAX_VEHICLES);
            self.attachments.extend(attached.into_iter().filter(|attached| attached.kind == Kind::Network));
            return Ok(Some(Town { outline: Arc::new(outline), streets }));
        }
        let is_attached = self
            .attachments
            .iter()
            .any(|attached| attached.kind == Kind::Map && attached.name == settings.map);
        let is_built_in = Kind::Network.is_builtin(&settings.map);
        if is_attached
            || Kind::Map.is_builtin(&settings.map)
            || !is_built_in && maps::foreign(&self.folder_of("map").join(&settings.map)).is_none()
        {
            return Ok(None);
        }
        self.blame(settings.check_for_network())?;
        let path =
            if is_built_in { PathBuf::from(&settings.map) } else { self.resolve("map", &mut settings.map) };
        let ImportedMap { format, mut network, facts, fingerprint } =
            maps::read(&path, settings.driving_side)?;
        if settings.driving_side.is_some_and(|side| side != network.side) {
            self.blame(Err(Invalid::new(
                "driving_side",
                "the map is drawn for the other side",
                "remove it",
            )))?;
        }
        let TrafficSettings { additional, routes, begin_s, skip_broken_routes, until_empty, .. } =
            &mut settings.traffic;
        let mut files: Vec<_> = [("additional", additional), ("routes", routes)]
            .into_iter()
            .flat_map(|(key, names)| {
                names
                    .iter_mut()
                    .enumerate()
                    .map(move |(index, name)| (format!("traffic.{key}.{index}"), name))
            })
            .collect();
        let paths: Vec<_> = files.iter_mut().map(|(key, name)| self.resolve(key, name)).collect();
        let window =
            Window { begin_s: *begin_s, end_s: *begin_s + settings.duration_s, is_open: *until_empty };
        let DemandFiles { flows, fingerprints, notes, .. } =
            read_demand(&paths, &mut network, window, *skip_broken_routes)?;
        let of_files: Vec<_> = files.into_iter().map(|(_, name)| name.clone()).zip(fingerprints).collect();
        let town = self.blame(Town::new(settings, (format, fingerprint), network, flows))?;
        let outline =
            serde_json::to_string(&*town.outline).expect("an outline is plain data with named keys");
        let texts = [(settings.map.clone(), outline)].into_iter().chain(of_files);
        self.attachments.extend(texts.map(|(name, text)| Attachment { kind: Kind::Network, name, text }));
        // Nobody can mend a built-in map, and `convoy map` has its notes.
        self.notes.extend(facts.notes.into_iter().filter(|_| !is_built_in).chain(notes));
        Ok(Some(town))
    }

    /// The path of the file that the setting at `key` names. It also makes that name absolute.
    fn resolve(&self, key: &str, name: &mut String) -> PathBuf {
        let path: PathBuf = self.folder_of(key).join(&name).components().collect();
        *name = std::path::absolute(&path).as_ref().unwrap_or(&path).to_string_lossy().into_owned();
        path
    }

    fn load_trace(&mut self, settings: &mut TraceSettings, origin: Option<Geodetic>) -> Result<Trace, Error> {
        let attached = self.attachments.extract_if(.., |attached| attached.kind == Kind::Trace).next();
        let shown = attached
            .filter(|_| self.only_to_show)
            .and_then(|attached| serde_json::from_str(&attached.text).ok());
        let trace = match shown.filter(|outline: &Outline| outline.cars <= MAX_VEHICLES) {
            Some(outline) => Trace { outline: outline.into(), spool: None },
            None => {
                let path = self.resolve("trace.file", &mut settings.file);
                Trace::read(&path, settings, origin)?
            }
        };
        let text = serde_json::to_string(&*trace.outline).expect("an outline is plain data with named keys");
        self.attachments.push(Attachment { kind: Kind::Trace, name: settings.file.clone(), text });
        Ok(trace)
    }

    /// Where a relative path at a key starts.
    fn folder_of(&self, key: &str) -> PathBuf {
        let beside_scenario = self.source.path.is_some() && self.setter_of(key).is_none();
        Path::new(&self.source.name).parent().filter(|_| beside_scenario).unwrap_or(Path::new("")).to_owned()
    }

    fn line_up(&mut self, index: usize, platoon: &mut PlatoonSettings, road: &Road) -> Result<Lineup, Error> {
        let profile = platoon.leader.build(&platoon.control, |name| {
            let source = self.open(Kind::Cycle, &format!("platoons.{index}.leader"), name)?;
            let mut file = cycle::read(&source.name, &source.text, &platoon.cycle)?;
            // Several platoons may drive one cycle.
            file.notes.retain(|note| !self.notes.contains(note));
            self.notes.append(&mut file.notes);
            Ok(DriveCycle::new(&file.samples, platoon.cycle.repeats))
        })?;
        let lineup = match platoon.make_controller(&platoon.controller, self.registry).under("controller") {
            Ok(controller) => platoon.line_up(profile, controller, road),
            // A replay draws the cars where they were, and this line-up only has to fit the road.
            Err(_) if self.only_to_show => {
                let stand_in =
                    Chosen { choice: platoon.controller.clone(), code: Box::new(platoon.control.cacc) as _ };
                PlatoonSettings { start_gap_m: Some(0.1), ..platoon.clone() }.line_up(profile, stand_in, road)
            }
            Err(invalid) => Err(invalid),
        };
        self.blame(lineup.under(index).under("platoons"))
    }

    /// Opens the file that the setting at `key` names, and makes that name absolute.
    fn open(&mut self, kind: Kind, key: &str, name: &mut String) -> Result<Source, Error> {
        if let Some(attached) =
            self.attachments.iter().find(|attached| attached.kind == kind && attached.name == *name)
        {
            return Ok(Source::from_text(name, &attached.text));
        }
        let source = self.blame(Source::open(kind, name, &self.folder_of(key)).under(key))?;
        *name = source.lasting_name();
        if !self.attachments.iter().any(|attached| attached.kind == kind && attached.name == *name) {
            self.attachments.push(Attachment { kind, name: name.clone(), text: source.text.clone() });
        }
        Ok(source)
    }

    fn setter_of(&self, key: &str) -> Option<&Override<'a>> {
        self.overrides.iter().rfind(|setting| setting.covers(key))
    }

    fn blame<T>(&self, checked: Checked<T>) -> Result<T, Error> {
        checked.map_err(|invalid: Invalid| match self.setter_of(&invalid.key) {
            Some(setting) => setting
                .error(format!("`{}`: {}", invalid.key, invalid.cause), invalid.remedy)
                .of_kind(invalid.kind)
                .about_setting(&invalid.key),
            None => ron_file::locate(&self.source, &invalid),
        })
    }
}
