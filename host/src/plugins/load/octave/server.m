% The Octave half of a plugin's link to the host. `link.rs` lists the messages.
%
% The host joins the files of this folder into one, with this one first. So all other functions are
% local to it: they hide none of a plugin's, and outlive its `clear all`.
function proxhost_runner()
  mlock();
  % Killed later on, this process leaves no file behind.
  runner = mfilename('fullpath');
  rmpath(fileparts(runner));
  unlink([runner, '.m']);
  [~] = rmdir(fileparts(runner));
  crash_dumps_octave_core(false);

  link_files();
  try
    plugin = import_plugin(getenv('PROXHOST_PLUGIN'), getenv('PROXHOST_PLUGINS_BESIDE'));
    send('loaded', describe(plugin));
  catch fault
    finish('failed', explain(fault));
  end
  try
    serve(plugin);
  catch fault
    finish('failed', explain(fault));
  end
end

% A process has one request to answer.
function serve(plugin)
  [kind, body, arrays] = receive();
  switch kind
    case 'check'
      check_values(plugin, body);
    case 'solve'
      body.seed = seed_generators(body.seed);
      run_solver(plugin.solve, body, arrays);
    case 'build'
      run_family(plugin.problem, body.parameters, seed_generators(body.seed));
  end
end

function check_values(plugin, values)
  try
    if isfield(plugin, 'check')
      plugin.check(values);
    end
  catch fault
    % Octave's own errors are bugs in the check. The rest are its verdicts.
    if strncmp(fault.identifier, 'Octave:', 7)
      rethrow(fault);
    end
    finish('failed', fault.message);
  end
  finish('accepted', []);
end

% Returns the low 32 bits, which a double holds exactly and `rng` takes.
function low = seed_generators(seed)
  low = double(bitand(uint64(seed), uint64(2^32 - 1)));
  high = double(bitshift(uint64(seed), -32));
  generators = {@rand, @randn, @rande, @randg, @randp};
  for k = 1:numel(generators)
    % From equal states, their streams would depend on each other.
    generators{k}('state', [low; high; k]);
  end
end
