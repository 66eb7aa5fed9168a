% See tests/src/bounds.rs.
function plugin = corners()
  plugin.takes_bounds = true;
  plugin.solve = @solve;
end

function reason = solve(oracle, options)
  oracle.f(oracle.start);
  for far = [-9, 9]
    oracle.f(min(max(far, oracle.lower), oracle.upper));
  end
  reason = sprintf('%s %d', merge(oracle.bounded, 'bounded', 'open'), oracle.calls_left());
end
