% A chain of small permutations with the usual side constraints: easy to solve, and as large as wanted.
include "all_different.mzn";
int: blocks;
array [1..blocks, 1..65] of var 1..13: order;
array [1..blocks, 1..65] of var 0..30: cost;
constraint forall (b in 1..blocks, part in 0..4) (all_different(i in 1..13) (order[b, 13 * part + i]));
constraint forall (b in 1..blocks, i in 1..65) (cost[b, i] = [(7 * k + i) mod 31 | k in 1..13][order[b, i]]);
constraint forall (b in 1..blocks) (sum (i in 1..65) (cost[b, i]) <= 1800);
constraint forall (b in 2..blocks, i in 1..65 where i mod 13 = 1) (order[b, i] = 1 -> order[b - 1, i] > 1);
solve :: int_search(array1d(order), input_order, indomain_min) satisfy;
