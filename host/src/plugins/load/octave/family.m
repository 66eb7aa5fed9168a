% Builds an instance, and answers for its function until the host hangs up.

function run_family(build, parameters, seed)
  problem = read_fields(build(parameters, seed), 'the problem', {
    'fun', 'a function handle', {}
    'center', 'a real vector', {}
    'prox_parameter', 'a real number', {}
    'lower', 'a real vector', []
    'upper', 'a real vector', []
    'solution', 'a real vector', []
    'optimal_value', 'a real number', []
    'optimum_precision', 'a real number', 0
    'convex', 'true or false', false});
  for [value, name] = problem
    if isnumeric(value) && (~isempty(value) || strcmp(name, 'center'))
      built.(name) = value;
    end
  end
  send('built', struct('convex', problem.convex), built);
  while true
    [~, ~, point] = receive();
    [value, subgradient] = evaluate(problem.fun, point.x);
    send_json('"value"', struct('subgradient', take_vector(subgradient, 'the subgradient'), ...
                                'value', take_number(value, 'the value of `fun`')));
  end
end

function [value, subgradient] = evaluate(fun, x)
  try
    [value, subgradient] = fun(x);
  catch fault
    % Octave's words for too few outputs name neither the function nor what it lacks.
    if ~isempty(fault.stack) && is_runners(fault.stack(1))
      misuse('`fun` must return f and a subgradient (%s)', fault.message);
    end
    rethrow(fault);
  end
end
