//! The road and what stands beside it, built in chunks around the selected car.

use std::collections::BTreeSet;
use std::ops::Range;

use bevy::math::DVec2;
use bevy::prelude::*;
use rand::{RngExt, SeedableRng};

use super::mesh::{MeshBuilder, ring};
use super::shared::{Anchored, Graphics, Matte, OfRun, On, on};
use super::tree::{Crown, tree};
use crate::road::{Direction, Road, SHOULDER_M};
use crate::sim::Stream;
use crate::viewer::palette::{self, Rgb};
use crate::viewer::playback::Playback;

const CHUNK_M: f64 = 240.0;
const CHUNKS_EACH_WAY: i64 = 7;
/// A dash is one slice long, and two are left out after it.
const SLICES: usize = 60;
const LINE_WIDTH_M: f64 = 0.16;
const TREES_PER_CHUNK: usize = 30;

#[derive(Component)]
pub struct Chunk(i64);

pub(super) fn stream<const SIDE: usize>(
    mut commands: Commands,
    playback: Res<Playback>,
    matte: Res<Matte>,
    mut meshes: ResMut<Assets<Mesh>>,
    graphics: Res<Graphics>,
    chunks: Query<(Entity, &Chunk), With<On<SIDE>>>,
) {
    let pane = &playback.panes[SIDE];
    if pane.scenario.is_off_road() || pane.scenario.town.is_some() {
        return;
    }
    let road = &pane.scenario.road;
    let per_lap = road.is_looped().then(|| (road.length_m() / CHUNK_M).ceil());
    let chunk_m = per_lap.map_or(CHUNK_M, |count| road.length_m() / count);
    let station_m =
        pane.selected_car().map_or_else(|| pane.pose(pane.selected).position.x, |car| car.station_m);
    let middle = (station_m / chunk_m).floor() as i64;
    let mut missing: BTreeSet<i64> = (middle - CHUNKS_EACH_WAY..=middle + CHUNKS_EACH_WAY)
        .map(|index| per_lap.map_or(index, |count| index.rem_euclid(count as i64)))
        .collect();
    for (entity, chunk) in &chunks {
        if !missing.remove(&chunk.0) {
            commands.entity(entity).despawn();
        }
    }
    for index in missing {
        let start_m = index as f64 * chunk_m;
        let anchor = road.line_at(start_m).position;
        let mut builder =
            ChunkBuilder { road, anchor, start_m, slice_m: chunk_m / SLICES as f64, mesh: default() };
        builder.carriageways();
        if *graphics == Graphics::Full {
            builder.trees(&mut Stream::seed_from_u64(index as u64));
        }
        let mesh = Mesh3d(meshes.add(builder.mesh.build()));
        commands.spawn((
            OfRun,
            on::<SIDE>(),
            Chunk(index),
            Anchored(anchor),
            mesh,
            MeshMaterial3d(matte.0.clone()),
        ));
    }
}

struct ChunkBuilder<'a> {
    road: &'a Road,
    anchor: DVec2,
    start_m: f64,
    slice_m: f64,
    mesh: MeshBuilder,
}

impl ChunkBuilder<'_> {
    fn point(&self, slice: usize, offset_m: f64, height_m: f32) -> Vec3 {
        let line = self.road.line_at(self.start_m + slice as f64 * self.slice_m);
        (line.beside(offset_m) - self.anchor).as_vec2().extend(height_m)
    }

    /// A flat band on every `every`-th slice.
    fn band(&mut self, offsets_m: Range<f64>, height_m: f32, every: usize, colour: Rgb) {
        for slice in (0..SLICES).step_by(every) {
            let corners =
                [(0, offsets_m.start), (1, offsets_m.start), (1, offsets_m.end), (0, offsets_m.end)]
                    .map(|(along, offset_m)| self.point(slice + along, offset_m, height_m));
            self.mesh.face(&corners, Vec3::Z, colour);
        }
    }

    fn line(&mut self, offset_m: f64, every: usize) {
        self.band(
            offset_m - LINE_WIDTH_M / 2.0..offset_m + LINE_WIDTH_M / 2.0,
            0.015,
            every,
            palette::MARKING,
        );
    }

    fn carriageways(&mut self) {
        let lanes = self.road.lanes;
        let right_m = lanes.edge_offset_m(Direction::Forward) - SHOULDER_M;
        let left_m = lanes.edge_offset_m(Direction::Backward) + SHOULDER_M;
        self.band(right_m..left_m, 0.0, 1, palette::ASPHALT);
        for (from_m, to_m) in [(right_m - 2.5, right_m), (left_m, left_m + 2.5)] {
            self.band(from_m..to_m, 0.0, 1, palette::VERGE);
        }
        let two_way = lanes.median_m == 0.0 && lanes.forward > 0 && lanes.backward > 0;
        for direction in [Direction::Forward, Direction::Backward] {
            let count = lanes.count(direction);
            // The two directions of an undivided road share their inner line.
            for boundary in u32::from(two_way && direction == Direction::Backward)..=count {
                let dashed =
                    boundary < count && (boundary > 0 || two_way && lanes.forward + lanes.backward == 2);
                self.line(lanes.offset_at_m(direction, f64::from(boundary)), if dashed { 3 } else { 1 });
            }
        }
        let (right_m, median_m, left_m) = lanes.rails_m();
        [right_m, left_m].into_iter().chain(median_m).for_each(|offset_m| self.guard_rail(offset_m));
    }

    fn guard_rail(&mut self, offset_m: f64) {
        let outlines: Vec<[Vec3; 3]> = (0..=SLICES)
            .map(|slice| {
                [(-0.06, 0.5), (0.06, 0.5), (0.0, 0.78)]
                    .map(|(side, z)| self.point(slice, offset_m + side, z))
            })
            .collect();
        self.mesh.loft(&outlines, palette::STEEL);
        for slice in 0..SLICES {
            let post =
                [0.0, 0.55].map(|z| ring::<3>(self.point(slice, offset_m, z), [Vec3::X, Vec3::Y], 0.07));
            self.mesh.loft(&post, palette::STEEL);
        }
    }

    fn trees(&mut self, random: &mut Stream) {
        let clearance_m = self.road.lanes.half_width_m() + 22.0;
        let road_nearby: Vec<Vec3> = (-100..120)
            .map(|step| {
                (self.road.line_at(self.start_m + f64::from(step) * 12.0).position - self.anchor)
                    .as_vec2()
                    .extend(0.0)
            })
            .collect();
        for _ in 0..TREES_PER_CHUNK {
            let side = if random.random() { 1.0 } else { -1.0 };
            let offset_m = side * (clearance_m + 1.0 + 160.0 * random.random::<f64>().powi(2));
            let foot = self.point(random.random_range(0..SLICES), offset_m, 0.0);
            if road_nearby.iter().any(|point| f64::from(point.distance(foot)) < clearance_m) {
                continue;
            }
            let height_m = random.random_range(6.0..12.0);
            let crown = if random.random() { Crown::Conifer } else { Crown::Broad };
            tree(
                &mut self.mesh,
                foot,
                height_m,
                crown,
                palette::FOLIAGE[random.random_range(0..palette::FOLIAGE.len())],
            );
        }
    }
}
