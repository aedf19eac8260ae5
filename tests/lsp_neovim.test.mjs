// Neovim, set up with the very lines that the manual gives.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import test from "node:test";
import { program, workspace } from "./support/workspace.mjs";

const SESSION = `
local seen = {}
local function wait_for(condition) assert(vim.wait(60000, condition, 5), "timed out") end
local function ask(method, params)
  params.textDocument = vim.lsp.util.make_text_document_params()
  return select(2, next(vim.lsp.buf_request_sync(0, method, params, 60000))).result
end

local worked, problem = pcall(function()
  vim.cmd("edit a.asm")
  wait_for(function() return #vim.diagnostic.get(0) > 0 end)
  local error = vim.diagnostic.get(0)[1]
  seen.underlined = vim.api.nvim_buf_get_text(0, error.lnum, error.col, error.lnum, error.end_col, {})[1]

  vim.api.nvim_buf_set_text(0, error.lnum, error.col, error.lnum, error.end_col, { "&70" })
  wait_for(function() return #vim.diagnostic.get(0) == 0 end)
  local everything = { start = { line = 0, character = 0 }, ["end"] = { line = 9, character = 0 } }
  seen.hints = vim.tbl_map(function(hint) return hint.label end, ask("textDocument/inlayHint", { range = everything }))

  local edit = ask("textDocument/rename", { position = { line = 1, character = 2 }, newName = "again" })
  vim.lsp.util.apply_workspace_edit(edit, "utf-16")
  seen.text = vim.api.nvim_buf_get_lines(0, 1, 3, true)
end)
io.stdout:write(vim.fn.json_encode(worked and seen or { problem = problem }))
vim.cmd("quitall!")
`;

test("Neovim gets errors, hints and a rename", (t) => {
  const manual = fs.readFileSync(new URL("../docs/editors.md", import.meta.url), "utf8");
  const folder = workspace(t, {
    "init.lua": manual.match(/^```lua\n([^]*?)^```/m)[1],
    "session.lua": SESSION,
    "a.asm": 'ORG &2000\r\n.start\r\nPRINT "😀" : LDA missing : JMP start\r\n',
  });
  const { stdout, stderr, error } = spawnSync("nvim", ["--headless", "-n", "-i", "NONE", "-u", "init.lua", "-c", "luafile session.lua"], {
    cwd: folder.at(""),
    env: { ...process.env, PATH: path.dirname(program) + path.delimiter + process.env.PATH, XDG_CACHE_HOME: folder.at("cache") },
    encoding: "utf8",
    timeout: 200000,
  });
  assert.ifError(error);
  assert.deepEqual(JSON.parse(stdout || JSON.stringify({ stderr })), {
    underlined: "missing",
    hints: ["3  Σ3", "3  Σ6"],
    text: [".again", 'PRINT "😀" : LDA &70 : JMP again'],
  });
});
