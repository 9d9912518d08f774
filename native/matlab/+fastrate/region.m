function edge = region(G, varargin)
%REGION Follow the edge of the pairs of rates that two links can have.
%   EDGE = fastrate.region(G, 'noise', NOISE, 'maxPower', P) takes one instance of two links, with the
%   pairs of fastrate.solve except start. The weights and the objective do not change a region, and the
%   options are those of each point. 'points' is from 2 to 100000, and 65 by default.
%
%       edge = fastrate.region([3, 8; 8, 15], 'noise', 1, 'maxPower', 1, 'points', 5)
%
%   EDGE has a column for each point, from link 1 alone to link 2 alone: rates, the power (and with
%   timeSharing the slots) that give at least those, status, and relativeGap, the share by which the
%   edge could lie further out. There are no points if minRates cannot be met.
%
%   See also fastrate.solve.
if nargin < 1
    fastrate.internal.refuse('G is missing. See help fastrate.region.');
end
[options, given] = fastrate.internal.read_options(varargin, {'points'});
[problem, each, sizes] = fastrate.internal.read_problem(G, given);
if sizes.count ~= 1 || problem.links ~= 2
    fastrate.internal.refuse('A rate region is of one instance of two links, but G is %s.', fastrate.internal.size_text(size(G)));
end
problem.count = 65;
if isfield(given, 'points')
    problem.count = fastrate.internal.as_number('points', given.points, 2, 100000);
end
edge = fastrate.internal.as_result(fastrate.internal.call_library('region', problem, each, options), sizes);
edge.relativeGap = edge.gap ./ edge.objective;
edge.relativeGap(edge.gap == 0) = 0;
edge = rmfield(edge, {'objective', 'upperBound', 'gap', 'nodes', 'seconds', 'message'});
end
