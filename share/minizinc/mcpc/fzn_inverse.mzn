predicate fzn_inverse(array[int] of var int: f, array[int] of var int: g) =
  mcpc_inverse(f, mcpc_first(index_set(f)), g, mcpc_first(index_set(g)));
