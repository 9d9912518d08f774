function refuse(varargin)
% Raises the error for bad input, from a format and its values.
error('fastrate:badInput', varargin{:});
end
