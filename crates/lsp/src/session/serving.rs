//! Takes the events in turn, and answers the requests.

use std::io::{self, BufRead, Write};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use serde_json::Value;

use super::state::{Event, PAUSE, PAUSE_AFTER_SKETCH, Session};
use crate::answers;
use crate::java::JavaServer;
use crate::params::MessageParams;
use crate::protocol::offset_of;
use crate::transport::{Code, Message, Outbox, Request};
use crate::workspace::Options;

/// Serves until the editor leaves, and says whether it asked for a shutdown first.
pub(crate) fn serve(
    options: Options,
    mut input: impl BufRead + Send + 'static,
    output: impl Write + Send + 'static,
) -> io::Result<bool> {
    let (editor, writer) = Outbox::to(output);
    let initialize = loop {
        match Message::read(&mut input) {
            Some(Message::Request(request)) if request.method == "initialize" => break Some(request),
            Some(Message::Request(Request { id, .. })) => {
                editor.respond(id, Err(Code::ServerNotInitialized.saying("`initialize` must come first")))
            }
            Some(Message::Malformed { id, error }) => editor.respond(id, Err(error)),
            Some(Message::Notification { method, .. }) if method == "exit" => break None,
            Some(_) => {}
            None => break None,
        }
    };
    let was_shut_down = initialize.is_some_and(|initialize| {
        let (sender, events) = mpsc::channel();
        let from_editor = sender.clone();
        thread::spawn(move || {
            let messages = std::iter::from_fn(|| Message::read(&mut input)).map(Some).chain([None]);
            messages.map(Event::Editor).try_for_each(|event| from_editor.send(event).ok())
        });
        Session::start(options, initialize, editor.clone(), (sender, events)).run()
    });
    drop(editor);
    writer.join().unwrap_or(Ok(())).map(|()| was_shut_down)
}

impl Session {
    fn run(mut self) -> bool {
        self.take_in_new_sets();
        loop {
            self.inbox.extend(self.events.try_iter());
            let Some(event) = self.inbox.pop_front().or_else(|| self.wait()) else { continue };
            match event {
                Event::Editor(None) => break,
                Event::Editor(Some(Message::Notification { method, .. })) if method == "exit" => break,
                Event::Editor(Some(Message::Notification { method, params })) => self.note(&method, params),
                Event::Editor(Some(Message::Request(request))) => self.answer(request),
                Event::Editor(Some(Message::Response { id, outcome })) => {
                    _ = self.java.as_mut().map(|java| java.relay(&id, outcome))
                }
                Event::Editor(Some(Message::Malformed { id, error })) => self.editor.respond(id, Err(error)),
                Event::Java(message) => self.hear_java(message),
                Event::Disk(path, is_new) => self.note_disk(path, is_new),
            }
        }
        self.java.take().into_iter().for_each(|java| java.stop(&self.workspace));
        self.is_shut_down
    }

    /// Does the work that is due, or else waits for an event until some is.
    fn wait(&mut self) -> Option<Event> {
        let (now, pause_end) =
            (Instant::now(), self.last_edit + if self.is_sketched { PAUSE_AFTER_SKETCH } else { PAUSE });
        let has_own_work = !(self.workspace.stale.is_empty()
            && self.unchecked.is_empty()
            && self.changed.is_empty()
            && self.edited_macros.is_empty());
        let due =
            if has_own_work { Some(pause_end) } else { self.java.as_ref().and_then(JavaServer::next_work) };
        if std::mem::take(&mut self.is_keystroke) && self.java.is_some() {
            if !self.sketch() {
                self.refresh();
            }
        } else if due.is_none_or(|due| due > now) {
            return match self.events.recv_timeout(due.map_or(Duration::MAX, |due| due - now)) {
                Err(RecvTimeoutError::Disconnected) => Some(Event::Editor(None)),
                event => event.ok(),
            };
        } else if has_own_work {
            self.settle();
            self.check();
        } else if let Some(java) = &mut self.java {
            java.work(&mut self.workspace);
        }
        None
    }

    fn hear_java(&mut self, message: Option<Message>) {
        let Some(java) = &mut self.java else { return };
        let was_ready = java.is_ready();
        match message.ok_or(None).and_then(|message| java.receive(&mut self.workspace, message).map_err(Some))
        {
            Ok(Some(path)) if !self.unchecked.contains(&path) && !self.workspace.stale.contains(&path) => {
                self.publish(&path)
            }
            Ok(_) if was_ready == java.is_ready() => {}
            outcome => {
                if let Some((reason, java)) =
                    outcome.err().and_then(|reason| Some((reason, self.java.take()?)))
                {
                    java.give_up(&self.workspace, reason);
                }
                // Plain Java has changed hands.
                self.unchecked.extend(self.workspace.files.keys().cloned());
            }
        }
    }

    fn answer(&mut self, request: Request) {
        let cancels_it = |event: &Event| match event {
            Event::Editor(Some(Message::Notification { method, params })) => {
                method == "$/cancelRequest" && params["id"] == request.id
            }
            _ => false,
        };
        let refusal = match request.method.as_str() {
            _ if self.is_shut_down => Some(Code::InvalidRequest.saying("the server is shut down")),
            "initialize" => Some(Code::InvalidRequest.saying("the server is initialized already")),
            _ if self.inbox.iter().any(cancels_it) => Some(Code::RequestCancelled.saying("cancelled")),
            _ => answers::fault_in(&request),
        };
        if let Some(error) = refusal {
            return self.editor.respond(request.id, Err(error));
        }
        let params = MessageParams(&request.params);
        let mut is_sketched = false;
        if let Some((uri, buffer)) =
            params.uri().and_then(|uri| Some((uri, self.workspace.buffers.get(uri)?)))
        {
            let is_typing =
                [answers::COMPLETION, "textDocument/signatureHelp"].contains(&request.method.as_str());
            let cursor = params.position().filter(|_| is_typing).map(|at| offset_of(&buffer.source, at));
            let path = buffer.path.clone();
            self.workspace.focus(uri, cursor);
            is_sketched = is_typing && self.workspace.stale.contains(&path) && self.sketch();
        }
        if !is_sketched {
            self.settle();
        }
        self.is_shut_down = request.method == "shutdown";
        let own = if self.is_shut_down {
            Some(Ok(Value::Null))
        } else {
            answers::before_java(&self.workspace, &request)
        };
        if let Some(java) = self.java.as_mut().filter(|_| own.is_none()) {
            java.ask(&mut self.workspace, request);
            return self.check();
        }
        self.check();

        let unknown = || Err(Code::MethodNotFound.saying("sakhar has no such method"));
        let outcome =
            own.or_else(|| answers::without_java(&self.workspace, &request)).unwrap_or_else(unknown);
        self.editor.respond(request.id, outcome);
        // That may take longer than an editor waits for the response.
        self.java.take_if(|_| self.is_shut_down).into_iter().for_each(|java| java.stop(&self.workspace));
    }
}
