//! The ways in which editors differ.

use super::client::Client;
use serde_json::{Value, json};

fn open(client: &mut Client, uri: &str, language: &str, text: &str) {
    let item = json!({ "uri": uri, "languageId": language, "version": 1, "text": text });
    client.notify("textDocument/didOpen", json!({ "textDocument": item }));
}

#[test]
fn an_unescaped_uri_is_served_in_its_own_spelling() {
    let mut client = Client::new();
    for folder in ["[1]", "a|b^c", "é {x} 5%"] {
        let name = &format!("{folder}/a.pr");
        client.folder.write(format!("{folder}/b.pr"), "g(x) = x");
        client.open(name, "use \"b.pr\"\nf(x) = g(x)");
        assert!(client.diagnostics(name).is_empty());
        assert_eq!(client.ask("definition", name, (1, 9), json!({}))["uri"], client.uri(name));
        let renamed = client.ask("rename", name, (1, 2), json!({ "newName": "y" }));
        assert!(renamed["changes"][client.uri(name)].is_array(), "{renamed}");
    }
}

#[test]
fn a_change_with_a_lone_surrogate_is_taken_and_edits_carry_its_version() {
    let abilities = json!({ "workspace": { "workspaceEdit": { "documentChanges": true } } });
    let mut client = Client::with(abilities);
    client.open("a.pr", "f(x) = 0");
    let document = json!({ "uri": client.uri("a.pr"), "version": 7 });
    let changes = json!([{ "text": "# HALF\nf(x) = 0" }]);
    let params = json!({ "textDocument": document, "contentChanges": changes });
    let change = json!({ "method": "textDocument/didChange", "params": params });
    client.send(&change.to_string().replace("HALF", r"\ud83d"));
    let edit =
        &client.ask("rename", "a.pr", (1, 0), json!({ "newName": "g" }))["documentChanges"][0];
    assert_eq!(edit["textDocument"], document);
    assert_eq!(edit["edits"][0]["range"], super::range(1, 0, 1));
}

#[test]
fn the_language_id_decides_and_other_schemes_are_not_served() {
    let mut client = Client::new();
    open(&mut client, "git:/a.pr?ref", "pr", "use \"missing.pr\"");
    let (program, definitions) = (client.uri("p.txt"), client.uri("d.stv"));
    for (uri, language, text) in [
        (&program[..], "stv", "token a\nnew a"),
        (&definitions[..], "pr", "f(x) = x"),
        ("untitled:Untitled-1", "stv", "token a\nnew a"),
    ] {
        open(&mut client, uri, language, text);
        let published = client.wait_for(|_| true);
        assert_eq!(published["params"], json!({ "uri": uri, "version": 1, "diagnostics": [] }));
    }
}

#[test]
fn a_deleted_folder_takes_its_files_along() {
    let mut client = Client::new();
    client.folder.write("lib/deep/g.pr", "g(x) = x");
    client.open("a.pr", "use \"lib/deep/g.pr\"\nf(x) = g(x)");
    assert!(client.diagnostics("a.pr").is_empty());
    std::fs::remove_dir_all(client.folder.path("lib")).unwrap();
    let changes = json!([{ "uri": client.uri("lib"), "type": 3 }]);
    client.notify("workspace/didChangeWatchedFiles", json!({ "changes": changes }));
    assert!(!client.diagnostics("a.pr").is_empty());
}

#[test]
fn an_editor_that_takes_no_action_literals_gets_none() {
    let mut client = Client::with(json!({}));
    client.open("a.pr", "same(x) = x\nf(x) = smae(x)");
    let asked = json!({ "range": super::range(1, 0, 0), "context": { "diagnostics": [] } });
    assert_eq!(client.ask("codeAction", "a.pr", (0, 0), asked), Value::Null);
}

#[test]
fn the_server_leaves_with_the_process_of_its_editor() {
    let mut editor = std::process::Command::new("sleep").arg("60").spawn().unwrap();
    let mut client = Client::started_by(&format!("lsp --clientProcessId={}", editor.id()));
    assert!(client.request("initialize", Value::Null)["result"].is_object());
    editor.kill().unwrap();
    editor.wait().unwrap();
    assert_eq!(client.outlast(), 1);
}
