function build()
% Compiles the gateway to the C library into this folder.
here = fileparts(mfilename('fullpath'));
folder = fileparts(fileparts(here));
library = fullfile(fileparts(folder), 'lib');
if ~exist(library, 'dir')
    error('fastrate:install', 'There is no %s. Install from the unpacked archive, which holds the C library.', library);
end

% These pass through shells, so paths are relative, and the path to the library at run time comes from a file.
previous = cd(fullfile(folder, 'gateway'));
restore = onCleanup(@() cd(previous));
common = {'-I../../include', '-L../../lib', 'gateway.c', 'read_structs.c', 'run_call.c', '-lfastrate'};
if exist('OCTAVE_VERSION', 'builtin')
    [output, status] = mkoctfile('--mex', '-Wl,@linker_options.txt', common{:});
    if status ~= 0
        error('fastrate:install', 'The gateway could not be compiled.\n%s', output);
    end
else
    mex('LDFLAGS=$LDFLAGS -pthread -Wl,@linker_options.txt', common{:});
end
movefile(['gateway.' mexext()], fullfile('..', '+fastrate', '+internal'), 'f');
rehash();
end
