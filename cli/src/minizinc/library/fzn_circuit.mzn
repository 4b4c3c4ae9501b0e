predicate birook_circuit(int: first, array [int] of var int: successors);

predicate fzn_circuit(array [int] of var int: x) =
  if length(x) = 0 then true else birook_circuit(min(index_set(x)), x) endif;
