//! The keyboard's shortcuts, and the sheet that lists them.

use bevy_egui::egui::{self, Key, Ui};

use super::pointer::Tool;
use super::state::PanelState;
use super::timeline;
use super::toolbar::VIEWS;
use crate::sim::{CarId, SimTime};
use crate::viewer::scene::Graphics;

#[derive(Default)]
pub struct Help {
    pub is_open: bool,
    pub hides_panels: bool,
}

/// Keys, how the sheet writes them, what they do, and the action, which is told which key it was.
type Shortcut = (&'static [Key], &'static str, &'static str, fn(&mut Help, &mut PanelState, usize));

const SHORTCUTS: [Shortcut; 17] = [
    (&[Key::Space], "Space", "play or pause", |_, state, _| state.playback.paused ^= true),
    (&[Key::Period], ".", "one frame on", |_, state, _| state.playback.step()),
    (&[Key::Home], "Home", "restart", |_, state, _| timeline::restart(state)),
    (&[Key::ArrowLeft, Key::ArrowRight], "Left, Right", "5 s back or on, in a recording", |_, state, key| {
        let at_s = state.playback.time_s() + [-5.0, 5.0][key];
        timeline::seek(state.playback, SimTime::from_secs(at_s));
    }),
    (&[Key::S, Key::F], "S, F", "slower, faster", |_, state, key| {
        state.playback.speed = (state.playback.speed * [0.5, 2.0][key]).clamp(0.01, 1_000.0);
    }),
    (&[Key::ArrowUp, Key::ArrowDown], "Up, Down", "select the car before or after", |_, state, key| {
        state.playback.select(CarId(state.playback.selected.0.saturating_add_signed([-1, 1][key])));
    }),
    (
        &[Key::Num1, Key::Num2, Key::Num3, Key::Num4, Key::Num5],
        "1 to 5",
        "choose the camera",
        |_, state, key| state.rig.view = VIEWS[key].0,
    ),
    (&[Key::L], "L", "LiDAR returns", |_, state, _| state.layers.lidar ^= true),
    (&[Key::G], "G", "ghosts: where the selected car believes its neighbours are", |_, state, _| {
        state.layers.ghosts ^= true
    }),
    (&[Key::C], "C", "coverage: the selected car's signal on the ground", |_, state, _| {
        state.layers.coverage ^= true
    }),
    (&[Key::K], "K", "its links", |_, state, _| state.layers.links ^= true),
    (&[Key::M], "M", "the minimap of a town", |_, state, _| state.layers.minimap ^= true),
    (&[Key::N], "N", "day, dusk or night", |_, state, _| *state.daylight = state.daylight.next()),
    (&[Key::Q], "Q", "low graphics", |_, state, _| {
        *state.graphics = if *state.graphics == Graphics::Full { Graphics::Low } else { Graphics::Full };
    }),
    (&[Key::P], "P", "hide the panels", |help, _, _| help.hides_panels ^= true),
    (&[Key::F1, Key::H], "F1, H", "this sheet", |help, _, _| help.is_open ^= true),
    (&[Key::Escape], "Escape", "close this or a message, or put a tool away", |help, state, _| {
        (help.is_open, state.playback.notice, *state.tool) = (false, None, Tool::Select)
    }),
];

const MOUSE: [(&str, &str); 4] = [
    ("Click", "select a car or a roadside unit"),
    ("Drag", "look around"),
    ("Scroll", "zoom"),
    ("Drop a file", "open a scenario, a map or a recording"),
];

impl Help {
    pub(super) fn ui(&mut self, ui: &Ui, state: &mut PanelState) {
        let is_free = !ui.ctx().egui_wants_keyboard_input() && !ui.input(|input| input.modifiers.command);
        for (keys, .., action) in SHORTCUTS.into_iter().filter(|_| is_free) {
            if let Some(key) = keys.iter().position(|&key| ui.input(|input| input.key_pressed(key))) {
                action(self, state, key);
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
