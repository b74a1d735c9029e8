function file = in_project(name)
% The full name of a file of the project.
file = fullfile(regexprep(mfilename('fullpath'), '([/\\][^/\\]+){5}$', ''), name);
end
