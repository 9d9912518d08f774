function [pairs, levels] = read_discrete(given)
% Makes rate_table and power_levels of fastrate_problem. Each is empty if it was not given.
pairs = [];
levels = [];
if isfield(given, 'rateTable') && ischar(given.rateTable)
    pairs = fastrate.rate_table(given.rateTable)';
elseif isfield(given, 'rateTable')
    pairs = fastrate.internal.as_real('rateTable', given.rateTable);
    if ~ismatrix(pairs) || size(pairs, 2) ~= 2
        fastrate.internal.refuse('rateTable is %s, but it must have a row of a threshold and a rate for each step.', ...
            fastrate.internal.size_text(size(pairs)));
    end
    pairs = pairs';
end
if ~isfield(given, 'powerLevels')
    return
elseif isequal(given.powerLevels, 'on-off')
    levels = 1;
elseif ischar(given.powerLevels) || ~isvector(given.powerLevels)
    fastrate.internal.refuse('powerLevels must be ''on-off'', or a vector of shares such as [1, 0.25].');
else
    levels = fastrate.internal.as_real('powerLevels', given.powerLevels);
end
end
