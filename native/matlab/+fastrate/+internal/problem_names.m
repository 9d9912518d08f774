function [names, numbers] = problem_names()
% The names of a problem's fields, and those of them that are arrays of numbers.
numbers = {'noise', 'totalPower', 'maxPower', 'weights', 'minRates', 'sinrGap', 'selfInterference', 'maxSinr', ...
    'maxCarrierPower', 'stationPower', 'inefficiency', 'circuitPower'};
names = [numbers, {'carriers', 'budgets', 'serving', 'exclusive', 'objective', 'timeSharing', 'rateTable', 'powerLevels'}];
end
