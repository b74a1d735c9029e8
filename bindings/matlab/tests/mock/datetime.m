classdef datetime
  % Stands in for MATLAB's datetime arrays, which Octave lacks. Every time zone is an hour ahead
  % of UTC, and setting or clearing one keeps the clock, as it does in MATLAB.
  properties
    TimeZone = ''
  end
  properties (Access = private)
    clock
  end
  methods
    function self = datetime(values, option, form)
      assert(strcmp(option, 'ConvertFrom') && strcmp(form, 'posixtime'));
      self.clock = values;
    end
    function values = posixtime(self)
      values = self.clock - 3600 * ~isempty(self.TimeZone);
    end
    function count = size(self, along)
      count = size(self.clock, along);
    end
  end
end
