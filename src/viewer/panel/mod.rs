//! The egui panels around the 3D picture.

mod caption;
mod controls;
mod figures;
mod help;
mod manoeuvre;
mod minimap;
mod picture;
mod plots;
mod pointer;
mod radio_plots;
mod state;
mod timeline;
mod toolbar;
mod widgets;

use bevy::camera::visibility::RenderLayers;
use bevy::camera::{CameraOutputMode, Viewport};
use bevy::prelude::*;
use bevy::render::render_resource::BlendState;
use bevy_egui::egui::{self, Panel, Rect, Ui};
use bevy_egui::{
    EguiContexts, EguiGlobalSettings, EguiPlugin, EguiPostUpdateSet, EguiPrimaryContextPass,
    PrimaryEguiContext,
};

use super::pane::Pane;
use super::playback::Playback;
use super::scene::{CameraRig, Daylight, Graphics, Layers, Origin, SceneCamera};
use super::session::Session;
use minimap::Minimaps;
use picture::Lens;
use pointer::{Click, Tool};
use state::PanelState;

/// A window that is larger than this, in points, shows everything larger, and one that is smaller than
/// the least shows it smaller.
const ROOMY: Vec2 = Vec2::new(1_600.0, 900.0);
const LEAST: Vec2 = Vec2::new(1_280.0, 720.0);
/// A film's overlay is laid out for this size, whatever its own.
const FILM: Vec2 = Vec2::new(880.0, 495.0);

