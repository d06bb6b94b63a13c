//! What the panels can change.

use super::pointer::Tool;
use crate::viewer::playback::Playback;
use crate::viewer::scene::{CameraRig, Daylight, Graphics, Layers};
use crate::viewer::session::Session;

/// Everything that the panels change.
pub(super) struct PanelState<'a> {
    pub(super) playback: &'a mut Playback,
    pub(super) session: &'a mut Session,
    pub(super) rig: &'a mut CameraRig,
    pub(super) layers: &'a mut Layers,
    pub(super) graphics: &'a mut Graphics,
    pub(super) daylight: &'a mut Daylight,
    pub(super) tool: &'a mut Tool,
}
