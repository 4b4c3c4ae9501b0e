predicate birook_count_eq(array [int] of var int: x, int: value, var int: total);

predicate fzn_count_eq(array [int] of var int: x, var int: value, var int: total) =
  if is_fixed(value) then
    birook_count_eq(x, fix(value), total)
  else
    total = sum([bool2int(v = value) | v in x])
  endif;
