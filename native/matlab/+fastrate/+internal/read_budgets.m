function [budgets, limits] = read_budgets(given, links, count)
% Returns the budgets, and a column of limits for each instance if any of them differs between instances.
keys = {'links', 'limit', 'coefficients'};
if ~isstruct(given) || ~all(isfield(given, keys(1:2)))
    fastrate.internal.refuse('budgets must be a struct array, such as struct(''links'', {[1, 2], 3}, ''limit'', 1).');
end
unknown = setdiff(fieldnames(given), keys);
if ~isempty(unknown)
    fastrate.internal.refuse('budgets has the field %s, which is not one of %s.', unknown{1}, strjoin(keys, ', '));
end
budgets = struct('links', cell(1, numel(given)), 'limit', 0, 'coefficients', []);
limits = zeros(numel(given), count);
differ = false;
for at = 1:numel(given)
    name = sprintf('budgets(%d)', at);
    budgets(at).links = fastrate.internal.as_indices([name '.links'], given(at).links, links);
    limit = fastrate.internal.as_real([name '.limit'], given(at).limit);
    if fastrate.internal.has_rows([name '.limit'], size(limit), 1, count)
        differ = true;
    else
        budgets(at).limit = limit;
    end
    limits(at, :) = limit;
    if isfield(given, 'coefficients') && ~isempty(given(at).coefficients)
        budgets(at).coefficients = fastrate.internal.as_real([name '.coefficients'], given(at).coefficients);
        if ~isvector(budgets(at).coefficients)
            fastrate.internal.refuse('%s.coefficients must be a vector.', name);
        end
    end
end
limits = limits(:, 1:count * differ);
end
