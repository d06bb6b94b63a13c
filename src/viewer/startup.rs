//! Turns a missing display or GPU into a message. Bevy itself would panic.

use std::panic::{self, AssertUnwindSafe};

use bevy::prelude::*;

use crate::scenario::Error;

pub fn app_with_window<G: PluginGroup>(scenario: &str, plugins: impl FnOnce() -> G) -> Result<App, Error> {
    let refuse = |cause: &str, remedy: &str| {
        Error::new("viewer", cause, format!("{remedy}; or run without a window: `convoy run {scenario}`"))
    };
    if cfg!(target_os = "linux") && std::env::var_os("DISPLAY").is_none_or(|display| display.is_empty()) {
        return Err(refuse(
            "there is no display (DISPLAY is not set)",
            "start it from an X11 or XWayland desktop",
        ));
    }
    if !has_graphics_adapter() {
        let remedy =
            "install a Vulkan, Metal or DirectX 12 driver (without a GPU, on Debian: mesa-vulkan-drivers)";
        return Err(refuse("there is no usable GPU or software renderer", remedy));
    }
    // The window system reports its failures only by a panic while its plugin is added.
    let usual_hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let app = panic::catch_unwind(AssertUnwindSafe(|| {
        let mut app = App::new();
        app.add_plugins(plugins());
        app
    }));
    panic::set_hook(usual_hook);
    app.map_err(|payload| {
        let said = payload.downcast_ref::<String>().map_or("", String::as_str);
        // Such a message ends in its cause, after a path into the library's sources.
        let why = said.rsplit("error: ").next().unwrap_or(said);
        let why = why.rsplit('(').next().unwrap_or(why).trim_end_matches([' ', '}', ')']);
        refuse(
            &format!("the display cannot be opened ({why})"),
            "check DISPLAY and the README's system packages",
        )
    })
}

fn has_graphics_adapter() -> bool {
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    bevy::tasks::block_on(instance.request_adapter(&wgpu::RequestAdapterOptions::default())).is_ok()
}
