//! The parts of an extract that matter to driving and to the picture, whichever format it came in.

use bevy::platform::collections::HashMap;

use super::land_tags::{Land, is_building};
use super::tags::{RoadTags, Tags};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    Lights,
    Stop,
    /// On a junction's node, for its lesser roads alone.
    StopOnMinor,
    GiveWay,
}

#[derive(Clone, Copy)]
pub struct Node {
    /// Latitude and longitude.
    pub place_deg: [f64; 2],
    pub sign: Option<Sign>,
    /// The index of the direction that its sign is for, if it says.
    pub facing: Option<usize>,
    pub bars_cars: bool,
}

pub struct Way {
    pub id: i64,
    pub nodes: Vec<i64>,
    pub road: RoadTags,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum MemberKind {
    Node,
    Way,
    Relation,
}

pub struct Restriction {
    pub from: Vec<i64>,
    pub via_node: Option<i64>,
    pub via_ways: Vec<i64>,
    pub to: Vec<i64>,
    /// Whether the turn is the only one allowed, and not a banned one.
    pub is_only: bool,
}

/// A building or an area, by the ways that make up its rings.
pub struct Shape {
    pub land: Land,
    pub outer: Vec<i64>,
    pub inner: Vec<i64>,
    pub is_relation: bool,
}

#[derive(Default)]
pub struct Extract {
    pub nodes: HashMap<i64, Node>,
    pub roads: Vec<Way>,
    /// Those that bind cars.
    pub restrictions: Vec<Restriction>,
    /// The nodes of each way that is no road.
    pub other_ways: HashMap<i64, Vec<i64>>,
    pub shapes: Vec<Shape>,
    /// The ways that are tagged as buildings.
    pub buildings: Vec<i64>,
    /// Latitude and longitude.
    pub trees: Vec<[f64; 2]>,
    pub ways: usize,
    pub other_highways: usize,
    pub all_restrictions: usize,
    pub building_relations: usize,
    pub buried_buildings: usize,
}

impl Extract {
    pub fn add_node(&mut self, id: i64, place_deg: [f64; 2], tags: Tags) {
        let sign = match tags.get("highway") {
            Some("traffic_signals") => Some(Sign::Lights),
            Some("stop") if tags.get("stop") == Some("minor") => Some(Sign::StopOnMinor),
            Some("stop") => Some(Sign::Stop),
            Some("give_way") => Some(Sign::GiveWay),
            _ => None,
        };
        let direction = tags.get("traffic_signals:direction").or(tags.get("direction"));
        let facing = ["forward", "backward"].into_iter().position(|word| direction == Some(word));
        self.trees.extend((tags.get("natural") == Some("tree")).then_some(place_deg));
        self.nodes.insert(id, Node { place_deg, sign, facing, bars_cars: tags.bars_cars() });
    }

    pub fn add_way(&mut self, id: i64, nodes: Vec<i64>, tags: Tags) {
        self.ways += 1;
        if let Some(road) = RoadTags::of(tags) {
            return self.roads.push(Way { id, nodes, road });
        }
        self.other_highways += usize::from(tags.get("highway").is_some());
        // Extracts that were joined by hand hold some ways twice.
        if self.other_ways.insert(id, nodes).is_none() {
            self.buildings.extend(is_building(tags).then_some(id));
            let shape = |land| Shape { land, outer: vec![id], inner: Vec::new(), is_relation: false };
            self.add_shape(tags, shape);
        }
    }

    fn add_shape(&mut self, tags: Tags, shape: impl FnOnce(Land) -> Shape) {
        let land = Land::of(tags);
        self.buried_buildings += usize::from(land.is_none() && is_building(tags));
        self.shapes.extend(land.map(shape));
    }

    /// Each member comes with its role.
    pub fn add_relation(&mut self, members: &[(MemberKind, i64, &str)], tags: Tags) {
        let with = |kind, role| {
            members.iter().filter(move |member| (member.0, member.2) == (kind, role)).map(|member| member.1)
        };
        if tags.get("type") == Some("multipolygon") {
            self.building_relations += usize::from(is_building(tags));
            self.add_shape(tags, |land| Shape {
                land,
                outer: with(MemberKind::Way, "outer").chain(with(MemberKind::Way, "")).collect(),
                inner: with(MemberKind::Way, "inner").collect(),
                is_relation: true,
            });
        }
        if tags.get("type") != Some("restriction") {
            return;
        }
        self.all_restrictions += 1;
        let rule = ["restriction:motorcar", "restriction:motor_vehicle", "restriction"]
            .into_iter()
            .find_map(|key| tags.get(key));
        let binds_cars = !tags.get("except").is_some_and(|except| except.contains("motorcar"));
        self.restrictions.extend(rule.filter(|_| binds_cars).map(|rule| Restriction {
            from: with(MemberKind::Way, "from").collect(),
            via_node: with(MemberKind::Node, "via").next(),
            via_ways: with(MemberKind::Way, "via").collect(),
            to: with(MemberKind::Way, "to").collect(),
            is_only: rule.starts_with("only_"),
        }));
    }
}
