//! The keyboard's shortcuts, and the sheet that lists them.

use bevy_egui::egui::{self, Key, Ui};

use super::toolbar::VIEWS;
use super::{Desk, timeline};
use crate::sim::{CarId, SimTime};
use crate::viewer::scene::Graphics;

#[derive(Default)]
pub struct Help {
    pub is_open: bool,
    pub hides_panels: bool,
}

/// Keys, how the sheet writes them, what they do, and the action, which is told which key it was.
type Shortcut = (&'static [Key], &'static str, &'static str, fn(&mut Help, &mut Desk, usize));

const SHORTCUTS: [Shortcut; 13] = [
    (&[Key::Space], "Space", "play or pause", |_, desk, _| desk.playback.paused ^= true),
    (&[Key::Period], ".", "one frame on", |_, desk, _| desk.playback.step()),
    (&[Key::Home], "Home", "restart", |_, desk, _| timeline::restart(desk)),
    (&[Key::ArrowLeft, Key::ArrowRight], "Left, Right", "5 s back or on, in a recording", |_, desk, key| {
        let at_s = desk.playback.time_s() + [-5.0, 5.0][key];
        timeline::seek(desk.playback, SimTime::from_secs(at_s));
    }),
    (&[Key::S, Key::F], "S, F", "slower, faster", |_, desk, key| {
        desk.playback.speed = (desk.playback.speed * [0.5, 2.0][key]).clamp(0.01, 1_000.0);
    }),
    (&[Key::ArrowUp, Key::ArrowDown], "Up, Down", "select the car before or after", |_, desk, key| {
        desk.playback.select(CarId(desk.playback.selected.0.saturating_add_signed([-1, 1][key])));
    }),
    (
        &[Key::Num1, Key::Num2, Key::Num3, Key::Num4, Key::Num5],
        "1 to 5",
        "choose the camera",
        |_, desk, key| desk.rig.view = VIEWS[key].0,
    ),
    (&[Key::L], "L", "LiDAR returns", |_, desk, _| desk.layers.lidar ^= true),
    (&[Key::G], "G", "ghosts: where the selected car believes its neighbours are", |_, desk, _| {
        desk.layers.ghosts ^= true
    }),
    (&[Key::Q], "Q", "low graphics", |_, desk, _| {
        *desk.graphics = if *desk.graphics == Graphics::Full { Graphics::Low } else { Graphics::Full };
    }),
    (&[Key::P], "P", "hide the panels", |help, _, _| help.hides_panels ^= true),
    (&[Key::F1, Key::H], "F1, H", "this sheet", |help, _, _| help.is_open ^= true),
    (&[Key::Escape], "Escape", "close this, or a message", |help, desk, _| {
        (help.is_open, desk.playback.notice) = (false, None)
    }),
];

const MOUSE: [(&str, &str); 4] = [
    ("Click", "select a car"),
    ("Drag", "look around"),
    ("Scroll", "zoom"),
    ("Drop a file", "open a scenario or a recording"),
];

impl Help {
    pub(super) fn ui(&mut self, ui: &Ui, desk: &mut Desk) {
        let is_free = !ui.ctx().egui_wants_keyboard_input() && !ui.input(|input| input.modifiers.command);
        for (keys, .., action) in SHORTCUTS.into_iter().filter(|_| is_free) {
            if let Some(key) = keys.iter().position(|&key| ui.input(|input| input.key_pressed(key))) {
                action(self, desk, key);
            }
        }
        let sheet = egui::Window::new("Keys and the mouse").collapsible(false).resizable(false);
        sheet.anchor(egui::Align2::CENTER_CENTER, [0.0, 0.0]).open(&mut self.is_open).show(ui.ctx(), |ui| {
            egui::Grid::new("keys").striped(true).show(ui, |ui| {
                for (keys, effect) in
                    SHORTCUTS.map(|(_, keys, effect, _)| (keys, effect)).into_iter().chain(MOUSE)
                {
                    ui.strong(keys);
                    ui.label(effect);
                    ui.end_row();
                }
            });
        });
    }
}
