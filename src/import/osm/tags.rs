//! What the tags of a way say of its road.

use crate::road::network::{Permissions, VehicleClass};

const MAX_LANES: usize = 12;
const WALKING_KMH: f64 = 7.0;
/// Where there is no limit, drivers keep to Germany's advisory speed.
const UNLIMITED_KMH: f64 = 130.0;
/// The limits in km/h that stand for a country's `rural` and `motorway`.
const NATIONAL_KMH: [(&str, [f64; 2]); 14] = [
    ("AT", [100.0, 130.0]),
    ("CH", [80.0, 120.0]),
    ("CZ", [90.0, 130.0]),
    ("DE", [100.0, UNLIMITED_KMH]),
    ("DK", [80.0, 130.0]),
    ("ES", [90.0, 120.0]),
    ("FI", [80.0, 120.0]),
    ("FR", [80.0, 130.0]),
    ("GB", [96.6, 112.7]),
    ("HU", [90.0, 130.0]),
    ("IT", [90.0, 130.0]),
    ("PL", [90.0, 140.0]),
    ("RO", [90.0, 130.0]),
    ("RU", [90.0, 110.0]),
];
/// The values of `access` that keep ordinary cars out.
const CLOSED: [&str; 10] = [
    "no",
    "private",
    "agricultural",
    "forestry",
    "emergency",
    "military",
    "psv",
    "bus",
    "delivery",
    "permit",
];
/// The values of `barrier` that keep cars out unless the node says otherwise.
const FIXED_BARRIERS: [&str; 7] =
    ["bollard", "block", "jersey_barrier", "planter", "bus_trap", "sump_buster", "cycle_barrier"];
/// The value of `highway`, its rank, and the limit in km/h where the way gives none.
const CLASSES: [(&str, i32, f64); 13] = [
    ("motorway", 13, 120.0),
    ("trunk", 12, 80.0),
    ("primary", 11, 50.0),
    ("secondary", 10, 50.0),
    ("tertiary", 9, 50.0),
    ("motorway_link", 8, 60.0),
    ("trunk_link", 7, 50.0),
    ("primary_link", 6, 50.0),
    ("secondary_link", 5, 50.0),
    ("tertiary_link", 4, 50.0),
    ("unclassified", 3, 50.0),
    ("residential", 3, 30.0),
    ("living_street", 1, 10.0),
];

#[derive(Clone, Copy)]
pub struct Tags<'a>(pub &'a [(&'a str, &'a str)]);

impl<'a> Tags<'a> {
    pub fn get(self, key: &str) -> Option<&'a str> {
        self.0.iter().find(|tag| tag.0 == key).map(|tag| tag.1.trim())
    }

    /// The most specific tag about cars decides. `None` without any.
    fn lets_cars_in(self) -> Option<bool> {
        let access =
            ["motorcar", "motor_vehicle", "vehicle", "access"].into_iter().find_map(|key| self.get(key));
        access.map(|values| values.split(';').any(|value| !CLOSED.contains(&value.trim())))
    }

    /// For a node.
    pub fn bars_cars(self) -> bool {
        self.get("barrier")
            .is_some_and(|kind| !self.lets_cars_in().unwrap_or(!FIXED_BARRIERS.contains(&kind)))
    }
}

/// The arrows that are painted on a lane.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Arrows {
    pub left: bool,
    pub through: bool,
    pub right: bool,
}

/// One direction of a road.
#[derive(Clone, Debug, Default)]
pub struct Carriageway {
    /// 0 against a one-way road.
    pub lanes: usize,
    pub limit_mps: f64,
    /// From the left lane to the right. It is empty if the way has none.
    pub arrows: Vec<Arrows>,
}

#[derive(Clone, Debug)]
pub struct RoadTags {
    pub rank: i32,
    pub is_roundabout: bool,
    pub has_limit: bool,
    /// Above 0 for a bridge, and below 0 for a tunnel.
    pub level: i8,
    pub permissions: Permissions,
    /// Along the order of the nodes, and against it.
    pub ways: [Carriageway; 2],
}

