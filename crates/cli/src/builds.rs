//! The commands that expand.

use std::fs::{self, File, TryLockError};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::Command;

use java_macros::{Charset, ExpandedFile, Project, Report};

use crate::arguments::{BuildArguments, Compile};

/// Shows a report, and says whether all is well.
pub(crate) type Tell<'a> = &'a mut dyn FnMut(&Report) -> bool;

impl BuildArguments {
    pub(crate) fn apply(&self, project: Project) -> Project {
        let project = self.binary.iter().filter(|_| self.cache).fold(project, Project::class_output);
        let project = self.trace.iter().cloned().fold(project, Project::trace);
        project
            .output(&self.output)
            .cache_dir(self.cache.then(|| self.cache_dir.clone()))
            .hygiene(self.hygiene)
            .dump_macro_files(self.dump)
            .source_maps(self.source_maps)
            .pretty(self.pretty)
            .timeout(self.timeout)
            .allow_jvm(!self.no_jvm)
    }

    pub(crate) fn expand(&self, project: &Project, tell: Tell<'_>) -> io::Result<Report> {
        let report = project.expand();
        self.conclude(&report, tell).map(|_| report)
    }

    fn conclude(&self, report: &Report, tell: Tell<'_>) -> io::Result<bool> {
        let is_ok = tell(report);
        if let Some(path) = self.depfile.as_ref().filter(|_| is_ok) {
            report.write_depfile(path).map_err(|error| io::Error::other(error.message()))?;
        }
        Ok(is_ok)
    }
}

/// The folder of a program's classes.
pub(crate) struct Classes {
    pub(crate) folder: PathBuf,
    /// While it is open, no other run of sakhar takes the folder.
    lock: Option<File>,
}

impl Compile {
    /// Gives the classes, if all went well.
    pub(crate) fn compile(&self, project: &Project, tell: Tell<'_>) -> io::Result<Option<Classes>> {
        let classes =
            self.classes.clone().map_or_else(|| self.free_folder(), |folder| Classes { folder, lock: None });
        Ok(self.build.conclude(&project.compile(&classes.folder, &self.javac), tell)?.then_some(classes))
    }

    /// The first of the cache's folders for this output from which no program is running, emptied.
    fn free_folder(&self) -> Classes {
        let output =
            BuildHasherDefault::<DefaultHasher>::new().hash_one(std::path::absolute(&self.build.output).ok());
        let mut folder = self.build.cache_dir.join(format!("program-{output:016x}"));
        _ = fs::create_dir_all(&self.build.cache_dir);
        let mut lock = None;
        for number in 2.. {
            lock = File::create(folder.with_added_extension("lock")).ok();
            if !lock.as_ref().is_some_and(|lock| matches!(lock.try_lock(), Err(TryLockError::WouldBlock))) {
                break;
            }
            folder.set_file_name(format!("program-{output:016x}-{number}"));
        }
        _ = fs::remove_dir_all(&folder);
        Classes { folder, lock }
    }
}

pub(crate) fn print(
    file: &ExpandedFile,
    as_diff: bool,
    charset: &Charset,
    out: &mut impl Write,
) -> io::Result<()> {
    if !as_diff {
        return out.write_all(&charset.encode(&file.text));
    }
    let mut settings = similar::TextDiff::configure();
    let diff =
        settings.timeout(std::time::Duration::from_secs(10)).diff_lines(file.source.text(), &file.text);
    let name = file.source.name();
    out.write_all(
        &charset.encode(&diff.unified_diff().header(name, &format!("{name} (expanded)")).to_string()),
    )
}

/// Runs the user's program in place of this one where that can be done, and else gives its exit status.
pub(crate) fn hand_over(program: &mut Command, classes: Classes) -> io::Result<u8> {
    let lock = classes.lock;
    #[cfg(unix)]
    {
        // The program inherits the lock.
        lock.iter().try_for_each(|lock| rustix::io::fcntl_setfd(lock, rustix::io::FdFlags::empty()))?;
        Err(std::os::unix::process::CommandExt::exec(program))
    }
    #[cfg(not(unix))]
    {
        let status = program.status();
        drop(lock);
        Ok(status?.code().map_or(1, |code| code as u8))
    }
}
