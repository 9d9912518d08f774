function run_tests(checkout)
% Tests the MATLAB package against answers that are known without it. It raises an error if any check fails.
tests = {@reference_cases, @column_order, @fields_of_each_instance, @budgets_and_carriers, @stations, @objectives, @scenarios, ...
    @tables_and_levels, @bad_input, @help_texts};
failed = 0;
for at = 1:numel(tests)
    try
        tests{at}(checkout);
    catch failure
        failed = failed + 1;
        own = failure.stack(strcmp({failure.stack.file}, [mfilename('fullpath') '.m']));
        fprintf('%s, lines %s: %s\n', func2str(tests{at}), mat2str([own.line]), failure.message);
    end
end
fprintf('Octave: %d passed, %d failed\n', numel(tests) - failed, failed);
assert(failed == 0);
end

function reference_cases(checkout)
for file = {'cases.jsonl', 'wider-cases.jsonl'}
    lines = strsplit(strtrim(fileread(fullfile(checkout, 'tests', 'FastRate.Tests', 'Reference', file{1}))), newline());
    assert(numel(lines) > 30);
    for at = 1:numel(lines)
        known = jsondecode(lines{at});
        [G, fields] = from_json(known.problem);
        result = fastrate.solve(G, fields, 'absoluteGap', 1e-2);
        if isfield(known.expected, 'infeasible')
            assert(strcmp(result.status, 'infeasible'), known.problem.name);
        else
            assert(strcmp(result.status, 'optimal') && result.upperBound >= known.expected.lower ...
                && result.objective <= known.expected.upper + 1e-9, known.problem.name);
        end
    end
end
end

function [G, fields] = from_json(problem)
fields = rmfield(problem, 'name');
if isfield(fields, 'carriers')
    G = permute(fields.carriers, [2, 3, 1]);
    fields.carriers = true;
    fields.noise = fields.noise';
else
    G = fields.gains;
    fields = rmfield(fields, 'gains');
end
if isfield(fields, 'budgets')
    given = fields.budgets;
    if ~iscell(given)
        given = num2cell(given);
    end
    fields.budgets = struct('links', {}, 'limit', {}, 'coefficients', {});
    for at = 1:numel(given)
        for key = fieldnames(given{at})'
            fields.budgets(at).(key{1}) = given{at}.(key{1}) + strcmp(key{1}, 'links');
        end
    end
end
end

