return function(delta)
  return huber(math.sqrt(math.abs(math.max(delta, 0.1, math.min(delta, 9)))))
end
