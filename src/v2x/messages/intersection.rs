//! What traffic lights broadcast: the map of their junction (MAP), and their signal phase and timing (SPaT).

use std::sync::Arc;

use bevy::math::DVec2;

use crate::road::network::{LaneId, Light, Spell, Turning};

/// The sizes follow those of the standard's encoding, with the headers of GeoNetworking and BTP.
const HEADER_BYTES: f64 = 44.0;

/// The lights of one controller that always show the same. It counts from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SignalGroup(pub u8);

/// A large junction takes several of these.
#[derive(Clone, Debug)]
pub struct MapMessage {
    pub signal: usize,
    pub site: DVec2,
    /// Its index, and the number of all.
    pub part: [usize; 2],
    pub lanes: Arc<[MapLane]>,
}

#[derive(Clone, Debug)]
pub struct MapLane {
    /// It counts from 1 within the junction.
    pub number: u8,
    /// From the junction outward.
    pub points: Vec<DVec2>,
    /// Empty for a lane that leads out.
    pub connections: Vec<MapConnection>,
}

#[derive(Clone, Copy, Debug)]
pub struct MapConnection {
    /// It stands for the match of the lanes' shapes against a car's own map.
    pub connector: LaneId,
    pub to: u8,
    pub turning: Turning,
    pub group: SignalGroup,
}

#[derive(Clone, Debug)]
pub struct SpatMessage {
    pub signal: usize,
    pub site: DVec2,
    pub is_actuated: bool,
    pub groups: Arc<[GroupState]>,
}

#[derive(Clone, Debug)]
pub struct GroupState {
    pub group: SignalGroup,
    /// What it showed before the present spell, which tells the kind of an amber.
    pub before: Option<Light>,
    /// From the present one on.
    pub spells: Vec<Spell>,
}

/// One entry of a message's list.
pub trait Listed: Clone {
    /// Of a message without any.
    const EMPTY_BYTES: f64;

    fn bytes(&self) -> f64;

    fn message_bytes(entries: &[Self]) -> u32 {
        (HEADER_BYTES + Self::EMPTY_BYTES + entries.iter().map(Self::bytes).sum::<f64>()).ceil() as u32
    }

    /// Shares entries out among messages of at most a size.
    fn share_out(entries: Vec<Self>, max_bytes: u32) -> Vec<Arc<[Self]>> {
        let mut parts: Vec<Vec<Self>> = Vec::new();
        for entry in entries {
            match parts.last_mut() {
                Some(last)
                    if f64::from(Self::message_bytes(last)) + entry.bytes() <= f64::from(max_bytes) =>
                {
                    last.push(entry)
                }
                _ => parts.push(vec![entry]),
            }
        }
        parts.into_iter().map(Arc::from).collect()
    }
}

impl Listed for MapLane {
    const EMPTY_BYTES: f64 = 22.0;

    fn bytes(&self) -> f64 {
        6.0 + 4.6 * self.points.len() as f64 + 4.3 * self.connections.len() as f64
    }
}

impl Listed for GroupState {
    const EMPTY_BYTES: f64 = 19.0;

    fn bytes(&self) -> f64 {
        2.0 + 5.6 * self.spells.len() as f64
    }
}
