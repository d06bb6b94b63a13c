//! A small map of the town around the selected car, with north at the top.

use std::sync::{Arc, Weak};

use bevy::math::{DVec2, DVec3};
use bevy_egui::egui::{self, Color32, ColorImage, Painter, Rect, Stroke, TextureHandle, vec2};

use super::widgets::BACKING;
use crate::driving::Mode;
use crate::radio::Scope;
use crate::road::landscape::{Cover, Polygon};
use crate::road::network::StreetMap;
use crate::viewer::palette;
use crate::viewer::pane::Pane;
use crate::viewer::scene::Layers;

const SIDE: f32 = 150.0;
/// It shows this much of the town, unless that would be too few pixels of a large one's picture.
const SHOWN_M: f64 = 700.0;
const LEAST_SHOWN_PIXELS: f64 = 150.0;
const PIXEL_M: f64 = 3.0;
const MAX_PIXELS: f64 = 2_000.0;

/// One for each town that is on screen.
#[derive(Default)]
pub struct Minimaps(Vec<(Weak<StreetMap>, Minimap)>);

/// The picture of a whole town.
struct Minimap {
    texture: TextureHandle,
    grid: Grid,
}

#[derive(Clone, Copy)]
struct Grid {
    north_west: DVec2,
    pixel_m: f64,
    size: [usize; 2],
}

impl Grid {
    fn pixel_of(&self, point: DVec2) -> DVec2 {
        (point - self.north_west) * DVec2::new(1.0, -1.0) / self.pixel_m
    }

    fn plot(&self, image: &mut ColorImage, pixel: DVec2, colour: Color32) {
        if pixel.min_element() >= 0.0
            && (pixel.x as usize) < self.size[0]
            && (pixel.y as usize) < self.size[1]
        {
            image[(pixel.x as usize, pixel.y as usize)] = colour;
        }
    }

    /// Row by row, between pairs of the places where the outline crosses the row.
    fn fill(&self, image: &mut ColorImage, outline: &Polygon, colour: Color32) {
        let [low, high] = outline.bounds().map(|corner| self.pixel_of(corner).y as usize);
        for y in (high..=low.min(self.size[1])).map(|row| row as f64 + 0.5) {
            let sides = outline.sides().map(|side| side.map(|end| self.pixel_of(end)));
            let crossing = sides
                .filter(|[a, b]| (a.y > y) != (b.y > y))
                .map(|[a, b]| a.x + (b.x - a.x) * (y - a.y) / (b.y - a.y));
            let mut columns: Vec<usize> = crossing.map(|x| (x.round() as usize).min(self.size[0])).collect();
            columns.sort_unstable();
            let inside = columns.as_chunks().0.iter().flat_map(|&[from, to]| from..to);
            inside.for_each(|x| self.plot(image, DVec2::new(x as f64, y), colour));
        }
    }
}

impl Minimaps {
    pub fn ui(&mut self, painter: &Painter, pane: &Pane, layers: &Layers) {
        self.0.retain(|(map, _)| map.strong_count() > 0);
        let Some(map) = pane.streets.as_ref().filter(|_| layers.minimap) else { return };
        let index =
            self.0.iter().position(|known| known.0.as_ptr() == Arc::as_ptr(map)).unwrap_or(self.0.len());
        if index == self.0.len() {
            self.0.push((Arc::downgrade(map), Minimap::of(map, painter.ctx())));
        }
        // Above the credit.
        self.0[index].1.ui(painter, painter.clip_rect().right_bottom() - vec2(6.0, 28.0), pane);
    }
}

