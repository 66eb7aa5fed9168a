% The extension `linear/1`, from a family and to a solver.

function arrays = add_rows(arrays, linear, dimension)
  [A, lower_side, upper_side] = linear{:};
  % In the transpose, `find` goes row by row.
  [places, row_numbers, entries] = find(take_matrix(A, dimension, '`linear`: A').');
  count = numel(A) / dimension;
  arrays.row_starts = [0; cumsum(accumarray(row_numbers(:), 1, [count, 1]))];
  arrays.row_columns = places - 1;
  arrays.row_entries = full(entries);
  if ~is_unset(lower_side)
    arrays.row_lower = take_vector(lower_side, '`linear`: lower');
  end
  if ~is_unset(upper_side)
    arrays.row_upper = take_vector(upper_side, '`linear`: upper');
  end
end

% A problem without any has a matrix of no rows.
function linear = lend_rows(arrays, dimension)
  linear = {sparse(0, dimension), zeros(0, 1), zeros(0, 1)};
  if isfield(arrays, 'row_starts')
    row_numbers = lookup(arrays.row_starts, (0:numel(arrays.row_entries) - 1)');
    A = sparse(row_numbers, arrays.row_columns + 1, arrays.row_entries, ...
               numel(arrays.row_lower), dimension);
    linear = {A, arrays.row_lower, arrays.row_upper};
  end
end
