function value = as_text(value)
% Turns MATLAB's "text" into 'text', and leaves anything else as it is.
if isa(value, 'string') && isscalar(value)
    value = char(value);
end
end