impl RoadTags {
    /// `None` for a way that is no road.
    pub fn of(tags: Tags) -> Option<Self> {
        let highway = tags.get("highway").filter(|_| tags.get("area") != Some("yes"))?;
        let &(_, rank, usual_kmh) = CLASSES.iter().find(|class| class.0 == highway)?;
        let is_roundabout = matches!(tags.get("junction"), Some("roundabout" | "circular"));
        let is_open = match tags.get("oneway") {
            Some("yes" | "true" | "1") => [true, false],
            Some("-1" | "reverse") => [false, true],
            Some("no" | "false" | "0") => [true, true],
            _ => [true, !is_roundabout && highway != "motorway"],
        };
        let count = |key: &str| {
            tags.get(key)?
                .split(';')
                .next()?
                .trim()
                .parse::<usize>()
                .ok()
                .filter(|lanes| (1..=2 * MAX_LANES).contains(lanes))
        };
        let way = |index: usize| {
            let [own, other] = [["forward", "backward"], ["backward", "forward"]][index];
            let (total, is_alone) = (count("lanes"), !is_open[1 - index]);
            let total = total.map(|total| total.saturating_sub(count("lanes:both_ways").unwrap_or(0)));
            let rest = total.map(|total| match count(&format!("lanes:{other}")) {
                _ if is_alone => total,
                Some(others) => total.saturating_sub(others),
                None => (total + 1 - index) / 2,
            });
            let limit_kmh = tags.get(&format!("maxspeed:{own}")).or(tags.get("maxspeed")).and_then(limit_kmh);
            let arrows =
                tags.get(&format!("turn:lanes:{own}")).or(tags.get("turn:lanes").filter(|_| is_alone));
            let lanes = count(&format!("lanes:{own}")).or(rest).unwrap_or(1).clamp(1, MAX_LANES);
            let carriageway = Carriageway {
                lanes: if is_open[index] { lanes } else { 0 },
                limit_mps: limit_kmh.unwrap_or(usual_kmh) / 3.6,
                arrows: arrows.into_iter().flat_map(|text| text.split('|')).map(read_arrows).collect(),
            };
            (carriageway, limit_kmh.is_some() || !is_open[index])
        };
        let [(forward, is_known), (backward, is_also_known)] = [0, 1].map(way);
        Some(Self {
            rank,
            is_roundabout,
            has_limit: is_known && is_also_known,
            level: match ["bridge", "tunnel"].map(|key| tags.get(key).is_some_and(|kind| kind != "no")) {
                [true, _] => {
                    tags.get("layer").and_then(|layer| layer.parse::<i8>().ok()).unwrap_or(1).clamp(1, 5)
                }
                [false, is_tunnel] => -i8::from(is_tunnel),
            },
            permissions: permissions(tags),
            ways: [forward, backward],
        })
    }

    pub fn lanes(&self) -> usize {
        self.ways[0].lanes + self.ways[1].lanes
    }

    pub fn is_one_way(&self) -> bool {
        self.ways.iter().any(|way| way.lanes == 0)
    }
}

fn read_arrows(text: &str) -> Arrows {
    let turns = |side: &str| text.split(';').any(|word| word.ends_with(side) && !word.starts_with("merge"));
    let (left, right) = (turns("left") || text.contains("reverse"), turns("right"));
    Arrows { left, right, through: text.contains("through") || !left && !right }
}

fn permissions(tags: Tags) -> Permissions {
    match tags.lets_cars_in() {
        Some(false) => Permissions::NONE,
        _ if tags.get("hgv") == Some("no") => Permissions::ALL
            .without(Permissions::only(VehicleClass::Truck).or(Permissions::only(VehicleClass::Trailer))),
        _ => Permissions::ALL,
    }
}

/// Of a list, the first counts.
fn limit_kmh(text: &str) -> Option<f64> {
    let text = text.split([';', '|']).next()?.trim();
    let word = text
        .split_once(':')
        .map_or(text, |(_country, word)| word)
        .trim_start_matches("zone")
        .trim_start_matches(':');
    let (number, unit) =
        word.split_at(word.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(word.len()));
    let national_kmh = NATIONAL_KMH.iter().find(|known| text.starts_with(known.0)).map(|known| known.1);
    let limit_kmh = match unit.trim() {
        "" | "km/h" | "kmh" | "kph" => number.parse().ok()?,
        "mph" => number.parse::<f64>().ok()? * 1.609_344,
        "walk" | "living_street" => WALKING_KMH,
        "none" => UNLIMITED_KMH,
        "motorway" => national_kmh?[1],
        "urban" if text.starts_with("RU") => 60.0,
        "urban" => 50.0,
        "rural" => national_kmh?[0],
        "nsl_single" => 96.6,
        "nsl_dual" => 112.7,
        _ => return None,
    };
    Some(limit_kmh).filter(|limit_kmh| (1.0..=300.0).contains(limit_kmh))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_limit_is_read_in_each_spelling() {
        let limits =
            ["50", "20 mph", "none", "walk", "DE:urban", "90;30", "DE:zone:30", "DE:zone30", "signals", "0"]
                .map(limit_kmh);
        let expected = [50.0, 32.18688, 130.0, 7.0, 50.0, 90.0, 30.0, 30.0].map(Some);
        assert_eq!((&limits[..8], &limits[8..]), (&expected[..], &[None; 2][..]));
        assert_eq!(
            ["DE:rural", "FR:rural", "GB:motorway", "XX:rural"].map(limit_kmh),
            [Some(100.0), Some(80.0), Some(112.7), None]
        );
    }

    #[test]
    fn the_lanes_are_shared_between_the_directions() {
        for (tags, lanes) in [
            (&[("highway", "primary")][..], [1, 1]),
            (&[("highway", "primary"), ("lanes", "3")], [2, 1]),
            (&[("highway", "primary"), ("lanes", "3"), ("lanes:backward", "2")], [1, 2]),
            (&[("highway", "primary"), ("lanes", "3"), ("lanes:both_ways", "1")], [1, 1]),
            (&[("highway", "primary"), ("lanes", "1")], [1, 1]),
            (&[("highway", "primary"), ("lanes", "2"), ("oneway", "-1")], [0, 2]),
            (&[("highway", "motorway"), ("lanes", "3")], [3, 0]),
            (&[("highway", "tertiary"), ("junction", "roundabout")], [1, 0]),
        ] {
            assert_eq!(RoadTags::of(Tags(tags)).unwrap().ways.map(|way| way.lanes), lanes, "{tags:?}");
        }
    }
}
