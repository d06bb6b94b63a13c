//! The 3D window, its panel, and films. It draws frames of a simulation that runs on another thread, and
//! sends it commands, so neither frame rate nor playback speed can change a result.

mod beliefs;
pub mod film;
mod history;
mod palette;
mod pane;
mod panel;
mod playback;
mod runner;
mod scene;
mod sentences;
mod session;
mod startup;
mod stopwatch;

use bevy::ecs::schedule::SingleThreadedExecutor;
use bevy::prelude::*;
use crossbeam_channel::Sender;

pub use playback::Playback;
pub use runner::Device;
pub use scene::{Daylight, Graphics, Layers, Staging, View};
pub use session::Session;

use crate::metrics::Summary;
use crate::sim::Error;

/// A stall of the window is not made up for in one leap.
const LONGEST_FRAME_S: f64 = 0.5;

pub struct Options {
    pub exit_at_end: bool,
    pub staging: Staging,
}

/// Shows a run until the window closes, and returns the figures of what was last on screen. `begin` is
/// called once there is a window.
pub fn open(
    mut playback: Playback,
    session: Session,
    options: Options,
    begin: impl FnOnce(&mut Playback) -> Result<(), Error>,
) -> Result<Summary, Error> {
    let (last_playback, handed_back) = crossbeam_channel::unbounded();
    let mut app = startup::app_with_window(&playback.scenario.name)?;
    begin(&mut playback)?;
    let layers = Layers { minimap: true, ..options.staging.layers };
    scene::plugin(&mut app, Staging { layers, ..options.staging });
    app.insert_resource(playback)
        .insert_resource(session)
        .insert_resource(LastPlayback(last_playback))
        .add_plugins((session::plugin, panel::plugin, stopwatch::plugin))
        .add_systems(PreUpdate, |time: Res<Time<Real>>, mut playback: ResMut<Playback>| {
            playback.advance(time.delta_secs_f64().min(LONGEST_FRAME_S));
        })
        .add_systems(Last, hand_back.run_if(on_message::<AppExit>).after(bevy::window::ExitSystems));
    if options.exit_at_end {
        app.add_systems(Update, exit_at_end);
    }
    // Most systems are too small to be worth handing to another thread.
    for (_, schedule) in app.world_mut().resource_mut::<Schedules>().iter_mut() {
        schedule.set_executor(SingleThreadedExecutor::new());
    }
    let exit = app.run();
    let playback = handed_back.try_recv().ok().filter(|_| exit.is_success()).ok_or_else(|| {
        Error::new(
            "viewer",
            "the window closed unexpectedly",
            "see the messages above; `convoy run` needs no window",
        )
    })?;
    let summary = playback.frame().summary.clone();
    playback.close().map(|()| summary)
}

/// The way out of the app, which `App::run` consumes.
#[derive(Resource)]
struct LastPlayback(Sender<Playback>);

fn hand_back(world: &mut World) {
    if let Some(playback) = world.remove_resource::<Playback>() {
        // `open` holds the other end until the app is gone.
        let _ = world.resource::<LastPlayback>().0.send(playback);
    }
}

fn exit_at_end(playback: Res<Playback>, mut exit: MessageWriter<AppExit>) {
    if playback.frame().at >= playback.end() {
        exit.write(AppExit::Success);
    }
}
