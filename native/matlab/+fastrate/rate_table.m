function table = rate_table(name)
%RATE_TABLE The rows of a preset for rateTable, each a threshold (a ratio, not dB) and a rate.
%   TABLE = fastrate.rate_table(NAME) takes 'lte-cqi', 'nr-mcs' or 'wifi-mcs'; or 'bits:B' for the
%   steps (2^b - 1, b) up to B. A result's steps are rows of it.
%
%       table = fastrate.rate_table('lte-cqi')
%
%   See also fastrate.solve.
if nargin < 1 || ~ischar(fastrate.internal.as_text(name))
    fastrate.internal.refuse('NAME must be a preset''s name, such as ''lte-cqi''.');
end
output = fastrate.internal.call_library('table', fastrate.internal.as_text(name), struct(), struct());
table = output.pairs';
end
