//! The options of the server, and the handshake with which it starts.

use std::collections::BTreeMap;
use std::io;
use std::path::PathBuf;

use java_macros::Project;
use java_macros::java_grammar::Release;
use lsp_server::Connection;
use lsp_types::{
    CompletionOptions, InitializeResult, PositionEncodingKind, SemanticTokensLegend, SemanticTokensOptions,
    ServerCapabilities, ServerInfo, TextDocumentSyncKind, TextDocumentSyncOptions,
};

use crate::session::EditorSession;
use crate::tokens;
use crate::workspace::Workspace;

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
pub struct Server {
    project: Project,
    release: Release,
    cache_dir: PathBuf,
    runs_bodies: bool,
}

impl Server {
    /// A server for the files of `project`, whose source folders must be absolute paths if it has any. The
    /// release and the cache are set here, and not on the project.
    ///
    /// ```
    /// # use sakhar_lsp::Server;
    /// # use sakhar_lsp::java_macros::Project;
    /// // With no source folder, each file finds its macros from the folder in which its package starts.
    /// let server = Server::new(Project::new());
    /// ```
    pub fn new(project: Project) -> Self {
        Self { project, release: Release::default(), cache_dir: ".sakhar".into(), runs_bodies: false }
    }

    /// The release of Java that the sources are in.
    pub fn release(self, release: Release) -> Self {
        Self { release, ..self }
    }

    /// The folder for compiled bodies, and for the grammar that the editor is shown.
    pub fn cache_dir(self, folder: impl Into<PathBuf>) -> Self {
        Self { cache_dir: folder.into(), ..self }
    }

    /// Whether bodies in Java run, for hovers and when a file is opened or saved. They have the user's rights, so
    /// this is off unless it is set here, or by `runBodies` in the editor's `initializationOptions`.
    ///
    /// ```
    /// # use sakhar_lsp::Server;
    /// # use sakhar_lsp::java_macros::Project;
    /// let trusts_workspace = std::env::args().any(|argument| argument == "--trust");
    /// let server = Server::new(Project::new()).run_bodies(trusts_workspace);
    /// ```
    pub fn run_bodies(self, runs_bodies: bool) -> Self {
        Self { runs_bodies, ..self }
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
        let (connection, threads) = Connection::stdio();
        let (id, options) = connection.initialize_start().map_err(io::Error::other)?;
        connection.initialize_finish(id, serde_json::to_value(capabilities())?).map_err(io::Error::other)?;
        let workspace = Workspace {
            project: self
                .project
                .release(self.release)
                .cache_dir(Some(self.cache_dir.clone()))
                .keep_jvm()
                .keep_parses(),
            runs_bodies: self.runs_bodies || options["initializationOptions"]["runBodies"] == true,
            scratch: self.cache_dir,
            grammar: java_macros::language(self.release).grammar().clone(),
            files: BTreeMap::new(),
        };
        let was_shut_down = EditorSession::new(connection, workspace).run()?;
        threads.join().map(|()| was_shut_down)
    }
}

/// What the server tells the editor that it can do.
fn capabilities() -> InitializeResult {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::Incremental),
        save: Some(true.into()),
        ..Default::default()
    };
    let triggers = ["#", "`", ":"].map(String::from).into();
    let legend = SemanticTokensLegend::new(tokens::TYPES.map(String::from).into(), Vec::new());
    let semantic_tokens = SemanticTokensOptions { legend, full: Some(true.into()), ..Default::default() };
    let capabilities = ServerCapabilities {
        position_encoding: Some(PositionEncodingKind::UTF16),
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        definition_provider: Some(true.into()),
        completion_provider: Some(CompletionOptions {
            trigger_characters: Some(triggers),
            ..Default::default()
        }),
        semantic_tokens_provider: Some(semantic_tokens.into()),
        ..Default::default()
    };
    let server = ServerInfo::new("sakhar".into(), Some(env!("CARGO_PKG_VERSION").into()));
    InitializeResult { capabilities, server_info: Some(server) }
}
