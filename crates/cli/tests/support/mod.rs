//! Runs the built command, and the JDK, in a folder of its own.

#![allow(dead_code, reason = "each test file uses a part")]

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

pub(crate) struct Folder(tempfile::TempDir);

#[derive(Debug)]
pub(crate) struct Ran {
    pub(crate) code: Option<i32>,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Ran {
    pub(crate) fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
        let text = |bytes: Vec<u8>| String::from_utf8_lossy(&bytes).into_owned();
        Self { code: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }

    #[track_caller]
    pub(crate) fn succeeds(self) -> String {
        assert_eq!(self.code, Some(0), "{}{}", self.stdout, self.stderr);
        self.stdout
    }

    #[track_caller]
    pub(crate) fn fails(self, code: i32, saying: &str) -> String {
        assert_eq!(self.code, Some(code), "{}{}", self.stdout, self.stderr);
        for line in saying.lines() {
            assert!(self.stderr.contains(line), "{line:?} is not in:\n{}", self.stderr);
        }
        self.stderr
    }
}

impl Folder {
    pub(crate) fn new<'a>(files: impl IntoIterator<Item = (&'a str, &'a str)>) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files.into_iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub(crate) fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_sakhar"));
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command
    }

    pub(crate) fn sakhar(&self, arguments: &str) -> Ran {
        Ran::of(&mut self.command(arguments))
    }

    /// With one cache for all tests, so that the worker is compiled once.
    pub(crate) fn with_cache(&self, arguments: &str) -> Command {
        let mut command = self.command(arguments);
        command.arg("--cache-dir").arg(Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache"));
        command
    }

    pub(crate) fn expand(&self, arguments: &str) -> Ran {
        Ran::of(&mut self.with_cache(&format!("expand {arguments}")))
    }

    pub(crate) fn without_jdk(&self, arguments: &str) -> Ran {
        Ran::of(self.command(arguments).env_remove("JAVA_HOME").env("PATH", ""))
    }

    pub(crate) fn jdk(&self, tool: &str) -> Command {
        let bin = std::env::var_os("JAVA_HOME").map(|home| Path::new(&home).join("bin")).unwrap_or_default();
        let mut command = Command::new(bin.join(tool));
        command.current_dir(self.0.path());
        command
    }

    /// Compiles the folder `sources` with plain javac, into `classes`.
    #[track_caller]
    pub(crate) fn compile(&self, sources: &str, charset: &str) {
        let files =
            files_under(&self.path(sources)).filter(|path| path.extension().is_some_and(|it| it == "java"));
        let options = ["-J-XX:TieredStopAtLevel=1", "-proc:none", "-encoding", charset, "-d", "classes"];
        Ran::of(self.jdk("javac").args(options).args(files)).succeeds();
    }

    /// What `app.Main` prints, once the output is compiled.
    #[track_caller]
    pub(crate) fn run_main(&self, charset: &str) -> String {
        self.compile("generated", charset);
        let options = ["-Dfile.encoding=UTF-8", "-Dstdout.encoding=UTF-8", "-cp", "classes", "app.Main"];
        Ran::of(self.jdk("java").args(options)).succeeds().replace("\r\n", "\n")
    }
}

pub(crate) fn files_under(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let entries = walkdir::WalkDir::new(folder).sort_by_file_name().into_iter().map(Result::unwrap);
    entries.filter(|entry| entry.file_type().is_file()).map(walkdir::DirEntry::into_path)
}
