-- Starts `prstv lsp` for .pr and .stv files, in Neovim 0.7 and later.

local comments = { pr = "# %s", stv = "% %s" }
local client

local function attach(buffer)
  local config = { name = "prstv", cmd = { "prstv", "lsp" }, root_dir = vim.fn.getcwd() }
  if vim.lsp.start then
    vim.lsp.start(config)
    return
  end
  -- Neovim 0.7 neither shares a server among buffers nor sets up completion by itself.
  client = client or vim.lsp.start_client(config)
  vim.lsp.buf_attach_client(buffer, client)
  vim.bo[buffer].omnifunc = "v:lua.vim.lsp.omnifunc"
end

vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, {
  pattern = { "*.pr", "*.stv" },
  callback = function(event)
    local language = vim.fn.fnamemodify(event.file, ":e")
    vim.bo[event.buf].filetype = language
    vim.bo[event.buf].commentstring = comments[language]
    attach(event.buf)
  end,
})
