function power = as_powers(name, power, sizes)
% Powers for each instance. A batch may be given one set for all.
power = fastrate.internal.as_real(name, power);
if isscalar(sizes.power) && isrow(power) && numel(power) == sizes.power && sizes.count ~= sizes.power
    power = power';
end
actual = [size(power), 1];
has_size = @(wanted) isequal(actual(1:numel(wanted)), wanted) && numel(power) == prod(wanted);
if has_size(sizes.power)
    power = repmat(power(:), 1, sizes.count);
elseif ~has_size([sizes.power, sizes.count])
    fastrate.internal.refuse('%s is %s, but it must be %s, or one such set for each instance.', ...
        name, fastrate.internal.size_text(size(power)), fastrate.internal.size_text(size(zeros([sizes.power, 1]))));
end
end
