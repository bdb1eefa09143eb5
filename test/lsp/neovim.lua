-- Uses the server as a person would, and writes what Neovim saw to result.json.

local function await(what, condition)
  assert(vim.wait(30000, condition, 20), "timed out waiting for " .. what)
end

local function run()
  local seen = {}
  if vim.lsp.config then
    dofile("init.lua")
    vim.cmd("edit prompts/triage.md")
  else
    -- Before 0.11, Neovim has no `vim.lsp.config`.
    vim.cmd("edit prompts/triage.md")
    local id = vim.lsp.start_client({ cmd = { "npx", "--no", "promptpack", "lsp", "--stdio" }, root_dir = vim.fn.getcwd() })
    vim.lsp.buf_attach_client(0, id)
  end
  local buffer = vim.api.nvim_get_current_buf()
  await("the server", function()
    local _, client = next(vim.lsp.get_clients and vim.lsp.get_clients({ bufnr = buffer }) or vim.lsp.buf_get_clients())
    return client and client.initialized
  end)

  local function ask(method, pattern, extra)
    assert(vim.fn.search(pattern, "cw") > 0, pattern .. " is not in the buffer")
    local params = vim.tbl_extend("force", vim.lsp.util.make_position_params(0, "utf-16"), extra or {})
    local _, answer = next(vim.lsp.buf_request_sync(buffer, "textDocument/" .. method, params, 30000))
    return assert(answer.result, vim.inspect(answer))
  end

  vim.api.nvim_buf_set_lines(buffer, -1, -1, false, { "😀 {{compny}}" })
  await("a diagnostic", function() return #vim.diagnostic.get(buffer) > 0 end)
  local fault = vim.diagnostic.get(buffer)[1]
  seen.fault = { fault.code, vim.fn.getline(fault.lnum + 1):sub(fault.col + 1, fault.end_col) }

  vim.fn.search("compny", "cw")
  local range = vim.lsp.util.make_range_params(0, "utf-16").range
  local fix = ask("codeAction", "compny", { range = range, context = { diagnostics = {} } })[1]
  vim.lsp.util.apply_workspace_edit(fix.edit, "utf-16")
  await("the fault to go", function() return #vim.diagnostic.get(buffer) == 0 end)

  seen.completions = vim.tbl_map(function(item) return item.label end, ask("completion", [[order\.\zstotal]]))
  seen.hover = ask("hover", [[{{\zscompany]]).contents.value
  seen.definition = vim.uri_to_fname(ask("definition", [[> \zstone]])[1].uri)

  vim.lsp.util.apply_workspace_edit(ask("rename", [[{{\zscompany]], { newName = "firm" }), "utf-16")
  vim.cmd("wall")
  return seen
end

local ok, result = pcall(run)
vim.fn.writefile({ vim.fn.json_encode(ok and result or { failure = result }) }, "result.json")
vim.cmd("qall!")
