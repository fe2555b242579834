//! A private X server, and windows on it driven through xdotool.

use crate::{Invocation, Output, Picture, Process, wait_for};
use std::fs;
use tempfile::TempDir;

/// An 800x600 display with the openbox window manager, which gives focus and minimises.
pub struct Xvfb {
    _manager: Process,
    _server: Process,
    name: String,
    folder: TempDir,
}

/// No decorations, a known place, and one shortcut, whatever the user's own settings are.
const OPENBOX_SETTINGS: &str = r#"<openbox_config xmlns="http://openbox.org/3.4/rc">
  <theme><keepBorder>no</keepBorder><animateIconify>no</animateIconify></theme>
  <keyboard><keybind key="A-F4"><action name="Close"/></keybind></keyboard>
  <applications><application class="*">
    <decor>no</decor>
    <position force="yes"><x>40</x><y>40</y></position>
  </application></applications>
</openbox_config>"#;

impl Xvfb {
    pub fn start() -> Self {
        Xvfb::with_size(800, 600)
    }

    pub fn with_size(width: u32, height: u32) -> Self {
        let folder = TempDir::new().unwrap();
        let mut server = Invocation::new("Xvfb")
            .args(&format!("-screen 0 {width}x{height}x24"))
            .args("-displayfd 1 -nolisten tcp -noreset -nocursor -fbdir")
            .arg(folder.path())
            .spawn();
        let name = wait_for(|| {
            server.assert_running();
            let output = server.so_far();
            let number = output.stdout.strip_suffix('\n');
            Ok(format!(":{}", number.ok_or_else(|| output.to_string())?))
        });
        fs::write(folder.path().join("rc.xml"), OPENBOX_SETTINGS).unwrap();
        let mut manager = Invocation::new("openbox")
            .args("--sm-disable --config-file rc.xml --startup")
            .arg("touch ready")
            .folder(folder.path())
            // openbox moves to the home folder.
            .env("HOME", folder.path())
            .env("XDG_CACHE_HOME", folder.path())
            .env("DISPLAY", &name)
            .spawn();
        wait_for(|| {
            manager.assert_running();
            fs::metadata(folder.path().join("ready")).map_err(|_| manager.so_far().to_string())
        });
        Xvfb {
            _manager: manager,
            _server: server,
            name,
            folder,
        }
    }

    /// The value for `DISPLAY`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Points a command at this display, with one pixel to a point.
    pub fn attach(&self, command: Invocation) -> Invocation {
        let command = command.env("DISPLAY", &self.name);
        command.env("WINIT_X11_SCALE_FACTOR", "1")
    }

    /// Starts the command here, and waits until its window is shown and has the focus.
    #[track_caller]
    pub fn open(&self, command: Invocation) -> Window<'_> {
        self.adopt(self.attach(command).spawn())
    }

    /// As `open`, for a command that was attached and started by hand.
    #[track_caller]
    pub fn adopt(&self, mut process: Process) -> Window<'_> {
        let id = wait_for(|| {
            process.assert_running();
            let search = format!("search --onlyvisible --pid {}", process.id());
            let found = self.try_xdotool(&search).stdout;
            let id = found.lines().next().map(str::to_owned);
            id.ok_or_else(|| format!("no window: {}", process.so_far()))
        });
        let window = Window {
            display: self,
            id,
            process,
        };
        window.focus();
        window
    }

    /// Runs xdotool and returns what it printed.
    #[track_caller]
    pub fn xdotool(&self, arguments: &str) -> String {
        let output = self.try_xdotool(arguments).assert_status(0);
        output.stdout.trim().to_owned()
    }

    fn try_xdotool(&self, arguments: &str) -> Output {
        let command = Invocation::new("xdotool").args(arguments);
        self.attach(command).env("LC_ALL", "C.UTF-8").output()
    }

    /// One pixel of the screen, for a benchmark that must not spend its time on the others.
    pub fn pixel(&self, x: u32, y: u32) -> [u8; 3] {
        let file = fs::File::open(self.folder.path().join("Xvfb_screen0")).unwrap();
        let word = |offset: u32| {
            let mut bytes = [0; 4];
            std::os::unix::fs::FileExt::read_exact_at(&file, &mut bytes, offset.into()).unwrap();
            bytes
        };
        let field = |index: u32| u32::from_be_bytes(word(4 * index));
        let [b, g, r, _] = word(field(0) + 12 * field(19) + 4 * (y * field(4) + x));
        [r, g, b]
    }

    /// The whole screen, from the XWD file that Xvfb draws into.
    pub fn screen(&self) -> Picture {
        let file = fs::read(self.folder.path().join("Xvfb_screen0")).unwrap();
        let field = |index: usize| u32::from_be_bytes(file.as_chunks().0[index]);
        let (header_bytes, palette_entries) = (field(0), field(19));
        let pixels = file[(header_bytes + 12 * palette_entries) as usize..].as_chunks();
        Picture {
            width: field(4),
            height: field(5),
            pixels: pixels
                .0
                .iter()
                .map(|&[b, g, r, _]| [r, g, b, 255])
                .collect(),
        }
    }
}

