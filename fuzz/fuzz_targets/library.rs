//! Any text as a type, as a signature of a class file, and as a source that uses the standard macros.

#![no_main]

use java_macros::{Member, Project, Type};

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Some(parsed) = Type::parse(text) {
        assert!(Type::parse(&parsed.to_string()).is_some(), "{parsed}");
    }
    if let Some(member) = Member::from_signature(text) {
        assert!(!matches!(member.result.erased(&member.type_parameters), Type::Variable(_)));
    }
    // Loading the library is slow, so only a text that may use it gets that far.
    if text.starts_with('@') && text.ends_with('}') {
        let project =
            Project::new().library(java_macros_std::library()).require("sakhar.std.*").allow_jvm(false);
        let (file, report) =
            project.source("no sources").unsaved("A.java", text).expand_file("A.java".as_ref(), None);
        assert!(file.is_some() || !report.is_ok());
    }
});
