function yes = has_tables()
% Whether the host has tables and categorical arrays, as MATLAB does and Octave does not.
yes = all(cellfun(@(name) exist(name) > 1, {'table', 'categorical'})); %#ok<EXIST>
end
