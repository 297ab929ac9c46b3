//! Finds the JDK, and compiles the worker with it.

use std::env;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::SystemTime;

use crate::files::{hash_tree, path_from_bytes};

const OLDEST: u32 = 17;
/// By default a JVM reserves 1 GiB for classes, and then cannot start under a cap on its address space.
pub(crate) const SMALL_CLASS_SPACE: &str = "-XX:CompressedClassSpaceSize=64m";

macro_rules! sources {
    ($($path:literal),* $(,)?) => { [$(($path, include_str!(concat!("../../java/", $path)))),*] };
}

/// The Java API and the worker.
pub(crate) const SOURCES: [(&str, &str); 25] = sources![
    "compiler/model/Annotation.java",
    "compiler/model/CallSite.java",
    "compiler/model/Declaration.java",
    "compiler/model/Member.java",
    "compiler/model/Type.java",
    "compiler/util/Expansion.java",
    "compiler/util/MatchCreator.java",
    "compiler/util/QuotationException.java",
    "compiler/util/Quoter.java",
    "compiler/util/StringMatcher.java",
    "grammar/Expression.java",
    "source/Source.java",
    "sakhar/worker/LazySource.java",
    "parser/Finder.java",
    "parser/Match.java",
    "sakhar/worker/Classes.java",
    "sakhar/worker/Engine.java",
    "sakhar/worker/Javac.java",
    "sakhar/worker/JavacOptions.java",
    "sakhar/worker/MemoryCompiler.java",
    "sakhar/worker/Model.java",
    "sakhar/worker/Server.java",
    "sakhar/worker/Wire.java",
    "sakhar/worker/Worker.java",
    "trees/MatchSpec.java",
];

/// The variables from which every JVM takes options.
const OPTION_VARIABLES: [&str; 4] =
    ["JAVA_TOOL_OPTIONS", "_JAVA_OPTIONS", "JDK_JAVA_OPTIONS", "JDK_JAVAC_OPTIONS"];
/// Where asdf, jenv and mise read which JDK is meant, in the working folder or one above it.
const VERSION_FILES: [&str; 4] = [".tool-versions", ".java-version", "mise.toml", ".mise.toml"];

#[derive(Clone, Debug)]
pub(crate) struct Jdk {
    bin: PathBuf,
    /// It is not the folder above `bin` if the tools are shims, which choose a JDK each time that they run.
    home: PathBuf,
    is_shim: bool,
    /// A hash of the JDK's version and of the worker's sources, on which every compiled class depends.
    pub(crate) identity: blake3::Hash,
}

impl Jdk {
    /// The JDK at `home`, or else that of `JAVA_HOME`, or else that of the `javac` on `PATH`. The error ends
    /// a sentence.
    pub(crate) fn find(home: Option<&Path>) -> Result<Self, String> {
        let home = home
            .map(Path::to_owned)
            .or_else(|| env::var_os("JAVA_HOME").filter(|home| !home.is_empty()).map(PathBuf::from));
        let is_jdk = |bin: &PathBuf| ["javac", "java"].iter().all(|name| tool(bin, name).is_file());
        let bin = match home {
            Some(home) => Some(home.join("bin"))
                .filter(is_jdk)
                .ok_or_else(|| format!("JAVA_HOME ({}) has no `javac`", home.display()))?,
            None => {
                // `javac` is often a link into the JDK, and `java` beside it may lead to another one.
                let real_folder = |folder: PathBuf| {
                    let real = fs::canonicalize(tool(&folder, "javac")).ok()?;
                    real.parent().map(Path::to_owned).filter(is_jdk).or(Some(folder).filter(is_jdk))
                };
                let found = env::split_paths(&env::var_os("PATH").unwrap_or_default()).find_map(real_folder);
                found.ok_or("JAVA_HOME is not set and no `javac` is on PATH")?
            }
        };
        let beside = bin.parent().unwrap_or(&bin).to_owned();
        let is_shim = !beside.join("release").is_file();
        let home = is_shim.then(|| home_behind(&bin)).flatten().unwrap_or(beside);
        let release = fs::read_to_string(home.join("release")).unwrap_or_default();
        let version = release
            .lines()
            .find_map(|line| line.strip_prefix("JAVA_VERSION="))
            .map(|it| it.trim_matches('"'));
        if let Some(version) = version
            && version.split(|c: char| !c.is_ascii_digit()).next().and_then(|major| major.parse::<u32>().ok())
                < Some(OLDEST)
        {
            return Err(format!("the one in {} is version {version}", bin.display()));
        }
        let mut hasher = blake3::Hasher::new();
        for part in [home.as_os_str().as_encoded_bytes(), release.as_bytes()]
            .into_iter()
            .chain(SOURCES.map(|(_, text)| text.as_bytes()))
        {
            hasher.update(blake3::hash(part).as_bytes());
        }
        Ok(Self { bin, home, is_shim, identity: hasher.finalize() })
    }

