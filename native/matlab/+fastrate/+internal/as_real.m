function array = as_real(name, array)
% The gateway takes full arrays of real doubles.
if ~isnumeric(array) && ~islogical(array)
    fastrate.internal.refuse('%s must hold numbers, but it is a %s.', name, class(array));
elseif ~isreal(array)
    fastrate.internal.refuse('%s is complex. Power gains are abs(H) .^ 2.', name);
end
array = double(full(array));
end
