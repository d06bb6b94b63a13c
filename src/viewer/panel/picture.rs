//! What lies over the 3D picture: labels, the strip of the platoon, and the legend.

use bevy::math::DVec2;
use bevy::prelude::{Camera, GlobalTransform, Vec3};
use bevy_egui::egui::{self, Align2, Color32, FontId, Painter, Pos2, Rect, Stroke, vec2};

use super::controls::{attacks, impairments};
use super::manoeuvre::manoeuvre_ui;
use super::widgets::BACKING;
use crate::driving::Mode;
use crate::import::maps::MapFormat;
use crate::radio::{Reception, Tech};
use crate::sim::CarId;
use crate::v2x::{Limit, ZoneKind};
use crate::viewer::palette::{self, Rgb};
use crate::viewer::pane::Pane;
use crate::viewer::scene::{Layers, LinkHealth, MAST_M, Origin, SIGN_M, UNIT_M, warning_arrivals};

const LABEL_RANGE_M: f64 = 1_600.0;
const ADVICE_RANGE_M: f64 = 80.0;
pub const STRIP_HEIGHT: f32 = 44.0;

/// Between the world and one pane's part of the screen.
pub struct Lens<'a> {
    pub camera: &'a Camera,
    pub eye: GlobalTransform,
    pub origin: Origin,
    pub area: Rect,
}

impl Lens<'_> {
    /// `None` for a place that is not in the picture.
    pub fn project(&self, position: DVec2, height_m: f32) -> Option<Pos2> {
        let ndc = self.camera.world_to_ndc(&self.eye, self.origin.scene_from_world(position, height_m))?;
        let on_screen = self.area.center() + vec2(ndc.x, -ndc.y) * self.area.size() / 2.0;
        (ndc.z > 0.0 && self.area.contains(on_screen)).then_some(on_screen)
    }

    /// On the level of the road under the selected car. `None` for the sky.
    pub fn ground_at(&self, on_screen: Pos2) -> Option<DVec2> {
        let ndc = (on_screen - self.area.center()) / self.area.size() * 2.0;
        let (eye, far) =
            (self.eye.translation(), self.camera.ndc_to_world(&self.eye, Vec3::new(ndc.x, -ndc.y, 1e-3))?);
        (far.y < eye.y)
            .then(|| self.origin.world_from_scene(eye.lerp(far, eye.y / (eye.y - far.y))).truncate())
    }
}

/// The data's licence asks for this on every picture.
pub fn credit_ui(painter: &Painter, pane: &Pane) {
    if pane.scenario.town.as_ref().is_some_and(|town| town.outline.format == MapFormat::OpenStreetMap) {
        let (corner, credit) =
            (painter.clip_rect().right_bottom() - vec2(6.0, 6.0), "© OpenStreetMap contributors".to_owned());
        tag_ui(painter, corner, Align2::RIGHT_BOTTOM, credit, 11.0, Color32::WHITE, &[]);
    }
}

/// Returns where the strip shows each car.
pub fn overlay_ui(painter: &Painter, pane: &Pane, layers: &Layers, lens: &Lens) -> Vec<(CarId, Pos2)> {
    let area = painter.clip_rect();
    labels_ui(painter, pane, lens);
    let mut corner = area.min + vec2(6.0, 6.0);
    if !pane.title.is_empty() {
        let title = tag_ui(painter, corner, Align2::LEFT_TOP, pane.title.clone(), 17.0, Color32::WHITE, &[]);
        corner.y += title.map_or(0.0, |outline| outline.height() + 4.0);
    }
    let strip = Rect::from_min_size(corner, vec2(area.width() - 12.0, STRIP_HEIGHT));
    let in_strip = strip_ui(painter, strip, pane);
    let below = if in_strip.is_empty() { corner } else { strip.left_bottom() + vec2(0.0, 6.0) };
    banners_ui(painter, manoeuvre_ui(painter, below, strip.width(), pane), pane);
    legend_ui(painter, area.left_bottom() + vec2(6.0, -6.0), pane, layers);
    in_strip
}