impl Minimap {
    fn of(map: &StreetMap, context: &egui::Context) -> Self {
        let flat = |point: &[f64; 3]| DVec3::from(*point).truncate();
        let bounds = map.motor_lanes().flat_map(|lane| &lane.points).map(flat).map(|point| [point; 2]);
        let [low, high] =
            bounds.reduce(|all, one| [all[0].min(one[0]), all[1].max(one[1])]).unwrap_or_default();
        let (span_m, north_west) =
            (high - low + SHOWN_M, DVec2::new(low.x, high.y) + DVec2::new(-SHOWN_M, SHOWN_M) / 2.0);
        let pixel_m = PIXEL_M.max(span_m.max_element() / MAX_PIXELS);
        let grid = Grid {
            north_west,
            pixel_m,
            size: (span_m / pixel_m).to_array().map(|pixels| pixels as usize + 1),
        };
        let mut image = ColorImage::filled(grid.size, Color32::TRANSPARENT);
        for (cover, colour) in
            [(Cover::Park, palette::PARK), (Cover::Wood, palette::WOOD), (Cover::Water, palette::WATER)]
        {
            let areas = map.landscape.areas.iter().filter(|area| area.cover == cover);
            areas.for_each(|area| grid.fill(&mut image, &area.outline, colour.ui().gamma_multiply(0.5)));
        }
        map.landscape
            .buildings
            .iter()
            .for_each(|building| grid.fill(&mut image, &building.outline, palette::ASPHALT.ui()));
        for span in map.motor_lanes().flat_map(|lane| lane.points.windows(2)) {
            let [from, to] = [0, 1].map(|end| grid.pixel_of(flat(&span[end])));
            let steps = (2.0 * from.distance(to)).ceil().max(1.0);
            (0..=steps as u32).for_each(|step| {
                grid.plot(&mut image, from.lerp(to, f64::from(step) / steps), palette::PAVEMENT.ui())
            });
        }
        Self { texture: context.load_texture("minimap", image, egui::TextureOptions::LINEAR), grid }
    }

    /// `corner` is its bottom right one.
    fn ui(&self, painter: &Painter, corner: egui::Pos2, pane: &Pane) {
        let (area, own) = (Rect::from_min_max(corner - vec2(SIDE, SIDE), corner), pane.pose(pane.selected));
        let (painter, shown_m) = (
            painter.with_clip_rect(area.intersect(painter.clip_rect())),
            SHOWN_M.max(LEAST_SHOWN_PIXELS * self.grid.pixel_m),
        );
        let scale = f64::from(SIDE) / shown_m;
        let at = |point: DVec2| {
            area.center()
                + vec2(
                    (scale * (point.x - own.position.x)) as f32,
                    (scale * (own.position.y - point.y)) as f32,
                )
        };
        painter.rect_filled(area, 4.0, BACKING);
        let whole = Rect::from_min_size(
            at(self.grid.north_west),
            egui::Vec2::from(self.grid.size.map(|pixels| (pixels as f64 * self.grid.pixel_m * scale) as f32)),
        );
        painter.image(
            self.texture.id(),
            whole,
            Rect::from_min_size(egui::Pos2::ZERO, vec2(1.0, 1.0)),
            Color32::WHITE,
        );
        let (scene, cars) = (&pane.frame().scene, &pane.frame().snapshot.cars);
        // One mesh, since a thousand shapes would each be tessellated.
        let mut dots = egui::Mesh::default();
        let mut dot = |point: DVec2, side: f32, colour: palette::Rgb| {
            if area.contains(at(point)) {
                dots.add_colored_rect(Rect::from_center_size(at(point), vec2(side, side)), colour.ui());
            }
        };
        for car in cars.iter().rev().filter(|car| car.mode != Mode::Absent) {
            let (side, colour) = if car.mode == Mode::Human {
                (2.0, palette::GHOST)
            } else {
                (3.5, palette::mode(car.mode).0)
            };
            dot(DVec2::new(car.x_m, car.y_m), side, colour);
        }
        scene.roadside.units.iter().for_each(|unit| dot(unit.position.into(), 6.0, palette::UNIT));
        scene
            .attackers
            .iter()
            .for_each(|seen| dot(pane.attacker_position(&seen.attacker), 6.0, palette::ATTACK));
        painter.add(dots);
        for (scope, _) in &scene.impairments {
            if let Scope::Zone { x_m, y_m, radius_m } = *scope {
                painter.circle_stroke(
                    at(DVec2::new(x_m, y_m)),
                    (radius_m * scale) as f32,
                    (1.5, palette::ALARM.ui()),
                );
            }
        }
        let arrow = [(7.0, 0.0), (-4.0, 4.0), (-4.0, -4.0)]
            .map(|tip| at(own.position + DVec2::from_angle(own.heading_rad).rotate(tip.into()) / scale));
        painter.add(egui::Shape::convex_polygon(
            arrow.into(),
            palette::SELECTION.ui(),
            Stroke::new(1.0, Color32::BLACK),
        ));
    }
}
