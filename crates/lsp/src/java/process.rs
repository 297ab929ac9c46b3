//! The process of the Java server.

use std::io::{self, BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use crate::transport::{Message, Outbox};

/// It is killed when this is dropped.
pub(super) struct Process {
    child: Child,
    pub(super) outbox: Outbox,
    /// The last line of its standard error, which most often says why it has ended.
    last_words: Arc<Mutex<String>>,
}

impl Process {
    /// `tell` gets each of its messages, and then `None`.
    pub(super) fn start(command: &str, tell: impl Fn(Option<Message>) + Send + 'static) -> io::Result<Self> {
        // The path of a program may have spaces or backslashes.
        let words =
            if Path::new(command).is_file() { Some(vec![command.into()]) } else { shlex::split(command) };
        let words = words.ok_or(io::Error::other("a quotation mark is not closed"))?;
        let (program, arguments) = words.split_first().ok_or(io::Error::other("the command is empty"))?;
        let mut child = Command::new(program)
            .args(arguments)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()?;
        let (Some(input), Some(output), Some(log)) =
            (child.stdin.take(), child.stdout.take(), child.stderr.take())
        else {
            return Err(io::ErrorKind::BrokenPipe.into());
        };
        thread::spawn(move || {
            let mut output = BufReader::new(output);
            std::iter::from_fn(|| Message::read(&mut output)).map(Some).chain([None]).for_each(tell);
        });
        let last_words = Arc::<Mutex<String>>::default();
        let kept = last_words.clone();
        // Editors keep a server's standard error as its log.
        thread::spawn(move || {
            for line in BufReader::new(log)
                .split(b'\n')
                .map_while(Result::ok)
                .filter(|it| !it.trim_ascii().is_empty())
            {
                let line = String::from_utf8_lossy(&line);
                _ = writeln!(io::stderr(), "{line}");
                *kept.lock().unwrap_or_else(PoisonError::into_inner) =
                    line.trim().chars().take(300).collect();
            }
        });
        Ok(Self { child, outbox: Outbox::to(input).0, last_words })
    }

    /// Gives it `time` to end by itself, and says how it has ended.
    pub(super) fn end(mut self, time: Duration) -> String {
        let began = Instant::now();
        let status = loop {
            thread::sleep(Duration::from_millis(20));
            match self.child.try_wait() {
                Ok(None) if began.elapsed() < time => {}
                status => break status.ok().flatten(),
            }
        };
        let status = status.map_or("it closed its output".into(), |status| status.to_string());
        match self.last_words.lock().unwrap_or_else(PoisonError::into_inner).as_str() {
            "" => status,
            words => format!("{status}; its last line was \"{words}\""),
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        _ = self.child.kill().and_then(|()| self.child.wait());
    }
}
