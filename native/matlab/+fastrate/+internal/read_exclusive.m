function [sets, ofStations] = read_exclusive(given, links, hasStations)
% Returns a struct array of the listed sets' links, and 1 if each station's users are a set.
sets = struct('links', {});
ofStations = double(ischar(given) && strcmp(given, 'stations'));
if ofStations && ~hasStations
    fastrate.internal.refuse('exclusive is ''stations'', which needs serving. Give that, or list the sets.');
elseif ~ofStations && ~iscell(given)
    fastrate.internal.refuse('exclusive must be ''stations'', or a cell array of links such as {[1, 2], [2, 5]}.');
end
for at = 1:numel(given) * ~ofStations
    sets(at).links = fastrate.internal.as_indices(sprintf('exclusive{%d}', at), given{at}, links);
end
end
