//! Times the viewer's own work in each frame, which leaves out drawing. The debug log has the result.

use std::time::Instant;

use bevy::app::MainScheduleOrder;
use bevy::ecs::schedule::ScheduleLabel;
use bevy::prelude::*;

use crate::sim::Histogram;

#[derive(ScheduleLabel, Clone, Debug, PartialEq, Eq, Hash)]
enum Edge {
    Start,
    End,
}

#[derive(Resource)]
struct Started(Instant);

pub fn plugin(app: &mut App) {
    let mut order = app.world_mut().resource_mut::<MainScheduleOrder>();
    order.insert_before(First, Edge::Start);
    order.insert_after(Last, Edge::End);
    app.insert_resource(Started(Instant::now()))
        .add_systems(Edge::Start, |mut started: ResMut<Started>| started.0 = Instant::now())
        .add_systems(Edge::End, stop);
}

fn stop(started: Res<Started>, exits: MessageReader<AppExit>, mut times_ms: Local<Histogram>) {
    times_ms.add(started.0.elapsed().as_secs_f32() * 1e3);
    if !exits.is_empty() {
        let [median, slow] = [0.5, 0.9].map(|share| times_ms.quantile(share).unwrap_or(0.0));
        debug!("a frame without drawing: median {median:.2} ms, 90th percentile {slow:.2} ms");
    }
}
