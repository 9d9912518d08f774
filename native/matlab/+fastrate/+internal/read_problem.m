function [problem, each, sizes] = read_problem(G, given)
% Makes the fields of fastrate_problem and fastrate_each. sizes has the size of one instance's powers, and the count.
G = fastrate.internal.as_real('G', G);
hasCarriers = fastrate.internal.as_flag(given, 'carriers', false);
hasStations = isfield(given, 'serving');
links = size(G, 1);
if ndims(G) > 3 + hasCarriers || links == 0 || size(G, 2) == 0 || (hasCarriers && size(G, 3) == 0) ...
        || (~hasStations && size(G, 2) ~= links)
    matrices = {'K x K', 'users x stations'};
    more = {' or that x N. For carriers, give ''carriers'', true', ' x carriers, or that x N'};
    fastrate.internal.refuse('G is %s, but it must be %s%s.', fastrate.internal.size_text(size(G)), matrices{1 + hasStations}, ...
        more{1 + hasCarriers});
elseif isfield(given, 'stationPower') && ~hasStations
    fastrate.internal.refuse('stationPower needs serving: give each user''s station, or ''strongest''.');
end
sizes = struct('power', [links, repmat(size(G, 3), 1, hasCarriers)], 'count', size(G, 3 + hasCarriers));

% MATLAB stores columns, and the library reads rows.
problem = struct('gains', permute(G, [2, 1, 3, 4]), 'links', links, 'count', sizes.count, ...
    'carriers', hasCarriers * size(G, 3), 'stations', hasStations * size(G, 2), ...
    'time_sharing', fastrate.internal.as_flag(given, 'timeSharing', false));
[problem.rate_table, problem.power_levels] = fastrate.internal.read_discrete(given);
each = struct();
[~, numbers] = fastrate.internal.problem_names();
for name = numbers(isfield(given, numbers))
    values = fastrate.internal.as_real(name{1}, given.(name{1}));
    if fastrate.internal.has_rows(name{1}, size(values), longest_row(name{1}, sizes, problem.stations), sizes.count)
        each.(fastrate.internal.c_name(name{1})) = values;
    else
        problem.(fastrate.internal.c_name(name{1})) = values;
    end
end
if isfield(given, 'objective')
    problem.objective = fastrate.internal.as_choice('objective', given.objective, ...
        {'sum-rate', 'max-min', 'proportional-fair', 'energy-efficiency', 'sum-energy-efficiency'});
end
if hasStations && ~isequal(given.serving, 'strongest')
    isOfEach = sizes.count ~= 1 && isequal(size(given.serving), [links, sizes.count]);
    if ischar(given.serving) || (numel(given.serving) ~= links && ~isOfEach)
        fastrate.internal.refuse(['serving must be ''strongest'', or the station of each of the %d users, ', ...
            'or a column of those for each instance.'], links);
    elseif isOfEach
        each.serving = fastrate.internal.as_indices('serving', given.serving(:), problem.stations);
    else
        problem.serving = fastrate.internal.as_indices('serving', given.serving, problem.stations);
    end
end
if isfield(given, 'exclusive')
    [problem.exclusive, problem.exclusive_stations] = fastrate.internal.read_exclusive(given.exclusive, links, hasStations);
end
if isfield(given, 'budgets')
    [problem.budgets, each.budget_limits] = fastrate.internal.read_budgets(given.budgets, links, sizes.count);
end
end

function row = longest_row(name, sizes, stations)
switch name
    case {'totalPower', 'sinrGap'}
        row = 1;
    case 'stationPower'
        row = stations;
    case {'noise', 'maxCarrierPower'}
        row = sizes.power;
    otherwise
        row = sizes.power(1);
end
end
