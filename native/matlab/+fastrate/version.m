function text = version()
%VERSION The version of FastRate's C library, such as '0.3.0'.
output = fastrate.internal.call_library('version', struct(), struct(), struct());
text = output.version;
end
