include "all_different.mzn";
int: n;
array [1..n] of var 1..n: column;
constraint all_different(column);
constraint all_different(row in 1..n) (column[row] + row);
constraint all_different(row in 1..n) (column[row] - row);
solve satisfy;
