function [G, fields] = generate(scenario, links, varargin)
%GENERATE Draw seeded channels, with the same bits as the fastrate command.
%   [G, FIELDS] = fastrate.generate(SCENARIO, K, 'count', N, 'seed', S) draws N instances of K links.
%   SCENARIO is 'rayleigh', 'hex' (hexagonal cells) or 'd2d' (device to device). FIELDS holds its noise and
%   limits in watts, for fastrate.solve and fastrate.evaluate.
%
%       [G, fields] = fastrate.generate('hex', 7, 'count', 100, 'seed', 1);
%       best = fastrate.solve(G, fields);
%
%     first          The number of instances to skip, to draw a long batch in pieces.
%     snrDb          rayleigh: a power of 1 over the noise; 20 by default.
%     siteDistance   hex: the metres between neighbouring sites; 500 by default.
%     shadowingDb    hex: the standard deviation of the shadowing; 8 by default.
%     fading         hex: false to leave out the Rayleigh fading.
%     usersPerCell   hex: the links that share a station's power; 1 by default.
%     carriers       hex: the carriers into which the band is cut; 1 by default.
%     byStation      hex: true for users x stations, with serving and stationPower in FIELDS.
%     strongestServes
%                    hex: true if each user hears its own station best on average. It implies byStation.
%     density        d2d: links a square kilometre; 50 by default.
%     longestLink    d2d: in metres; 65 by default.
%
%   See also fastrate.solve.
if nargin < 2
    fastrate.internal.refuse('SCENARIO or K is missing. See help fastrate.generate.');
end
numbers = {'snrDb', 'siteDistance', 'shadowingDb', 'density', 'longestLink'};
ranges = struct('count', [0, 2 ^ 31 - 1], 'seed', [0, flintmax()], 'first', [0, flintmax()], ...
    'usersPerCell', [1, 4096], 'carriers', [1, 4096]);
given = fastrate.internal.read_pairs(varargin, [fieldnames(ranges)', numbers, {'fading', 'byStation', 'strongestServes'}]);
links = fastrate.internal.as_number('K', links, 1, 4096);
drawn = struct('links', links, 'no_fading', 1 - fastrate.internal.as_flag(given, 'fading', true), 'users_per_cell', 0, ...
    'carriers', 0);
drawn.strongest_serves = fastrate.internal.as_flag(given, 'strongestServes', false);
drawn.by_station = fastrate.internal.as_flag(given, 'byStation', false);
drawn.kind = fastrate.internal.as_choice('SCENARIO', fastrate.internal.as_text(scenario), {'rayleigh', 'hex', 'd2d'});
for name = numbers(isfield(given, numbers))
    drawn.(fastrate.internal.c_name(name{1})) = fastrate.internal.as_number(name{1}, given.(name{1}));
end
wholes = fieldnames(ranges)';
for name = wholes(isfield(given, wholes))
    range = ranges.(name{1});
    drawn.(fastrate.internal.c_name(name{1})) = fastrate.internal.as_number(name{1}, given.(name{1}), range(1), range(2));
end

users = max(drawn.users_per_cell, 1);
hasStations = drawn.by_station || drawn.strongest_serves;
drawn.senders = links;
if hasStations
    drawn.senders = floor(links / users);
end
output = fastrate.internal.call_library('generate', drawn, struct(), struct());
carriers = repmat(drawn.carriers, 1, double(drawn.carriers > 1));
G = permute(reshape(output.gains, [drawn.senders, links, carriers, size(output.gains, 2)]), [2, 1, 3, 4]);
fields = struct('noise', output.noise, 'carriers', drawn.carriers > 1);
if hasStations
    fields.serving = ceil((1:links)' / users);
    fields.stationPower = output.limit;
elseif users > 1
    fields.budgets = struct('links', num2cell(reshape(1:links, drawn.users_per_cell, []), 1), 'limit', output.limit);
else
    fields.maxPower = output.limit;
end
end
