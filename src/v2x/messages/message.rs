//! What one frame says.

use std::any::Any;
use std::sync::Arc;

use bevy::math::DVec2;

use super::beacon::Beacon;
use super::intersection::{MapMessage, SpatMessage};
use super::serial::Serial;
use super::warning::{Cancellation, Warning};

/// An application's own message, of any type. All who hear a frame share it.
pub type Payload = Arc<dyn Any + Send + Sync>;

/// Bytes from a device outside the simulation. No car understands them.
pub struct Foreign(pub Arc<[u8]>);

/// A warning takes the place of a beacon, and so carries one too.
#[derive(Clone, Debug, Default)]
pub struct Message {
    /// Boxed, like the warning and the cancellation, since every frame is moved many times on its way.
    pub beacon: Box<Beacon>,
    /// Whether `beacon` is blank, because the frame carries only its payload.
    is_payload_only: bool,
    pub warning: Option<Box<Warning>>,
    /// Never beside a warning.
    pub cancellation: Option<Box<Cancellation>>,
    pub app_payload: Option<Payload>,
    pub serial: Serial,
}

impl Message {
    pub fn of_beacon(beacon: Beacon) -> Self {
        Self {
            beacon: Box::new(beacon),
            is_payload_only: false,
            warning: None,
            cancellation: None,
            app_payload: None,
            serial: Serial::default(),
        }
    }

    pub fn of_payload(payload: impl Any + Send + Sync) -> Self {
        Self { is_payload_only: true, app_payload: Some(Arc::new(payload)), ..Self::default() }
    }

    pub fn has_beacon(&self) -> bool {
        !self.is_payload_only
    }

    /// Where the traffic lights are that it comes from.
    pub fn site(&self) -> Option<DVec2> {
        self.get::<SpatMessage>().map(|spat| spat.site).or_else(|| Some(self.get::<MapMessage>()?.site))
    }

    /// Its payload, if that is of this type.
    #[inline]
    pub fn get<T: Any>(&self) -> Option<&T> {
        self.app_payload.as_ref()?.downcast_ref()
    }
}
