% Put the numbers 1 to n in a row, so that each two neighbours add up to a square.
include "globals.mzn";

int: n;
array [1..n] of var 1..n: chain;

set of int: squares = {root * root | root in 2..n};
array [int] of int: neighbours = [[a, b][side] | a, b in 1..n where a + b in squares, side in 1..2];
array [int, 1..2] of int: allowed = array2d(1..length(neighbours) div 2, 1..2, neighbours);

constraint all_different(chain);
constraint forall (i in 1..n - 1) (table([chain[i], chain[i + 1]], allowed));
% A chain and its reverse are the same.
constraint chain[1] < chain[n];

solve satisfy;
output [join(" - ", [show(number) | number in chain]), "\n"];
