//! Puts the Java server's diagnostics at the user's code, and drops those that are not about that.

use std::ops::Range;
use std::rc::Rc;

use java_macros::macro_engine::Source;
use serde_json::{Value, json};

use super::imports::is_needed_unseen;
use crate::params::range;
use crate::protocol::{difference, has_extension, range_of, span_of};
use crate::shadow::{Shadow, meet};
use crate::transport::items;
use crate::workspace::Workspace;

/// The codes of two of the Eclipse compiler's problems.
const UNUSED_IMPORT: &str = "268435844";
const PUBLIC_CLASS_IN_OTHER_FILE: &str = "16777541";

/// The diagnostics of one document, as the Java server has sent them, and the shadow that it had then.
pub(super) struct Problems {
    pub(super) sent: Vec<Value>,
    pub(super) shadow: Rc<Shadow>,
}

impl Problems {
    /// Where `problem` belongs in the source of the shadow, if it counts.
    fn place(&self, problem: &Value) -> Option<Range<usize>> {
        let (shadow, in_java) = (&self.shadow, span_of(&self.shadow.java, range(&problem["range"])?));
        if shadow.is_plain() {
            return Some(in_java);
        }
        let (span, code) = (shadow.to_source(in_java.clone()), problem["code"].as_str().unwrap_or_default());
        let is_error = problem["severity"].as_u64().is_none_or(|severity| severity == 1);
        let is_false = shadow.is_unexpanded
            || shadow.doubtful.iter().any(|it| meet(it, &span))
            // The user can do nothing about a warning on a macro's text, and what is unused may be used where Java cannot see.
            || !is_error && (shadow.exactly(in_java.clone()).is_none() || !shadow.doubtful.is_empty())
            || shadow.is_half_typed && problem["message"].as_str().is_some_and(|it| it.starts_with("Syntax error"))
            || code == UNUSED_IMPORT && is_needed_unseen(shadow, import_around(shadow, in_java.clone()))
            || code == PUBLIC_CLASS_IN_OTHER_FILE && has_extension(shadow.source.name().as_ref(), "javam");
        // A call may hold a long block, which is not at fault.
        let line_end = shadow.source.line_span(shadow.source.line_of(span.start)).end.max(span.start);
        (!is_false).then(|| {
            span.start..if shadow.generated_at(&in_java).is_some() {
                span.end.min(line_end)
            } else {
                span.end
            }
        })
    }

    /// Each problem that counts: as it was sent, and as the editor is to show it in `source`. That may have been
    /// edited since, and then what lies in the changed part is dropped.
    pub(super) fn shown(&self, workspace: &Workspace, source: &Source) -> Vec<(&Value, Value)> {
        let (shadow, mut shown) = (&self.shadow, Vec::<(&Value, Value)>::new());
        let [old, new] = difference(shadow.source.text(), source.text());
        for problem in &self.sent {
            let span = match self.place(problem) {
                Some(span) if span.end <= old.start => span,
                Some(span) if span.start >= old.end => {
                    span.start - old.end + new.end..span.end - old.end + new.end
                }
                _ => continue,
            };
            let mut moved = problem.clone();
            moved["range"] = json!(range_of(source, span));
            let generated =
                range(&problem["range"]).and_then(|it| shadow.generated_at(&span_of(&shadow.java, it)));
            if let Some((name, place)) = generated.and_then(|word| word.template.as_deref()) {
                let note = json!({ "location": workspace.location_of(place), "message": format!("in the template of `{name}`") });
                moved["relatedInformation"] =
                    items(&problem["relatedInformation"]).iter().cloned().chain([note]).collect();
            }
            if !shown.iter().any(|(_, other)| is_same(other, &moved)) {
                shown.push((problem, moved));
            }
        }
        shown
    }
}

pub(super) fn is_same(one: &Value, other: &Value) -> bool {
    one["range"] == other["range"] && one["message"] == other["message"]
}

/// The name at `span` of the Java, with a `.*` that follows it.
fn import_around(shadow: &Shadow, span: Range<usize>) -> &str {
    shadow.java.text()[span.start..].split(';').next().unwrap_or_default()
}
