function given = read_pairs(pairs, names)
% Makes a struct of name-value pairs and structs. Names match in any case, with or without underscores and hyphens. An empty
% array counts as not given.
given = struct();
at = 1;
while at <= numel(pairs)
    if isstruct(pairs{at}) && isscalar(pairs{at})
        inner = [fieldnames(pairs{at}), struct2cell(pairs{at})]';
        pairs = [pairs(1:at - 1), inner(:)', pairs(at + 1:end)];
        continue
    end
    name = fastrate.internal.as_text(pairs{at});
    if ~ischar(name)
        fastrate.internal.refuse('A name such as ''%s'' was expected, but a %s was found. Give names and values in pairs.', ...
            names{1}, class(name));
    end
    known = names(strcmpi(regexprep(name, '[-_]', ''), names));
    if isempty(known)
        fastrate.internal.refuse('''%s'' is not one of %s.', name, strjoin(names, ', '));
    elseif at == numel(pairs)
        fastrate.internal.refuse('''%s'' has no value.', name);
    end
    given.(known{1}) = fastrate.internal.as_text(pairs{at + 1});
    if isempty(pairs{at + 1})
        given = rmfield(given, known{1});
    end
    at = at + 2;
end
end