type Cameras<'w, 's> = Query<'w, 's, (&'static SceneCamera, &'static mut Camera, &'static Transform)>;

fn egui_plugin(app: &mut App) {
    app.add_plugins(EguiPlugin::default())
        // Or a picture is stretched for one frame after its room has changed.
        .configure_sets(PostUpdate, EguiPostUpdateSet::EndPass.before(bevy::camera::CameraUpdateSystems))
        // Or a glyph is missing from the first frame that shows it.
        .configure_sets(
            PostUpdate,
            EguiPostUpdateSet::PostProcessOutput.before(bevy::asset::AssetEventSystems),
        )
        .add_systems(Startup, spawn_camera);
}

pub fn plugin(app: &mut App) {
    app.add_plugins(egui_plugin).add_systems(EguiPrimaryContextPass, panels_ui);
}

pub fn film_plugin(app: &mut App, overlay: bool) {
    let film_ui = move |mut contexts: EguiContexts,
                        (playback, layers): (Res<Playback>, Res<Layers>),
                        mut cameras: Cameras,
                        mut minimaps: Local<Minimaps>|
          -> Result {
        let target =
            cameras.iter().find_map(|(_, camera, _)| camera.physical_target_size()).unwrap_or(UVec2::ONE);
        let wanted = FILM * Vec2::new(if playback.panes.len() == 1 { 1.0 } else { 1.3 }, 1.0);
        let mut ui = root_ui(contexts.ctx_mut()?, (target.as_vec2() / wanted).min_element());
        pictures_ui(&mut ui, &playback, &mut cameras, |ui, pane, lens| {
            if overlay {
                picture::overlay_ui(&ui.painter_at(lens.area), pane, &layers, lens);
                caption::caption_ui(&ui.painter_at(lens.area), pane);
            }
            minimaps.ui(&ui.painter_at(lens.area), pane, &layers);
        });
        Ok(())
    };
    app.add_plugins(egui_plugin).add_systems(EguiPrimaryContextPass, film_ui);
}

/// The panels have a camera of their own, so that the scene's can shrink to the space between them.
fn spawn_camera(mut commands: Commands, mut settings: ResMut<EguiGlobalSettings>) {
    settings.auto_create_primary_context = false;
    let output_mode = CameraOutputMode::Write {
        blend_state: Some(BlendState::PREMULTIPLIED_ALPHA_BLENDING),
        clear_color: ClearColorConfig::None,
    };
    commands.spawn((
        PrimaryEguiContext,
        Camera2d,
        Msaa::Off,
        RenderLayers::none(),
        Camera { order: 2, output_mode, clear_color: ClearColorConfig::Custom(Color::NONE), ..default() },
    ));
}

fn root_ui(context: &egui::Context, zoom: f32) -> Ui {
    context.set_theme(egui::Theme::Dark);
    context.set_zoom_factor(zoom.max(0.1));
    context.all_styles_mut(|style| {
        style.visuals.widgets.noninteractive.fg_stroke.color = egui::Color32::from_gray(190);
        style.spacing.button_padding = egui::vec2(7.0, 3.0);
        style.spacing.item_spacing = egui::vec2(6.0, 4.0);
        style.interaction.selectable_labels = false;
    });
    let whole =
        egui::UiBuilder::new().layer_id(egui::LayerId::background()).max_rect(context.viewport_rect());
    Ui::new(context.clone(), "window".into(), whole)
}

fn panels_ui(
    mut contexts: EguiContexts,
    (mut playback, mut session): (ResMut<Playback>, ResMut<Session>),
    (mut rig, mut layers, mut graphics): (ResMut<CameraRig>, ResMut<Layers>, ResMut<Graphics>),
    mut cameras: Cameras,
    window: Single<&Window>,
    (mut toolbar, mut controls, mut plots): (
        Local<toolbar::Toolbar>,
        Local<controls::Controls>,
        Local<plots::Plots>,
    ),
    (mut help, mut minimaps, mut tool, mut daylight): (
        Local<help::Help>,
        Local<Minimaps>,
        Local<Tool>,
        ResMut<Daylight>,
    ),
) -> Result {
    let zoom = (window.size() / ROOMY).min_element().max(1.0).min((window.size() / LEAST).min_element());
    let mut ui = root_ui(contexts.ctx_mut()?, zoom);
    let state = &mut PanelState {
        playback: &mut playback,
        session: &mut session,
        rig: &mut rig,
        layers: &mut layers,
        graphics: &mut graphics,
        daylight: &mut daylight,
        tool: &mut tool,
    };
    help.ui(&ui, state);
    Panel::top("toolbar").show(&mut ui, |ui| {
        toolbar.ui(ui, state, &mut help.is_open);
        timeline::timeline_ui(ui, state);
    });
    if !help.hides_panels {
        Panel::bottom("plots")
            .resizable(true)
            .default_size(150.0)
            .show(&mut ui, |ui| plots.ui(ui, &state.playback.panes));
        Panel::left("controls").resizable(false).exact_size(250.0).show(&mut ui, |ui| {
            egui::ScrollArea::vertical().show(ui, |ui| controls.ui(ui, state));
        });
        let width = if state.playback.panes.len() == 1 { 236.0 } else { 275.0 };
        Panel::right("figures").resizable(false).exact_size(width).show(&mut ui, |ui| {
            egui::ScrollArea::vertical().show(ui, |ui| figures::figures_ui(ui, &state.playback.panes));
        });
    }
    toolbar::notice_ui(&ui, ui.available_rect_before_wrap(), state.playback);
    let mut clicked = None;
    pictures_ui(&mut ui, state.playback, &mut cameras, |ui, pane, lens| {
        let in_strip = picture::overlay_ui(&ui.painter_at(lens.area), pane, state.layers, lens);
        minimaps.ui(&ui.painter_at(lens.area), pane, state.layers);
        clicked = pointer::pointer_ui(ui, lens, pane, (state.rig, state.tool), in_strip).or(clicked.take());
    });
    match clicked {
        Some(Click::Car(car)) => {
            state.layers.unit = None;
            state.playback.select(car);
        }
        Some(Click::Unit(unit)) => (state.layers.unit, state.layers.coverage) = (Some(unit), true),
        Some(Click::Command(command)) => {
            *state.tool = Tool::Select;
            state.playback.send(command);
        }
        Some(Click::Miss(why)) => state.playback.notice = Some(Ok(why.to_owned())),
        None if state.playback.is_replay() || state.playback.streets.is_none() => *state.tool = Tool::Select,
        None => {}
    }
    Ok(())
}

/// Shares out the free room among the panes, and gives each camera its part.
fn pictures_ui(
    ui: &mut Ui,
    playback: &Playback,
    cameras: &mut Cameras,
    mut pane_ui: impl FnMut(&mut Ui, &Pane, &Lens),
) {
    let (free, scale) = (ui.available_rect_before_wrap(), ui.pixels_per_point());
    let width = free.width() / playback.panes.len() as f32;
    for (&SceneCamera(side), mut camera, &eye) in cameras {
        let area = Rect::from_min_size(
            free.min + egui::vec2(width * side as f32, 0.0),
            egui::vec2(width, free.height()),
        );
        let physical = |point: egui::Pos2| (Vec2::new(point.x, point.y) * scale).round().as_uvec2();
        let (corner, far_corner) =
            (physical(area.min), physical(area.max).min(camera.physical_target_size().unwrap_or(UVec2::MAX)));
        let pane = playback.panes.get(side).filter(|_| far_corner.cmpgt(corner).all());
        camera.is_active = pane.is_some();
        let Some(pane) = pane else { continue };
        camera.viewport =
            Some(Viewport { physical_position: corner, physical_size: far_corner - corner, ..default() });
        pane_ui(ui, pane, &Lens { camera: &camera, eye: eye.into(), origin: Origin::of(pane), area });
        picture::credit_ui(&ui.painter_at(area), pane);
        if side > 0 {
            ui.painter().vline(area.left(), area.y_range(), (3.0, egui::Color32::BLACK));
        }
    }
}
