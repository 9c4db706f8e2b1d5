//! `prstv lsp`, spoken to as an editor does.

mod client;
mod editors;

use client::Client;
use serde_json::{Value, json};

fn range(line: u32, start: u32, end: u32) -> Value {
    json!({ "start": { "line": line, "character": start }, "end": { "line": line, "character": end } })
}

#[test]
fn columns_are_utf16_units_in_both_directions() {
    let mut client = Client::new();
    client.open("a.pr", "# Same.\r\nsame(x) = x\r\nf(𝔸) = 𝔸 + smae(𝔸)\r\n");
    assert_eq!(client.diagnostics("a.pr")[0]["range"], range(2, 13, 17));

    let asked = json!({ "range": range(2, 0, 0), "context": { "diagnostics": [] } });
    let actions = client.ask("codeAction", "a.pr", (0, 0), asked);
    let edit = &actions[0]["edit"]["changes"][client.uri("a.pr")][0];
    client.change("a.pr", json!({ "range": edit["range"], "text": edit["newText"] }));
    assert!(client.diagnostics("a.pr").is_empty());

    let hover = client.ask("hover", "a.pr", (2, 13), json!({}));
    assert_eq!(hover["range"], range(2, 13, 17));
    assert!(hover["contents"]["value"].as_str().unwrap().ends_with("\n\nSame."));
    assert_eq!(client.ask("definition", "a.pr", (2, 18), json!({}))["range"], range(2, 2, 4));
    assert_eq!(client.ask("prepareRename", "a.pr", (2, 8), json!({})), range(2, 8, 10));
}

#[test]
fn a_program_is_coloured_completed_outlined_and_formatted() {
    let mut client = Client::new();
    client.open("a.stv", "token 𝔸.b,c\r\n𝔸.b⇓");
    let tokens = client.ask("semanticTokens/full", "a.stv", (0, 0), json!({}));
    let expected =
        [[0, 0, 5, 0, 0], [0, 6, 4, 8, 0], [0, 5, 1, 8, 0], [1, 0, 4, 8, 0], [0, 4, 1, 4, 0]];
    assert_eq!(tokens["data"], json!(expected.concat()));
    let items = client.ask("completion", "a.stv", (1, 3), json!({}));
    assert_eq!(items[0]["textEdit"], json!({ "range": range(1, 0, 3), "newText": "𝔸.b" }));
    assert_eq!(client.ask("documentSymbol", "a.stv", (0, 0), json!({}))[1]["name"], "c");
    let options = json!({ "options": { "tabSize": 2, "insertSpaces": true } });
    let edits = client.ask("formatting", "a.stv", (0, 0), options);
    assert!(edits[0]["newText"].as_str().unwrap().ends_with("\r\n𝔸.b ⇓\r\n"), "{edits}");
}

#[test]
fn an_import_is_read_from_the_editor_while_it_is_open_and_else_from_disk() {
    let mut client = Client::new();
    client.open("a.pr", "use \"new/../new/lib.pr\"\nf(x) = g(x)");
    assert!(!client.diagnostics("a.pr").is_empty());
    client.open("new/lib.pr", "g(x) = x");
    assert!(client.diagnostics("a.pr").is_empty());
    client.change("new/lib.pr", json!({ "text": "h(x) = x" }));
    assert!(!client.diagnostics("a.pr").is_empty());

    let lib = json!({ "uri": client.uri("new/lib.pr"), "type": 2 });
    client.folder.write("new/lib.pr", "g(x) = x");
    client.notify("textDocument/didClose", json!({ "textDocument": lib }));
    assert!(client.diagnostics("a.pr").is_empty());
    client.folder.write("new/lib.pr", "");
    client.notify("workspace/didChangeWatchedFiles", json!({ "changes": [lib] }));
    assert!(!client.diagnostics("a.pr").is_empty());
}

#[test]
fn references_and_renames_reach_the_files_that_use_a_name_open_or_not() {
    let mut client = Client::new();
    client.folder.write("far/closed.pr", "use \"../lib/g.pr\"\r\nc(𝔸) = g(𝔸)");
    client.folder.write("namesake.pr", "# \"g\"\ng(x) = x");
    client.open("lib/g.pr", "g(x) = x");
    client.open("open.pr", "use \"lib/g.pr\"\no(x) = g(x)");

    let context = json!({ "context": { "includeDeclaration": false } });
    let expected = json!([
        { "uri": client.uri("far/closed.pr"), "range": range(1, 8, 9) },
        { "uri": client.uri("open.pr"), "range": range(1, 7, 8) },
    ]);
    assert_eq!(client.ask("references", "lib/g.pr", (0, 0), context), expected);

    let edit = |range| json!([{ "range": range, "newText": "h" }]);
    let expected = json!({
        client.uri("far/closed.pr"): edit(range(1, 8, 9)),
        client.uri("lib/g.pr"): edit(range(0, 0, 1)),
        client.uri("open.pr"): edit(range(1, 7, 8)),
    });
    assert_eq!(
        client.ask("rename", "open.pr", (1, 7), json!({ "newName": "h" }))["changes"],
        expected
    );
    let refusal = client.ask("rename", "lib/g.pr", (0, 0), json!({ "newName": "c" }));
    assert!(refusal["message"].as_str().unwrap().contains("closed.pr, line 2"), "{refusal}");
}

