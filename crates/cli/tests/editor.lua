-- Drives Neovim, which has the set-up of docs/editors.md, and prints what it sees.

local function say(text) io.stdout:write(text .. "\n") end

local function await(what, test)
  if not vim.wait(60000, test, 10) then error("no " .. what) end
end

local function ask(method, line, word)
  local text = vim.api.nvim_buf_get_lines(0, line - 1, line, true)[1]
  vim.api.nvim_win_set_cursor(0, { line, text:find(word, 1, true) - 1 })
  local _, answer = next(vim.lsp.buf_request_sync(0, "textDocument/" .. method, vim.lsp.util.make_position_params(), 60000))
  return answer.result
end

local function main()
  vim.cmd("set hidden | edit A.java")
  await("error", function() return #vim.diagnostic.get(0) == 1 end)
  local found = vim.diagnostic.get(0)[1]
  say(vim.api.nvim_buf_get_lines(0, found.lnum, found.lnum + 1, true)[1]:sub(found.col + 1, found.end_col) .. " " .. found.message)

  vim.api.nvim_buf_set_text(0, found.lnum, found.col, found.lnum, found.col, { "1" })
  await("end of the error", function() return #vim.diagnostic.get(0) == 0 end)
  say(ask("hover", 3, "unless").contents.value)

  vim.lsp.util.jump_to_location(ask("definition", 3, "unless"), "utf-16")
  say(vim.fn.expand("%:t") .. " " .. vim.fn.expand("<cword>"))
  for _, item in ipairs(ask("completion", 2, "test)")) do say(item.label) end
  vim.lsp.util.jump_to_location(ask("definition", 1, "statement"), "utf-16")
  say(vim.fn.expand("%:t") .. " " .. vim.fn.expand("<cword>"))
end

local is_ok, why = pcall(main)
if not is_ok then say(why) end
vim.cmd("qa!")
