predicate fzn_bin_packing_capa(array[int] of int: capacity, array[int] of var int: bin, array[int] of int: weight) =
  mcpc_bin_packing_capa(capacity, mcpc_first(index_set(capacity)), bin, weight);
