//! The egui panels around the 3D picture.

mod controls;
mod figures;
mod manoeuvre;
mod picture;
mod plots;
mod radio_plots;
mod toolbar;

use bevy::camera::visibility::RenderLayers;
use bevy::camera::{CameraOutputMode, Viewport};
use bevy::prelude::*;
use bevy::render::render_resource::BlendState;
use bevy_egui::egui::{self, Panel, Ui};
use bevy_egui::{
    EguiContexts, EguiGlobalSettings, EguiPlugin, EguiPostUpdateSet, EguiPrimaryContextPass,
    PrimaryEguiContext,
};

use super::playback::Playback;
use super::scene::{CameraRig, Ghosts, Origin, SceneCamera};

pub fn plugin(app: &mut App) {
    app.add_plugins(EguiPlugin::default())
        // Or a glyph is missing from the first frame that shows it.
        .configure_sets(
            PostUpdate,
            EguiPostUpdateSet::PostProcessOutput.before(bevy::asset::AssetEventSystems),
        )
        .add_systems(Startup, spawn_camera)
        .add_systems(EguiPrimaryContextPass, panels_ui);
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
        Camera { order: 1, output_mode, clear_color: ClearColorConfig::Custom(Color::NONE), ..default() },
    ));
}

fn panels_ui(
    mut contexts: EguiContexts,
    mut playback: ResMut<Playback>,
    mut rig: ResMut<CameraRig>,
    mut ghosts: ResMut<Ghosts>,
    origin: Res<Origin>,
    camera: Single<(&mut Camera, &GlobalTransform), With<SceneCamera>>,
    window: Single<&Window>,
    mut toolbar: Local<toolbar::Toolbar>,
    mut controls: Local<controls::Controls>,
    mut plots: Local<plots::Plots>,
) -> Result {
    let context = contexts.ctx_mut()?;
    context.set_theme(egui::Theme::Dark);
    context.all_styles_mut(|style| {
        style.visuals.widgets.noninteractive.fg_stroke.color = egui::Color32::from_gray(190);
        style.spacing.button_padding = egui::vec2(7.0, 3.0);
        style.spacing.item_spacing = egui::vec2(6.0, 4.0);
        style.interaction.selectable_labels = false;
    });
    let whole =
        egui::UiBuilder::new().layer_id(egui::LayerId::background()).max_rect(context.viewport_rect());
    let mut ui = Ui::new(context.clone(), "window".into(), whole);

    Panel::top("toolbar").show(&mut ui, |ui| toolbar.ui(ui, &mut playback, &mut rig));
    Panel::bottom("plots").resizable(true).default_size(165.0).show(&mut ui, |ui| plots.ui(ui, &playback));
    Panel::left("controls").resizable(false).exact_size(250.0).show(&mut ui, |ui| {
        egui::ScrollArea::vertical().show(ui, |ui| controls.ui(ui, &mut playback, &mut ghosts));
    });
    Panel::right("figures").resizable(false).exact_size(230.0).show(&mut ui, |ui| {
        egui::ScrollArea::vertical().show(ui, |ui| figures::figures_ui(ui, &playback));
    });

    let (mut camera, eye) = camera.into_inner();
    let free = ui.available_rect_before_wrap();
    let physical = |point: egui::Pos2| (Vec2::new(point.x, point.y) * context.pixels_per_point()).as_uvec2();
    let (corner, far_corner) = (physical(free.min), physical(free.max).min(window.physical_size()));
    camera.is_active = far_corner.cmpgt(corner).all();
    if camera.is_active {
        camera.viewport =
            Some(Viewport { physical_position: corner, physical_size: far_corner - corner, ..default() });
        let project = |position, height_m| {
            let ndc = camera.world_to_ndc(eye, origin.scene_from_world(position, height_m))?;
            let on_screen = free.center() + egui::vec2(ndc.x, -ndc.y) * free.size() / 2.0;
            (ndc.z > 0.0 && free.contains(on_screen)).then_some(on_screen)
        };
        picture::picture_ui(&mut ui, &mut playback, &mut rig, &project);
    }
    Ok(())
}

/// Adds a button and returns whether it was clicked. Its place goes to the debug log, where
/// scripts that drive the window find it.
fn button_ui(ui: &mut Ui, label: &str, hint: &str, style: impl FnOnce(egui::Button) -> egui::Button) -> bool {
    let response = ui.add(style(egui::Button::new(label)));
    let response = if hint.is_empty() { response } else { response.on_hover_text(hint) };
    let centre = response.rect.center() * ui.pixels_per_point();
    debug!("button `{label}` at {:.0} {:.0}", centre.x, centre.y);
    response.clicked()
}

/// A row of options. Returns the one that was clicked.
fn choice_ui<T>(
    ui: &mut Ui,
    options: impl IntoIterator<Item = (T, &'static str)>,
    is_current: impl Fn(&T) -> bool,
) -> Option<T> {
    let row = ui.horizontal_wrapped(|ui| {
        let mut chosen = None;
        for (option, label) in options {
            let current = is_current(&option);
            if button_ui(ui, label, "", |button| button.selected(current).frame_when_inactive(current)) {
                chosen = Some(option);
            }
        }
        chosen
    });
    row.inner
}

fn heading_ui(ui: &mut Ui, title: &str) {
    ui.add_space(6.0);
    ui.label(egui::RichText::new(title).strong().size(14.0));
}
