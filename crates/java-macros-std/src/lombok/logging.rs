//! `@Slf4j` and `@Log`.

use java_macros::DeclarationKind;

use super::class::{Class, string_literal};
use super::usage::{Options, Outcome, Usage};

pub(super) fn slf4j(usage: &mut Usage<'_, '_>) -> Outcome {
    add_logger(usage, ["org.slf4j.Logger", "org.slf4j.LoggerFactory"], ".class")
}

pub(super) fn log(usage: &mut Usage<'_, '_>) -> Outcome {
    add_logger(usage, ["java.util.logging.Logger"; 2], ".class.getName()")
}

fn add_logger(usage: &mut Usage<'_, '_>, [kind, factory]: [&str; 2], after_class: &str) -> Outcome {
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
    let name = usage.settings.log_name.clone().unwrap_or("log".into());
    if Class::of(usage)?.fields.iter().any(|it| it.name == name) {
        return Ok(());
    }
    usage.add_members(
        target,
        &format!(
            "private static final {kind} {name} = {factory}.getLogger({});",
            topic.unwrap_or_else(|| format!("{}{after_class}", target.name()))
        ),
    )
}
