//! The JSON datagrams, which docs/emulation.md describes.

use serde::{Deserialize, Serialize};

use crate::metrics::CarState;
use crate::radio::Met;
use crate::sim::CarId;
use crate::v2x::Message;
use crate::wire::{Codec, Kind};

const PROTOCOL_VERSION: u32 = 1;
/// Frames fill a datagram up to about this, which every system's UDP takes.
const FRAMES_BYTES: usize = 7_000;

/// From the device.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Request {
    /// In lock-step: the step that this answers, and so ends.
    pub step: Option<u64>,
    /// In hexadecimal.
    pub send: Vec<String>,
    /// In RON, as in a timeline.
    pub commands: Vec<String>,
    pub accel_mps2: Option<f64>,
    pub lane: Option<u32>,
    pub stop: bool,
}

#[derive(Serialize)]
pub struct Frame {
    /// When it had arrived.
    time_s: f64,
    duration_s: f64,
    rssi_dbm: f64,
    intact: bool,
    #[serde(flatten)]
    content: Option<Content>,
}

#[derive(Serialize)]
struct Content {
    sender: CarId,
    kind: Kind,
    payload: String,
    /// The sender's centre and motion, for programs without an ASN.1 decoder.
    x_m: f64,
    y_m: f64,
    heading_rad: f32,
    speed_mps: f64,
    accel_mps2: f64,
}

impl Frame {
    /// One for each standard message that an intact frame stands for, or one for a damaged frame.
    pub fn of(
        Met { packet, start, end, power, is_intact }: &Met<Message>,
        codec: &Codec,
    ) -> impl Iterator<Item = Self> {
        let beacon = &packet.payload.beacon;
        let position = packet.payload.site().unwrap_or(beacon.position);
        let messages = if *is_intact { codec.encode(packet) } else { Vec::new() };
        let contents = messages.into_iter().map(move |(kind, payload)| {
            Some(Content {
                sender: packet.sender,
                kind,
                payload: hex::encode(payload),
                x_m: position.x,
                y_m: position.y,
                heading_rad: beacon.forward.to_angle(),
                speed_mps: beacon.speed_mps,
                accel_mps2: beacon.accel_mps2,
            })
        });
        contents.chain((!is_intact).then_some(None)).map(|content| Self {
            time_s: end.secs(),
            duration_s: (*end - *start).secs(),
            rssi_dbm: (power.0 * 10.0).round() / 10.0,
            intact: *is_intact,
            content,
        })
    }
}

/// What the last datagram of a step adds.
#[derive(Serialize)]
pub struct Turn {
    pub step: u64,
    /// The frames in all of the step's datagrams, so that a loss shows.
    pub frame_count: usize,
    pub car: Option<CarState>,
    /// Why something of the last request was not done.
    pub errors: Vec<String>,
    pub finished: bool,
}

#[derive(Serialize)]
struct Datagram<'a> {
    version: u32,
    time_s: f64,
    /// From 0 within one `time_s`. A step that is sent again starts again at 0.
    part: usize,
    frames: &'a [Frame],
    #[serde(flatten)]
    turn: Option<&'a Turn>,
}

pub fn datagrams(time_s: f64, frames: &[Frame], turn: Option<&Turn>) -> Vec<Vec<u8>> {
    /// Of a frame, without its payload.
    const FIELDS_BYTES: usize = 320;
    let largest =
        frames.iter().filter_map(|frame| frame.content.as_ref()).map(|content| content.payload.len()).max();
    let mut parts: Vec<&[Frame]> =
        frames.chunks((FRAMES_BYTES / (FIELDS_BYTES + largest.unwrap_or(0))).max(1)).collect();
    if parts.is_empty() && turn.is_some() {
        parts.push(&[]);
    }
    let texts = parts.iter().enumerate().map(|(part, frames)| {
        let datagram = Datagram {
            version: PROTOCOL_VERSION,
            time_s,
            part,
            frames,
            turn: turn.filter(|_| part + 1 == parts.len()),
        };
        serde_json::to_vec(&datagram).expect("a datagram is plain data with named keys")
    });
    texts.collect()
}
