//! What the benchmarks and the comparison with javac share: a JDK, a body of sources, and a stopwatch.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use java_grammar::Release;
use wait4::Wait4;

/// The JDK of `JAVA_HOME`, or else of `PATH`.
#[derive(Clone, Debug)]
pub struct Jdk {
    /// Its folder.
    pub home: PathBuf,
    /// Its feature release.
    pub version: u8,
}

impl Jdk {
    /// Finds it.
    pub fn find() -> Result<Self> {
        let on_path = || {
            let javac = std::env::split_paths(&std::env::var_os("PATH")?)
                .find_map(|bin| bin.join("javac").canonicalize().ok())?;
            Some(javac.parent()?.parent()?.to_owned())
        };
        let home =
            std::env::var_os("JAVA_HOME").filter(|home| !home.is_empty()).map(PathBuf::from).or_else(on_path);
        let home = home.context("there is no JDK: set JAVA_HOME, or put javac on PATH")?;
        let release = fs::read_to_string(home.join("release"))
            .with_context(|| format!("{} is not a JDK", home.display()))?;
        let version = release
            .split("JAVA_VERSION=\"")
            .nth(1)
            .and_then(|it| it.split(['.', '"', '-']).next()?.parse().ok());
        Ok(Self { home, version: version.context("the JDK does not state its version")? })
    }

    /// The newest release that both it and sakhar know.
    pub fn release(&self) -> Release {
        Release::new(self.version).unwrap_or_default()
    }

    /// One of its tools.
    pub fn tool(&self, name: &str) -> Command {
        Command::new(self.home.join("bin").join(name))
    }

    /// Runs a program of `benches/java` from its source, with `options` for the JVM.
    pub fn program(&self, name: &str, options: &[&str]) -> Command {
        let mut java = self.tool("java");
        java.args(options).arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("java").join(name));
        java
    }
}

/// Java sources in memory, each with its path.
#[derive(Debug)]
pub struct Corpus(pub Vec<(String, String)>);

impl Corpus {
    /// The `.java` files of a folder or a zip file; by default, of the `src.zip` of `jdk`. Files that are not
    /// UTF-8 are read as ISO-8859-1.
    pub fn load(path: Option<&Path>, jdk: &Jdk) -> Result<Self> {
        let (default, mut files) = (jdk.home.join("lib/src.zip"), Vec::new());
        let text = |bytes: Vec<u8>| {
            String::from_utf8(bytes)
                .unwrap_or_else(|it| it.as_bytes().iter().map(|&b| char::from(b)).collect())
        };
        let path = path.unwrap_or(&default);
        if path.is_dir() {
            for entry in walkdir::WalkDir::new(path) {
                let file = entry?.into_path();
                if file.is_file() && file.extension().is_some_and(|extension| extension == "java") {
                    files.push((file.strip_prefix(path)?.display().to_string(), text(fs::read(&file)?)));
                }
            }
        } else {
            let advice = || {
                format!("cannot open {}; on Debian, openjdk-17-source has the JDK's sources", path.display())
            };
            let mut zip = zip::ZipArchive::new(File::open(path).with_context(advice)?)?;
            for index in 0..zip.len() {
                let (mut entry, mut bytes) = (zip.by_index(index)?, Vec::new());
                if entry.name().ends_with(".java") && entry.enclosed_name().is_some() {
                    entry.read_to_end(&mut bytes)?;
                    files.push((entry.name().to_owned(), text(bytes)));
                }
            }
        }
        ensure!(!files.is_empty(), "{} has no .java file", path.display());
        files.sort();
        Ok(Self(files))
    }

    /// The texts.
    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|(_, text)| text.as_str())
    }

    /// Its size in megabytes.
    pub fn megabytes(&self) -> f64 {
        self.texts().map(str::len).sum::<usize>() as f64 / 1e6
    }

    /// Writes it out under `folder`.
    pub fn write_to(&self, folder: &Path) -> Result<()> {
        self.0.iter().try_for_each(|(name, text)| write(&folder.join(name), text))
    }
}

/// Writes a file, and the folders above it.
pub fn write(path: &Path, text: &str) -> Result<()> {
    fs::create_dir_all(path.parent().context("a file has a folder")?)?;
    Ok(fs::write(path, text)?)
}

/// The seconds that one run of `work` takes.
pub fn time<T>(work: impl FnOnce() -> Result<T>) -> Result<f64> {
    let start = Instant::now();
    consume(work()?)?;
    Ok(start.elapsed().as_secs_f64())
}

/// Runs each of `sides` once in every round, and gives the least of the seconds that each has returned.
///
/// So all sides get the same number of tries, and meet the same changes in the load of the machine.
pub fn in_turns<const N: usize>(
    rounds: usize,
    mut sides: [&mut dyn FnMut() -> Result<f64>; N],
) -> Result<[f64; N]> {
    let mut best = [f64::INFINITY; N];
    for _ in 0..rounds {
        for (best, side) in best.iter_mut().zip(&mut sides) {
            *best = best.min(side()?);
        }
    }
    Ok(best)
}

/// Drops a result, in such a way that the work of making it is not optimised away.
pub fn consume<T>(result: T) -> Result<()> {
    drop(std::hint::black_box(result));
    Ok(())
}

/// Runs `command` to its end, and gives its peak resident memory in bytes, which is at least what this
/// process held when it started the other. It must succeed.
pub fn run(command: &mut Command) -> Result<u64> {
    let usage =
        command.stdin(Stdio::null()).spawn().with_context(|| format!("cannot start {command:?}"))?.wait4()?;
    ensure!(usage.status.success(), "{:?} failed", command.get_program());
    Ok(usage.rusage.maxrss)
}

#[cfg(test)]
mod tests {
    use std::cell::RefCell;

    #[test]
    fn the_sides_take_turns_and_keep_their_best() {
        let order = RefCell::new(String::new());
        let side = |name, mut seconds: Vec<f64>| {
            let order = &order;
            move || {
                order.borrow_mut().push(name);
                Ok(seconds.remove(0))
            }
        };
        let best = super::in_turns(3, [&mut side('a', vec![3., 1., 2.]), &mut side('b', vec![5., 6., 4.])]);
        assert_eq!((best.unwrap(), order.take().as_str()), ([1., 4.], "ababab"));
    }
}
