function flag = as_flag(given, name, fallback)
% A field that is true or false, as a double.
flag = double(fallback);
if isfield(given, name)
    if ischar(given.(name)) || ~(isequal(given.(name), true) || isequal(given.(name), false))
        fastrate.internal.refuse('%s must be true or false.', name);
    end
    flag = double(given.(name));
end
end
