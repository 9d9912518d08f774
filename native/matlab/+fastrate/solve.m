function result = solve(G, varargin)
%SOLVE Find the best transmit powers for interfering links, with a bound that no other powers beat.
%   RESULT = fastrate.solve(G, 'noise', NOISE, 'totalPower', P) maximises the sum rate. G(k, l) is the
%   power gain from transmitter l to receiver k. G is K x K, or K x K x N for N instances, which are
%   solved across cores. The noise and some limit on each link's power are required.
%
%       G = [10.01, 10, 0.01; 0.11, 0.5, 0.06; 1e-5, 1e-6, 0.41];
%       best = fastrate.solve(G, 'noise', 0.1, 'totalPower', 1)
%
%   A field of the links is one number or a vector of K. To give each instance its own, make it
%   1 x N or K x N. A struct may stand for any of the pairs.
%
%     noise             The noise power at each receiver. With C carriers also K x C, or K x C x N.
%     maxPower          Limits each link's power, summed over the carriers.
%     totalPower        Limits the sum of all powers: one number, or N.
%     budgets           A struct array of links, limit and optionally coefficients. Each limits the sum
%                       of its links' powers. A limit is one number, or N.
%     weights           The weight of each link's rate; 1 by default.
%     minRates          The least rate of each link, in bit/s/Hz.
%     sinrGap           The gap to capacity, as a ratio: one number, or N.
%     selfInterference  The gain from a transmitter to its own receiver that acts as noise.
%     maxSinr           The SINR over the gap beyond which a rate rises no more.
%     carriers          true if G is K x K x C, or K x K x C x N, for C carriers.
%     maxCarrierPower   Limits each link's power on any one carrier. A mask is K x C, or K x C x N.
%     serving           'strongest', or each user's station (K, or K x N). Each matrix is then users x stations.
%     stationPower      With serving, limits each station's power: one number, or one for each.
%     exclusive         Sets of links such as {[1, 2], [2, 5]}, or 'stations' for each station's users. On a
%                       carrier, at most one link of each set has any power.
%     objective         'sum-rate', 'max-min', 'proportional-fair', 'energy-efficiency' or
%                       'sum-energy-efficiency'.
%     inefficiency, circuitPower
%                       Under an efficiency, a link draws inefficiency * power + circuitPower.
%     timeSharing       true to average the rates over the slots of a schedule.
%     rateTable         A row of a threshold (a ratio) and a rate for each step, or a preset such as 'lte-cqi'.
%                       On each carrier, a link has the largest rate whose threshold it reaches.
%     powerLevels       'on-off', or shares such as [1, 0.25]. Each power is 0 or such a share of maxPower;
%                       on several carriers, of maxCarrierPower.
%
%   Options:
%
%     method            'auto', 'prices' or 'dc', which prove a bound; or 'local', 'greedy', 'equal',
%                       'sir-balancing', 'waterfilling', 'iterative-waterfilling', 'wmmse', 'fp',
%                       'least-power' or 'random'; or, for on or off, 'fplinq', 'flashlinq', 'itlinq',
%                       'itlinq-plus', 'greedy-links' or 'strongest-links'.
%     seed              With the gains, it decides the powers of 'random'; 0 by default.
%     absoluteGap, relativeGap
%                       A search stops when either is met. With neither, they are 1e-6 and 1e-4.
%     timeLimit, nodeLimit, searchMemory
%                       Limits for each instance, in seconds, nodes and bytes.
%     threads           One for one instance, and all cores for several, by default.
%     paperSettings     true to run 'dc' as it was published.
%     start             Powers to start from, sized as those of the result.
%
%   RESULT has status, objective, upperBound, gap, power (K x N, or K x C x N), rates (K x N), nodes,
%   seconds and message. With serving it has each user's station in serving, and in served (stations x N,
%   or stations x C x N) each station's user with the most power, or 0 if it is silent. With timeSharing it
%   has slots, a struct of share (1 x S) and power (K x S, or K x C x S). For several instances, status,
%   message and slots are cell arrays, and an instance with a bad value gets the status 'invalid'.
%   With a rateTable, steps has each power's row in it, or 0; with timeSharing that is a field of slots.
%   Other bad input raises the error fastrate:badInput.
%
%   See also fastrate.evaluate, fastrate.generate, fastrate.rate_table, fastrate.region.
if nargin < 1
    fastrate.internal.refuse('G is missing. See help fastrate.solve.');
end
[options, given] = fastrate.internal.read_options(varargin, {'start'});
[problem, each, sizes] = fastrate.internal.read_problem(G, given);
if isfield(given, 'start')
    each.start = fastrate.internal.as_powers('start', given.start, sizes);
end
commands = {'batch', 'solve'};
output = fastrate.internal.call_library(commands{1 + (sizes.count == 1)}, problem, each, options);
result = fastrate.internal.as_result(output, sizes);
if isfield(output, 'serving')
    result.serving = double(output.serving) + 1;
    result.serving(:, strcmp(result.status, 'invalid')) = NaN;
    result.served = reshape(double(output.served) + 1, [problem.stations, sizes.power(2:end), sizes.count]);
end
if sizes.count == 1
    result = structfun(@only, result, 'UniformOutput', false);
end
end

function value = only(value)
if iscell(value)
    value = value{1};
end
end
