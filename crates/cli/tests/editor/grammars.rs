//! `.peg` files.

use serde_json::Value;

use crate::client::{Client, messages};

const LIST: &str = "import \"lib/number.peg\" as n
list ::= (n.integer) +/ \",\" | pair<word> // integer
n.integer |= \"#integer\"
pair<integer> ::= integer (colon ::= \":\") integer
word ::= :letter @same(letter) letter<- [a-z]
";
const NUMBER: &str = "@token integer ::= digit+\ndigit ::= [0-9] | letter\n";

fn start() -> Client {
    let mut client = Client::start(
        [("list.peg", &*LIST.replace("letter<-", "\nletter <-")), ("lib/number.peg", NUMBER)],
        &[],
    );
    client.open("list.peg");
    client
}

#[test]
fn a_grammar_is_checked_with_the_files_around_it() {
    let mut client = start();
    // This file uses a rule that only its importer defines.
    client.open("lib/number.peg");
    assert_eq!(
        [client.diagnostics("list.peg"), client.diagnostics("lib/number.peg")].concat(),
        [] as [Value; 0]
    );
    client.change("lib/number.peg", "digit+", "digt+");
    let found = client.await_errors("lib/number.peg", &["digt"]);
    assert_eq!(found[0]["code"], "grammar");
    assert!(messages(&client.diagnostics("list.peg"))[0].contains("number.peg:1:20: "));
    client.change("lib/number.peg", "digt+", "digit+");
    client.change("list.peg", "word ::=", "spare ::= \"a\"\nword ::=");
    assert_eq!(client.await_errors("list.peg", &["spare"])[0]["severity"], 2);
}

#[test]
fn definitions_and_references_follow_imports_and_scopes() {
    let mut client = start();
    for (piece, place) in [
        ("(n.int|eger)", "lib/number.peg:1 integer"),
        ("pa|ir<word>", "list.peg:4 pair"),
        ("<wo|rd>", "list.peg:5 word"),
    ] {
        let target = client.on("definition", "list.peg", piece).unwrap();
        assert_eq!(client.places(&target), [place]);
    }
    assert_eq!(client.on("definition", "list.peg", "::= int|eger"), Ok(Value::Null));
    client.open("lib/number.peg");
    let found = client.on("references", "lib/number.peg", "int|eger").unwrap();
    assert_eq!(
        client.places(&found),
        ["lib/number.peg:1 integer", "list.peg:2 integer", "list.peg:3 integer"]
    );
}

#[test]
fn a_rule_is_renamed_everywhere_or_not_at_all() {
    let mut client = start();
    let list = client.text("list.peg");
    let renamed = client.rename("list.peg", "(n.int|eger)", "whole").unwrap();
    assert_eq!(
        [&renamed["list.peg"], &renamed["lib/number.peg"]],
        [&list.replace("n.integer", "n.whole"), &NUMBER.replace("integer", "whole")]
    );

    let renamed = client.rename("list.peg", "|letter <-", "small").unwrap();
    assert_eq!(renamed["list.peg"], list.replace(":letter", "letter:small").replace("letter <-", "small <-"));
    assert_eq!(renamed["lib/number.peg"], NUMBER.replace("letter", "small"));
    assert_eq!(
        client.rename("list.peg", "(co|lon", "sign").unwrap()["list.peg"],
        list.replace("colon", "sign")
    );

    // The second would be hidden by a rule of the namespace.
    for name in ["word", "digit", "two words", "", "_"] {
        assert!(
            client.rename("list.peg", "|letter <-", name).is_err_and(|why| why.starts_with("Cannot rename")),
            "{name}"
        );
    }
}
