//! Buildings, parks and water from closed ways and multipolygons.

use bevy::math::DVec2;
use bevy::platform::collections::{HashMap, HashSet};

use super::extract::{Extract, Shape};
use super::land_tags::Land;
use crate::import::input::Notes;
use crate::road::Earth;
use crate::road::landscape::{Area, Building, Landscape, Polygon, USUAL_HEIGHT_M};

/// The flat world is no good farther from its middle.
const MAX_RADIUS_M: f64 = 400_000.0;

pub fn landscape(extract: &Extract, earth: &Earth, notes: &mut Notes) -> Landscape {
    let place = |[latitude_deg, longitude_deg]: [f64; 2]| {
        let (point, distance_m) = earth.world_from_geodetic(latitude_deg, longitude_deg);
        (distance_m < MAX_RADIUS_M).then_some(point)
    };
    let trees = extract
        .trees
        .iter()
        .filter_map(|&tree| place(tree))
        .map(|tree| ((tree * 100.0).round() / 100.0).into());
    let mut landscape = Landscape { trees: trees.collect(), ..Landscape::default() };
    let (mut broken, mut guessed) = (0, 0);
    // An old habit tags both a multipolygon and its outer way.
    let of_multipolygons =
        extract.shapes.iter().filter(|shape| shape.is_relation && shape.land.is_building());
    let outer_ways: HashSet<i64> = of_multipolygons.flat_map(|shape| &shape.outer).copied().collect();
    for shape in &extract.shapes {
        if !shape.is_relation && shape.land.is_building() && outer_ways.contains(&shape.outer[0]) {
            continue;
        }
        let outlines = polygons(extract, shape, &|node| place(extract.nodes.get(&node)?.place_deg));
        broken += usize::from(outlines.is_empty() && shape.land.is_building());
        for outline in outlines {
            match shape.land {
                Land::Building { height_m, base_m } => {
                    guessed += usize::from(height_m.is_none());
                    let height_m = height_m.unwrap_or(base_m + USUAL_HEIGHT_M);
                    landscape.buildings.push(Building { outline, height_m, base_m, has_passage: false });
                }
                Land::Cover(cover) => landscape.areas.push(Area { cover, outline }),
            }
        }
    }
    notes.say_count(broken, "buildings whose outline is not whole were dropped, and block nothing");
    let open = landscape.buildings.iter().filter(|building| !building.stands_on_ground()).count();
    notes.say_count(
        open + extract.buried_buildings,
        "buildings that are under the ground, raised above it or lower than 2 m block nothing",
    );
    notes.say_count(guessed, "buildings without a height are drawn 9 m high");
    landscape
}

fn polygons(extract: &Extract, shape: &Shape, place: &dyn Fn(i64) -> Option<DVec2>) -> Vec<Polygon> {
    let [outers, holes] = [&shape.outer, &shape.inner].map(|ways| {
        let pieces = ways.iter().filter_map(|way| extract.other_ways.get(way).map(Vec::as_slice));
        let placed = |ring: Vec<i64>| match shape.land.is_building() {
            true => ring.into_iter().map(place).collect(),
            // The border of the extract cuts many a park, and the rest of it is still worth drawing.
            false => Some(ring.into_iter().filter_map(place).collect()),
        };
        rings(pieces.collect()).into_iter().filter_map(placed).collect::<Vec<Vec<DVec2>>>()
    });
    let with_holes = |outer: &Vec<DVec2>| {
        let whole = Polygon::new(outer, &[])?;
        // A hole may touch the outer ring.
        let is_inside =
            |hole: &&Vec<DVec2>| 2 * hole.iter().filter(|&&point| whole.contains(point)).count() > hole.len();
        Polygon::new(outer, &holes.iter().filter(is_inside).cloned().collect::<Vec<_>>())
    };
    outers.iter().filter_map(with_holes).collect()
}

/// Joins pieces that come in any order and direction. Those that close no ring are left out.
fn rings(pieces: Vec<&[i64]>) -> Vec<Vec<i64>> {
    let mut by_end: HashMap<i64, Vec<usize>> = HashMap::new();
    for (index, piece) in pieces.iter().enumerate() {
        piece
            .first()
            .into_iter()
            .chain(piece.last())
            .for_each(|&end| by_end.entry(end).or_default().push(index));
    }
    let (mut is_used, mut closed) = (vec![false; pieces.len()], Vec::new());
    for first in 0..pieces.len() {
        let mut ring =
            if std::mem::replace(&mut is_used[first], true) { Vec::new() } else { pieces[first].to_vec() };
        while let Some(&end) = ring.last().filter(|&end| *end != ring[0]) {
            let Some(&next) = by_end[&end].iter().find(|&&index| !is_used[index]) else { break };
            is_used[next] = true;
            match pieces[next] {
                [start, rest @ ..] if *start == end => ring.extend(rest),
                piece => ring.extend(piece.iter().rev().skip(1)),
            }
        }
        closed.extend((ring.len() > 3 && ring.first() == ring.last()).then_some(ring));
    }
    closed
}
