% What a plugin's main function declares.

function manifest = describe(plugin)
  is_solver = isfield(plugin, 'solve');
  if is_solver == isfield(plugin, 'problem')
    misuse('it must set either `plugin.solve` or `plugin.problem`');
  end
  if is_solver
    [role, entry, table] = deal('Solver', 'solve', 'options');
  else
    [role, entry, table] = deal('Family', 'problem', 'parameters');
  end
  plugin = read_fields(plugin, '`plugin`', {
    entry, 'a function handle', {}
    table, 'a struct', []
    'check', 'a function handle', []
    'description', 'text', ''
    'version', 'text', '0.0.0'
    'takes_bounds', 'true or false', false
    'takes_linear', 'true or false', false
    'takes_constraints', 'true or false', false
    'requires', 'a struct', struct()});
  requires = read_fields(plugin.requires, '`plugin.requires`', {
    'convex', 'true or false', false
    'positive_prox_parameter', 'true or false', false
    'constrained', 'true or false', false
    'max_dimension', 'a whole number from 1 to 2^53', []});
  for name = {'takes_bounds', 'takes_linear', 'takes_constraints'}
    requires.(name{1}) = plugin.(name{1});
  end

  manifest = struct('role', role, 'version', plugin.version, 'description', plugin.description, ...
                    'interpreter', ['GNU Octave ' OCTAVE_VERSION], 'requirements', requires, 'settings', []);
  if isstruct(plugin.(table))
    manifest.settings = {};
    for [declared, name] = plugin.(table)
      what = sprintf('`plugin.%s.%s`', table, name);
      manifest.settings{end + 1} = read_setting(name, declared, what);
    end
  end
end

function setting = read_setting(name, declared, what)
  if ~isstruct(declared)
    declared = struct('default', {declared});
  end
  setting = read_fields(declared, what, {
    'default', 'a number, true, false, text or []', {}
    'kind', 'integer, real, flag, text or file', []
    'allowed', 'text', ''
    'description', 'text', ''
    'in_case_name', 'true or false', false});
  setting.name = name;
  if isempty(setting.kind)
    setting.kind = natural_kind(setting);
  end
  setting.is_file = strcmp(setting.kind, 'file');
  if setting.is_file
    setting.kind = 'text';
  end
  setting.kind(1) = upper(setting.kind(1));
  if is_unset(setting.default)
    setting.default = 'auto';
  elseif ~ischar(setting.default)
    setting.default = scalar_text(setting.default);
  end
end

function kind = natural_kind(setting)
  if ischar(setting.default) || any(setting.allowed == '|')
    kind = 'text';
  elseif islogical(setting.default)
    kind = 'flag';
  elseif isinteger(setting.default)
    kind = 'integer';
  else
    kind = 'real';
  end
end
