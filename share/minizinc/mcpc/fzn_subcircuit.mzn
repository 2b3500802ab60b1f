predicate fzn_subcircuit(array[int] of var int: next) = mcpc_subcircuit(next, mcpc_first(index_set(next)));
