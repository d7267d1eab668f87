-- The catalogue. Each entry is written as a user would write it, and takes the same path.
local define = ...

-- sup over lo <= u <= hi of u r - (root u)^2 / 2
local function interval(lo, hi, root)
  return plq { W = { { 1 }, { -1 } }, w = { hi, -lo }, L = { { root } } }
end

define("square", "", "r^2/2", function()
  return plq { L = { { 1 } } }
end)

define("huber", "d", "r^2/2 for |r| <= d, else d (|r| - d/2)", function(d)
  return interval(-between(d, 0, inf), d, 1)
end)

define("quantile", "t", "max(t r, (t - 1) r)", function(t)
  return interval(between(t, 0, 1) - 1, t, 0)
end)

define("quantile_huber", "t, d", "sup over t - 1 <= u <= t of u r - d u^2/2", function(t, d)
  return interval(between(t, 0, 1) - 1, t, sqrt(between(d, 0, inf)))
end)

define("vapnik", "e", "max(|r| - e, 0)", function(e)
  return plq {
    W = { { 1, 0 }, { -1, 0 }, { 0, 1 }, { 0, -1 } },
    w = { 1, 0, 1, 0 },
    B = { { 1 }, { -1 } },
    offset = { -between(e, 0, inf), -e },
  }
end)

define("hinge", "", "max(r, 0)", function()
  return interval(0, 1, 0)
end)

define("squared_hinge", "", "max(r, 0)^2/2", function()
  return plq { W = { { -1 } }, w = { 0 }, L = { { 1 } } }
end)

define("elastic_net", "a", "a |x| + (1 - a) x^2/2", function(a)
  return plq {
    W = { { 1, 0 }, { -1, 0 } },
    w = { between(a, 0, 1), a },
    L = { { 0, 1 } },
    B = { { 1 }, { sqrt(1 - a) } },
  }
end)

define("gaussian", "", "half the deviance of normal data: (b - v)^2/2", function()
  return bregman { phi = function(t) return t ^ 2 / 2 end }
end)

define("poisson", "", "half the deviance of counts b with means exp(v)", function()
  return bregman { phi = function(t) return t * log(t) - t end, domain = { 0, inf } }
end)

define("bernoulli", "", "half the deviance of labels b in [0, 1] with log-odds v", function()
  return bregman {
    phi = function(t) return t * log(t) + (1 - t) * log(1 - t) end,
    domain = { 0, 1 },
  }
end)