/// Text on a dark backing. Returns its outline.
pub fn tag_ui(
    painter: &Painter,
    at: Pos2,
    anchor: Align2,
    text: String,
    size: f32,
    colour: Color32,
    taken: &[Rect],
) -> Option<Rect> {
    let text = painter.layout_no_wrap(text, FontId::proportional(size), colour);
    let outline = anchor.anchor_size(at, text.size() + vec2(10.0, 4.0));
    if taken.iter().any(|other| other.intersects(outline)) {
        return None;
    }
    painter.rect_filled(outline, 3.0, BACKING);
    painter.galley(outline.min + vec2(5.0, 2.0), text, colour);
    Some(outline)
}

/// Over each wreck, and over each car that the drawn warning has reached, with its true delay.
fn labels_ui(painter: &Painter, pane: &Pane, lens: &Lens) {
    let frame = pane.frame();
    let wrecks = frame.snapshot.cars.iter().filter(|car| car.mode == Mode::Crashed);
    let wrecks = wrecks.map(|car| (car.car, "crash".to_owned(), palette::ALARM));
    let arrived = warning_arrivals(pane).into_iter().rev().filter(|hop| hop.arrives_s <= pane.time_s());
    let warned = arrived.filter_map(|hop| {
        let car = Some(&frame.snapshot.cars[hop.to.index()]).filter(|car| car.mode == Mode::Emergency)?;
        let text =
            car.notified_ms.map(|ms| if ms == 0.0 { "hazard".to_owned() } else { format!("+{ms:.1} ms") })?;
        Some((car.car, text, palette::WARNING_PULSE))
    });
    let liars = frame.scene.looks.iter().zip(0..).filter(|(look, _)| look.lie.is_some());
    let liars = liars.map(|(_, number)| (CarId(number), "false beacons".to_owned(), palette::ATTACK));
    // It decides an overtake long before it can be made out.
    let is_alone =
        pane.selected_car().is_some_and(|car| car.platoon.is_some()) && pane.selected_platoon().len() == 1;
    let oncoming = pane.nearest_oncoming().filter(|_| is_alone).map(|(ahead_m, car)| {
        (car.car, format!("oncoming: {ahead_m:.0} m, {:.0} km/h", 3.6 * car.speed_mps), palette::SELECTION)
    });
    let alerts = pane.selected_car().into_iter().flat_map(|car| {
        [
            (car.forward_alert, "collision warning", palette::ALARM),
            (car.blind_spot_alert, "blind spot", palette::DEGRADED),
        ]
    });
    let alerts = alerts.filter_map(|(about, text, colour)| {
        Some((about.filter(|about| about.index() < frame.scene.looks.len())?, text.to_owned(), colour))
    });
    let here = pane.pose(pane.selected).position;
    let advised = frame
        .scene
        .looks
        .iter()
        .zip(&frame.snapshot.cars)
        .filter(|(_, car)| pane.streets.is_some() && car.mode != Mode::Absent);
    let advised = advised
        .filter(|(_, car)| here.distance(DVec2::new(car.x_m, car.y_m)) < ADVICE_RANGE_M)
        .filter_map(|(look, car)| {
            Some(match look.advice? {
                Limit::Speed { mps } => {
                    (car.car, format!("advised {:.0} km/h", 3.6 * mps), palette::LIGHT_GO)
                }
                Limit::Accel { mps2 } => (
                    car.car,
                    Some("warned: braking".to_owned()).filter(|_| mps2 < 0.0)?,
                    palette::WARNING_PULSE,
                ),
            })
        });
    let cars = wrecks.chain(advised).chain(alerts).chain(warned).chain(liars).chain(oncoming).map(
        |(car, text, colour)| {
            (
                pane.pose(car).position,
                frame.scene.looks[car.index()].kind.body().height_m as f32 + 0.6,
                text,
                colour,
            )
        },
    );
    let mut taken = Vec::new();
    for (position, height_m, text, colour) in landmarks(pane).chain(cars) {
        if let Some(at) = lens.project(position, height_m) {
            taken.extend(tag_ui(painter, at, Align2::CENTER_BOTTOM, text, 12.0, colour.ui(), &taken));
        }
    }
}

