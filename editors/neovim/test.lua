-- Edits files in Neovim with the set-up of prstv.lua, and checks what its user would see.

local folder = vim.fn.tempname()

local function wait_for(what, holds)
  assert(vim.wait(20000, holds, 10), "timed out: " .. what)
  io.stdout:write("ok: " .. what .. "\n")
end

local function line(number)
  return vim.fn.getline(number)
end

--- The files end their lines in CRLF.
local function write(name, lines)
  vim.fn.writefile(vim.tbl_map(function(text) return text .. "\r" end, lines), name)
end

local function move_to(word)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search(word, "c") > 0, "there is no " .. word)
end

local function diagnostics(buffer)
  return vim.diagnostic.get(buffer or 0)
end

local function floating_text()
  for _, window in ipairs(vim.api.nvim_list_wins()) do
    if vim.api.nvim_win_get_config(window).relative ~= "" then
      return table.concat(vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(window), 0, -1, true), "\n")
    end
  end
  return ""
end

local function take_quick_fix(title)
  vim.ui.select = function(items, options, choose)
    for _, item in ipairs(items) do
      if options.format_item(item):find(title, 1, true) then
        return choose(item)
      end
    end
  end
  vim.lsp.buf.code_action()
end

local function list_has(count)
  return function() return #vim.fn.getqflist() == count or #vim.fn.getloclist(0) == count end
end

local function test_definitions()
  write("lib.pr", { "# Twice x.", "double(0) = 0", "double(S(x)) = S(S(double(x)))" })
  write("main.pr", { 'use "lib.pr"', "f(𝔸) = 𝔸 + duoble(𝔸)", "g(true) = 1" })
  vim.cmd("edit main.pr")
  local main = vim.api.nvim_get_current_buf()
  wait_for("a diagnostic after astral characters", function()
    local first = diagnostics()[1]
    return first and line(2):sub(first.col + 1, first.end_col) == "duoble"
  end)

  move_to("duoble")
  take_quick_fix("Change to double")
  wait_for("did you mean", function() return line(2) == "f(𝔸) = 𝔸 + double(𝔸)" end)
  move_to("g(true)")
  take_quick_fix("Add the missing equations")
  wait_for("a missing case", function() return line(4) == "g(false) = _" end)

  move_to("double")
  vim.lsp.buf.hover()
  wait_for("hover beside a fault", function()
    return floating_text():find("double : Nat %-> Nat.*scheme.*Twice x")
  end)
  vim.fn.setline(4, "g(false)=0")
  wait_for("no diagnostic is left", function() return #diagnostics() == 0 end)

  vim.lsp.buf.references()
  wait_for("references", list_has(4))
  vim.cmd("cclose")
  vim.lsp.buf.definition()
  wait_for("definition", function() return vim.fn.expand("%:t") == "lib.pr" and vim.fn.line(".") == 2 end)

  vim.lsp.buf.rename("twice")
  wait_for("rename in both files", function()
    return line(2) == "twice(0) = 0" and vim.fn.getbufline(main, 2)[1] == "f(𝔸) = 𝔸 + twice(𝔸)"
  end)
  vim.cmd("2,3delete")
  wait_for("an unsaved import", function() return #diagnostics(main) == 1 end)

  vim.api.nvim_set_current_buf(main)
  local format = vim.lsp.buf.format or vim.lsp.buf.formatting
  format()
  wait_for("formatting", function() return line("$") == "g(false) = 0" end)
  vim.lsp.buf.document_symbol()
  wait_for("symbols", list_has(2))
  vim.cmd("cclose | lclose")
end

local function test_program()
  write("add.stv", { "data Nat = z | s(Nat)", "input x : Nat", "token root", "x.s(x) ↑; rot ⇓" })
  vim.cmd("edit add.stv")
  wait_for("a diagnostic in a program", function() return #diagnostics() > 0 end)
  move_to("rot")
  take_quick_fix("Change to root")
  wait_for("its quick fix", function() return line(4) == "x.s(x) ↑; root ⇓" end)

  -- A headless Neovim shows no menu and no colours, so these two ask through its client.
  local function ask(method)
    local place = { textDocument = { uri = vim.uri_from_bufnr(0) }, position = { line = 3, character = 2 } }
    return select(2, next(vim.lsp.buf_request_sync(0, method, place, 20000))).result
  end
  wait_for("completion", function()
    return vim.tbl_contains(vim.tbl_map(function(item) return item.label end, ask("textDocument/completion")), "x.s")
  end)
  wait_for("semantic tokens", function() return ask("textDocument/semanticTokens/full").data[3] == #"data" end)
end

vim.fn.mkdir(folder)
vim.fn.chdir(folder)
local passed, fault = xpcall(function()
  test_definitions()
  test_program()
end, debug.traceback)
if passed then
  vim.cmd("qall!")
end
io.stderr:write(fault .. "\n")
