function result = as_result(output, sizes)
% Gives the gateway's flat outputs their names and sizes, with a column or a page for each instance.
statuses = {'unsolved', 'optimal', 'timeLimit', 'nodeLimit', 'cancelled', 'precisionLimit', 'feasible', 'notFound', ...
    'infeasible', 'invalid', 'memoryLimit'};
figures = output.figures;
count = size(figures, 2);
result.status = statuses(figures(1, :) + 1);
result.objective = figures(2, :);
result.upperBound = figures(3, :);
result.gap = figures(4, :);
result.power = reshape(output.power(:, 1:count), [sizes.power, count]);
result.rates = output.rates(:, 1:count);
result.nodes = figures(5, :);
result.seconds = figures(6, :);
result.message = output.messages;
for at = find(~cellfun('isempty', result.message))
    result.message{at} = fastrate.internal.count_from_one(result.message{at});
end
if isfield(output, 'schedules')
    result.slots = cell(1, count);
    for at = 1:count
        schedule = reshape(output.schedules(:, at), 1 + prod(sizes.power), []);
        used = figures(7, at);
        result.slots{at} = struct('share', schedule(1, 1:used), 'power', reshape(schedule(2:end, 1:used), [sizes.power, used]));
        if isfield(output, 'steps')
            result.slots{at}.steps = reshape(double(output.steps(1:prod(sizes.power) * used, at)) + 1, [sizes.power, used]);
        end
    end
elseif isfield(output, 'steps')
    result.steps = reshape(double(output.steps) + 1, size(result.power));
end
end
