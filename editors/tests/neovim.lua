-- Edits the test project in Neovim as a user would, and prints what neovim.test.ts compares.

local patience = tonumber(vim.env.PATIENCE_MS)

local function say(...) io.stdout:write(string.format(...), "\n") end

local function await(what, test)
  if not vim.wait(patience, test, 50) then
    error(("no %s; the diagnostics are %s"):format(what, vim.inspect(vim.diagnostic.get())))
  end
end

local function open(file)
  vim.cmd.edit(file)
  await("server for " .. file, function() return #vim.lsp.get_clients({ bufnr = 0 }) > 0 end)
end

local function go_to(line, word)
  vim.api.nvim_win_set_cursor(0, { line, assert(vim.fn.getline(line):find(word, 1, true)) - 1 })
end

local function replace(line, old, new) vim.fn.setline(line, (vim.fn.getline(line):gsub(vim.pesc(old), new, 1))) end

local function diagnostics()
  await("diagnostic", function() return #vim.diagnostic.get(0) > 0 end)
  for _, found in ipairs(vim.diagnostic.get(0)) do
    local text = vim.api.nvim_buf_get_text(0, found.lnum, found.col, found.end_lnum, found.end_col, {})
    say("diagnostic: %d `%s` %s", found.lnum + 1, table.concat(text), vim.split(found.message, "\n")[1])
  end
end

local function hover(line, word, expected)
  go_to(line, word)
  local position = vim.lsp.util.make_position_params(0, vim.lsp.get_clients({ bufnr = 0 })[1].offset_encoding)
  local _, answer = next(assert(vim.lsp.buf_request_sync(0, "textDocument/hover", position, patience)))
  assert(answer.result, "no hover for " .. word)
  local text = table.concat(vim.lsp.util.convert_input_to_markdown_lines(answer.result.contents), "\n")
  assert(text:find(expected, 1, true), text)
end

local function definition(line, word)
  go_to(line, word)
  vim.lsp.buf.definition()
  await("definition of " .. word, function() return vim.fn.line(".") ~= line end)
  say("definition: %s:%d %s", vim.fn.expand("%:t"), vim.fn.line("."), vim.fn.expand("<cword>"))
end

local function main()
  open("src/shop/Order.java")
  diagnostics()
  replace(9, "item", "item.length()")
  await("end of the error", function() return #vim.diagnostic.get(0) == 0 end)
  hover(8, "unless", "if (!item.isEmpty())")
  hover(8, "isEmpty", "String.isEmpty()")
  definition(8, "item")
  definition(8, "unless")
  replace(3, "statement", "statment")
  diagnostics()

  open("list.peg")
  go_to(3, "number")
  vim.lsp.buf.rename("digits")
  await("rename", function() return vim.bo.modified end)
  say("renamed: %s", table.concat(vim.fn.getline(2, 3), " "))
  say("servers: %d", #vim.lsp.get_clients())

  -- Neovim lists here even the deprecations of which it does not warn yet.
  vim.cmd("silent checkhealth vim.deprecated")
  await("report on deprecations", function() return vim.bo.filetype == "checkhealth" end)
  local report = table.concat(vim.fn.getline(1, "$"), "\n")
  assert(report:find("No deprecated functions detected", 1, true), report)
end

local is_ok, why = pcall(main)
if not is_ok then say("%s", why) end
vim.cmd(is_ok and "qall!" or "cquit")
