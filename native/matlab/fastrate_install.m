% Compiles FastRate's gateway, and puts the package on the path for this session. Run it from the unpacked archive:
%
%     run matlab/fastrate_install.m
%
% It needs a C compiler: see `mex -setup` in MATLAB, or install mkoctfile for Octave (Debian's octave-dev). Later sessions need
% only addpath of this folder, or savepath now.
addpath(fileparts(mfilename('fullpath')));
fastrate.internal.build();
