% See tests/src/constraints.rs.
function plugin = arc()
  plugin.parameters.shape = 'dense';
  plugin.problem = @build;
end

function problem = build(params, seed)
  problem.fun = @(x) deal(norm(x, 1), sign(x));
  problem.center = [3, -2, 0.5];
  problem.prox_parameter = 1;
  problem.upper = 2.5;
  A = [1, 1, 1; 0, 2, -1];
  switch params.shape
    case 'sparse'
      A = sparse(A);
    case 'narrow'
      A = A';
    case 'nan-entry'
      A(2, 2) = NaN;
  end
  if ~strcmp(params.shape, 'no-rows')
    problem.linear = {A, [1, -Inf], [1; 4]};
  end
  if ~strcmp(params.shape, 'only-rows')
    problem.inequalities = @(x) inequalities(x, params.shape);
    problem.equalities = @(x) deal(x(1) - 2 * x(3), [1; 0; -2]);
  end
end

function [values, jacobian] = inequalities(x, shape)
  values = [x(1)^2 + x(2) - 0.5, 3 * x(2) + 5 * x(3) - 7];
  jacobian = [2 * x(1), 1, 0; 0, 3, 5];
  switch shape
    case 'sparse'
      jacobian = sparse(jacobian);
    case 'narrow-jacobian'
      jacobian = jacobian';
    case 'short-jacobian'
      jacobian = jacobian(1, :);
  end
end
