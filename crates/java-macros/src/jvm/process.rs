//! The worker as a process: starting it, talking to it, and ending it when it takes too long.

use std::fs::File;
use std::io::{self, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use super::jdk::{Jdk, SMALL_CLASS_SPACE};
use super::wire::{Channel, MessageReader, MessageWriter, order, report};

/// The JVM's own messages must stay off standard output, and a short life wants a quick start.
const JVM_OPTIONS: [&str; 6] = [
    "-Xlog:disable",
    "-XX:+DisplayVMOutputToStderr",
    "-XX:TieredStopAtLevel=1",
    "-XX:-UsePerfData",
    SMALL_CLASS_SPACE,
    "-Djava.awt.headless=true",
];
const START_TIMEOUT: Duration = Duration::from_secs(120);
const WATCH_INTERVAL: Duration = Duration::from_millis(50);

pub(crate) struct Process {
    watched: Arc<Mutex<WatchedChild>>,
    input: File,
    output: BufReader<File>,
    /// The worker has a core of its own.
    spins: bool,
    /// Dropping it ends the thread that watches the deadline.
    _watcher: Sender<()>,
}

struct WatchedChild {
    child: Child,
    deadline: Option<Instant>,
    timed_out: bool,
}

/// Why the worker stopped answering.
pub(crate) enum End {
    TimedOut,
    Exited(Option<i32>),
    Garbled,
}

impl Process {
    pub(crate) fn start(
        jdk: &Jdk,
        classes: &Path,
        classpath: &[PathBuf],
        flags: &[String],
    ) -> io::Result<Self> {
        let mut command = jdk.command("java");
        command.args(JVM_OPTIONS).args(jdk.collector().filter(|_| flags.is_empty())).args(flags);
        command.arg("-cp").arg(classes).arg("sakhar.worker.Worker").arg(std::process::id().to_string());
        let (child, input, output) = spawn(command)?;
        let watched = Arc::new(Mutex::new(WatchedChild { child, deadline: None, timed_out: false }));
        let (watcher, ended) = mpsc::channel();
        let mut process = Self {
            watched: watched.clone(),
            input,
            output: BufReader::with_capacity(1 << 16, output),
            _watcher: watcher,
            spins: thread::available_parallelism().is_ok_and(|cores| cores.get() > 1),
        };
        thread::Builder::new().spawn(move || {
            while ended.recv_timeout(WATCH_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                let mut watched = lock(&watched);
                if watched.deadline.is_some_and(|deadline| Instant::now() > deadline) {
                    watched.timed_out = true;
                    _ = watched.child.kill();
                }
            }
        })?;
        process.allow(Some(START_TIMEOUT));
        // A class path can be longer than a command line.
        let mut message = MessageWriter::new(order::CLASS_PATH);
        message.number(classpath.len());
        classpath.iter().for_each(|entry| _ = message.text(&entry.to_string_lossy()));
        match process.send(&mut message).and_then(|()| process.receive()) {
            Ok(hello) if hello.tag == report::READY => process.allow(None),
            _ => return Err(io::Error::other("the JVM ended as it started")),
        }
        Ok(process)
    }

    /// Ends the worker once `time` has passed, unless this is called again before.
    pub(crate) fn allow(&self, time: Option<Duration>) {
        lock(&self.watched).deadline = time.and_then(|time| Instant::now().checked_add(time));
    }

    /// Ends the worker after `error` on the pipe, and says what had happened.
    pub(crate) fn end(self, error: &io::Error) -> End {
        let mut watched = lock(&self.watched);
        if watched.timed_out {
            return End::TimedOut;
        }
        if error.kind() == io::ErrorKind::InvalidData {
            return End::Garbled;
        }
        // The pipe closes a moment before the status can be had.
        let wait = |_| {
            thread::sleep(WATCH_INTERVAL / 5);
            watched.child.try_wait().ok().flatten()
        };
        End::Exited((0..200).find_map(wait).and_then(|status| status.code()))
    }
}

impl Channel for Process {
    fn send(&mut self, message: &mut MessageWriter) -> io::Result<()> {
        self.input.write_all(message.finish())
    }

    fn receive(&mut self) -> io::Result<MessageReader> {
        if self.spins && self.output.buffer().is_empty() {
            spin_until_readable(self.output.get_ref());
        }
        MessageReader::receive(&mut self.output)
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let mut watched = lock(&self.watched);
        _ = watched.child.kill();
        _ = watched.child.wait();
    }
}

/// Gives the ends to write to and to read from. The worker's standard input is a socket that carries messages both
/// ways, since agents and options such as `-verbose:gc` print on its standard output.
#[cfg(unix)]
fn spawn(mut command: Command) -> io::Result<(Child, File, File)> {
    use std::os::fd::OwnedFd;

    let (ours, theirs) = std::os::unix::net::UnixStream::pair()?;
    let ours = File::from(OwnedFd::from(ours));
    let again = ours.try_clone()?;
    Ok((command.arg("socket").stdin(OwnedFd::from(theirs)).stdout(io::stderr()).spawn()?, ours, again))
}

#[cfg(windows)]
fn spawn(mut command: Command) -> io::Result<(Child, File, File)> {
    use std::os::windows::io::OwnedHandle;

    let ((orders, input), (output, answers)) = (io::pipe()?, io::pipe()?);
    let child = command.arg("pipes").stdin(orders).stdout(answers).spawn()?;
    Ok((child, OwnedHandle::from(input).into(), OwnedHandle::from(output).into()))
}

/// Most answers come in a few microseconds, and waking a thread that sleeps takes ten times as long.
#[cfg(unix)]
fn spin_until_readable(pipe: &File) {
    let start = Instant::now();
    while rustix::io::ioctl_fionread(pipe) == Ok(0) && start.elapsed() < Duration::from_micros(300) {
        thread::yield_now();
    }
}

#[cfg(not(unix))]
fn spin_until_readable(_: &File) {}

fn lock(watched: &Mutex<WatchedChild>) -> MutexGuard<'_, WatchedChild> {
    watched.lock().unwrap_or_else(PoisonError::into_inner)
}
