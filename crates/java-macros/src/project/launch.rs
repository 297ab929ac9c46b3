//! The class path and the command with which a compiled program runs.

use std::ffi::OsString;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::Command;

use macro_engine::DiagnosticKind;

use super::builder::Project;
use crate::classes::{ModuleDeclaration, split_off_modules};
use crate::files::{io_error, write_whole};
use crate::jvm::{Jdk, runtime_classpath};
use crate::output::pruning::ARGUMENTS;
use crate::output::seen::hash_of;
use crate::report::Report;

/// Options that are longer go into a file. Windows allows a command 32,767 characters, and Linux one argument 128 KiB.
const LONGEST_OPTIONS: usize = 16_000;

impl Project {
    /// The command that runs the class `main` of a program that was compiled into `classes`. A module runs as a module,
    /// and preview features are enabled if the program uses them.
    ///
    /// ```
    /// # use java_macros::Project;
    /// # use std::fs;
    /// # let folder = tempfile::tempdir()?; std::env::set_current_dir(&folder)?; std::fs::create_dir("src")?;
    /// fs::write("src/Hi.java", "class Hi { public static void main(String[] a) { System.out.print(1); } }")?;
    /// let (project, classes) = (Project::new(), "classes".as_ref());
    /// assert!(project.compile(classes, &[]).is_ok());
    ///
    /// let output = project.java_command(classes, "Hi").unwrap().output()?;
    /// assert_eq!(output.stdout, b"1");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn java_command(&self, classes: &Path, main: &str) -> Result<Command, Report> {
        self.launch(classes, main).map_err(cannot_run)
    }

    fn launch(&self, classes: &Path, main: &str) -> Result<Command, String> {
        let jdk = Jdk::find(self.settings.jvm.java_home.as_deref())
            .map_err(|why| format!("a JDK is needed, but {why}"))?;
        let (mut entries, mut command) = (self.program_classpath()?, jdk.java());
        entries.insert(0, classes.into());
        // Its modules stay on the class path too, for the jars there that need one which the program does not require.
        let mut options: Vec<OsString> = vec!["-cp".into(), joined(&entries)?];
        options.extend(uses_preview(classes).then(|| "--enable-preview".into()));
        let module = ModuleDeclaration::of_entry(classes);
        if let Some(module) = &module {
            options.extend(module_options(&mut entries, module)?);
        }
        match options.iter().map(|option| option.len()).sum() {
            0..=LONGEST_OPTIONS => command.args(options),
            _ => command.arg(self.argument_file(&options)?),
        };
        match module {
            Some(_) if main.contains('/') => command.args(["--module", main]),
            Some(module) => command.arg("--module").arg(format!("{}/{main}", module.name)),
            None => command.arg(main),
        };
        Ok(command)
    }

    /// Gives the argument that stands for `options`.
    fn argument_file(&self, options: &[OsString]) -> Result<OsString, String> {
        let mut text = Vec::new();
        for option in options {
            text.push(b'"');
            for &byte in option.as_encoded_bytes() {
                match byte {
                    b'"' | b'\\' | b'\n' | b'\r' => text.extend(byte.escape_ascii()),
                    _ => text.push(byte),
                }
            }
            text.extend(b"\"\n");
        }
        let path = match &self.settings.jvm.cache {
            Some(cache) => cache.join(ARGUMENTS).join(hash_of(&text)),
            None => tempfile::NamedTempFile::new()
                .and_then(|file| Ok(file.keep()?.1))
                .map_err(|error| error.to_string())?,
        };
        let path = std::path::absolute(&path).unwrap_or(path);
        write_whole(&path, &text).map_err(|error| io_error("write", &path, &error).message().to_owned())?;
        Ok(["@".as_ref(), path.as_os_str()].into_iter().collect())
    }

    /// What a program needs on its class path to use quotations and matches while it runs. That library starts
    /// `command` with the argument `serve`, which must then call [`serve`](crate::serve).
    pub fn runtime_classpath(&self, command: &Path) -> Result<Vec<PathBuf>, Report> {
        runtime_classpath(&self.settings.jvm, command).map_err(cannot_run)
    }

    /// With the macro API, which a program may use too.
    pub(super) fn program_classpath(&self) -> Result<Vec<PathBuf>, String> {
        let command =
            std::env::current_exe().ok().filter(|it| it.file_stem().is_some_and(|name| name == "sakhar"));
        let mut entries = self.settings.jvm.classpath.entries().to_vec();
        if self.settings.jvm.cache.is_some() {
            entries.extend(runtime_classpath(&self.settings.jvm, &command.unwrap_or_default())?);
        }
        Ok(entries)
    }
}

pub(super) fn cannot_run(problem: String) -> Report {
    Report::refusing(DiagnosticKind::Jvm, problem)
}

pub(super) fn joined(entries: &[PathBuf]) -> Result<OsString, String> {
    std::env::join_paths(entries).map_err(|error| format!("the class path cannot be written: {error}"))
}

/// Moves the modules among `entries` into options for `java` or javac. `module` may read the rest, such as the macro API.
pub(super) fn module_options(
    entries: &mut Vec<PathBuf>,
    module: &ModuleDeclaration,
) -> Result<Vec<OsString>, String> {
    let modules = split_off_modules(entries, module);
    let mut options = vec!["--add-reads".into(), format!("{}=ALL-UNNAMED", module.name).into()];
    if !modules.is_empty() {
        options.extend(["--module-path".into(), joined(&modules)?]);
    }
    Ok(options)
}

/// Such a class has the minor version 65535.
fn uses_preview(classes: &Path) -> bool {
    walkdir::WalkDir::new(classes).into_iter().flatten().any(|entry| {
        let mut start = [0; 6];
        entry.path().extension().is_some_and(|extension| extension == "class")
            && File::open(entry.path()).and_then(|mut file| file.read_exact(&mut start)).is_ok()
            && start[4..] == [0xff; 2]
    })
}
