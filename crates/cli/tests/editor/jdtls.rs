//! The main path, with a real jdtls. `scripts/test-editors` installs that and runs this.

use serde_json::{Value, json};

use crate::client::{Client, applied, range, uri_of};
use crate::support::Folder;

const MACROS: &str = r#"package app;

import java.util.Objects;
require app.Help;

macro Unless as statement : "unless" test:expression :block { return `statement[ if (!#test) #block ]`; }
macro Swap as statement : "swap" a:expression "<->" b:expression ";" {
    return `statement[ { var t = Objects.requireNonNull(#a); #a = #b; #b = t; } ]`;
}
public class Counts { static int last; }
macro Times as statement : "times!" n:expression :block {
    int count = Counts.last + Help.limit() + n[0].string().length();
    return `statement[ for (int i = 0; i < #count; i++) #block ]`;
}
"#;
const MAIN: &str = "package app;

require macro app.Macros:*;
import java.util.List;

public class Main {
    static int add(int left, int right) { return left + right; }

    void run(List<String> names, Person person) {
        int t = \"😀\".length(), y = 2; swap t <-> y;
        unless names.isEmpty() {
            System.out.println(person.getName() + add(t, y));
        }
    }
}
";
const PERSON: &str = "package app;\n\nrequire macro sakhar.std.*;\n\n@Data\npublic class Person {\n    private String name;\n}\n";
const PLAIN: &str = "package app;\n\nclass Plain { String f(Person person) { return person.getName(); } }\n";
const JDTLS: &str = "jdtls -data data --jvm-arg=-XX:TieredStopAtLevel=1";
const A: &str = "src/app/Main.java";
const M: &str = "src/app/Macros.javam";
const P: &str = "src/app/Person.java";
const N: &str = "src/app/Plain.java";

fn start() -> Client {
    let help = "package app;\n\npublic class Help { public static int limit() { return 3; } }\n";
    let files = [(A, MAIN), (M, MACROS), (P, PERSON), (N, PLAIN), ("src/app/Help.java", help)];
    let folder = Folder::new([]);
    files.iter().for_each(|(name, text)| folder.write(&format!("project/{name}"), text));
    let (mut command, root) = (folder.command("lsp"), folder.path("project"));
    command.args(["--java-server", JDTLS]);
    let resolves = json!({ "resolveSupport": { "properties": ["additionalTextEdits"] } });
    let actions = json!({ "codeActionLiteralSupport": { "codeActionKind": { "valueSet": ["quickfix"] } } });
    let features = json!({ "completion": { "completionItem": resolves }, "codeAction": actions, "documentSymbol": { "hierarchicalDocumentSymbolSupport": true } });
    Client::with(
        folder,
        command,
        &root,
        json!({ "rootUri": uri_of(&root), "capabilities": { "textDocument": features } }),
    )
}

fn completion(client: &mut Client, name: &str, piece: &str, label: &str) -> Value {
    let list = client.on("completion", name, piece).unwrap();
    let items = list["items"].as_array().unwrap_or_else(|| panic!("{list}"));
    items
        .iter()
        .find(|it| it["label"].as_str().unwrap().starts_with(label))
        .unwrap_or_else(|| panic!("no {label} in {list}"))
        .clone()
}

/// Makes a mistake and mends it. That the diagnostics are then empty shows that jdtls finds nothing else.
fn errs_only_at(client: &mut Client, name: &str, [right, wrong]: [&str; 2], piece: &str) -> Value {
    client.change(name, right, wrong);
    let found = client.await_errors(name, &[piece]).remove(0);
    client.change(name, wrong, right);
    client.await_errors(name, &[]);
    found
}

fn errors(client: &mut Client) {
    errs_only_at(client, A, ["add(t, y)", "add(t, z)"], "add(t, |z|)");
    let found = errs_only_at(client, A, ["names.isEmpty()", "names.size()"], "unless names.size() {");
    assert_eq!(client.places(&found["relatedInformation"][0]["location"]), ["src/app/Macros.javam:6 !"]);
    errs_only_at(client, N, ["getName", "getNam"], "getNam");
    errs_only_at(client, M, ["string()", "strin()"], "strin");
}

