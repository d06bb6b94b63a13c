//! Lifts the bridges that cross another road, and gives them ramps. The file has no heights.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use bevy::math::DVec3;
use bevy::platform::collections::HashMap;
use rstar::RTree;
use rstar::RTreeObject;
use rstar::primitives::{GeomWithData, Line};

use super::segments::Segment;
use crate::road::polyline;

/// From one level of roads to the next.
const LEVEL_MM: i64 = 5_500;
/// A ramp falls by this with each metre.
const GRADE_MM: f64 = 60.0;

type Piece = GeomWithData<Line<[f64; 2]>, usize>;

fn pieces<'a>((index, segment): (usize, &'a Segment)) -> impl Iterator<Item = Piece> + use<'a> {
    segment
        .line
        .windows(2)
        .map(move |pair| Piece::new(Line::new(pair[0].truncate().into(), pair[1].truncate().into()), index))
}

/// Two lines that only share an end do not.
fn cross(one: &Line<[f64; 2]>, other: &Line<[f64; 2]>) -> bool {
    let parts = |line: &Line<[f64; 2]>, of: &Line<[f64; 2]>| {
        let side = |[x, y]: [f64; 2]| {
            (line.to[0] - line.from[0]) * (y - line.from[1])
                - (line.to[1] - line.from[1]) * (x - line.from[0])
        };
        side(of.from) * side(of.to) < 0.0
    };
    parts(one, other) && parts(other, one)
}

/// Returns how many segments are such bridges.
pub fn lift(segments: &mut [Segment]) -> usize {
    let level = |index: usize| segments[index].way.road.level;
    let bridges = RTree::bulk_load(
        segments.iter().enumerate().filter(|(index, _)| level(*index) > 0).flat_map(pieces).collect(),
    );
    let mut decks_mm = vec![0; segments.len()];
    for below in segments.iter().enumerate().filter(|(index, _)| level(*index) >= 0).flat_map(pieces) {
        for above in bridges.locate_in_envelope_intersecting(below.envelope()) {
            if level(above.data) > level(below.data) && cross(above.geom(), below.geom()) {
                decks_mm[above.data] = decks_mm[above.data].max(LEVEL_MM * i64::from(level(below.data) + 1));
            }
        }
    }
    let heights_mm = node_heights_mm(segments, &decks_mm);
    for (segment, &deck_mm) in segments.iter_mut().zip(&decks_mm) {
        let ends_mm = [0, 1].map(|end| heights_mm.get(&segment.start(end)).map_or(0.0, |&mm| mm as f64));
        if ends_mm != [0.0; 2] {
            segment.line = sloped(segment, ends_mm, deck_mm as f64);
        }
    }
    decks_mm.iter().filter(|&&deck_mm| deck_mm > 0).count()
}

/// From the highest node down, each lifts its neighbours as far as a ramp reaches.
fn node_heights_mm(segments: &[Segment], decks_mm: &[i64]) -> HashMap<i64, i64> {
    let (mut neighbours, mut open) = (HashMap::<i64, Vec<(i64, f64)>>::new(), BinaryHeap::new());
    for (segment, &deck_mm) in segments.iter().zip(decks_mm) {
        for end in [0, 1] {
            neighbours
                .entry(segment.start(end))
                .or_default()
                .push((segment.start(1 - end), segment.length_m));
            open.extend((deck_mm > 0).then_some((deck_mm, Reverse(segment.start(end)))));
        }
    }
    let mut heights_mm = HashMap::new();
    while let Some((height_mm, Reverse(node))) = open.pop().filter(|top| top.0 > 0) {
        if heights_mm.try_insert(node, height_mm).is_ok() {
            open.extend(
                neighbours[&node]
                    .iter()
                    .map(|&(next, length_m)| (height_mm - (GRADE_MM * length_m) as i64, Reverse(next))),
            );
        }
    }
    heights_mm
}

/// With a point of its own at the foot of each ramp.
fn sloped(segment: &Segment, ends_mm: [f64; 2], deck_mm: f64) -> Vec<DVec3> {
    let Segment { ref line, length_m, .. } = *segment;
    let ramps_m = ends_mm.map(|end_mm| (end_mm - deck_mm) / GRADE_MM);
    let has_level_part = ramps_m[0] + ramps_m[1] < length_m;
    let height_mm = |along_m: f64| match has_level_part {
        true => {
            (ends_mm[0] - GRADE_MM * along_m).max(ends_mm[1] - GRADE_MM * (length_m - along_m)).max(deck_mm)
        }
        false => ends_mm[0] + (ends_mm[1] - ends_mm[0]) * along_m / length_m.max(1e-9),
    };
    let corners_m = line.windows(2).scan(0.0, |along_m, pair| {
        *along_m += polyline::length_m(pair);
        Some(*along_m)
    });
    let mut places_m: Vec<f64> = [0.0].into_iter().chain(corners_m).collect();
    for foot_m in [ramps_m[0], length_m - ramps_m[1]].into_iter().filter(|_| has_level_part) {
        places_m.extend(places_m.iter().all(|place_m| (place_m - foot_m).abs() > 1.0).then_some(foot_m));
    }
    places_m.sort_by(f64::total_cmp);
    places_m
        .into_iter()
        .map(|along_m| polyline::point_at(line, along_m).with_z(height_mm(along_m) / 1e3))
        .collect()
}