#[test]
fn a_library_function_is_shown_in_a_copy_that_goes_with_the_server() {
    let mut client = Client::new();
    client.open("a.pr", "use nat\nf(x) = add(x, x)");
    let place = client.ask("definition", "a.pr", (1, 7), json!({}));
    let path = place["uri"].as_str().unwrap().strip_prefix("file://").unwrap();
    let line = place["range"]["start"]["line"].as_u64().unwrap() as usize;
    assert!(std::fs::read_to_string(path).unwrap().lines().nth(line).unwrap().starts_with("add"));
    assert_eq!(client.leave(), 1);
    assert!(!std::fs::exists(path).unwrap());
}

#[test]
fn a_wrong_message_gets_its_error_and_the_server_goes_on() {
    let mut client = Client::uninitialized();
    let code = |response: Value| response["error"]["code"].clone();
    assert_eq!(code(client.request("shutdown", Value::Null)), -32002);
    assert!(client.request("initialize", Value::Null)["result"]["capabilities"].is_object());
    assert_eq!(code(client.request("initialize", Value::Null)), -32600);
    assert_eq!(code(client.request("no/such", json!([]))), -32601);
    assert_eq!(code(client.request("textDocument/hover", json!(7))), -32602);
    client.send("{ not json");
    assert_eq!(code(client.wait_for(|_| true)), -32700);
    client.notify("textDocument/didOpen", json!({}));
    assert_eq!(client.wait_for(|_| true)["method"], "window/logMessage");
    client.change("closed.pr", json!({ "text": "" }));
    assert_eq!(client.ask("hover", "closed.pr", (0, 0), json!({})), Value::Null);

    assert_eq!(client.request("shutdown", Value::Null).get("result"), Some(&Value::Null));
    assert_eq!(code(client.request("shutdown", Value::Null)), -32600);
    client.notify("exit", Value::Null);
    assert_eq!(client.leave(), 0);
}

#[test]
fn an_odd_document_gets_a_diagnostic_and_the_server_goes_on() {
    let mut client = Client::new();
    assert!(
        std::process::Command::new("mkfifo")
            .arg(client.folder.path("pipe.pr"))
            .status()
            .unwrap()
            .success()
    );
    let deep = format!("f(x) = {}", "(".repeat(200_000));
    for text in ["\0\u{feff}\r`", "use \"pipe.pr\"", "use \".\"", &deep] {
        client.open("a.pr", text);
        assert!(!client.diagnostics("a.pr").is_empty());
        assert_eq!(client.ask("hover", "a.pr", (u32::MAX, u32::MAX), json!({})), Value::Null);
    }
    client.change("a.pr", json!({ "range": range(0, u32::MAX, 0), "text": "f(x) = x" }));
    assert!(client.diagnostics("a.pr").is_empty());
}

#[test]
fn slow_checks_do_not_pile_up_behind_typing() {
    let mut client = Client::new();
    let text: String =
        (0..10_000).map(|n| format!("f{n}(0) = 0\nf{n}(S(x)) = f{n}(x)\n")).collect();
    client.open("a.pr", &text);
    client.diagnostics("a.pr");
    let type_and_hover = |_| {
        client.change("a.pr", json!({ "range": range(1, 0, 0), "text": "#\n" }));
        client.post("textDocument/hover", client.place("a.pr", (0, 0)))
    };
    let ids: Vec<u32> = (0..50).map(type_and_hover).collect();
    let cancelled = client.post("textDocument/hover", client.place("a.pr", (0, 0)));
    client.notify("$/cancelRequest", json!({ "id": cancelled }));

    let responses: Vec<Value> = ids.into_iter().map(|id| client.response(id)).collect();
    assert!(responses.iter().filter(|it| it["error"]["code"] == -32801).count() >= 45);
    assert_eq!(responses[49]["result"]["range"], range(0, 0, 2));
    assert_eq!(client.response(cancelled)["error"]["code"], -32800);
}
