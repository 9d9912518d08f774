function own = has_rows(name, actual, row, count)
% Whether a field of this size gives each instance its own values, on its last axis. The library sees only how many numbers
% there are, so a wrong size is an error here. row is the size of the most that one instance takes.
shared = {[1, 1], [row(1), 1], [1, row(1)]};
each = {[1, count], [row(1), count]};
if isequal(row, 1)
    each{end + 1} = [count, 1];
elseif numel(row) == 2
    shared{end + 1} = row;
    each = [each, {[1, 1, count], [row(1), 1, count], [row, count]}];
end
fits = @(sizes) any(cellfun(@(one) isequal(one, actual), sizes));
own = count ~= 1 && fits(each);
if own && fits(shared) && actual(1) == 1
    fastrate.internal.refuse(['%s is %s, which could be for each link or for each instance. ', ...
        'Give a column for the first, or %s for the second.'], name, fastrate.internal.size_text(actual), ...
            fastrate.internal.size_text([row(1), count]));
elseif own && fits(shared)
    doubt = sprintf('%s is %s, which could be for each carrier or for each instance. Give %s or %s.', ...
        name, fastrate.internal.size_text(actual), fastrate.internal.size_text([row, count]), ...
            fastrate.internal.size_text([row(1), 1, count]));
    if strcmp(name, 'noise')
        fastrate.internal.refuse('%s', doubt);
    end
    % Before there were masks, this size had only one meaning.
    warning('fastrate:ambiguous', '%s It is taken for each instance.', doubt);
elseif ~own && ~fits(shared)
    choices = cellfun(@fastrate.internal.size_text, [shared, each(1:end * (count ~= 1))], 'UniformOutput', false);
    [~, first] = unique(choices, 'first');
    fastrate.internal.refuse('%s is %s, but it must be %s.', name, fastrate.internal.size_text(actual), ...
        strjoin(choices(sort(first)), ', or '));
end
end
