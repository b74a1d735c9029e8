function [generated, evaluation] = pwlCopula(varargin)
%PWLCOPULA Fit and generate by answering questions, as in Strelen's pwlCopula.
%   PWLCOPULA asks for these, in that program's order:
%      1. K, the number of cells
%      2. n_by_K, the rows in each cell
%      3. the sample file, say NAME.txt
%      4. vectors (1) or a time series (2), and then a series' window
%      5. whether to save the copula as NAME.cop and NAME.emp (y or n)
%      6. the random stream, from 1 to 128
%      7. the number of vectors to generate
%      8. the number of replications
%      9. each column's transform: interpolated (1) or step (2)
%     10. whether to evaluate the result (y or n)
%   It writes the vectors to NAME.gen, one replication after another. The
%   files go beside the sample, and replace any of the same name.
%
%   PWLCOPULA(ANSWER, ...) takes the first answers, or all, from its arguments.
%
%   [Y, REPORT] = PWLCOPULA(...) also returns the vectors and, if they were
%   evaluated, the statistics as COPULA_COMPARE names them.
%
%   See also COPULA_FIT, COPULA_PWL_IMPORT, COPULA_PLOT.
answers = varargin;
[k, answers] = ask(answers, 'Number of cells on each axis, K', [1, Inf]);
[n_by_k, answers] = ask(answers, 'Rows in each cell, n_by_K', [1, Inf]);
[sample, answers] = ask(answers, 'Sample file', @read_sample);
[series, answers] = ask(answers, 'Random vectors (1) or a time series (2)', [1, 2]);
window = 1;
if series == 2
  [window, answers] = ask(answers, 'Window, m', [2, Inf]);
end
fitting = {'compat', 'pwlcopula', 'k', k, 'n_by_k', n_by_k, 'window', window};
model = copula_fit(sample.rows, fitting{:});
used = copula_model_get(model);
fprintf('Using %d of %d rows: K = %d, n_by_K = %d.\n', used.rows, size(sample.rows, 1), ...
  used.k(1), used.rows / used.k(1));

[saving, answers] = ask(answers, 'Save the copula (y/n)', @yes_or_no);
if saving
  copula_pwl_export(model, [sample.stem '.cop'], [sample.stem '.emp']);
  fprintf('Wrote %s.cop and %s.emp.\n', sample.stem, sample.stem);
end

[seed, answers] = ask(answers, 'Random stream (1 to 128)', [1, 128]);
[count, answers] = ask(answers, 'Vectors to generate', [1, Inf]);
[replications, answers] = ask(answers, 'Replications', [1, Inf]);
transforms = zeros(1, model.dim);
for column = 1:model.dim
  question = sprintf('Transform of column %d, interpolated (1) or step (2)', column);
  [transforms(column), answers] = ask(answers, question, [1, 2]);
end
[evaluating, answers] = ask(answers, 'Evaluate the result (y/n)', @yes_or_no);
if ~isempty(answers)
  error('copula:argument', 'there are more answers than questions: %d left over', numel(answers));
end

marginals = {'linear', 'step'};
stream = copula_stream(fit_again(sample.rows, [fitting, {'marginals', marginals(transforms)}]), ...
  seed, 'engine', 'pwlcopula');
Y = zeros(count * replications, model.dim);
for replication = 1:replications
  if replication > 1
    copula_ts_reset(stream);
  end
  Y((replication - 1) * count + (1:count), :) = copula_sample(stream, count);
end
copula_table_write([sample.stem '.gen'], Y);
fprintf('Wrote %d vectors to %s.gen.\n', size(Y, 1), sample.stem);

report = [];
if evaluating
  report = evaluate(sample.rows(1:used.rows, :), Y, window > 1, replications);
end
if nargout > 0
  generated = Y;
  evaluation = report;
end
end

function model = fit_again(X, options)
% The first fit has given any warning.
before = warning('off', 'copula:model');
restore = onCleanup(@() warning(before));
model = copula_fit(X, options{:});
end

function sample = read_sample(answer)
file = regexprep(answer, '^([''"])(.*)\1$', '$2');
sample.rows = copula_table_read(file);
if size(sample.rows, 1) < 2
  error('copula:data', '%s has fewer than two rows', file);
end
[folder, name, extension] = fileparts(file);
sample.stem = fullfile(folder, name);
if any(strcmpi(extension, {'.gen', '.cop', '.emp'}))
  sample.stem = file;  % so that no output replaces the sample
end
end

function yes = yes_or_no(answer)
yes = any(strcmpi(answer, {'y', 'yes', '1'}));
if ~yes && ~any(strcmpi(answer, {'n', 'no', '0'}))
  error('copula:argument', '''%s'' is neither y nor n', answer);
end
end

function report = evaluate(X, Y, series, replications)
statistics = {'max_deviation', 'deviation_interval', 'confidence'};
if series
  statistics(4:5) = {'max_autocorrelation_deviation', 'autocorrelation_deviation_interval'};
end
report = copula_compare(X, Y, 'replications', replications, 'statistics', statistics);
show('Maximum statistical deviation', report.deviation_interval, report.confidence);
if series
  show('Maximum deviation of autocorrelations', report.autocorrelation_deviation_interval, ...
    report.confidence);
end
if exist('OCTAVE_VERSION', 'builtin') && isempty(available_graphics_toolkits())
  warning('copula:plot', 'there are no plots, because Octave has no graphics toolkit');
else
  copula_plot(X, Y, 'replications', replications);
end
end

function show(name, interval, confidence)
if confidence > 0
  fprintf('%s: from %.4g to %.4g, with confidence %.6g.\n', name, interval, confidence);
else
  fprintf('%s: %.4g.\n', name, interval(1));
end
end