/// A running app's window. Dropping it kills the app.
pub struct Window<'a> {
    display: &'a Xvfb,
    pub id: String,
    pub process: Process,
}

impl Window<'_> {
    /// Runs xdotool, with `%w` standing for this window.
    #[track_caller]
    pub fn xdotool(&self, arguments: &str) -> String {
        self.display.xdotool(&arguments.replace("%w", &self.id))
    }

    pub fn title(&self) -> String {
        self.xdotool("getwindowname %w")
    }

    pub fn size(&self) -> (u32, u32) {
        let [_, _, width, height] = self.geometry();
        (width, height)
    }

    fn geometry(&self) -> [u32; 4] {
        self.query("getwindowgeometry", ["X=", "Y=", "WIDTH=", "HEIGHT="], "%w")
    }

    /// Where the pointer really is, from the window's top left.
    pub fn pointer(&self) -> (i64, i64) {
        let [left, top, ..] = self.geometry().map(i64::from);
        let [x, y] = self
            .query("getmouselocation", ["X=", "Y="], "")
            .map(i64::from);
        (x - left, y - top)
    }

    fn query<const N: usize>(&self, command: &str, keys: [&str; N], subject: &str) -> [u32; N] {
        let text = self.xdotool(&format!("{command} --shell {subject}"));
        keys.map(|key| {
            let value = text.lines().find_map(|line| line.strip_prefix(key));
            value.and_then(|value| value.parse().ok()).expect(&text)
        })
    }

    /// Raises and focuses it, also from minimised.
    #[track_caller]
    pub fn focus(&self) {
        wait_for(|| {
            self.xdotool("windowactivate %w");
            let focused = self.display.try_xdotool("getwindowfocus");
            let done = focused.stdout.trim() == self.id;
            done.then_some(()).ok_or_else(|| focused.to_string())
        });
    }

    #[track_caller]
    pub fn minimise(&self) {
        self.xdotool("windowminimize --sync %w");
    }

    #[track_caller]
    pub fn resize(&self, width: u32, height: u32) {
        self.xdotool(&format!("windowsize %w {width} {height}"));
        wait_for(|| match self.size() {
            size if size == (width, height) => Ok(()),
            size => Err(format!("the window is still {size:?}")),
        });
    }

    /// In pixels from the window's top left.
    #[track_caller]
    pub fn move_mouse(&self, x: u32, y: u32) {
        self.xdotool(&format!("mousemove --window %w {x} {y}"));
    }

    /// What the screen shows where the window is.
    pub fn picture(&self) -> Picture {
        let [left, top, width, height] = self.geometry();
        let screen = self.display.screen();
        let width = width.min(screen.width - left);
        let height = height.min(screen.height - top);
        let places = (0..height).flat_map(|y| (0..width).map(move |x| (left + x, top + y)));
        Picture {
            width,
            height,
            pixels: places.map(|(x, y)| screen.rgba(x, y)).collect(),
        }
    }

    /// Waits until `probe` accepts the picture; it says what is wrong otherwise.
    #[track_caller]
    pub fn wait_for<T>(&mut self, mut probe: impl FnMut(&Picture) -> Result<T, String>) -> T {
        wait_for(|| {
            self.process.assert_running();
            probe(&self.picture()).map_err(|wrong| format!("{wrong}: {}", self.process.so_far()))
        })
    }

    #[track_caller]
    pub fn wait_for_pixel(&mut self, x: u32, y: u32, color: [u8; 3]) {
        self.wait_for(|picture| match picture.shows(x, y, color) {
            true => Ok(()),
            false => Err(format!("{:?} is not {color:?}", picture.pixel(x, y))),
        });
    }

    /// Closes it as its close button would. The app must end with status 0.
    #[track_caller]
    pub fn close(self) -> Output {
        self.focus();
        self.xdotool("key alt+F4");
        self.process.wait().assert_status(0)
    }
}
