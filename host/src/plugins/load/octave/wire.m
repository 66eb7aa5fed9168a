% Frames on a socket: two lengths, a message in JSON, and named arrays, which are the fields of a
% struct here. Each is two lengths, its name, and raw doubles.

% The socket arrives as standard input. The first call moves it away, since plugins read.
function [from_host, to_host] = link_files()
  persistent files
  if isempty(files)
    files = [fopen('/dev/null', 'r'), fopen('/dev/null', 'w')];
    close_on_exec = 1;
    for file = files
      dup2(stdin, file);
      fcntl(file, F_SETFD, close_on_exec);
    end
    nothing = fopen('/dev/null', 'r');
    dup2(nothing, stdin);
    fclose(nothing);
  end
  from_host = files(1);
  to_host = files(2);
end

% Stands in for `fclose`, whose 'all' would cut the link.
function status = close_plugins_files(file)
  if strcmp(file, 'all')
    [from_host, to_host] = link_files();
    files = fopen('all');
    arrayfun(@close_plugins_files, files(files ~= from_host & files ~= to_host));
    status = 0;
  else
    status = builtin('fclose', file);
  end
end

function send(kind, body, arrays = struct())
  send_json(to_json(struct(kind, {body})), arrays);
end

function send_json(message, arrays)
  [~, to_host] = link_files();
  fflush(stdout);
  bytes = 0;
  for [numbers, name] = arrays
    bytes = bytes + 16 + numel(name) + 8 * numel(numbers);
  end
  fwrite(to_host, [numel(message), bytes], 'uint64');
  fwrite(to_host, message);
  for [numbers, name] = arrays
    fwrite(to_host, [numel(name), numel(numbers)], 'uint64');
    fwrite(to_host, name);
    fwrite(to_host, numbers, 'double');
  end
  fflush(to_host);
end

% Ends the process once the host has hung up.
function [kind, body, arrays] = receive()
  from_host = link_files();
  lengths = fread(from_host, 2, 'uint64');
  if numel(lengths) < 2
    exit(0);
  end
  message = fread(from_host, [1, lengths(1)], 'uint8=>char');
  arrays = receive_arrays(from_host, lengths(2));
  if message(1) == '"'
    kind = message(2:end - 1);
    body = [];
  else
    message = from_json(message);
    kind = fieldnames(message){1};
    body = message.(kind);
  end
end

function arrays = receive_arrays(from_host, bytes)
  arrays = struct();
  while bytes > 0
    lengths = fread(from_host, 2, 'uint64');
    name = fread(from_host, [1, lengths(1)], 'uint8=>char');
    arrays.(name) = fread(from_host, lengths(2), 'double')(:);
    bytes = bytes - 16 - lengths(1) - 8 * lengths(2);
  end
end

% Sends the last message, and never returns. Unlike an error, no `catch` in a plugin can undo that.
function finish(kind, body)
  % The host may kill this process as soon as it has the message.
  close_plugins_files('all');
  send(kind, body);
  exit(0);
end
