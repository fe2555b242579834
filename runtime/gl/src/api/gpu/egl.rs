//! EGL's devices: which one the display uses, a context on one, and sending windows to one.

use crate::api::Gl;
use crate::api::context::{Native, create};
use glutin::api::egl::display::Display;
use glutin::config::{Api, Config, ConfigSurfaceTypes, ConfigTemplateBuilder};
use glutin::context::{NotCurrentContext, PossiblyCurrentContext};
use glutin::prelude::*;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::ptr::NonNull;
use std::sync::OnceLock;
use std::{env, io};
use winit::raw_window_handle::{RawDisplayHandle, WaylandDisplayHandle, XlibDisplayHandle};

pub use glutin::api::egl::device::Device;

/// Tells a process that `steer` has started afresh which device was found.
const STEERED: &str = "GLSLRUN_STEERED_GPU";

/// At least one.
pub fn devices() -> Result<Vec<Device>, String> {
    let devices: Vec<_> = Device::query_devices()
        .map_err(|error| format!("EGL is missing or lists no devices ({error})"))?
        .collect();
    if devices.is_empty() {
        return Err("EGL lists no devices".into());
    }
    Ok(devices)
}

fn is_software(device: &Device) -> bool {
    device.extensions().contains("EGL_MESA_device_software")
}

/// The devices' numbers, starting with the one that a window would get.
pub fn by_preference(devices: &[Device]) -> Vec<usize> {
    static OF_DISPLAY: OnceLock<Option<Device>> = OnceLock::new();
    // Mesa refuses, with a warning, to make a hardware device obey this variable.
    let wants_software =
        env::var("LIBGL_ALWAYS_SOFTWARE").is_ok_and(|value| value == "1" || value == "true");
    let cards = devices.iter().filter(|device| !is_software(device));
    // Asking starts a driver, which is not worth it with nothing to choose from.
    let shown = (!wants_software && cards.count() > 1)
        .then(|| OF_DISPLAY.get_or_init(device_of_display).as_ref())
        .flatten();
    let mut order: Vec<_> = (0..devices.len()).collect();
    order.sort_by_key(|&number| {
        let device = &devices[number];
        (is_software(device) != wants_software, Some(device) != shown)
    });
    order
}

/// The display's answer follows `DRI_PRIME` and the desktop's other ways to pick a GPU.
fn device_of_display() -> Option<Device> {
    let is_set = |name| env::var_os(name).is_some_and(|value| !value.is_empty());
    // An inherited socket serves one connection, which must be the window's.
    let handle = if is_set("WAYLAND_DISPLAY") && !is_set("WAYLAND_SOCKET") {
        let library = wayland_sys::client::wayland_client_option()?;
        // It stays open, because EGL may keep its display for as long as the process lives.
        let connection = unsafe { (library.wl_display_connect)(std::ptr::null()) };
        RawDisplayHandle::Wayland(WaylandDisplayHandle::new(NonNull::new(connection)?.cast()))
    } else if is_set("DISPLAY") {
        RawDisplayHandle::Xlib(XlibDisplayHandle::new(None, 0))
    } else {
        return None;
    };
    unsafe { Display::new(handle) }.ok()?.device().ok()
}

pub fn open(device: &Device) -> Result<Gl, String> {
    let text = |error: glutin::error::Error| format!("EGL cannot use its device ({error})");
    let display = unsafe { Display::with_device(device, None) }.map_err(text)?;
    let template = ConfigTemplateBuilder::new()
        .with_api(Api::OPENGL)
        .with_surface_type(ConfigSurfaceTypes::empty())
        .with_depth_size(0)
        .with_stencil_size(0)
        .build();
    let config = unsafe { display.find_configs(template) }
        .map_err(text)?
        .next()
        .ok_or("the device has no desktop OpenGL")?;
    let context = match create(&Config::Egl(config), None)? {
        NotCurrentContext::Egl(context) => context.make_current_surfaceless().map_err(text)?,
        _ => unreachable!("an EGL display makes EGL contexts"),
    };
    Gl::new(Native {
        context: PossiblyCurrentContext::Egl(context),
        surface: None,
        _window: None,
    })
}

/// The number that was given to `steer`, in the process that it started.
pub fn steered() -> Option<usize> {
    env::var(STEERED).ok()?.parse().ok()
}

/// Only the environment can send a window to a GPU, and it cannot safely change once a driver
/// has started threads. So unless it is right already, this starts the program afresh.
pub fn steer(device: &Device, number: usize, vendor: &str) -> io::Result<()> {
    let is_nvidia = vendor.starts_with("NVIDIA");
    let prime = prime_tag(device).filter(|_| !is_nvidia);
    // Where NVIDIA's driver runs the display, GLX would not ask Mesa by itself.
    let has_nvidia = Path::new("/proc/driver/nvidia").exists();
    let glx = (is_nvidia.then_some("nvidia")).or(has_nvidia.then_some("mesa"));
    let wanted = [
        ("LIBGL_ALWAYS_SOFTWARE", is_software(device).then_some("1")),
        ("DRI_PRIME", prime.as_deref()),
        ("__NV_PRIME_RENDER_OFFLOAD", is_nvidia.then_some("1")),
        ("__GLX_VENDOR_LIBRARY_NAME", glx),
    ];
    if (wanted.iter()).all(|(name, value)| env::var(name).ok().as_deref() == *value) {
        return Ok(());
    }
    let mut command = std::process::Command::new(env::current_exe()?);
    let mut arguments = env::args_os();
    command.arg0(arguments.next().unwrap_or_default());
    command.args(arguments).env(STEERED, number.to_string());
    for (name, value) in wanted {
        match value {
            Some(value) => command.env(name, value),
            None => command.env_remove(name),
        };
    }
    Err(command.exec())
}

/// Mesa's name for a card, such as `pci-0000_01_00_0`.
fn prime_tag(device: &Device) -> Option<String> {
    let node = (device.drm_render_device_node_path()).or(device.drm_device_node_path())?;
    let link = Path::new("/sys/class/drm").join(node.file_name()?);
    let card = link.join("device").canonicalize().ok()?;
    let address = card.file_name()?.to_str()?;
    (address.contains(':')).then(|| format!("pci-{}", address.replace([':', '.'], "_")))
}
