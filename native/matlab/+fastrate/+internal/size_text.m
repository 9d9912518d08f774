function text = size_text(sizes)
% Such as 3 x 4.
text = regexprep(sprintf('%d x ', sizes), ' x $', '');
end
