include "fzn_global_cardinality_low_up.mzn";

predicate fzn_alldifferent_except(array [int] of var int: x, set of int: repeatable) =
  if length(x) > 1 /\ forall (v in x) (has_bounds(v) /\ ub(v) - lb(v) < 4096) then
    let { array [int] of int: values = [v | v in dom_array(x) diff repeatable] } in
    fzn_global_cardinality_low_up(x, values, [0 | v in values], [1 | v in values])
  else
    forall (i, j in index_set(x) where i < j) (x[i] != x[j] \/ x[i] in repeatable)
  endif;
