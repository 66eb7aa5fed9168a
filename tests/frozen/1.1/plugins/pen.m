% See tests/src/bounds.rs.
function plugin = pen()
  plugin.parameters.shape = 'full';
  plugin.problem = @build;
end

function problem = build(params, seed)
  lower = struct('full', [1, -Inf, 0.25], 'bare', 1, 'nan', [1, NaN, 0.25], ...
                 'crossed', [3, -Inf, 0.25], 'short', [0, 0], 'long', [0, 0, 0, 0]);
  problem.fun = @(x) deal(norm(x, 1), sign(x));
  problem.center = [3, -2, 0.5];
  problem.prox_parameter = 1;
  problem.lower = lower.(params.shape);
  if ~strcmp(params.shape, 'bare')
    problem.upper = [2.5; Inf; 0.25];
  end
end
