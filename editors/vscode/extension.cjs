// Starts `beamlock --lsp`, which does nearly everything, and shows its raster map beside the source.
const vscode = require("vscode");
const { ExecuteCommandRequest, LanguageClient } = require("vscode-languageclient/node");

const REDRAW_DELAY_MS = 500;

/** @type {LanguageClient | undefined} */
let client;
/** @type {{panel: vscode.WebviewPanel, uri: vscode.Uri, timer?: NodeJS.Timeout} | undefined} */
let map;

/** @param {string} command @param {vscode.Uri} uri @param {vscode.Range} [range] */
async function runOnServer(command, uri, range) {
  if (!client?.isRunning()) throw new Error("the server is not running; check the setting beamlock.path");
  const { asUri, asRange } = client.code2ProtocolConverter;
  const target = { textDocument: { uri: asUri(uri) }, range: asRange(range) };
  return client.sendRequest(ExecuteCommandRequest.type, { command, arguments: [target] });
}

async function redrawMap() {
  const shown = map;
  if (!shown) return;
  try {
    const page = await runOnServer("beamlock.rasterMap", shown.uri);
    if (shown !== map) return;
    shown.panel.webview.html = page;
    shown.panel.title = "Raster map";
  } catch {
    if (shown !== map) return;
    shown.panel.webview.html ||= "<p>The map is drawn once the source builds.</p>";
    shown.panel.title = "Raster map (out of date)";
  }
}

function redrawMapSoon() {
  if (!map) return;
  clearTimeout(map.timer);
  map.timer = setTimeout(redrawMap, REDRAW_DELAY_MS);
}

async function showRasterMap() {
  const uri = vscode.window.activeTextEditor?.document.uri;
  if (!uri) return;
  map?.panel.dispose();
  const beside = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
  const options = { enableScripts: true, retainContextWhenHidden: true, localResourceRoots: [] };
  const panel = vscode.window.createWebviewPanel("beamlock.rasterMap", "Raster map", beside, options);
  panel.onDidDispose(() => {
    if (map?.panel === panel) map = undefined;
  });
  map = { panel, uri };
  await redrawMap();
}

// The server shows the answer itself.
async function timeSelection() {
  const editor = vscode.window.activeTextEditor;
  if (editor) await runOnServer("beamlock.time", editor.document.uri, editor.selection);
}

async function deactivate() {
  if (client?.isRunning()) await client.dispose();
  client = undefined;
}

async function restart() {
  await deactivate();
  const command = vscode.workspace.getConfiguration("beamlock").get("path", "beamlock");
  client = new LanguageClient("beamlock", "beamlock", { command, args: ["--lsp"] }, {
    documentSelector: ["file", "untitled"].map((scheme) => ({ scheme, language: "beamlock" })),
    middleware: {
      // Diagnostics are sent after every build, even when there are none.
      handleDiagnostics(uri, diagnostics, next) {
        next(uri, diagnostics);
        redrawMapSoon();
      },
    },
  });
  try {
    await client.start();
  } catch {
    vscode.window.showErrorMessage(`Cannot run "${command} --lsp". Put beamlock on the PATH, or set beamlock.path.`);
  }
}

/** @param {vscode.ExtensionContext} context */
async function activate(context) {
  context.subscriptions.push(
    vscode.commands.registerCommand("beamlock.timeSelection", timeSelection),
    vscode.commands.registerCommand("beamlock.showRasterMap", showRasterMap),
    vscode.commands.registerCommand("beamlock.restart", restart),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("beamlock.path") && restart()),
  );
  await restart();
}

module.exports = { activate, deactivate };