fn questions(client: &mut Client) {
    assert!(
        client.on("hover", A, "person.get|Name").unwrap().to_string().contains("String app.Person.getName()")
    );
    assert!(client.on("hover", A, "un|less").unwrap().to_string().contains("macro Unless"));
    assert_eq!(client.on("signatureHelp", A, "add(t, |y").unwrap()["activeParameter"], 1);
    for (name, piece, place) in [
        (A, "swap |t", "Main.java:10 t"),
        (N, "get|Name", "Person.java:5 @Data"),
        (M, "Help.li|mit", "Help.java:3 limit"),
    ] {
        let target = client.on("definition", name, piece).unwrap();
        assert_eq!(client.places(&target), [format!("src/app/{place}")]);
    }
    let found = client.on("references", A, "int |t =").unwrap();
    let count =
        |piece: &str| found.as_array().unwrap().iter().filter(|it| it["range"] == range(MAIN, piece)).count();
    assert_eq!([count("swap |t|"), count("add(|t|")], [1, 1], "{found}");
    let symbols = client.ask("textDocument/documentSymbol", client.document(A)).unwrap();
    assert_eq!(client.covered(A, &symbols[1]["children"][1]["selectionRange"]), "run");
}

fn completions(client: &mut Client) {
    client.change(A, "names.isEmpty()", "person.");
    completion(client, A, "unless person.|", "getName()");
    client.change(A, "unless person.", "ArrayLi\n        unless names.isEmpty()");
    let item = completion(client, A, "ArrayLi|", "ArrayList");
    let item = client.ask("completionItem/resolve", item).unwrap();
    assert_eq!(
        applied(&client.text(A), &item["additionalTextEdits"]),
        client.text(A).replace("import ", "import java.util.ArrayList;\nimport ")
    );
    client.tell("didChange", A, MAIN);
    client.change(M, "n[0].string().length();", "n[0].");
    completion(client, M, "n[0].|", "originalString()");
    client.tell("didChange", M, MACROS);
}

fn edits(client: &mut Client) {
    let renamed = client.rename(A, "swap |t", "first").unwrap();
    assert_eq!(
        renamed[A],
        MAIN.replace("int t ", "int first ").replace("swap t", "swap first").replace("add(t", "add(first")
    );
    let renamed = client.rename(A, "Per|son person", "Human").unwrap();
    assert_eq!(
        [&renamed[A], &renamed[P], &renamed[N]],
        [MAIN, PERSON, PLAIN].map(|it| it.replace("Person", "Human")).each_ref()
    );
    assert!(client.rename(N, "get|Name", "name").unwrap_err().contains("a macro generates"));

    client.change(A, "names.isEmpty()", "Objects.isNull(names)");
    let found = client.await_errors(A, &["Objects"]);
    let params = json!({ "textDocument": { "uri": client.uri(A) }, "range": found[0]["range"], "context": { "diagnostics": found } });
    let actions = client.ask("textDocument/codeAction", params).unwrap();
    let import =
        actions.as_array().unwrap().iter().find(|it| it["title"] == "Import 'Objects' (java.util)").unwrap();
    assert_eq!(
        client.edited(&import["edit"])[A],
        client.text(A).replace("List;\n", "List;\nimport java.util.Objects;\n")
    );
}

#[test]
#[ignore = "needs jdtls; run scripts/test-editors"]
fn macro_code_is_java_to_the_editor() {
    let mut client = start();
    [A, M, N].iter().for_each(|name| client.open(name));
    errors(&mut client);
    questions(&mut client);
    completions(&mut client);
    edits(&mut client);

    // A closed file changes, and with it a generated method.
    client.folder.write(&format!("project/{P}"), PERSON.replace("name", "label"));
    client.await_errors(N, &["getName"]);
    assert_eq!(client.leave(true), Some(0));
}

#[test]
#[ignore = "needs jdtls; run scripts/test-editors"]
fn a_build_that_jdtls_cannot_import_still_gets_its_errors() {
    let name = "project/src/main/java/app/Person.java";
    let folder =
        Folder::new([("project/pom.xml", ""), (name, &*PERSON.replace("name;", "name = getNam();"))]);
    let (mut command, root) = (folder.command("lsp"), folder.path(""));
    command.args(["--java-server", JDTLS]);
    let settings = json!({ "settings": { "java": { "import": { "maven": { "enabled": false } } } } });
    let params = json!({ "rootUri": uri_of(&folder.path("project")), "capabilities": {}, "initializationOptions": settings });
    let mut client = Client::with(folder, command, &root, params);
    client.open(name);
    client.await_errors(name, &["getNam"]);
}
