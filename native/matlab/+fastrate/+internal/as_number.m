function value = as_number(name, value, least, most)
% One number. With a range, it is also whole.
value = fastrate.internal.as_real(name, value);
if ~isscalar(value)
    fastrate.internal.refuse('%s is %s, but it must be one number.', name, fastrate.internal.size_text(size(value)));
elseif nargin > 2 && ~(value >= least && value <= most && value == round(value))
    fastrate.internal.refuse('%s is %g, but it must be a whole number from %d to %d.', name, value, least, most);
end
end
