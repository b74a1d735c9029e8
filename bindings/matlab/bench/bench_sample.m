function bench_sample(fill)
% Bulk sampling here against the C program FILL, in alternating rounds. Fails above the limit.
limit = 1.3;
values = 1e7;
rounds = 9;
file = tempname();
cleanup = onCleanup(@() delete(file));
worst = 0;
for shape = [2, 1; 10, 1; 1, 2]'
  dim = shape(1);
  window = shape(2);
  rows = values / dim;
  X = filter(1, [1, -0.7], cumsum(randn(4000, dim), 2));
  model = copula_fit(X, 'window', window);
  copula_model_save(model, file);
  stream = copula_stream(model, 1);
  seconds = zeros(rounds, 2);
  for turn = 1:rounds
    [failed, printed] = system(sprintf('"%s" "%s" %d 3', fill, file, rows));
    assert(~failed, '%s failed', fill);
    seconds(turn, :) = [time_sample(stream, rows), str2double(printed)];
  end
  ratio = median(seconds(:, 1) ./ seconds(:, 2));
  fprintf('copula_sample, %d x %d, window %d: %.1f ms, %.2f times C''s %.1f ms (limit %.1f)\n', ...
    rows, dim, window, 1e3 * median(seconds(:, 1)), ratio, 1e3 * median(seconds(:, 2)), limit);
  worst = max(worst, ratio);
end
assert(worst <= limit, 'bulk sampling costs %.2f times as much as from C', worst);
end

function seconds = time_sample(stream, rows)
% Like the C program, the mean of three calls with their frees.
start = tic();
for turn = 1:3
  assert(size(copula_sample(stream, rows), 1) == rows);
end
seconds = toc(start) / 3;
end
