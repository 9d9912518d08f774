function output = call_library(command, fields, each, options)
% Calls the gateway, and words its errors as MATLAB counts.
if ~exist(fullfile(fileparts(mfilename('fullpath')), ['gateway.' mexext()]), 'file')
    error('fastrate:install', 'The gateway has not been compiled. Run fastrate_install.m in the archive''s matlab folder.');
end
try
    output = fastrate.internal.gateway(command, fields, each, options);
catch failure
    if ~strncmp(failure.identifier, 'fastrate:', 9)
        rethrow(failure);
    end
    error(failure.identifier, '%s', fastrate.internal.count_from_one(regexprep(failure.message, '^gateway: ', '')));
end
end
