% A set variable becomes one Boolean for each value.
include "nosets.mzn";

% No half-reified predicate is declared, though the reader takes them all: a Boolean that is equivalent
% to a condition can be replaced by it, and one that only implies it cannot.
