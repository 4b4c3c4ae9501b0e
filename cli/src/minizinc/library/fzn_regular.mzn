include "fzn_table_int.mzn";

% One table of transitions for each symbol. The tables form a chain, so together they are GAC.
predicate fzn_regular(
  array [int] of var int: x, int: states, int: symbols, array [int, int] of int: next, int: start, set of int: final
) =
  let {
    array [int] of var int: word = array1d(x);
    array [0..length(x)] of var 1..states: state;
    array [int] of int: transitions =
      [[q, s, next[q, s]][k] | q in 1..states, s in 1..symbols where next[q, s] > 0, k in 1..3];
  } in
  state[0] = start /\ state[length(x)] in final /\
  forall (i in index_set(word)) (birook_table_int([state[i - 1], word[i], state[i]], transitions));