/// Attackers, pedestrians, signs and units: a place, a height, a label and its colour.
fn landmarks(pane: &Pane) -> impl Iterator<Item = (DVec2, f32, String, Rgb)> {
    let scene = &pane.frame().scene;
    let attackers = scene.attackers.iter().map(|seen| {
        (
            pane.attacker_position(&seen.attacker),
            MAST_M + 1.0,
            attacks::name(seen.attacker.attack).to_owned(),
            palette::ATTACK,
        )
    });
    let pedestrians = scene.roadside.pedestrians.iter().map(|crossing| {
        let (text, colour) =
            if crossing.speed_mps > 0.0 { ("pedestrian", palette::COAT) } else { ("hit", palette::ALARM) };
        (crossing.position(&pane.scenario.road, pane.shown), 2.2, text.to_owned(), colour)
    });
    let signs = scene.roadside.zones.iter().map(|zone| {
        let what = if zone.kind == ZoneKind::Limit { "" } else { "accident: " };
        (
            pane.sign_position(zone),
            SIGN_M + 0.2,
            format!("{what}{:.0} km/h", 3.6 * zone.speed_mps),
            palette::SELECTION,
        )
    });
    let units = scene.roadside.units.iter().enumerate().map(|(index, unit)| {
        let (state, colour) = if unit.on { ("", palette::UNIT) } else { (": off", palette::ALARM) };
        (unit.position.into(), UNIT_M + 0.3, format!("unit {index}{state}"), colour)
    });
    let here = pane.pose(pane.selected).position;
    attackers.chain(
        pedestrians
            .chain(signs)
            .chain(units)
            .filter(move |(position, ..)| position.distance(here) < LABEL_RANGE_M),
    )
}

/// The whole platoon to scale, driving to the right. Returns where each car is drawn.
fn strip_ui(painter: &Painter, strip: Rect, pane: &Pane) -> Vec<(CarId, Pos2)> {
    let platoon = pane.selected_platoon();
    let [leader, .., tail] = &platoon[..] else { return Vec::new() };
    painter.rect_filled(strip, 4.0, BACKING);
    let length_m = (leader.station_m - tail.station_m).abs();
    // A fixed scale until the platoon outgrows it, so that gaps are seen to open.
    let points_per_m = f64::from(strip.width() - 50.0) / length_m.max(32.0 * platoon.len() as f64);
    let places: Vec<(CarId, Pos2)> = (platoon.iter())
        .map(|car| {
            let behind = (leader.station_m - car.station_m).abs() * points_per_m;
            (car.car, egui::pos2(strip.right() - 25.0 - behind as f32, strip.top() + 14.0))
        })
        .collect();
    for (car, pair) in platoon[1..].iter().zip(places.windows(2)) {
        let ends = [pair[0].1, pair[1].1];
        match LinkHealth::of(car, pane) {
            Some(LinkHealth::Down) => painter.extend(egui::Shape::dashed_line(
                &ends,
                Stroke::new(1.5, palette::ALARM.ui()),
                3.0,
                3.0,
            )),
            Some(health) => _ = painter.line_segment(ends, Stroke::new(1.5, health.look().0.ui())),
            None => {}
        }
        if let Some(gap_m) = car.gap_m.filter(|_| ends[0].x - ends[1].x > 30.0) {
            let middle = ends[0].lerp(ends[1], 0.5) + vec2(0.0, 17.0);
            painter.text(
                middle,
                Align2::CENTER_CENTER,
                format!("{gap_m:.0} m"),
                FontId::proportional(11.0),
                Color32::LIGHT_GRAY,
            );
        }
    }
    for (car, &(_, at)) in platoon.iter().zip(&places) {
        let length =
            (pane.frame().scene.looks[car.car.index()].kind.body().length_m * points_per_m).max(3.0) as f32;
        let outline = Rect::from_center_size(at, vec2(length, 9.0));
        let edge =
            if car.mode == Mode::Crashed { Stroke::new(1.0, palette::ALARM.ui()) } else { Stroke::NONE };
        painter.rect(outline, 2.0, palette::mode(car.mode).0.ui(), edge, egui::StrokeKind::Outside);
        if car.car == pane.selected {
            painter.rect_stroke(
                outline.expand(2.0),
                3.0,
                Stroke::new(1.0, palette::SELECTION.ui()),
                egui::StrokeKind::Outside,
            );
        }
    }
    places
}

