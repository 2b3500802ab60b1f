predicate fzn_regular(array[int] of var int: x, int: states, int: symbols, array[int, int] of int: moves,
                      int: start, set of int: accepting) =
  mcpc_regular(x, states, symbols, array1d(moves), start, accepting);
