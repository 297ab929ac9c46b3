use macro_engine::{Engine, Source, toy};

use crate::support::check;

const SWAP: &str = r#"macro Swap as statement : "@" a:statement b:statement { `block[ {
    #b
    #a
} ]` }"#;

#[test]
fn code_keeps_its_line_unless_it_is_moved_behind_later_code() {
    check(SWAP, &[("@ 1; 2;\n3;", "{ 2; 1; }\n3;"), ("@\n1;\n2;\n3;", "{\n\n2; 1; }\n3;")]);
}

#[test]
fn each_word_is_mapped_to_its_author() {
    let (library, mut engine) = (toy::parse(SWAP).unwrap(), Engine::new());
    let source = Source::new("in", "@ a; b;");
    let document = engine.parse(library.language(), "program", &source).unwrap();
    let expanded = engine.expand(document.root()).unwrap();
    let (text, mappings) = engine.print_mapped(&expanded, &source).unwrap();
    let shown = mappings.iter().map(|it| {
        let template = it.template.as_ref().map_or(String::new(), |(name, _)| format!(" by {name}"));
        format!("{} {}{template}", &text[it.offset..=it.offset], it.place)
    });
    let expected = ["{ in:1:1 by Swap", "b in:1:6", "; in:1:7", "a in:1:3", "; in:1:4", "} in:1:1 by Swap"];
    assert_eq!(shown.collect::<Vec<_>>(), expected);
}
