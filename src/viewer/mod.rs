//! The 3D window and its panel. It draws frames of a simulation that runs on another thread, and
//! sends it commands, so neither frame rate nor playback speed can change a result.

mod history;
mod mind;
mod palette;
mod panel;
mod playback;
mod runner;
mod scene;
mod startup;

use bevy::log::LogPlugin;
use bevy::prelude::*;
use crossbeam_channel::Sender;

use crate::metrics::Summary;
use crate::scenario::{Error, Scenario};
use playback::Playback;

pub struct Options {
    pub speed: f64,
    pub exit_at_end: bool,
}

/// Shows a scenario until the window closes, and returns the figures of what was last on screen.
pub fn open(scenario: Scenario, options: Options) -> Result<Summary, Error> {
    let (last_figures, figures) = crossbeam_channel::unbounded();
    let mut app = startup::app_with_window(&scenario.name, default_plugins)?;
    app.insert_resource(Playback::new(scenario, options.speed))
        .insert_resource(LastFigures(last_figures))
        .add_plugins((playback::plugin, scene::plugin, panel::plugin))
        .add_systems(Last, hand_back_figures.run_if(on_message::<AppExit>).after(bevy::window::ExitSystems));
    if options.exit_at_end {
        app.add_systems(Update, exit_at_end);
    }
    let exit = app.run();
    figures.try_iter().last().filter(|_| exit.is_success()).ok_or_else(|| {
        Error::new(
            "viewer",
            "the window closed unexpectedly",
            "see the messages above; `convoy run` needs no window",
        )
    })
}

fn default_plugins() -> impl PluginGroup {
    let window = Window { title: "Convoy".to_owned(), resolution: (1280, 720).into(), ..default() };
    DefaultPlugins
        .set(WindowPlugin { primary_window: Some(window), ..default() })
        .set(LogPlugin { filter: "error,convoy=info".to_owned(), ..default() })
}

/// The way out of the app, which `App::run` consumes.
#[derive(Resource)]
struct LastFigures(Sender<Summary>);

fn hand_back_figures(playback: Res<Playback>, out: Res<LastFigures>) {
    // `open` holds the other end until the app is gone.
    let _ = out.0.send(playback.frame().summary.clone());
}

fn exit_at_end(playback: Res<Playback>, mut exit: MessageWriter<AppExit>) {
    if playback.frame().finished {
        exit.write(AppExit::Success);
    }
}
