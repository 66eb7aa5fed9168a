% What a plugin hands over, checked and put in the host's terms.

% Each row of `fields` has a name, what it takes, and its default, or {} if it is required.
function taken = read_fields(given, what, fields)
  given = take(given, what, 'a struct');
  for name = fieldnames(given)'
    if ~any(strcmp(name{1}, fields(:, 1)))
      known = strjoin(fields(:, 1)', ', ');
      misuse('%s has the unknown field `%s` (known: %s)', what, name{1}, known);
    end
  end
  for field = fields'
    [name, expected, default] = field{:};
    is_required = iscell(default);
    if isfield(given, name) && (is_required || ~is_unset(given.(name)))
      taken.(name) = take(given.(name), ['`', name, '` in ', what], expected);
    elseif is_required
      misuse('%s lacks the field `%s`', what, name);
    else
      taken.(name) = default;
    end
  end
end

function value = field_or(fields, name, default)
  value = default;
  if isfield(fields, name)
    value = fields.(name);
  end
end

function unset = is_unset(value)
  unset = isnumeric(value) && isempty(value);
end

function value = take(value, what, expected)
  is_text = ischar(value) && rows(value) <= 1;
  is_number = (isnumeric(value) || islogical(value)) && isreal(value) && isscalar(value);
  switch expected
    case 'a real vector'
      value = take_vector(value, what);
      fits = true;
    case 'a real number'
      value = take_number(value, what);
      fits = true;
    case 'true or false'
      fits = is_number && (value == 0 || value == 1);
      if fits
        value = logical(value);
      end
    case 'a whole number from 1 to 2^53'
      fits = is_number && ~islogical(value) && value == fix(value) && 1 <= value && value <= 2^53;
    case 'a number, true, false, text or []'
      fits = is_number || is_text || is_unset(value);
    case 'integer, real, flag, text or file'
      fits = is_text && any(strcmp(value, {'integer', 'real', 'flag', 'text', 'file'}));
    case 'text'
      fits = is_text;
    case 'a struct'
      fits = isstruct(value) && isscalar(value);
    case 'a cell {A, lower, upper}'
      fits = iscell(value) && numel(value) == 3;
    case 'a function handle'
      fits = is_function_handle(value);
  end
  if ~fits
    refuse(value, what, expected);
  end
end

% A full column of doubles, from a row or a column of any real type.
function column = take_vector(value, what)
  if ~(isnumeric(value) || islogical(value)) || ~isvector(value) || ~isreal(value(:))
    refuse(value, what, 'a real vector');
  end
  column = full(double(value(:)));
end

% A matrix of doubles with `width` columns, full or sparse. A column of that length is one row.
function matrix = take_matrix(value, width, what)
  if ~(isnumeric(value) || islogical(value)) || ~ismatrix(value) || iscomplex(value)
    refuse(value, what, 'a real matrix');
  end
  matrix = double(value);
  if isempty(matrix)
    matrix = zeros(0, width);
  elseif iscolumn(matrix) && rows(matrix) == width
    matrix = matrix.';
  elseif columns(matrix) ~= width
    misuse('%s has a row of length %d in dimension %d', what, columns(matrix), width);
  end
end

function number = take_number(value, what)
  if ~(isnumeric(value) || islogical(value)) || ~isscalar(value) || ~isreal(value(1))
    refuse(value, what, 'a real number');
  end
  number = full(double(value(1)));
end

function [first, second] = call_for_pair(fun, x, what, expected)
  try
    [first, second] = fun(x);
  catch fault
    % Octave's words for too few outputs name neither the function nor what it lacks.
    if ~isempty(fault.stack) && is_runners(fault.stack(1))
      misuse('%s must return %s (%s)', what, expected, fault.message);
    end
    rethrow(fault);
  end
end

function refuse(value, what, expected)
  if ischar(value) && isrow(value)
    found = ['''', value, ''''];
  elseif isnumeric(value) && isscalar(value)
    found = num2str(value);
  else
    shape = sprintf('%dx', size(value))(1:end - 1);
    found = ['a ', shape, merge(iscomplex(value), ' complex ', ' '), class(value)];
  end
  misuse('%s must be %s, not %s', what, expected, found);
end
