//! The `ffmpeg` command, as a child process that cannot outlive a recording.

use crate::Error;
use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};

/// The lines of a failing ffmpeg that are passed on.
const SHOWN_LINES: usize = 8;

/// The arguments of one call.
pub struct Call(Command);

impl Call {
    pub fn new() -> Self {
        let mut command = Command::new("ffmpeg");
        // Ctrl-C goes to the terminal's whole group, and would make ffmpeg drop the last frames.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        #[cfg(windows)]
        {
            const CREATE_NEW_PROCESS_GROUP: u32 = 0x200;
            use std::os::windows::process::CommandExt;
            command.creation_flags(CREATE_NEW_PROCESS_GROUP);
        }
        Call(command).words("-hide_banner -nostdin -loglevel error -y")
    }

    /// Arguments of our own, parted by spaces.
    pub fn words(mut self, words: &str) -> Self {
        self.0.args(words.split_whitespace());
        self
    }

    /// Named with its protocol, so that no path can pass for a flag or an address.
    pub fn file(mut self, path: &Path) -> Self {
        let mut argument = OsString::from("file:");
        argument.push(path);
        self.0.arg(argument);
        self
    }

    pub fn start(mut self) -> Result<Ffmpeg, Error> {
        // A file, because a pipe that nobody reads would fill up and stop ffmpeg.
        let (messages, stderr) = tempfile::tempfile()
            .and_then(|file| Ok((file.try_clone()?, file)))
            .map_err(|error| Error::Machine(format!("cannot make a temporary file: {error}")))?;
        let command = self.0.stdin(Stdio::piped()).stdout(Stdio::null());
        let child = command.stderr(stderr).spawn().map_err(not_started)?;
        Ok(Ffmpeg { child, messages })
    }
}

/// The names of the encoders that this ffmpeg was built with.
pub fn encoders() -> Result<Vec<String>, Error> {
    let output = Call::new().words("-encoders").0.output();
    let listing = output.map_err(not_started)?.stdout;
    let listing = String::from_utf8_lossy(&listing);
    let names = listing
        .lines()
        .filter_map(|line| line.split_whitespace().nth(1));
    Ok(names.map(String::from).collect())
}

fn not_started(error: io::Error) -> Error {
    Error::Machine(match error.kind() {
        io::ErrorKind::NotFound => {
            let how = match cfg!(windows) {
                true => "`winget install ffmpeg`",
                false => "Debian and Ubuntu: `apt install ffmpeg`",
            };
            format!(
                "a video or a GIF needs ffmpeg, which is not on PATH; install it ({how}), \
                 or record PNGs with `--record out/%04d.png`"
            )
        }
        _ => format!("cannot start ffmpeg: {error}"),
    })
}

pub struct Ffmpeg {
    child: Child,
    messages: File,
}

impl Ffmpeg {
    pub fn feed(&mut self, bytes: &[u8]) -> Result<(), Error> {
        match self.child.stdin.as_mut().map(|pipe| pipe.write_all(bytes)) {
            Some(Ok(())) => Ok(()),
            _ => self
                .finish()
                .and(Err(Error::Input("ffmpeg stopped reading frames".into()))),
        }
    }

    /// Ends its input, and waits for it.
    pub fn finish(&mut self) -> Result<(), Error> {
        let status = self.child.wait();
        let status = status.map_err(|error| Error::Machine(format!("lost ffmpeg: {error}")))?;
        let mut said = Vec::new();
        let _ = (self.messages.rewind()).and_then(|()| self.messages.read_to_end(&mut said));
        let said = String::from_utf8_lossy(&said);
        // ffmpeg 5 may end with status 0 though the disk had no room for the file's end.
        let is_cut_short = said.contains("Error writing trailer") || said.contains("Error closing");
        if status.success() && !is_cut_short {
            return Ok(());
        }
        let lines = said.lines().take(SHOWN_LINES);
        let lines: String = lines.map(|line| format!("\n  {line}")).collect();
        Err(Error::Input(match status.code() {
            Some(_) if !lines.is_empty() => format!("ffmpeg failed:{lines}"),
            _ => format!("ffmpeg failed ({status}){lines}"),
        }))
    }
}

impl Drop for Ffmpeg {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
