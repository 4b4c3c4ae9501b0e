% Queens with no global constraint.
int: n;
array [1..n] of var 1..n: column;
constraint forall (a, b in 1..n where a < b) (
  column[a] != column[b] /\ column[a] + a != column[b] + b /\ column[a] - a != column[b] - b
);
solve satisfy;