fn banners_ui(painter: &Painter, mut corner: Pos2, pane: &Pane) {
    let frame = pane.frame();
    let impairments = frame
        .scene
        .impairments
        .iter()
        .filter_map(|(scope, impairment)| impairments::describe(scope, *impairment));
    let here = pane.pose(pane.selected).position;
    let attacks = frame.scene.attackers.iter().map(|seen| {
        let away_m = pane.attacker_position(&seen.attacker).distance(here);
        format!("{} {away_m:.0} m away, reach {:.0} m", attacks::name(seen.attacker.attack), seen.reach_m)
    });
    let faults = [
        frame.scene.roadside.backhaul_is_cut.then(|| "Backhaul cut".to_owned()),
        frame.scene.sensor_faults.anyone_is_blind().then(|| "LiDAR dropout".to_owned()),
        frame.scene.sensor_faults.visibility_m.map(|visible_m| format!("Fog, {visible_m:.0} m")),
        frame.scene.surface.grip.map(|grip| format!("Wet road, grip {grip:.2}")),
    ];
    for text in impairments.chain(attacks).chain(faults.into_iter().flatten()).take(8) {
        let outline = tag_ui(painter, corner, Align2::LEFT_TOP, text, 16.0, palette::DEGRADED.ui(), &[]);
        corner.y += outline.map_or(0.0, |outline| outline.height() + 3.0);
    }
}

/// Names the colours that are on screen.
fn legend_ui(painter: &Painter, mut corner: Pos2, pane: &Pane, layers: &Layers) {
    let cars = &pane.frame().snapshot.cars;
    let modes = palette::MODES.into_iter().filter(|&mode| cars.iter().any(|car| car.mode == mode));
    let links = [LinkHealth::Good, LinkHealth::Lossy, LinkHealth::Down].into_iter();
    let platoon = pane.selected_platoon();
    let links = links.filter(|&health| platoon.iter().any(|car| LinkHealth::of(car, pane) == Some(health)));
    let mut entries: Vec<((Rgb, &str), f32)> = modes.map(|mode| (palette::mode(mode), 9.0)).collect();
    entries.extend(links.map(|health| (health.look(), 2.5)));
    if !pane.beliefs().staleness_s.is_empty() {
        entries = palette::STALENESS.map(|(_, colour, name)| ((colour, name), 9.0)).into();
    } else if pane.scenario.census.cars > pane.scenario.census.moving {
        entries.push(((palette::PARKED, "parked, and sending beacons"), 9.0));
    }
    if pane.frame().scene.roadside.units.iter().any(|unit| unit.on) {
        entries.push((
            (
                palette::UNIT,
                if pane.buildings.is_empty() { "a unit's cell and link" } else { "a unit's link" },
            ),
            2.5,
        ));
    }
    if pane.scenario.settings.radio.tech == Tech::Tdma {
        let names = ["cluster on F1", "F2", "F3", "F4", "F5", "F6", "F7"];
        let bands =
            palette::FREQUENCIES.into_iter().zip(names).take(pane.scenario.settings.radio.tdma.frequencies);
        entries.extend(bands.map(|band| (band, 2.5)));
    }
    if cars.iter().any(|car| car.mode == Mode::Emergency) {
        entries.push(((palette::WARNING_PULSE, "warning, drawn slowed"), 2.5));
    }
    if layers.coverage || layers.links {
        entries.extend(
            [Reception::Strong, Reception::Weak, Reception::None]
                .map(|found| (palette::reception(found), 5.0)),
        );
    }
    // A network's corner has its credit.
    let (left, right) =
        (corner.x, painter.clip_rect().right() - if pane.streets.is_some() { 170.0 } else { 0.0 });
    for ((colour, name), thickness) in entries {
        if corner.x + 35.0 + 6.0 * name.len() as f32 > right && corner.x > left {
            corner = Pos2::new(left, corner.y - 21.0);
        }
        let text = format!("      {name}");
        let Some(outline) = tag_ui(painter, corner, Align2::LEFT_BOTTOM, text, 12.0, Color32::WHITE, &[])
        else {
            continue;
        };
        painter.rect_filled(
            Rect::from_center_size(outline.left_center() + vec2(11.0, 0.0), vec2(12.0, thickness)),
            2.0,
            colour.ui(),
        );
        corner.x += outline.width() + 3.0;
    }
}
