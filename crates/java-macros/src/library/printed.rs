//! Turns an expanded file into text, with as much of the mapping back to its source as the settings call for.

use macro_engine::{Diagnostic, Engine, Expanded, Mapping, Place, Source};

use crate::host::pretty::lay_out;
use crate::settings::Settings;

/// Plain Java.
#[derive(Clone, Debug)]
pub(crate) struct Printed {
    pub(crate) text: String,
    /// Empty unless they are needed.
    pub(crate) mappings: Vec<Mapping>,
    /// The new sources that its calls have added, each with the place of the call.
    pub(crate) files: Vec<(String, Option<Place>)>,
}

impl Printed {
    /// Prints with true lines. That holds also for `--pretty`, since javac must give the right lines for a helper.
    pub(super) fn new(
        settings: &Settings,
        engine: &mut Engine,
        expanded: &Expanded,
        source: &Source,
    ) -> Result<Self, Diagnostic> {
        let (text, mappings) = match settings.source_maps || settings.pretty || settings.keeps_mappings {
            true => engine.print_mapped(expanded, source)?,
            false => (engine.print(expanded, source)?, Vec::new()),
        };
        Ok(Self {
            text,
            mappings,
            files: expanded.files().iter().map(|file| (file.text() + "\n", file.place())).collect(),
        })
    }

    /// The text as it goes in the output.
    pub(crate) fn laid_out(mut self, settings: &Settings) -> Self {
        if settings.pretty {
            lay_out(&mut self.text, &mut self.mappings, settings.release);
        }
        self
    }
}
