function [value, answers] = ask(answers, question, valid)
% Takes the first of the ANSWERS or, when there is none, asks until the answer is valid.
% VALID is the range of a whole number, or a function that reads the answer's text.
read = valid;
if isnumeric(valid)
  read = @(answer) whole_number(answer, valid);
end
typed = isempty(answers);
while true
  if typed
    answer = input([question ': '], 's');
  else
    answer = answers{1};
    answers(1) = [];
    if (isnumeric(answer) || islogical(answer)) && isscalar(answer) && isreal(answer)
      answer = sprintf('%.17g', answer);
    end
  end
  try
    value = read(strtrim(as_text(answer, 'an answer that is not one number')));
    return
  catch failure
    if ~strncmp(failure.identifier, 'copula:', 7)
      rethrow(failure);
    elseif ~typed
      error(failure.identifier, '%s: %s', question, failure.message);
    end
    fprintf('%s\n', failure.message);
  end
end
end

function value = whole_number(answer, range)
value = str2double(answer);
% str2double passes over commas, and would read 1,5 as 15.
if any(answer == ',') || ~isreal(value) || ~isfinite(value) || value ~= fix(value) || ...
    value < range(1) || value > range(2)
  if isinf(range(2))
    error('copula:argument', '''%s'' is not a whole number, %d or more', answer, range(1));
  end
  error('copula:argument', '''%s'' is not a whole number from %d to %d', answer, range);
end
end
