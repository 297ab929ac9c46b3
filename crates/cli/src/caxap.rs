//! caxap's spellings of the command line.

use std::ffi::OsString;

use clap::CommandFactory;

use crate::arguments::Cli;

/// The options of caxap, each of which takes a value. It has no word `expand`, and one dash.
const CAXAP_OPTIONS: [&str; 7] =
    ["-source", "-output", "-charset", "-cache", "-binary", "-dump", "-classpath"];

/// `arguments` with caxap's spellings replaced by sakhar's.
pub(crate) fn modernised(mut arguments: Vec<OsString>) -> Vec<OsString> {
    if !arguments.iter().any(|argument| CAXAP_OPTIONS.iter().any(|option| argument == option)) {
        return arguments;
    }
    let cli = Cli::command();
    let options = || cli.get_subcommands().chain([&cli]).flat_map(clap::Command::get_arguments);
    let (mut index, mut has_command, mut has_caxap_option) = (1, false, false);
    while let Some(argument) = arguments.get_mut(index).filter(|argument| *argument != "--") {
        if CAXAP_OPTIONS.iter().any(|option| argument == option) {
            (*argument, has_caxap_option) = (format!("-{}", argument.display()).into(), true);
        }
        let text = argument.to_string_lossy();
        has_command |= !text.starts_with('-');
        let is_it =
            |option: &&clap::Arg| option.get_long().is_some_and(|long| text.strip_prefix("--") == Some(long));
        let takes_value = options()
            .find(is_it)
            .is_some_and(|it| it.get_action().takes_values() && !it.is_require_equals_set());
        index += if takes_value { 2 } else { 1 };
    }
    if has_caxap_option && !has_command {
        arguments.insert(1, "expand".into());
    }
    arguments
}
