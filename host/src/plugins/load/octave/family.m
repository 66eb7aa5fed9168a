% Builds an instance, and answers for its functions until the host hangs up.

function run_family(build, parameters, seed)
  problem = read_fields(build(parameters, seed), 'the problem', {
    'fun', 'a function handle', {}
    'center', 'a real vector', {}
    'prox_parameter', 'a real number', {}
    'lower', 'a real vector', []
    'upper', 'a real vector', []
    'linear', 'a cell {A, lower, upper}', []
    'inequalities', 'a function handle', []
    'equalities', 'a function handle', []
    'solution', 'a real vector', []
    'optimal_value', 'a real number', []
    'optimum_precision', 'a real number', 0
    'convex', 'true or false', false});
  for [value, name] = problem
    if isnumeric(value) && (~isempty(value) || strcmp(name, 'center'))
      built.(name) = value;
    end
  end
  if iscell(problem.linear)
    built = add_rows(built, problem.linear, numel(problem.center));
  end
  is_constrained = ~isempty(problem.inequalities) || ~isempty(problem.equalities);
  if is_constrained
    built.constrained = [];
  end
  send('built', struct('convex', problem.convex), built);
  while true
    [~, ~, point] = receive();
    [value, subgradient] = call_for_pair(problem.fun, point.x, '`fun`', 'f and a subgradient');
    answer = struct('subgradient', take_vector(subgradient, 'the subgradient'), ...
                    'value', take_number(value, 'the value of `fun`'));
    if is_constrained
      answer = add_constraints(answer, problem, point.x);
    end
    send_json('"value"', answer);
  end
end
