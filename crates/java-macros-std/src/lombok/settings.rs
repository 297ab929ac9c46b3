//! `lombok.config`, for files that import Lombok. A setting that was left unread would change the code without a word, so
//! all but a few are errors.

use std::path::Path;

use java_macros::macro_engine::{Call, Diagnostic};

const STOP: &str = "config.stopbubbling";
const LOG_NAME: &str = "lombok.log.fieldname";
/// These change nothing that a program can observe.
const HARMLESS: [&str; 3] = [
    "lombok.addlombokgeneratedannotation",
    "lombok.addsuppresswarnings",
    "lombok.addjavaxgeneratedannotation",
];

#[derive(Default)]
pub(super) struct Settings {
    pub(super) log_name: Option<String>,
}

impl Settings {
    /// Those of the files in and above the folder of the call, where the nearest counts.
    pub(super) fn of(call: &mut Call<'_>) -> Result<Self, Diagnostic> {
        let (mut settings, here) = (Self::default(), std::env::current_dir().unwrap_or_default());
        let file =
            call.input().place().map(|place| here.join(Path::new(place.source().name()))).unwrap_or_default();
        for path in file.ancestors().skip(1).map(|folder| folder.join("lombok.config")) {
            let (text, mut stops) = (std::fs::read(&path).ok(), false);
            // A build tool would have to watch the whole machine for a file that may appear above the project.
            if text.is_some() || path.starts_with(&here) {
                call.depends_on(path.strip_prefix(&here).unwrap_or(&path));
            }
            let text = String::from_utf8_lossy(text.as_deref().unwrap_or_default());
            for line in text
                .trim_start_matches('\u{feff}')
                .lines()
                .map(str::trim)
                .filter(|it| !it.is_empty() && !it.starts_with('#'))
            {
                let (key, value) =
                    line.split_once('=').map_or((line, ""), |(key, value)| (key.trim(), value.trim()));
                let is_name =
                    !value.is_empty() && value.chars().all(|c| c.is_alphanumeric() || "_$".contains(c));
                match &*key.to_ascii_lowercase() {
                    STOP => stops = value.eq_ignore_ascii_case("true"),
                    LOG_NAME if is_name => _ = settings.log_name.get_or_insert(value.into()),
                    other if HARMLESS.contains(&other) || other.ends_with(".flagusage") => {}
                    _ => {
                        return Err(Diagnostic::error(format!(
                            "sakhar does not support `{line}` in {}",
                            path.display()
                        )));
                    }
                }
            }
            if stops {
                break;
            }
        }
        Ok(settings)
    }
}
