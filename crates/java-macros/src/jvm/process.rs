//! The worker as a process: starting it, talking to it, and ending it when it takes too long.

use std::io::{self, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, ChildStdout, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use super::jdk::{Jdk, SMALL_CLASS_SPACE};
use super::wire::{Channel, MessageReader, MessageWriter, garbled, report};

/// The JVM's own messages must stay off the pipe, and a short life wants a quick start.
const JVM_OPTIONS: [&str; 7] = [
    "-Xlog:disable",
    "-XX:+DisplayVMOutputToStderr",
    "-XX:+UseSerialGC",
    "-XX:TieredStopAtLevel=1",
    "-XX:-UsePerfData",
    SMALL_CLASS_SPACE,
    "-Djava.awt.headless=true",
];
const START_TIMEOUT: Duration = Duration::from_secs(120);
const WATCH_INTERVAL: Duration = Duration::from_millis(50);

pub(crate) struct Process {
    watched: Arc<Mutex<WatchedChild>>,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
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
    pub(crate) fn start(jdk: &Jdk, classes: &Path, classpath: &[PathBuf]) -> io::Result<Self> {
        let mut command = jdk.command("java");
        command.args(JVM_OPTIONS).arg("-cp").arg(classes).arg("sakhar.worker.Worker");
        command.arg(std::process::id().to_string()).args(classpath);
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let (input, output) = child.stdin.take().zip(child.stdout.take()).ok_or_else(garbled)?;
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
        match process.receive() {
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

/// Most answers come in a few microseconds, and waking a thread that sleeps takes ten times as long.
#[cfg(unix)]
fn spin_until_readable(pipe: &ChildStdout) {
    let start = Instant::now();
    while rustix::io::ioctl_fionread(pipe) == Ok(0) && start.elapsed() < Duration::from_micros(300) {
        thread::yield_now();
    }
}

#[cfg(not(unix))]
fn spin_until_readable(_: &ChildStdout) {}

fn lock(watched: &Mutex<WatchedChild>) -> MutexGuard<'_, WatchedChild> {
    watched.lock().unwrap_or_else(PoisonError::into_inner)
}
