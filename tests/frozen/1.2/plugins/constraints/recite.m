% See tests/src/constraints.rs.
function plugin = recite()
  plugin.takes_bounds = true;
  plugin.takes_linear = true;
  plugin.takes_constraints = true;
  plugin.solve = @solve;
end

function reason = solve(oracle, options)
  answer = oracle.answer([1, 2, -3], true);
  assert(numel(answer.equalities), oracle.equality_count);
  constraints = [answer.inequalities, answer.inequality_jacobian; answer.equalities, answer.equality_jacobian];
  reason = sprintf('%g ', [answer.value, oracle.calls_left(), oracle.feasibility, oracle.inequality_count, ...
                           full([oracle.linear{:}])'(:)', constraints'(:)']);
end
