function yes = mentions(text, words)
% Whether the words occur in the text.
yes = ~isempty(strfind(text, words)); %#ok<STREMP>
end
