% The extension `constraints/1`, from a family and to a solver.

% In each column, the name of a kind's values, which is also a family's field, and of their Jacobian.
function kinds = constraint_kinds()
  kinds = {'inequalities', 'equalities'; 'inequality_jacobian', 'equality_jacobian'};
end

function arrays = add_constraints(arrays, problem, x)
  for kind = constraint_kinds()
    [name, jacobian_name] = kind{:};
    if isempty(problem.(name))
      continue
    end
    what = ['`', name, '`'];
    [values, jacobian] = call_for_pair(problem.(name), x, what, 'values and their Jacobian');
    if ~is_unset(values)
      values = take_vector(values, ['the values of ', what]);
    end
    jacobian = take_matrix(jacobian, numel(x), ['the Jacobian of ', what]);
    if rows(jacobian) ~= numel(values)
      misuse('the Jacobian of %s has %d rows for %d values', what, rows(jacobian), numel(values));
    end
    arrays.(name) = values;
    arrays.(jacobian_name) = full(jacobian.');
  end
end

function answer = lend_constraints(answer, dimension)
  for kind = constraint_kinds()
    [name, jacobian_name] = kind{:};
    answer.(name) = field_or(answer, name, zeros(0, 1));
    entries = field_or(answer, jacobian_name, []);
    answer.(jacobian_name) = reshape(entries, dimension, numel(answer.(name))).';
  end
end
