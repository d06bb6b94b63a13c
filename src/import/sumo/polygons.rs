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

#[cfg(test)]
mod tests {
    use std::ops::ControlFlow;
    use std::path::PathBuf;

    use super::*;
    use crate::import::input::xml::{Document, read_whole};
    use crate::road::buildings::{Buildings, Segment};

    #[test]
    #[ignore = "needs the reference data"]
    fn forty_links_in_erlangen_cross_the_walls_that_shapely_found() {
        let folder = PathBuf::from(std::env::var_os("CONVOY_REFERENCE_DATA").unwrap()).join("roads");
        let document =
            Document::decode(read_whole(&folder.join("sumo/erlangen/erlangen.poly.xml.gz")).unwrap());
        let mut landscape = Landscape::default();
        document.walk(|element| read_polygon(&element, None, &mut landscape, &mut Notes::default())).unwrap();
        let (buildings, mut table) = (
            Buildings::new(&landscape.buildings),
            csv::Reader::from_path(folder.join("shadowing.csv")).unwrap(),
        );
        let rows: Vec<(String, [f64; 5], usize, u32, f64, f64)> =
            table.deserialize().map(Result::unwrap).collect();
        assert_eq!(rows.len(), 40);
        for (case, [x1, y1, x2, y2, _], count, walls, inside_m, _) in rows {
            let mut found = (0, 0, 0.0);
            let _ = buildings.each_on(&Segment::new(DVec2::new(x1, y1), DVec2::new(x2, y2)), |_, passage| {
                found = (found.0 + 1, found.1 + passage.walls, found.2 + passage.inside_m);
                ControlFlow::Continue(())
            });
            assert!(
                (found.0, found.1) == (count, walls) && (found.2 - inside_m).abs() < 0.01,
                "{case} from {x1}: {found:?}"
            );
        }
    }
}
