function [options, given] = read_options(pairs, otherNames)
% Reads the pairs of a function that solves: the fields of fastrate_options, and everything that was given.
limits = {'absoluteGap', 'relativeGap', 'timeLimit', 'nodeLimit', 'searchMemory'};
given = fastrate.internal.read_pairs(pairs, [fastrate.internal.problem_names(), otherNames, {'method'}, limits, {'threads', ...
    'paperSettings', 'seed'}]);
options = struct('paper_settings', fastrate.internal.as_flag(given, 'paperSettings', false));
if isfield(given, 'method')
    options.method = fastrate.internal.as_choice('method', given.method, {'auto', 'prices', 'dc', 'local', 'greedy', 'equal', ...
        'sir-balancing', 'waterfilling', 'iterative-waterfilling', 'wmmse', 'fp', 'least-power', 'fplinq', 'flashlinq', ...
        'itlinq', 'itlinq-plus', 'greedy-links', 'strongest-links', 'random'});
end
if isfield(given, 'seed')
    options.seed = fastrate.internal.as_number('seed', given.seed, 0, flintmax());
end
if isfield(given, 'threads')
    options.threads = fastrate.internal.as_number('threads', given.threads, 1, 1024);
end
for name = limits(isfield(given, limits))
    value = fastrate.internal.as_number(name{1}, given.(name{1}));
    if ~(value >= 0)
        fastrate.internal.refuse('%s is %g, but it must be at least 0.', name{1}, value);
    end
    switch name{1}
        case 'timeLimit'
            options.time_limit_us = 1e6 * value;
        case {'nodeLimit', 'searchMemory'}
            options.(fastrate.internal.c_name(name{1})) = min(value, flintmax());
        otherwise
            options.(fastrate.internal.c_name(name{1})) = value;
    end
end
end
