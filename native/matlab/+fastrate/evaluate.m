function score = evaluate(G, power, varargin)
%EVALUATE Score your own powers.
%   SCORE = fastrate.evaluate(G, POWER, 'noise', NOISE) takes the gains and the fields of fastrate.solve,
%   but no options. POWER is sized as the power of its result, or is one set for all instances. The powers
%   need not keep the limits, and the problem need not have any.
%
%       score = fastrate.evaluate([3, 1; 0.5, 7], [1; 1], 'noise', 1, 'totalPower', 1)
%
%   SCORE has objective (1 x N), rates (K x N) and feasible (1 x N), which says whether the powers keep
%   every exclusive set, and every limit and minimum rate to 1e-9. With a rateTable it also has steps.
%
%   See also fastrate.solve.
if nargin < 2
    fastrate.internal.refuse('G or POWER is missing. See help fastrate.evaluate.');
end
[problem, each, sizes] = fastrate.internal.read_problem(G, ...
    fastrate.internal.read_pairs(varargin, fastrate.internal.problem_names()));
problem.power = fastrate.internal.as_powers('POWER', power, sizes);
score = fastrate.internal.call_library('evaluate', problem, each, struct());
score.feasible = logical(score.feasible);
if isfield(score, 'steps')
    score.steps = reshape(double(score.steps) + 1, [sizes.power, sizes.count]);
end
end
