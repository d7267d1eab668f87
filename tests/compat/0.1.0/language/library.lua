-- Every name of Lua's library that a spec gets.
local list = { 3, 1 }
table.insert(list, 2)
table.insert(list, 1, 9)
assert(table.remove(list, 1) == 9)
table.sort(list, function(a, b) return a > b end)
assert(table.concat(list, "-") == "3-2-1")
assert(table.pack(table.unpack(list)).n == select("#", 1, 2, 3))

local keys = ""
for key in pairs { c = 1, a = 2, b = 3 } do
  keys = keys .. key
end
assert(keys == "abc")

local total = 0
for place, value in ipairs(list) do
  total = total + place * value
end
if type(total) ~= "number" or tostring(total) ~= "10" or tonumber("10") ~= total then
  error("the sum is wrong")
end

assert(string.char(string.byte("a") + 1) == "b" and string.len("four") == 4)
assert(string.upper(string.sub("spec", 2, 3)) == "PE" and ("%d"):format(7) == "7")
assert(math.ceil(math.pi) == 4 and math.floor(math.pi) == 3 and math.tointeger(2.0) == 2)
assert(math.huge == inf and math.log(math.exp(0)) == 0)

return problem {
  name = string.lower(string.format("%s", "Library")),
  objective = norm1(),
  constraint = require("parts.misfit")(param("delta", 0.25)),
}
