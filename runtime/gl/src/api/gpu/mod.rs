//! Which GPU the process uses. The compiler's contexts and the window's all take the same one.

#[cfg_attr(any(not(unix), target_vendor = "apple"), path = "no_egl.rs")]
mod egl;

use super::{Context, Gl};
use glow::HasContext;
use glslrun_backend::{Error, GpuWish};
use std::sync::OnceLock;

static CHOICE: OnceLock<Choice> = OnceLock::new();

enum Choice {
    /// One of EGL's devices.
    Device(usize, Identity),
    /// Without EGL the window system decides, and the wish can only be held against the outcome.
    Unsteered(GpuWish),
}

#[derive(Clone, PartialEq)]
struct Identity {
    vendor: String,
    renderer: String,
    version: String,
    /// Tells two cards of one model apart.
    uuid: Option<[u8; 16]>,
}

/// A GPU, or why it cannot be used.
type Entry = Result<Identity, String>;

/// Why there is no context on a device.
pub(super) enum NoDevice {
    /// EGL offers none, so a window is the only way to a driver.
    NoEgl(String),
    /// Each of them refused.
    Refused(String),
    /// The chosen one refused, and no other may stand in for it.
    Chosen(String),
}

fn fits(wish: &GpuWish, number: usize, entry: &Entry) -> bool {
    match wish {
        GpuWish::Number(wanted) => *wanted == number,
        GpuWish::Name(part) => entry.as_ref().is_ok_and(|gpu| {
            let name = format!("{} {}", gpu.vendor, gpu.renderer);
            name.to_lowercase().contains(&part.to_lowercase())
        }),
    }
}

fn find(wish: &GpuWish, entries: &[Entry]) -> Result<usize, Error> {
    let mut fitting = (0..entries.len()).filter(|&number| fits(wish, number, &entries[number]));
    let all = table(entries, None);
    match (fitting.next(), fitting.next()) {
        (Some(number), None) => Ok(number),
        (Some(_), Some(_)) => Err(Error::Usage(format!(
            "{wish}: several GPUs have that in their names; pass a number:\n{all}"
        ))),
        (None, _) => Err(Error::Machine(format!(
            "{wish}: there is no such GPU; this machine has:\n{all}"
        ))),
    }
}

impl Identity {
    fn of(gl: &Gl) -> Self {
        let text = |name| unsafe { gl.get_parameter_string(name) };
        Identity {
            vendor: text(glow::VENDOR),
            renderer: text(glow::RENDERER),
            version: text(glow::VERSION),
            uuid: device_uuid(gl),
        }
    }

    fn is_same_gpu(&self, other: &Identity) -> bool {
        let uuids = self.uuid.zip(other.uuid);
        self.renderer == other.renderer && uuids.is_none_or(|(own, other)| own == other)
    }
}

fn device_uuid(gl: &Gl) -> Option<[u8; 16]> {
    type Get = unsafe extern "system" fn(u32, u32, *mut u8);
    const DEVICE_UUID: u32 = 0x9597;
    let address = gl.address(c"glGetUnsignedBytei_vEXT");
    (!address.is_null() && gl.has_extension("GL_EXT_memory_object")).then(|| {
        let mut uuid = [0; 16];
        let get = unsafe { std::mem::transmute::<*const std::ffi::c_void, Get>(address) };
        unsafe { get(DEVICE_UUID, 0, uuid.as_mut_ptr()) };
        uuid
    })
}

fn entry(device: &egl::Device) -> Entry {
    egl::open(device).map(|gl| Identity::of(&gl))
}

fn table(entries: &[Entry], default: Option<usize>) -> String {
    let line = |(number, entry): (usize, &Entry)| match entry {
        Ok(gpu) => {
            let mark = if default == Some(number) {
                " [default]"
            } else {
                ""
            };
            format!("{number}  {}, OpenGL {}{mark}", gpu.renderer, gpu.version)
        }
        Err(why) => format!("{number}  unusable: {why}"),
    };
    let lines: Vec<_> = entries.iter().enumerate().map(line).collect();
    lines.join("\n")
}

