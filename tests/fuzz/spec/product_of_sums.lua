local e = 1
for i = 1, 20 do e = e * (1 + param("p" .. i, 1)) end
return problem { name = "a", objective = norm1(), constraint = huber(e) }
