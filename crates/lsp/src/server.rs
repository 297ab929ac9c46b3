//! The options of the server, and its start.

use std::io::{self, BufReader, Read, Write};
use std::path::PathBuf;

use java_macros::java_grammar::Release;
use java_macros::{Project, SettingsFile};

use crate::session;
use crate::workspace::Options;

/// A language server that has not started yet.
///
/// ```
/// use sakhar_lsp::Server;
/// use sakhar_lsp::java_macros::Project;
///
/// let project = Project::new().source(std::path::absolute("src/main/java")?);
/// let server = Server::new(project).release("17".parse()?).cache_dir("target/sakhar");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
#[must_use]
pub struct Server(Options);

impl Server {
    /// A server for the files of `project`, whose source folders must be absolute paths if it has any. The
    /// release and the cache are set here, and not on the project.
    ///
    /// ```
    /// # use sakhar_lsp::Server;
    /// # use sakhar_lsp::java_macros::Project;
    /// // With no source folder, the server finds them in the editor's workspace.
    /// let server = Server::new(Project::new());
    /// ```
    pub fn new(project: Project) -> Self {
        let (project, settings) = (project.release(Release::default()), SettingsFile::default());
        Self(Options {
            project,
            settings,
            cache_dir: ".sakhar".into(),
            runs_bodies: false,
            java_server: None,
        })
    }

    /// The release of Java that the sources are in.
    pub fn release(mut self, release: Release) -> Self {
        self.0.settings.release = Some(release);
        self
    }

    /// Settings that count before those of the workspace's own `sakhar.toml`. Their relative paths start from the
    /// editor's first workspace folder.
    #[doc(hidden)]
    pub fn settings(mut self, settings: SettingsFile) -> Self {
        self.0.settings = settings.or(self.0.settings);
        self
    }

    /// The folder for compiled bodies, and for the grammar and the built-in macros that the editor is shown. A relative
    /// path starts from the editor's first workspace folder.
    pub fn cache_dir(mut self, folder: impl Into<PathBuf>) -> Self {
        self.0.cache_dir = folder.into();
        self
    }

    /// Starts `command` as a Java language server, and stands between it and the editor. The command is split into
    /// words as a shell would split it, but no shell runs it.
    ///
    /// ```
    /// # use sakhar_lsp::Server;
    /// # use sakhar_lsp::java_macros::Project;
    /// let server = Server::new(Project::new()).java_server("jdtls -data 'build/java server'");
    /// ```
    pub fn java_server(mut self, command: impl Into<String>) -> Self {
        self.0.java_server = Some(command.into());
        self
    }

    /// Whether bodies in Java run as files are edited. They have the user's rights, so this is off unless it is set
    /// here, or by `runBodies` in the editor's `initializationOptions`.
    ///
    /// ```
    /// # use sakhar_lsp::Server;
    /// # use sakhar_lsp::java_macros::Project;
    /// let trusts_workspace = std::env::args().any(|argument| argument == "--trust");
    /// let server = Server::new(Project::new()).run_bodies(trusts_workspace);
    /// ```
    pub fn run_bodies(mut self, runs_bodies: bool) -> Self {
        self.0.runs_bodies = runs_bodies;
        self
    }

    /// Serves over standard input and output, and says whether the editor shut it down before it left.
    ///
    /// ```no_run
    /// # use sakhar_lsp::Server;
    /// # use sakhar_lsp::java_macros::Project;
    /// let was_shut_down = Server::new(Project::new()).serve()?;
    /// std::process::exit(if was_shut_down { 0 } else { 1 });
    /// # Ok::<(), std::io::Error>(())
    /// ```
    pub fn serve(self) -> io::Result<bool> {
        self.serve_on(io::stdin(), io::stdout())
    }

    /// Like [`serve`](Self::serve), over other streams.
    #[doc(hidden)]
    pub fn serve_on(
        self,
        input: impl Read + Send + 'static,
        output: impl Write + Send + 'static,
    ) -> io::Result<bool> {
        session::serve(self.0, BufReader::new(input), output)
    }
}