/// What `--list-gpus` prints.
pub fn list() -> Result<String, Error> {
    let devices = egl::devices().unwrap_or_default();
    let entries: Vec<_> = devices.iter().map(entry).collect();
    let mut order = egl::by_preference(&devices).into_iter();
    Ok(match order.find(|&number| entries[number].is_ok()) {
        Some(default) => table(&entries, Some(default)),
        None => table(&[Ok(Identity::of(Context::headless()?.gl()))], Some(0)),
    })
}

/// Holds for every context that is made from now on.
pub fn choose(wish: &GpuWish, may_open_window: bool) -> Result<(), Error> {
    let devices = egl::devices().unwrap_or_default();
    let steered = egl::steered().filter(|&number| number < devices.len());
    let (number, found) = match (steered, wish) {
        (Some(number), _) => (number, entry(&devices[number])),
        // This does not wake the other GPUs.
        (None, &GpuWish::Number(number)) if number < devices.len() => {
            (number, entry(&devices[number]))
        }
        (None, _) => {
            let mut entries: Vec<_> = devices.iter().map(entry).collect();
            if entries.iter().all(Result::is_err) {
                CHOICE.get_or_init(|| Choice::Unsteered(wish.clone()));
                return Ok(());
            }
            let number = find(wish, &entries)?;
            (number, entries.swap_remove(number))
        }
    };
    let gpu = found.map_err(|why| Error::Machine(format!("{wish}: {}", unusable(number, &why))))?;
    if may_open_window && steered.is_none() {
        egl::steer(&devices[number], number, &gpu.vendor).map_err(|error| {
            Error::Machine(format!("{wish}: cannot start afresh on that GPU: {error}"))
        })?;
    }
    CHOICE.get_or_init(|| Choice::Device(number, gpu));
    Ok(())
}

fn unusable(number: usize, why: &str) -> String {
    format!("GPU {number} cannot be used: {why}; --list-gpus shows what there is")
}

/// A context with no window, on the chosen GPU or else on the best that works.
pub(super) fn open_device() -> Result<Gl, NoDevice> {
    let devices = egl::devices().map_err(NoDevice::NoEgl)?;
    if let Some(&Choice::Device(number, _)) = CHOICE.get() {
        let opened = (devices.get(number)).map_or(Err("it is gone".into()), egl::open);
        return opened.map_err(|why| NoDevice::Chosen(unusable(number, &why)));
    }
    let mut causes = Vec::new();
    for number in egl::by_preference(&devices) {
        match egl::open(&devices[number]) {
            Ok(gl) => return Ok(gl),
            Err(why) if causes.contains(&why) => {}
            Err(why) => causes.push(why),
        }
    }
    Err(NoDevice::Refused(causes.join(", and ")))
}

/// Fails if a window's context is not on the chosen GPU.
pub(super) fn confirm(gl: &Gl) -> Result<(), Error> {
    let Some(choice) = CHOICE.get() else {
        return Ok(());
    };
    let found = Identity::of(gl);
    match choice {
        Choice::Device(_, gpu) if gpu.is_same_gpu(&found) => Ok(()),
        Choice::Device(number, gpu) => Err(Error::Machine(format!(
            "the display cannot show a window from GPU {number} ({}), and offers another ({}); \
             pass --headless, or leave out --gpu",
            gpu.renderer, found.renderer
        ))),
        Choice::Unsteered(wish) if fits(wish, 0, &Ok(found.clone())) => Ok(()),
        Choice::Unsteered(wish) => Err(Error::Machine(format!(
            "{wish}: the system gives this program only GPU 0 ({}); {}",
            found.renderer,
            if cfg!(windows) {
                "choose another for it under Settings > System > Display > Graphics"
            } else {
                "choosing another needs EGL (Debian and Ubuntu: `apt install libegl1`)"
            }
        ))),
    }
}
