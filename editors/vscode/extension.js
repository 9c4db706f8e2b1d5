// Starts `prstv lsp` for .pr and .stv files.

const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/** @type {LanguageClient | undefined} */
let client;

function activate() {
  const command = workspace.getConfiguration("prstv").get("command", "prstv");
  const documentSelector = ["pr", "stv"].flatMap((language) =>
    ["file", "untitled"].map((scheme) => ({ language, scheme })),
  );
  client = new LanguageClient("prstv", { command, args: ["lsp"] }, { documentSelector });
  return client.start();
}

function deactivate() {
  return client?.stop();
}

module.exports = { activate, deactivate };