    /// The files in which a change of JDK shows.
    pub(crate) fn files(&self) -> Vec<PathBuf> {
        let mut files = vec![self.home.join("release")];
        if self.is_shim {
            let here = env::current_dir().unwrap_or_default();
            files.push(tool(&self.bin, "javac"));
            files.extend(here.ancestors().flat_map(|folder| VERSION_FILES.map(|name| folder.join(name))));
        }
        files.retain(|file| file.is_file());
        files
    }

    /// The `java` command as it is, for the user's program.
    pub(crate) fn java(&self) -> Command {
        Command::new(tool(&self.bin, "java"))
    }

    /// A tool for sakhar's own use.
    pub(super) fn command(&self, name: &str) -> Command {
        own_command(&self.bin, name)
    }

    /// The collector that starts fastest, unless the user may have chosen one: a JVM refuses to have two.
    pub(super) fn collector(&self) -> Option<&'static str> {
        let has_options =
            OPTION_VARIABLES.iter().any(|name| env::var_os(name).is_some_and(|it| !it.is_empty()));
        (!has_options && !self.is_shim).then_some("-XX:+UseSerialGC")
    }

    /// The folder of the worker's classes under `cache`. They are compiled if it is missing or damaged.
    pub(crate) fn worker_classes(&self, cache: &Path) -> io::Result<PathBuf> {
        let folder = cache.join(format!("worker-{}", &self.identity.to_hex()[..16]));
        let is_intact =
            || fs::read(folder.join(SEAL)).is_ok_and(|seal| seal_of(&folder).is_ok_and(|now| seal == now));
        if is_intact() {
            // Pruning goes by this time.
            _ = fs::File::open(&folder).and_then(|folder| folder.set_modified(SystemTime::now()));
            return Ok(folder);
        }
        fs::create_dir_all(cache)?;
        let scratch = tempfile::Builder::new().prefix(".worker-").tempdir_in(cache)?;
        // Unlike the whole path, this has no character that the JVM's locale may lack.
        let work = cache.join(scratch.path().file_name().unwrap_or_default());
        for (path, text) in SOURCES {
            let path = work.join(path);
            fs::create_dir_all(path.parent().unwrap_or(&work))?;
            fs::write(path, text)?;
        }
        let mut javac = self.command("javac");
        javac.args(self.collector().map(|collector| format!("-J{collector}"))).args([
            "-J-XX:TieredStopAtLevel=1",
            "-J-XX:-UsePerfData",
            "-proc:none",
            "-encoding",
            "UTF-8",
        ]);
        // Joining strings through invokedynamic is slow to start.
        javac.arg("-XDstringConcat=inline").arg(format!("-J{SMALL_CLASS_SPACE}"));
        // It runs in the working folder, from which a shim chooses its JDK and an agent's path starts.
        let classes = work.join("classes");
        javac.arg("-cp").arg(&classes).arg("-d").arg(&classes).args(SOURCES.map(|(path, _)| work.join(path)));
        let output = javac.stdin(Stdio::null()).output()?;
        if !output.status.success() {
            return Err(io::Error::other(format!(
                "javac failed: {}",
                // A JVM that cannot start says why on its standard output.
                String::from_utf8_lossy(&[output.stderr, output.stdout].concat()).trim()
            )));
        }
        fs::write(classes.join(SEAL), seal_of(&classes)?)?;
        if !is_intact() {
            _ = fs::remove_dir_all(&folder);
        }
        // Another build may have got there first.
        fs::rename(classes, &folder).or_else(|error| if is_intact() { Ok(()) } else { Err(error) })?;
        Ok(folder)
    }
}

/// The file that holds the hash of the others in its folder.
const SEAL: &str = "hash";

fn seal_of(folder: &Path) -> io::Result<[u8; 32]> {
    let mut hasher = blake3::Hasher::new();
    hash_tree(folder, &mut hasher, |path| !path.ends_with(SEAL))?;
    Ok(hasher.finalize().into())
}

/// Asks the JVM that `javac` starts where it is installed. It ends before it has loaded javac.
fn home_behind(bin: &Path) -> Option<PathBuf> {
    let mut javac = own_command(bin, "javac");
    javac.args(
        ["-XshowSettings:properties", SMALL_CLASS_SPACE, "-version"].map(|option| format!("-J{option}")),
    );
    let said = javac.stdin(Stdio::null()).output().ok()?.stderr;
    let mut lines = said.split(|&byte| byte == b'\n');
    lines
        .find_map(|line| line.trim_ascii().strip_prefix(b"java.home = "))
        .map(|home| path_from_bytes(home.into()))
}

fn own_command(bin: &Path, name: &str) -> Command {
    let mut command = Command::new(tool(bin, name));
    // glibc would reserve 64 MiB for each thread of the JVM, which a cap on address space does not allow.
    command.env("MALLOC_ARENA_MAX", "2");
    command
}

fn tool(bin: &Path, name: &str) -> PathBuf {
    bin.join(format!("{name}{}", env::consts::EXE_SUFFIX))
}
