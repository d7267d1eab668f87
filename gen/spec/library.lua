-- The part of Lua's library that a spec gets. Whatever could loop for long is written here in Lua,
-- where the limit on instructions sees it.
local lua, words = ...
local type, next, sort = lua.type, lua.next, lua.table.sort

local function copy(from, names)
  local to = {}
  for name in lua.string.gmatch(names, "%S+") do
    to[name] = from[name]
  end
  return to
end

for name, value in next, copy(lua, "assert error ipairs select tonumber tostring type") do
  words[name] = value
end

words.inf = lua.math.huge

words.string = copy(lua.string, "byte char format len lower sub upper")
lua.getmetatable("").__index = words.string

words.math = copy(lua.math, "ceil floor huge pi tointeger")
for name, value in next, copy(words, "abs cosh exp expm1 log log1p max min sinh sqrt tanh xlogy") do
  words.math[name] = value
end

words.table = copy(lua.table, "concat pack unpack")

function words.table.insert(list, ...)
  local place, value = #list + 1, ...
  if lua.select("#", ...) > 1 then
    place, value = ...
  end
  for k = #list, place, -1 do
    list[k + 1] = list[k]
  end
  list[place] = value
end

function words.table.remove(list, place)
  local last = #list
  local value = list[place or last]
  for k = place or last, last do
    list[k] = list[k + 1]
  end
  return value
end

function words.table.sort(list, before)
  sort(list, function(a, b) return before and before(a, b) or not before and a < b end)
end

-- In a fixed order, so that a spec gives the same solver on every run.
function words.pairs(map)
  local keys = {}
  for key in next, map do
    if type(key) ~= "number" and type(key) ~= "string" then
      lua.error("pairs takes only keys that are numbers or strings", 0)
    end
    keys[#keys + 1] = key
  end
  sort(keys, function(a, b) return type(a) == type(b) and a < b or type(a) < type(b) end)
  local place = 0
  return function()
    place = place + 1
    return keys[place], keys[place] and map[keys[place]]
  end
end

for _, library in lua.ipairs { "math", "string", "table" } do
  lua.setmetatable(words[library], {
    __index = function(_, name)
      lua.error("'" .. library .. "." .. lua.tostring(name) .. "' is not available in a spec", 0)
    end,
  })
end
