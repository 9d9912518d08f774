function indices = as_indices(name, values, most)
% Links or stations, which the library counts from 0.
if ~isnumeric(values) || ~isvector(values) || isempty(values)
    fastrate.internal.refuse('%s must be a vector of indices, such as [1, 3].', name);
end
values = fastrate.internal.as_real(name, values);
at = find(~(values >= 1 & values <= most & values == round(values)), 1);
if ~isempty(at)
    fastrate.internal.refuse('%s(%d) is %g, but it must be a whole number from 1 to %d.', name, at, values(at), most);
end
indices = int32(values - 1);
end
