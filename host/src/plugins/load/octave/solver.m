% A solver's run, and its only view of the problem.

function run_solver(solve, task, arrays)
  oracle = rmfield(task, 'options');
  oracle.center = arrays.center;
  oracle.start = arrays.start;
  oracle.dimension = numel(oracle.center);
  oracle.bounded = isfield(arrays, 'lower');
  oracle.lower = field_or(arrays, 'lower', -Inf(oracle.dimension, 1));
  oracle.upper = field_or(arrays, 'upper', Inf(oracle.dimension, 1));
  oracle.linear = lend_rows(arrays, oracle.dimension);
  oracle.inequality_count = arrays.constraint_counts(1);
  oracle.equality_count = arrays.constraint_counts(2);
  oracle.feasibility = arrays.feasibility;
  account('open', oracle.start, task.budget);
  oracle.f = @(x) ask(x, false);
  oracle.objective = @(x) ask(x, true);
  oracle.answer = @(varargin) ask_for_all(varargin{:});
  oracle.calls_left = @() account('read');

  % Asking for no output lets `solve` have none, or leave it unset.
  ans = [];
  solve(oracle, task.options);
  result = ans;
  if ischar(result) && ~isempty(result)
    finish('gave_up', result(:)');
  end
  % A loop over the budget that comes to its end has made no claim.
  finish(merge(account('read') > 0, 'converged', 'spent'), []);
end

function [value, subgradient] = ask(x, with_proximal_term)
  answer = call_host(x, with_proximal_term);
  value = answer.value;
  subgradient = answer.subgradient;
end

function answer = ask_for_all(x, with_proximal_term = false)
  answer = lend_constraints(call_host(x, with_proximal_term), numel(x));
end

% Raises no error, since a code that caught one would return, and so claim to have converged.
function answer = call_host(x, with_proximal_term)
  try
    point = take_vector(x, 'the point');
  catch fault
    finish('failed', explain(fault));
  end
  message = ['{"call":{"with_proximal_term":', merge(with_proximal_term, 'true', 'false'), '}}'];
  send_json(message, struct('x', point));
  [kind, ~, answer] = receive();
  if strcmp(kind, 'refused')
    finish('spent', []);
  end
  account('charge', point);
  answer.subgradient = reshape(answer.subgradient, size(x));
end

% Follows the host's count of the calls, in which the first at the start is free.
function calls_left = account(action, point, budget)
  persistent left free_point
  switch action
    case 'open'
      left = budget;
      free_point = point;
    case 'charge'
      if ~isempty(free_point) && all(point == free_point)
        free_point = [];
      else
        left = left - 1;
      end
  end
  calls_left = left;
end
