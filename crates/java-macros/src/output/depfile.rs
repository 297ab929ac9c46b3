//! Writes what a build has read as rules that both Make and Ninja understand.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use macro_engine::{Diagnostic, DiagnosticKind};
use walkdir::WalkDir;

use super::folder::MANIFEST;
use super::paths::{Paths, Written};
use crate::files::{is_source_file, name_of, portable_bytes, real_path, write_if_changed};
use crate::folders::folders_under;

/// One of the tools has no escape for each of these, or the two have different ones.
const UNWRITABLE: &[u8] = b"=;|*?[\\%<>^`\"'&";

fn refusal(message: String) -> Diagnostic {
    Diagnostic::error(message).with_kind(DiagnosticKind::File)
}

fn write_word(path: &Path, text: &mut Vec<u8>) -> Result<(), Diagnostic> {
    let bytes: Vec<u8> = portable_bytes(path).collect();
    let inner = bytes.iter().find(|byte| byte.is_ascii_control() || UNWRITABLE.contains(byte));
    // `~` would be a home folder, and `a(b)` a member of an archive.
    let (first, last) =
        (bytes.first().filter(|it| **it == b'~'), bytes.last().filter(|it| b"): ".contains(it)));
    if let Some(&byte) = inner.or(first).or(last) {
        let (path, sign) = (path.display(), char::from(byte));
        return Err(refusal(format!(
            "a depfile cannot name {path}: Make or Ninja would misread its {sign:?}; rename it"
        )));
    }
    for byte in bytes {
        match byte {
            b'$' => text.push(b'$'),
            b' ' | b'#' | b':' => text.push(b'\\'),
            _ => {}
        }
        text.push(byte);
    }
    Ok(())
}

fn write_rule<'a>(
    target: &Path,
    inputs: impl IntoIterator<Item = &'a PathBuf>,
    text: &mut Vec<u8>,
) -> Result<(), Diagnostic> {
    write_word(target, text)?;
    text.push(b':');
    for input in inputs {
        text.extend(b" \\\n  ");
        write_word(input, text)?;
    }
    text.push(b'\n');
    Ok(())
}

/// A file that is missing would make the step run each time. The folder in which it would appear serves as well.
fn existing(path: &Path) -> PathBuf {
    path.ancestors().find(|path| path.exists()).unwrap_or(Path::new(".")).into()
}

impl Paths {
    /// These tools look only at the time of each path, so all that lies in a folder is named too.
    fn deep_inputs(&self) -> Vec<PathBuf> {
        let own: Vec<PathBuf> = self.own_folders.iter().map(|folder| real_path(folder)).collect();
        let is_own = |path: &Path| path.canonicalize().is_ok_and(|real| own.contains(&real));
        let walk = |tree: &PathBuf| {
            let entries = WalkDir::new(tree).follow_links(true).sort_by_file_name().into_iter();
            let entries = entries.filter_entry(|entry| !(entry.file_type().is_dir() && is_own(entry.path())));
            entries.flatten().map(walkdir::DirEntry::into_path)
        };
        let folders = self.source_folders.iter().flat_map(|folder| folders_under(folder));
        let folders = folders.filter(|folder| !own.iter().any(|own| real_path(folder).starts_with(own)));
        let (all, mut seen) = (self.inputs.iter().map(|input| existing(input)), BTreeSet::new());
        all.chain(folders)
            .chain(self.trees.iter().flat_map(walk))
            .filter(|path| seen.insert(path.clone()))
            .collect()
    }

    pub(crate) fn write_depfile(&self, path: &Path) -> Result<(), Diagnostic> {
        let (mut inputs, real) = (self.deep_inputs(), real_path(path));
        let is_same = |other: &Path| {
            (other.file_name() == real.file_name() || other.is_symlink()) && real_path(other) == real
        };
        let output_of = |written: &Written| self.manifest.with_file_name(&*name_of(&written.key));
        // It can lie in a folder that is an input, and so be among those from the second build on.
        let is_depfile = fs::read(path).is_ok_and(|old| {
            old.split(|&byte| byte == b'\n')
                .next()
                .is_some_and(|line| line.ends_with(format!("{MANIFEST}: \\").as_bytes()))
        });
        let count = inputs.len();
        inputs.retain(|input| !is_same(input));
        let is_output =
            is_same(&self.manifest) || self.outputs.iter().any(|written| is_same(&output_of(written)));
        if is_source_file(path) || is_output || inputs.len() < count && !is_depfile {
            let what = if is_output { "an output" } else { "an input" };
            return Err(refusal(format!(
                "{} names {what} of the build; give the depfile another path",
                path.display()
            )));
        }
        let mut text = Vec::new();
        write_rule(&self.manifest, &inputs, &mut text)?;
        let shared: Vec<Vec<PathBuf>> =
            self.shared.iter().map(|set| set.iter().map(|it| existing(it)).collect()).collect();
        for written in self.outputs.iter().filter(|written| !is_same(&written.source)) {
            write_rule(
                &output_of(written),
                [&written.source].into_iter().chain(&shared[written.facts.index()]),
                &mut text,
            )?;
        }
        // Every input has an empty rule too, so that deleting it is no error.
        inputs.iter().try_for_each(|input| write_rule(input, [], &mut text))?;
        write_if_changed(path, &text).map(drop)
    }
}
