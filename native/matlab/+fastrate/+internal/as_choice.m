function code = as_choice(name, value, choices)
% The C library's code for a word, which is its place in the choices less 1.
if ~ischar(value) || ~any(strcmpi(value, choices))
    fastrate.internal.refuse('%s must be one of %s.', name, strjoin(choices, ', '));
end
code = find(strcmpi(value, choices)) - 1;
end
