predicate fzn_table_int(array[int] of var int: x, array[int, int] of int: rows) =
  mcpc_table(x, card(index_set_1of2(rows)), array1d(rows));