function column_order(~)
% Only link 1 hears the other, so the transposed matrix gives other rates.
score = fastrate.evaluate([6, 1; 0, 7], [1; 1], 'noise', 1);
near(score.rates, [2; 3]);
G = [10.01, 10, 0.01; 0.11, 0.5, 0.06; 1e-5, 1e-6, 0.41];
for method = {'prices', 'dc'}
    both = fastrate.solve(cat(3, G, G'), 'noise', 0.1, 'total_power', 1, 'Method', method{1});
    assert(isequal(both.status, {'optimal', 'optimal'}));
    near(both.objective, [7.281595, 7.281595]);
    near(both.power, [0.635422, 0.613095; 0, 0; 0.364578, 0.386905]);
end
near(getfield(fastrate.solve(sparse([3, 0; 0, 7]), 'noise', int8(1), 'maxPower', single([1, 1])), 'rates'), [2; 3]);
end

function fields_of_each_instance(~)
G = repmat(eye(2), 1, 1, 3);
G(1, 2, 3) = -1;
batch = fastrate.solve(G, 'noise', [1, 2, 1], 'maxPower', [1, 6, 1; 3, 14, 1], 'weights', [1; 2], 'start', [1; 1]);
near(batch.objective(1:2), [1 + 2 * 2, 2 + 2 * 3]);
assert(strcmp(batch.status{3}, 'invalid') && ~isempty(strfind(batch.message{3}, 'G(1,2) is -1')));
batch = fastrate.solve(G(:, :, 1:2), 'noise', 1, 'budgets', struct('links', {1, 2}, 'limit', {[1, 3], 7}));
near(batch.rates, [1, 2; 3, 3]);
score = fastrate.evaluate(G(:, :, 1:2), [1, 3; 1, 1], 'noise', 1, 'totalPower', [2, 3]);
near(score.objective, [2, 3]);
assert(isequal(score.feasible, [true, false]));
none = fastrate.solve(zeros(2, 2, 0), 'noise', 1, 'maxPower', 1);
assert(isequal(size(none.power), [2, 0]));
end

function budgets_and_carriers(~)
% Links apart fill their carriers with water.
fields = struct('carriers', true, 'noise', [1, 2, 8; 16, 1, 4], 'maxPower', [5, 11], 'absoluteGap', 1e-8);
result = fastrate.solve(repmat(eye(2), 1, 1, 3), fields);
assert(norm(result.power - [3, 2, 0; 0, 7, 4]) < 0.03);
batch = fastrate.solve(repmat(eye(2), 1, 1, 3, 4), fields, 'start', result.power);
assert(isequal(size(batch.power), [2, 3, 4]));
near(batch.objective, [7, 7, 7, 7]);

heard = [0.2, 9; 1, 4; 6, 0.5];
links = fastrate.solve(heard(:, [2, 2, 1]), 'noise', 0.1, 'budgets', struct('links', {3, [1, 2]}, 'limit', {1, 2}));
for serving = {'strongest', [2, 2, 1]}
    cells = fastrate.solve(heard, 'noise', 0.1, 'serving', serving{1}, 'stationPower', [1, 2]);
    assert(isequal(cells.serving, [2; 2; 1]));
    near(cells.objective, links.objective);
end
short = fastrate.solve(eye(2), 'noise', 1, 'maxPower', 1, 'minRates', [0, 5]);
assert(strcmp(short.status, 'infeasible') && ~isempty(strfind(short.message, 'link 2 needs')));
end

function stations(~)
% Nobody hears anybody, so only the sets turn links off.
listed = fastrate.solve(cat(3, diag([3, 7, 3]), diag([1, 7, 1])), 'noise', 1, 'maxPower', 1, 'exclusive', {[1, 2], [3, 2]});
near(listed.power, [1, 0; 0, 1; 1, 0]);

% Under so low a cap, a station can satisfy both its users at once.
fields = struct('noise', 1, 'serving', [1, 1], 'stationPower', 1, 'maxSinr', 0.5, 'weights', [1, 2], 'absoluteGap', 1e-6);
near(getfield(fastrate.solve([100; 100], fields), 'objective'), 3 * log2(1.5));
one = fastrate.solve([100; 100], fields, 'exclusive', 'stations');
near([one.objective, one.served], [2 * log2(1.5), 2]);

% Users 1 and 2 are best on a carrier each, and station 2 reaches its user only on the first.
G = cat(3, [3, 0; 1, 0; 0, 7], [1, 0; 3, 0; 0, 0]);
fields = struct('carriers', true, 'noise', 1, 'serving', [1, 1, 2], 'stationPower', [2; 1], 'exclusive', 'stations');
near(getfield(fastrate.solve(G, fields), 'served'), [1, 2; 3, 0]);
mask = [0, 9; 9, 0; 9, 9];
near(getfield(fastrate.solve(G, fields, 'maxCarrierPower', mask), 'served'), [2, 1; 3, 0]);
batch = fastrate.solve(cat(4, G, G, -G), fields, 'serving', 'strongest', 'maxCarrierPower', cat(3, mask, fliplr(mask), mask));
near(batch.served, cat(3, [2, 1; 3, 0], [1, 2; 3, 0], zeros(2)));
moving = fastrate.solve(repmat([1, 3], 1, 1, 3), 'noise', 1, 'stationPower', [7; 5], 'serving', [1, 2, 1]);
near([moving.objective; moving.serving; moving.served], [3, 4, 3; 1, 2, 1; 1, 0, 1; 0, 1, 0]);

% A size that could be a mask keeps its released meaning.
fields = struct('carriers', true, 'noise', 1, 'maxCarrierPower', [1, 3, 7; 0, 0, 0]);
evalc('each = fastrate.solve(repmat(eye(2), 1, 1, 3, 3), fields);');
[~, identifier] = lastwarn();
assert(strcmp(identifier, 'fastrate:ambiguous'));
near(each.objective, [3, 6, 9]);

[G, fields] = fastrate.generate('hex', 6, 'usersPerCell', 2, 'carriers', 3, 'count', 2, 'byStation', true);
assert(isequal(G(:, fields.serving, :, :), fastrate.generate('hex', 6, 'usersPerCell', 2, 'carriers', 3, 'count', 2)));
[G, fields] = fastrate.generate('hex', 70, 'usersPerCell', 10, 'fading', false, 'strongestServes', true);
[~, strongest] = max(G, [], 2);
assert(isequal(strongest, fields.serving) && fields.stationPower == 20);
end

function objectives(~)
fields = struct('noise', 1, 'maxPower', 1, 'objective', 'max-min', 'timeSharing', true, 'absoluteGap', 1e-7);
fair = fastrate.solve([3, 8; 8, 15], fields);
near(fair.objective, 4 / 3);
near(fair.slots.power * fair.slots.share', [2; 1] / 3);
edge = fastrate.region([3, 8; 8, 15], fields, 'points', 3);
near(edge.rates, [2, 1, 0; 0, 2, 4]);
assert(numel(edge.slots) == 3 && all(edge.relativeGap < 1e-4));

% log2(1 + p) / (p + 1) is greatest at p = e - 1.
frugal = fastrate.solve(1, 'noise', 1, 'maxPower', 9, 'objective', 'energy-efficiency', 'circuitPower', 1, 'absoluteGap', 1e-7);
near(frugal.objective, log2(exp(1)) / exp(1));
end

function scenarios(checkout)
for kind = {'rayleigh', 'hex', 'd2d'}
    file = fullfile(checkout, 'tests', 'FastRate.Tests', 'Released', '0.1.0', ['seed-5-' kind{1} '.jsonl']);
    lines = strsplit(fileread(file), newline());
    stored = jsondecode(lines{2});
    [G, fields] = fastrate.generate(kind{1}, 3, 'count', 2, 'seed', 5);
    near(G(:, :, 2) ./ stored.gains, ones(3));
    near([fields.noise / stored.noise, fields.maxPower], [1, stored.maxPower]);
end
[G, fields] = fastrate.generate('hex', 4, 'usersPerCell', 2, 'carriers', 3, 'count', 2);
score = fastrate.evaluate(G, cat(3, 3 * ones(4, 3), 4 * ones(4, 3)), fields);
assert(isequal(score.feasible, [true, false]));
end

function bad_input(~)
good = {'noise', 1, 'maxPower', 1};
refused('G is 2 x 3', ones(2, 3), good{:});
refused('G is complex', 1i * eye(2), good{:});
refused('G must hold numbers', 'ab', good{:});
refused('G(2,1) is NaN', [1, 0; NaN, 1], good{:});
refused('G(1,1,2) is -1', cat(3, eye(2), -eye(2)), good{:}, 'carriers', true);
refused('noise is missing', eye(2), 'maxPower', 1);
refused('noise(2) is 0', eye(2), good{:}, 'noise', [1, 0]);
refused('weights is 2 x 4', eye(8), good{:}, 'weights', ones(2, 4));
refused('noise is 1 x 2, which could be for each link or for each instance', ones(2, 2, 2), good{:}, 'noise', [1, 2]);
refused('for each carrier or for each instance', ones(2, 2, 3, 3), good{:}, 'carriers', true, 'noise', ones(2, 3));
refused('''minRate'' is not one of', eye(2), good{:}, 'minRate', 1);
refused('''weights'' has no value', eye(2), good{:}, 'weights');
refused('in pairs', eye(2), 1, 1);
refused('method must be one of', eye(2), good{:}, 'method', 'best');
refused('timeLimit is -1', eye(2), good{:}, 'timeLimit', -1);
refused('timeSharing must be true or false', eye(2), good{:}, 'timeSharing', 'no');
refused('start is 3 x 1', eye(2), good{:}, 'start', ones(3, 1));
refused('serving(1) is 0', eye(2), good{:}, 'serving', [0, 1]);
refused('exclusive{2}(1) is 3', eye(2), good{:}, 'exclusive', {1, 3});
refused('exclusive{1}(2) names link 2 a second time', eye(2), good{:}, 'exclusive', {[2, 2]});
refused('or a cell array of links', eye(2), good{:}, 'exclusive', [1, 2]);
refused('which needs serving', eye(2), good{:}, 'exclusive', 'stations');
refused('stationPower needs serving', eye(2), good{:}, 'stationPower', 1);
refused('budgets(2).links(1) is 3', eye(2), good{:}, 'budgets', struct('links', {1, 3}, 'limit', 1));
refused('budgets(1).links(2) names link 1 a second time', eye(2), good{:}, 'budgets', struct('links', [1, 1], 'limit', 1));
refused('the field coefficient,', eye(2), good{:}, 'budgets', struct('links', 1, 'limit', 1, 'coefficient', 2));

% Clearing unloads the gateway, but the library must stay.
clear('functions');
near(getfield(fastrate.solve(3, good{:}), 'objective'), 2);
end

function tables_and_levels(~)
unit = {'noise', 1, 'maxPower', 1};
table = [7, 3; 1, 1; 8, 2; 3, 2];
best = fastrate.solve(diag([10, 4, 0.5]), unit{:}, 'rateTable', table);
near([best.steps, best.power], [1, 0.7; 4, 0.75; 0, 0]);
batch = fastrate.solve(cat(3, 10, -1, 2), unit{:}, 'rateTable', 'bits:3');
near(batch.steps, [3, 0, 1]);
score = fastrate.evaluate(cat(3, diag([10, 4]), diag([0.5, 1])), ones(2), 'carriers', true, 'noise', 1, 'rateTable', table);
near(score.steps, [1, 0; 4, 2]);
turns = fastrate.solve([4, 80; 80, 15], unit{:}, 'rateTable', table, 'objective', 'max-min', 'timeSharing', true);
near(sortrows([turns.slots.steps; turns.slots.share]'), [0, 1, 0.4; 4, 0, 0.6]);
near(fastrate.rate_table('bits:2'), [1, 1; 3, 2]);
for method = {'auto', 'strongest-links'}
    near(getfield(fastrate.solve([3, 800; 800, 15], unit{:}, 'powerLevels', 'on-off', 'method', method{1}), 'power'), [0; 1]);
end
drawn = arrayfun(@(seed) getfield(fastrate.solve(3, unit{:}, 'method', 'random', 'seed', seed), 'power'), [1, 2, 1]);
assert(drawn(1) == drawn(3) && drawn(1) ~= drawn(2));
refused('rateTable is 2 x 4', 1, unit{:}, 'rateTable', table');
refused('threshold of rateTable(2)', 1, unit{:}, 'rateTable', [1, 1; -1, 2]);
refused('names no preset', 1, unit{:}, 'rateTable', 'lte');
refused('powerLevels must be', 1, unit{:}, 'powerLevels', 'on');
end

function help_texts(~)
for name = {'solve', 'evaluate', 'generate', 'region', 'rate_table'}
    lines = regexp(evalc(['help fastrate.' name{1}]), '\n {7}(\S[^\n]*)', 'tokens');
    example = strjoin([lines{:}], newline());
    assert(~isempty(strfind(example, ['fastrate.' name{1} '('])));
    evalc(example);
end
end

function refused(words, varargin)
try
    fastrate.solve(varargin{:});
catch failure
    assert(strcmp(failure.identifier, 'fastrate:badInput') && ~isempty(strfind(failure.message, words)), '%s', failure.message);
    return
end
error('It did not say: %s', words);
end

function near(actual, expected)
assert(isequal(size(actual), size(expected)) && all(abs(actual(:) - expected(:)) < 1e-4), '%s', mat2str(actual(:, :), 7));
end
