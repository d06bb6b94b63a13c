//! What the tags of a closed way or a multipolygon say of the land within it.

use super::tags::Tags;
use crate::road::landscape::{Cover, STOREY_M};

const MAX_HEIGHT_M: f64 = 1_000.0;
/// A roof on posts has this much room under it, and is this thick.
const CANOPY_M: [f64; 2] = [4.5, 0.5];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Land {
    Building { height_m: Option<f64>, base_m: f64 },
    Cover(Cover),
}

pub fn is_building(tags: Tags) -> bool {
    tags.get("building").is_some_and(|kind| kind != "no")
}

/// For a tag's key and value, which SUMO's polygons have as their type too.
pub fn cover(key: &str, value: &str) -> Option<Cover> {
    Some(match (key, value) {
        ("natural", "water") | ("waterway", "riverbank" | "dock") | ("landuse", "reservoir" | "basin") => {
            Cover::Water
        }
        ("natural", "wood") | ("landuse", "forest") => Cover::Wood,
        ("leisure", "park" | "garden" | "pitch" | "golf_course")
        | ("landuse", "grass" | "meadow" | "village_green" | "recreation_ground" | "cemetery")
        | ("natural", "grassland" | "scrub") => Cover::Park,
        ("landuse", "commercial" | "retail" | "industrial" | "railway")
        | ("place", "square")
        | ("amenity", "parking") => Cover::Paved,
        _ => return None,
    })
}

/// From `height`, or else from `building:levels`.
pub fn height_m(tags: Tags) -> Option<f64> {
    measure_m(tags, ["height", "building:levels"]).filter(|&height_m| height_m > 0.0)
}

fn measure_m(tags: Tags, [length, levels]: [&str; 2]) -> Option<f64> {
    let read = |key: &str, unit_m: f64| {
        let text = tags.get(key)?.split(';').next()?.replace(',', ".");
        let (number, unit) =
            text.split_at(text.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(text.len()));
        let unit_m = if unit.trim().starts_with(['\'', 'f']) { 0.3048 } else { unit_m };
        Some(number.parse::<f64>().ok()? * unit_m).filter(|&length_m| length_m <= MAX_HEIGHT_M)
    };
    read(length, 1.0).or_else(|| read(levels, STOREY_M))
}

impl Land {
    /// `None` for what is not drawn, and for what lies under the ground.
    pub fn of(tags: Tags) -> Option<Self> {
        let is_buried = [("location", "underground"), ("parking", "underground")]
            .into_iter()
            .any(|(key, value)| tags.get(key) == Some(value))
            || tags.get("layer").is_some_and(|layer| layer.starts_with('-'))
                && is_building(tags)
                && height_m(tags).is_none();
        if is_buried {
            return None;
        }
        if !is_building(tags) {
            return tags.0.iter().find_map(|(key, value)| cover(key, value)).map(Self::Cover);
        }
        let (height_m, base_m) = (height_m(tags), measure_m(tags, ["min_height", "building:min_level"]));
        if matches!(tags.get("building"), Some("roof" | "carport")) {
            let base_m = height_m.map_or(CANOPY_M[0], |height_m| height_m - CANOPY_M[1]).max(STOREY_M);
            return Some(Self::Building { height_m: Some(base_m + CANOPY_M[1]), base_m });
        }
        let base_m = base_m.filter(|&base_m| height_m.is_none_or(|height_m| base_m < height_m));
        Some(Self::Building { height_m, base_m: base_m.unwrap_or(0.0) })
    }

    pub fn is_building(self) -> bool {
        matches!(self, Self::Building { .. })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_height_is_read_in_each_spelling() {
        for (tags, expected_m) in [
            (&[("height", "12.13 m"), ("building:levels", "9")][..], Some(12.13)),
            (&[("height", "12,5")], Some(12.5)),
            (&[("height", "100 ft")], Some(30.48)),
            (&[("height", "tall"), ("building:levels", "2.5")], Some(7.5)),
            (&[("height", "-3")], None),
            (&[("building:levels", "0")], None),
        ] {
            assert_eq!(height_m(Tags(tags)), expected_m, "{tags:?}");
        }
    }
}
