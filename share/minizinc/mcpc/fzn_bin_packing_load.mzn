predicate fzn_bin_packing_load(array[int] of var int: load, array[int] of var int: bin, array[int] of int: weight) =
  mcpc_bin_packing_load(load, mcpc_first(index_set(load)), bin, weight);
