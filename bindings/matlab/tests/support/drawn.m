function points = drawn(fig, heading, marker)
% The points with a marker in the one panel that has a heading, in ascending order.
panels = findobj(fig, 'Type', 'axes');
headings = arrayfun(@(ax) get(get(ax, 'Title'), 'String'), panels, 'UniformOutput', false);
series = findobj(panels(strcmp(headings, heading)), 'Type', 'line', 'Marker', marker);
assert(isscalar(series), '%d lines are under %s', numel(series), heading);
points = sortrows([reshape(get(series, 'XData'), [], 1), reshape(get(series, 'YData'), [], 1)]);
end
