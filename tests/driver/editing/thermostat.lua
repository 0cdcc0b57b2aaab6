-- Edits the thermostat example in the current folder, as a user of Neovim would. Exits with 1 at the first fault.
local patience = 120000
local published, is_indexed = {}, false

local client_id = vim.lsp.start_client({
  cmd = { os.getenv("SERVER") },
  root_dir = vim.loop.cwd(),
  capabilities = vim.tbl_deep_extend("force", vim.lsp.protocol.make_client_capabilities(), {
    window = { workDoneProgress = true },
  }),
  handlers = {
    ["textDocument/publishDiagnostics"] = function(_, result)
      published[vim.fn.fnamemodify(vim.uri_to_fname(result.uri), ":t")] = result.diagnostics
    end,
    ["$/progress"] = function(_, result)
      is_indexed = is_indexed or result.value.kind == "end"
    end,
  },
})

local function open(name)
  vim.cmd("edit " .. name)
  vim.bo.filetype = "cpp"
  vim.lsp.buf_attach_client(0, client_id)
  assert(vim.wait(patience, function() return published[name] ~= nil end), "no word on " .. name)
end

local function ask_at(pattern, method, more)
  assert(vim.fn.search(pattern, "cw") ~= 0, pattern)
  local params = vim.tbl_extend("force", vim.lsp.util.make_position_params(), more or {})
  local answer = assert(vim.lsp.buf_request_sync(0, method, params, patience))[client_id]
  return assert(answer.result, vim.inspect(answer))
end

local function edit()
  vim.o.hidden = true
  -- widgets.h stays closed.
  for _, name in ipairs({ "widgets.cpp", "house.h", "main.cpp" }) do open(name) end
  assert(vim.wait(patience, function() return is_indexed end), "the index is not built")
  for name, diagnostics in pairs(published) do
    assert(#diagnostics == 0, name .. ": " .. vim.inspect(diagnostics))
  end

  local names = vim.tbl_map(function(item) return item.filterText end,
    ask_at([[details.title := selected->\zsname]], "textDocument/completion").items)
  assert(vim.tbl_contains(names, "celsius") and vim.tbl_contains(names, "heated"), vim.inspect(names))

  vim.lsp.util.apply_workspace_edit(ask_at([[list.\zsheight :=]], "textDocument/rename", { newName = "rows" }), "utf-16")
  vim.cmd("wall")
end

local is_done, fault = pcall(edit)
if not is_done then io.stderr:write(tostring(fault), "\n") end
vim.cmd(is_done and "qall!" or "cquit")
