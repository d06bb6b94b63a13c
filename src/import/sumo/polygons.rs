//! The `poly` elements of an additional file, or of a network: buildings, parks and water.

use bevy::math::DVec2;

use super::values::points;
use crate::import::input::xml::Element;
use crate::import::input::{Flaw, Notes};
use crate::import::osm::{Tags, land_tags};
use crate::road::Earth;
use crate::road::landscape::{Area, Building, Cover, Landscape, Polygon, USUAL_HEIGHT_M};

/// Adds one to a landscape, in the frame of the network's file. `earth` is of that frame too.
pub fn read_polygon(
    element: &Element,
    earth: Option<Earth>,
    landscape: &mut Landscape,
    notes: &mut Notes,
) -> Result<(), Flaw> {
    let kind = element.get("type").unwrap_or_default();
    let cover = match kind.split_once('.').unwrap_or((kind, "")) {
        ("water", _) => Some(Cover::Water),
        ("forest", _) => Some(Cover::Wood),
        ("leisure" | "park", "") => Some(Cover::Park),
        (key, value) => land_tags::cover(key, value),
    };
    let is_building =
        kind.get(..8).is_some_and(|start| start.eq_ignore_ascii_case("building")) && kind != "building.no";
    if !is_building && cover.is_none() {
        notes.count(element.line, "polygons that are no buildings, parks or water were dropped");
        return Ok(());
    }
    let Some(outline) = Polygon::new(&corners(element, earth)?, &[]) else {
        notes.count(element.line, "polygons that enclose nothing were dropped");
        return Ok(());
    };
    if let Some(cover) = cover {
        landscape.areas.push(Area { cover, outline });
        return Ok(());
    }
    let tags: Vec<_> =
        element.all("param").filter_map(|param| param.get("key").zip(param.get("value"))).collect();
    let height_m = land_tags::height_m(Tags(&tags)).unwrap_or(USUAL_HEIGHT_M);
    landscape.buildings.push(Building { outline, height_m, ..Building::default() });
    Ok(())
}

fn corners(element: &Element, earth: Option<Earth>) -> Result<Vec<DVec2>, Flaw> {
    element.need("shape")?;
    let points = points(element, "shape")?.into_iter().map(|point| point.truncate());
    if !element.is_true("geo") {
        return Ok(points.collect());
    }
    let earth = earth.ok_or_else(|| {
        element.flaw(
            "it is in degrees, and the network names no projection that Convoy knows",
            "convert it with `polyconvert --net-file`",
        )
    })?;
    let in_file = |DVec2 { x: longitude_deg, y: latitude_deg }| {
        let is_on_earth = f64::abs(longitude_deg) <= 180.0 && f64::abs(latitude_deg) <= 90.0;
        is_on_earth.then(|| earth.world_from_geodetic(latitude_deg, longitude_deg).0)
    };
    points
        .map(in_file)
        .collect::<Option<_>>()
        .ok_or_else(|| element.refuses("shape", "points as `longitude,latitude`"))
}
