predicate fzn_circuit(array[int] of var int: next) = mcpc_circuit(next, mcpc_first(index_set(next)));
