//! What the mouse does in the picture: it selects and looks around, or it acts on the town with a tool.

use bevy::math::{DVec2, Vec2};
use bevy_egui::egui::{self, Pos2, Response, Sense, Ui};

use super::picture::{Lens, STRIP_HEIGHT};
use crate::driving::Mode;
use crate::radio::{Impairment, MAX_ATTACKERS, Pattern};
use crate::scenario::Command;
use crate::sim::CarId;
use crate::v2x::{Attack, Place};
use crate::viewer::palette;
use crate::viewer::pane::Pane;
use crate::viewer::scene::{CameraRig, UNIT_M};

const PICK_RADIUS: f32 = 45.0;
/// A click switches the nearest lights within this.
const LIGHT_RANGE_M: f64 = 60.0;
/// Of a zone that is clicked, and not drawn.
const ZONE_M: f64 = 50.0;
const JAMMER_DBM: f64 = 20.0;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Tool {
    #[default]
    Select,
    Jammer,
    Unit,
    /// With its centre, while it is being drawn.
    Zone(Option<DVec2>),
    Light,
}

#[derive(Debug, PartialEq)]
pub enum Click {
    Car(CarId),
    Unit(usize),
    Command(Command),
    /// Why nothing happened.
    Miss(&'static str),
}

/// `in_strip` has where the strip above the picture shows each car.
pub fn pointer_ui(
    ui: &mut Ui,
    lens: &Lens,
    pane: &Pane,
    (rig, tool): (&mut CameraRig, &mut Tool),
    in_strip: Vec<(CarId, Pos2)>,
) -> Option<Click> {
    let mut response = ui.allocate_rect(lens.area, Sense::click_and_drag());
    if response.hovered() {
        rig.scroll(ui.input(|input| input.smooth_scroll_delta.y));
    }
    if *tool != Tool::Select {
        response = response.on_hover_cursor(egui::CursorIcon::Crosshair);
    }
    if let Tool::Zone(centre) = tool
        && !response.clicked()
    {
        return zone_ui(ui, &response, lens, centre);
    }
    if response.dragged() {
        rig.drag(Vec2::new(response.drag_delta().x, response.drag_delta().y));
    }
    let pointer = response.interact_pointer_pos().filter(|_| response.clicked())?;
    match *tool {
        Tool::Select => pick(pane, lens, pointer, in_strip),
        tool => Some(
            lens.ground_at(pointer)
                .map_or(Click::Miss("Click on the ground"), |point| act(tool, pane, point)),
        ),
    }
}

fn pick(pane: &Pane, lens: &Lens, pointer: Pos2, in_strip: Vec<(CarId, Pos2)>) -> Option<Click> {
    let present = (0..pane.scenario.census.cars)
        .filter(|&index| pane.frame().snapshot.cars.get(index).is_none_or(|car| car.mode != Mode::Absent));
    let cars = present
        .map(CarId::from_index)
        .filter_map(|car| Some((Click::Car(car), lens.project(pane.pose(car).position, 0.8)?)));
    let units = pane.frame().scene.roadside.units.iter().enumerate().flat_map(|(index, unit)| {
        [0.0, UNIT_M].into_iter().filter_map(move |height_m| {
            Some((Click::Unit(index), lens.project(unit.position.into(), height_m)?))
        })
    });
    let is_on_strip = in_strip.first().is_some_and(|(_, at)| (at.y - pointer.y).abs() < STRIP_HEIGHT / 2.0);
    let places: Vec<_> = match is_on_strip {
        true => in_strip.into_iter().map(|(car, at)| (Click::Car(car), at)).collect(),
        false => cars.chain(units).collect(),
    };
    let distances = places.into_iter().map(|(click, at)| (click, at.distance(pointer)));
    distances.filter(|hit| hit.1 < PICK_RADIUS).min_by(|a, b| a.1.total_cmp(&b.1)).map(|hit| hit.0)
}

/// To a decimetre, so that a saved scenario stays readable.
fn rounded(length_m: f64) -> f64 {
    (length_m * 10.0).round() / 10.0
}

fn outage(centre: DVec2, radius_m: f64) -> Click {
    let [x_m, y_m, radius_m] = [centre.x, centre.y, radius_m.max(1.0)].map(rounded);
    Click::Command(Command::ImpairZone { x_m, y_m, radius_m, impairment: Impairment::Outage })
}

fn act(tool: Tool, pane: &Pane, point: DVec2) -> Click {
    let [x_m, y_m] = point.to_array().map(rounded);
    match tool {
        Tool::Jammer => {
            let is_free =
                |index: &usize| pane.frame().scene.attackers.iter().all(|seen| seen.index != *index);
            (0..MAX_ATTACKERS).find(is_free).map_or(
                Click::Miss("Every attacker is in use. Restore takes them away."),
                |attacker| {
                    let (attack, place) = (Attack::Jam(Pattern::Constant), Place::At { x_m, y_m });
                    Click::Command(Command::Attack { attacker, attack, power_dbm: JAMMER_DBM, place })
                },
            )
        }
        Tool::Unit => Click::Command(Command::AddUnit { x_m, y_m }),
        Tool::Light => {
            let sites = pane.scenario.town.iter().flat_map(|town| &town.outline.lights);
            let away = sites.filter_map(|site| Some((point.distance(site.position?.into()), &site.name)));
            let nearest = away.filter(|site| site.0 < LIGHT_RANGE_M).min_by(|a, b| a.0.total_cmp(&b.0));
            nearest.map_or(Click::Miss("Click on a junction that has lights"), |(_, name)| {
                Click::Command(Command::SwitchLight { light: name.clone() })
            })
        }
        Tool::Zone(_) | Tool::Select => outage(point, ZONE_M),
    }
}

/// A drag goes from the centre of the zone to its rim.
fn zone_ui(ui: &Ui, response: &Response, lens: &Lens, centre: &mut Option<DVec2>) -> Option<Click> {
    if response.drag_started() {
        *centre = lens.ground_at(ui.input(|input| input.pointer.press_origin())?);
    }
    let (middle, rim) =
        ((*centre)?, response.interact_pointer_pos().and_then(|pointer| lens.ground_at(pointer)));
    let radius_m = rim.map(|rim| rim.distance(middle));
    if response.drag_stopped() {
        *centre = None;
        return radius_m.map(|radius_m| outage(middle, radius_m));
    }
    let around = (0..=64).map(|step| DVec2::from_angle(std::f64::consts::TAU * f64::from(step) / 64.0));
    let corners: Vec<_> = around.map(|way| lens.project(middle + way * radius_m?, 0.0)).collect();
    for side in corners.windows(2).filter_map(|side| side[0].zip(side[1])) {
        ui.painter().line_segment(side.into(), (2.0, palette::ALARM.ui()));
    }
    None
}
