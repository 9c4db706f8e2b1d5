//! An editor's side of the protocol.

use crate::Folder;
use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

pub struct Client {
    pub folder: Folder,
    server: Child,
    received: Receiver<Value>,
    last_id: u32,
}

impl Client {
    pub fn uninitialized() -> Client {
        Client::started_by("lsp --stdio")
    }

    pub fn started_by(line: &str) -> Client {
        let folder = Folder::new();
        let mut command = folder.command(line);
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut output = BufReader::new(server.stdout.take().unwrap());
        let (sender, received) = mpsc::channel();
        std::thread::spawn(move || {
            std::iter::from_fn(|| read_message(&mut output)).try_for_each(|it| sender.send(it))
        });
        Client { folder, server, received, last_id: 0 }
    }

    pub fn new() -> Client {
        Client::with(
            json!({ "textDocument": { "codeAction": { "codeActionLiteralSupport": {} } } }),
        )
    }

    pub fn with(capabilities: Value) -> Client {
        let mut client = Client::uninitialized();
        client.request(
            "initialize",
            json!({ "capabilities": capabilities, "rootUri": client.uri("") }),
        );
        client.notify("initialized", json!({}));
        client
    }

    pub fn uri(&self, name: &str) -> String {
        format!("file://{}", self.folder.path("").canonicalize().unwrap().join(name).display())
    }

    pub fn send(&mut self, body: &str) {
        let message = format!("Content-Length: {}\r\n\r\n{body}", body.len());
        self.server.stdin.as_ref().unwrap().write_all(message.as_bytes()).unwrap();
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(&json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string());
    }

    /// Gives the request's id, and does not wait.
    pub fn post(&mut self, method: &str, params: Value) -> u32 {
        self.last_id += 1;
        let id = self.last_id;
        self.send(
            &json!({ "jsonrpc": "2.0", "id": id, "method": method, "params": params }).to_string(),
        );
        id
    }

    /// Skips the messages before it.
    pub fn wait_for(&self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        let next = || self.received.recv_timeout(Duration::from_secs(60)).unwrap();
        std::iter::repeat_with(next).find(is_wanted).unwrap()
    }

    pub fn response(&self, id: u32) -> Value {
        self.wait_for(|message| message["id"] == id)
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.post(method, params);
        self.response(id)
    }

    pub fn place(&self, name: &str, (line, character): (u32, u32)) -> Value {
        let position = json!({ "line": line, "character": character });
        json!({ "textDocument": { "uri": self.uri(name) }, "position": position })
    }

    /// The result of `textDocument/{method}`, or else its error. `more` has further parameters.
    pub fn ask(
        &mut self,
        method: &str,
        name: &str,
        position: (u32, u32),
        mut more: Value,
    ) -> Value {
        for (key, value) in self.place(name, position).as_object().unwrap() {
            more[key] = value.clone();
        }
        let response = self.request(&format!("textDocument/{method}"), more);
        response.get("result").unwrap_or(&response["error"]).clone()
    }

    pub fn open(&mut self, name: &str, text: &str) {
        let item = json!({ "uri": self.uri(name), "languageId": "", "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": item }));
    }

    pub fn change(&mut self, name: &str, change: Value) {
        let document = json!({ "uri": self.uri(name), "version": 2 });
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": [change] }),
        );
    }

    /// The next that are published for this file.
    pub fn diagnostics(&self, name: &str) -> Vec<Value> {
        let published = self.wait_for(|message| message["params"]["uri"] == self.uri(name));
        published["params"]["diagnostics"].as_array().unwrap().clone()
    }

    /// Gives the server's exit status, while its input stays open.
    pub fn outlast(mut self) -> i32 {
        let _input = self.server.stdin.take();
        let ended = self.received.recv_timeout(Duration::from_secs(60));
        assert_eq!(ended, Err(mpsc::RecvTimeoutError::Disconnected));
        self.leave()
    }

    /// Closes the server's input, and gives its exit status.
    pub fn leave(mut self) -> i32 {
        self.server.wait().unwrap().code().unwrap()
    }
}

fn read_message(output: &mut impl BufRead) -> Option<Value> {
    let header = output.lines().next()?.unwrap();
    let length = header.strip_prefix("Content-Length: ").unwrap().parse().unwrap();
    assert_eq!(output.lines().next()?.unwrap(), "");
    Some(serde_json::from_reader(output.take(length)).unwrap())
}
