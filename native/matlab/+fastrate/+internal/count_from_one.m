function text = count_from_one(text)
% Rewrites a message of the C library, in which gains[0][1] is G(1,2), and link 0 is link 1.
text = regexprep(text, 'carriers\[(\d+)\]\[(\d+)\]\[(\d+)\]', 'G[$2][$3][$1]');
text = regexprep(text, 'gains\[', 'G[');
[places, rest] = regexp(text, '(\[\d+\])+|\<([Ll]inks?|instance) \d+(, \d+)*', 'match', 'split');
for at = 1:numel(places)
    [numbers, between] = regexp(places{at}, '\d+', 'match', 'split');
    numbers = arrayfun(@(number) sprintf('%d', number + 1), str2double(numbers), 'UniformOutput', false);
    places{at} = strrep(strrep(strrep(strjoin(between, numbers), '][', ','), '[', '('), ']', ')');
end
text = regexprep(strjoin(rest, places), 'exclusive\((\d+),(\d+)\)', 'exclusive{$1}($2)');
end
