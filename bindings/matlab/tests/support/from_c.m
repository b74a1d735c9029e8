function values = from_c(fitting, seed_and_id, streaming, rows, job)
% What tests/c/jobs.c gives for the Old Faithful data.
[status, printed] = system(sprintf('"%s" "%s" "%s" %s "%s" %d %s', ...
  in_project('build/tests/c/jobs'), in_project('data/faithful.csv'), ...
  fitting, seed_and_id, streaming, rows, job));
assert(status == 0, 'the reference program failed');
values = reshape(sscanf(printed, '%f'), [], rows)';
end
