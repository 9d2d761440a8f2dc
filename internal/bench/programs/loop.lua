-- Integer arithmetic and branches.
local n = 0
for i = 1, 50000000 do
  if i % 3 == 0 then n = n + i else n = n - 1 end
end
print(n)
