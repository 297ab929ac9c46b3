//! `@Slf4j` and `@Log`.

use java_macros::DeclarationKind;

use super::class::{Class, string_literal};
use super::usage::{Options, Outcome, Usage};

pub(super) fn slf4j(usage: &mut Usage<'_, '_>) -> Outcome {
    add_logger(usage, "org.slf4j.Logger log = org.slf4j.LoggerFactory", ".class")
}

pub(super) fn log(usage: &mut Usage<'_, '_>) -> Outcome {
    add_logger(usage, "java.util.logging.Logger log = java.util.logging.Logger", ".class.getName()")
}

fn add_logger(usage: &mut Usage<'_, '_>, start: &str, after_class: &str) -> Outcome {
    let target = usage.target(
        &[DeclarationKind::Class, DeclarationKind::Enum, DeclarationKind::Record],
        "a class, an enum or a record",
    )?;
    let options = Options(Some(&usage.annotation));
    // Unlike other options, this one can be a constant.
    let topic = options.text("topic").map_or_else(
        |_| usage.annotation.value("topic").map(|it| it.text() + "\n"),
        |it| it.filter(|it| !it.is_empty()).map(|it| string_literal(&it)),
    );
    if Class::of(usage)?.fields.iter().any(|it| it.name == "log") {
        return Ok(());
    }
    usage.add_members(
        target,
        &format!(
            "private static final {start}.getLogger({});",
            topic.unwrap_or_else(|| format!("{}{after_class}", target.name()))
        ),
    )
}
