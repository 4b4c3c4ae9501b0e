% Langford's problem: between two copies of the number i stand i other numbers.
include "all_different.mzn";
int: copies;
int: n;
array [1..n, 1..copies] of var 1..n * copies: place;
constraint all_different(place);
constraint forall (i in 1..n, c in 2..copies) (place[i, c] = place[i, c - 1] + i + 1);
solve satisfy;
