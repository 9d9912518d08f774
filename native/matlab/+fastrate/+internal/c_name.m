function name = c_name(name)
% totalPower is total_power in fastrate.h.
name = lower(regexprep(name, '([A-Z])', '_$1'));
end
